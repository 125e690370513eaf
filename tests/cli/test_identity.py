"""Each number belongs to its own test, condition, group and step, and each verdict says what it rests on."""
import re
import statistics

import yaml

from support.command import FAULTS, CommandTest, small_design

GRADED = {"type": "gaussian", "dimensions": 6, "levels": [0.1, 0.2, 0.4, 0.8, 1.6, 3.2]}


def claims(*formulas):
    return [{"finding": text, "measured": text, "holds": "measured > -1e9"} for text in formulas]


class Runs(CommandTest):
    def values(self, measure, **wanted):
        wanted = {"measure": measure, **{key: str(value) for key, value in wanted.items()}}
        return [float(row["value"]) for row in self.table("observers") if wanted.items() <= row.items()]

    def measured(self):
        return [float(row["measured"]) if row["measured"] else None for row in self.table("findings")]

    def assert_close(self, found, expected):
        for one, other in zip(found, expected, strict=True):
            self.assertAlmostEqual(one, other, 5)


class Identity(Runs):
    def test_unequal_lists_are_averaged_within_each_observer(self):
        self.run_design(FAULTS / "unequal-lists.yaml")
        a, b, c = (self.values("accuracy", condition=name, step=2) for name in "abc")
        self.assert_close(self.values("ti"), [(y + z) / 2 / x for x, y, z in zip(a, b, c)])

    def test_a_measure_of_a_whole_group_has_no_interval(self):
        done = self.run_design(small_design(measures={"m": "mean(accuracy)"}, findings=claims("t_test(m)")))
        self.assertIn("m is one number for a whole group", done.stderr)
        self.assertNotIn("95 % low", done.stdout)
        self.assertEqual(self.measured(), [None])

    def test_inherited_and_default_settings_are_facets(self):
        design = yaml.safe_load((FAULTS / "inherited-setting.yaml").read_text())
        design["findings"] += claims("accuracy[contrast=0.6]", "accuracy[reversed=no, network=1, location=2]")
        self.run_design(design, "--observers", 4, "--set", "sessions=2")
        trained, o60, loc2 = (self.values("accuracy", condition=name) for name in ("trained", "o60", "loc2"))
        expected = [trained, trained + loc2, trained + o60, trained + o60 + loc2, loc2]
        self.assert_close(self.measured(), map(statistics.mean, expected))

    def test_each_group_has_its_own_settings(self):
        self.run_design(FAULTS / "facet-under-factor.yaml")
        expected = [self.values("accuracy", g=g, condition=name, step=5) for g, name in ("xb", "ya")]
        self.assert_close(self.measured(), map(statistics.mean, expected))
        self.assertAlmostEqual(self.measured()[1], 0.51, 2)

    def test_a_name_does_not_name_a_factor(self):
        self.run_design(FAULTS / "name-holds-factor.yaml", "--vary", "noise=0.2,20")
        self.assertEqual([row["holds"] for row in self.table("findings")], ["yes", "no"])

    def test_a_test_added_in_front_changes_no_threshold(self):
        self.run_design(FAULTS / "added-test.yaml", "--set", "tests.acc.enabled=false")
        alone = self.values("threshold", condition="c"), self.values("accuracy", test="th"), self.table("findings")
        self.run_design(FAULTS / "added-test.yaml")
        both = self.values("threshold", condition="c"), self.values("accuracy", test="th"), self.table("findings")
        self.assertEqual(alone, both)
        self.assertEqual((round(self.measured()[0], 2), both[2][0]["holds"]), (1.14, "yes"))

    def test_a_measure_that_two_tests_give_says_which_it_took(self):
        design = yaml.safe_load((FAULTS / "added-test.yaml").read_text())
        self.run_design({**design, "findings": claims("accuracy", "accuracy[test=th]", "accuracy[c/th]")})
        expected = [statistics.mean(self.values("accuracy", test=name, step=2)) for name in ("acc", "th", "th")]
        self.assert_close(self.measured(), expected)
        self.assertIn("from the test 'acc', not 'th'", self.table("findings")[0]["note"])

    def test_criteria_are_never_mixed_unasked(self):
        design = yaml.safe_load((FAULTS / "two-criteria.yaml").read_text())
        design["findings"] = claims(
            "threshold[t] - threshold[idle]", "threshold[t, idle]", "threshold[test=pre] - threshold[test=post]"
        )
        design["measures"] = {"gain_made": "threshold[t] / threshold[idle]"}
        design["comparisons"] = {"phases": {"measure": "threshold", "across": "phase"}}
        design["figures"] = {"bars": {"kind": "bars", "measure": "threshold[t, idle]", "x": "condition"}}
        warned = self.run_design(design).stderr
        self.assertEqual(set(self.values("improvement")), {0})
        self.assertEqual([value is None for value in self.measured()], [True, True, False])
        self.assertEqual(self.values("gain_made"), [])
        self.assertFalse((self.dir / "run/statistics.csv").exists())
        for phrase in ("no improvement is counted", "'gain_made' has no value", "no test gives threshold at two"):
            self.assertIn(phrase, warned)
        fills = set(re.findall(r"fill:(rgb\([^)]*\));fill-opacity:1", (self.dir / "run/figures/bars.svg").read_text()))
        self.assertEqual(len({fill for fill in fills if len(set(re.findall(r"[\d.]+", fill))) > 1}), 2, fills)

    def test_criteria_are_not_mixed_by_measures_or_factors(self):
        self.run_design(
            small_design(
                stimulus=GRADED,
                phases={"pre": {}, "post": {}},
                tests={"t1": {"criterion": 0.7, "phases": ["pre"]}, "t2": {"criterion": 0.9, "phases": ["post"]}},
                measures={"x": "threshold[pre]", "y": "threshold[post]"},
                findings=claims("x - y"),
            )
        )
        self.assertEqual(self.measured(), [None])
        self.run_design(
            small_design(
                stimulus=GRADED,
                tests={"th": {}},
                findings=claims("threshold[a]"),
                factors={"p": {"key": "th.criterion", "values": [0.7, 0.9]}},
            )
        )
        self.assert_close(
            self.measured(), [statistics.mean(self.values("threshold", step=2, p=level)) for level in (0.7, 0.9)]
        )

    def test_a_factor_may_be_called_test(self):
        self.run_design(small_design(factors={"test": {"levels": {"x": {}}}}, findings=claims("accuracy[test=x]")))
        self.assertEqual((self.table("observers")[0]["test"], self.table("observers")[0]["test_"]), ("x", "acc"))
        self.assertEqual(self.table("findings")[0]["holds"], "yes")

    def test_figures_of_like_names_get_files_of_their_own(self):
        self.run_design(small_design(figures={name: {"measure": "accuracy"} for name in ("a b", "a_b", "vectors")}))
        names = {path.stem for path in (self.dir / "run/figures").glob("*.svg")}
        self.assertLessEqual({"a_b", "a_b-2", "vectors", "vectors-2"}, names)


class Verdicts(Runs):
    def assert_noted(self, done, phrase):
        self.assertIn(phrase, self.table("findings")[0]["note"])
        self.assertIn(phrase, done.stdout)
        self.assertIn(phrase, (self.dir / "run/report.html").read_text())

    def test_a_group_that_stopped_is_not_measured(self):
        design = yaml.safe_load((FAULTS / "diverged-group.yaml").read_text())
        design["measures"] = {"last": "accuracy"}
        design["findings"] += claims("accuracy[t, rate=900]", "last[rate=900]", "least_rise(accuracy, rate)")
        design["findings"] += claims("accuracy[t, step=0, rate=900]")
        self.assert_noted(self.run_design(design), "5 of 5 observers stopped early")
        self.assertEqual([row["holds"] for row in self.table("findings")], ["", "", "", "", "yes"])
        self.assertEqual([row["p"] for row in self.table("statistics")], [""])

    def test_thresholds_out_of_range_are_noted_through_any_formula(self):
        blocks = {
            "phases": {"t": {"sessions": 10}},
            "tests": {"th": {"at": [0], "every": 0, "criterion": 0.8, "trials": 200}},
            "measures": {"ratio": "threshold / threshold[step=0]"},
        }
        for formula in ("threshold[step=0]", "improvement", "median(ratio)"):
            self.assert_noted(
                self.run_design(small_design(**blocks, findings=claims(formula))), "outside the tested range"
            )
        done = self.run_design(small_design(**blocks, findings=claims("threshold")))
        self.assertEqual(self.table("findings")[0]["note"], "")
        self.assertNotIn("[1]", done.stdout)

    def test_undefined_values_are_noted_in_every_table(self):
        self.run_design(
            small_design(
                observers=20,
                tests={"acc": {"method": "accuracy", "goal": 0.6, "trials": 5}},
                learner={"type": "linear", "readout": {"supervised": {"rate": 0}}},
                conditions={"a": {}, "b": {}},
                comparisons={"c": {"measure": "steps_to_goal", "across": "condition"}},
                published={"p": {"measure": "steps_to_goal", "across": "phase", "columns": ["t"], "rows": {"a": [1]}}},
            )
        )
        self.assertIn("values are undefined", self.table("published")[0]["note"])
        self.assertIn("lack a value", self.table("statistics")[0]["note"])

    def test_thresholds_that_the_bounds_set_are_not_in_range(self):
        design = small_design(stimulus=GRADED, phases={"t": {"sessions": 1, "batches": 50}}, tests={"th": {}})
        self.run_design(design)
        self.assertEqual(self.values("in_range"), [1] * 4)
        self.assertIn("mu_min is above", self.run_design(design, "--set", "mu_min=2.5").stderr)
        self.assertEqual(self.values("in_range"), [0] * 4)

    def test_guessing_observers_are_not_in_range(self):
        tests = {
            "short": {"method": "staircase", "tracks": 1},
            "two": {"method": "staircase", "tracks": 1, "down": 2},
            "many": {"method": "staircase"},
            "quest": {"method": "quest+", "trials": 16},
            "few": {"trials": 1, "estimator": "least-squares"},
        }
        stimulus = {"type": "gaussian", "dimensions": 2, "distance": 0, "levels": "1..12"}
        self.run_design(small_design(observers=200, stimulus=stimulus, phases={"t": {"sessions": 1}}, tests=tests))
        for name in tests:
            self.assertLessEqual(statistics.mean(self.values("in_range", test=name)), 0.015, name)

    def test_one_value_is_no_evidence(self):
        rules = ("exceeds(measured, 0.001)", "equivalent(measured, 2)")
        for observers, measured, verdict in ((4, "accuracy", "yes"), (1, "accuracy", ""), (4, "median(accuracy)", "")):
            findings = [{"finding": rule, "measured": measured, "holds": rule} for rule in rules]
            self.run_design(small_design(observers=observers, findings=findings))
            self.assertEqual([row["holds"] for row in self.table("findings")], [verdict] * 2)

    def test_a_failed_rule_is_shown_and_so_are_levels_left_out(self):
        factors = {"size": {"levels": {name: {"stimulus.dimensions": n} for name, n in (("s", 2), ("m", 4), ("l", 6))}}}
        findings = [{"finding": "Perfect", "measured": "accuracy", "holds": "measured > 1"}]
        done = self.run_design(small_design(factors=factors, findings=findings), "--only", "size=s,m")
        self.assertIn("the rule is: measured > 1; only 2 of the 3 levels of size were run", done.stdout)


class Trials(Runs):
    def gains(self):
        return [float(row["value"]) for row in self.table("profiles")]

    def test_a_mix_shows_all_its_members(self):
        self.run_design(FAULTS / "mix-of-three.yaml", "--observers", 400)
        self.assertAlmostEqual(statistics.mean(self.values("accuracy", condition="m")), 5 / 6, delta=0.03)

    def test_a_pool_keeps_its_second_condition(self):
        self.run_design(FAULTS / "pool-and-order.yaml")
        both = self.gains()
        self.run_design(FAULTS / "pool-and-order.yaml", "--set", "train=[a]")
        self.assertGreater(statistics.mean(both[i] - gain for i, gain in enumerate(self.gains()) if i % 40 >= 20), 0.2)

    def test_the_gain_learns_as_much_from_batches_of_one(self):
        def mean_profile(*words):
            self.run_design(FAULTS / "one-trial-batches.yaml", "--observers", 20, *words)
            return [statistics.mean(self.gains()[row::40]) for row in range(40)]

        singly = mean_profile()
        batched = mean_profile("--set", "phases.t.trials=16", "--set", "phases.t.batches=25", "--set", "sessions=1")
        self.assertGreater(statistics.correlation(singly, batched), 0.9)
        self.assertAlmostEqual((max(singly) - 1) / (max(batched) - 1), 1, delta=0.25)

    def test_the_posterior_is_right_on_log_spaced_levels(self):
        words = (
            "--level level --correct correct --total total --method posterior --bounds 0,3.3,1.44 --format csv".split()
        )
        shown = self.percept("fit", FAULTS / "log-spaced.csv", *words).stdout
        self.assertAlmostEqual(float(shown.splitlines()[1].split(",")[0]) / 0.0131, 1, delta=0.01)
