"""The trial loop, on an observer whose psychometric function is known."""
import numpy as np
import pandas as pd
from scipy.stats import norm

from support.command import CommandTest, small_design

LEVELS = "0.05..6.4:x2"
ABLE = {
    "stimulus": {"type": "patches", "pixels_per_degree": 8, "width": 2, "task": "detection", "levels": [0.01, 1],
                 "intervals": 2, "noise_sd": 0.3},
    "learner": {"type": "linear", "readout": {"supervised": {"rate": 0.003}}},
    "practice": {"criterion": 0.9},
}


def known_observer(tests, observers=200, stimulus=None, **blocks):
    """One coordinate in noise of sd 1. Once its one weight is positive, p(correct) is Phi(level)."""
    return small_design(
        observers=observers,
        stimulus={"type": "gaussian", "dimensions": 1, "signal_dimensions": 1, "distance": 1, "noise": 1}
        | {"levels": LEVELS}
        | (stimulus or {}),
        learner={"type": "linear", "readout": {"supervised": {"rate": 0.05}}},
        **{"phases": {"learn": {"sessions": 1}}, "tests": tests, **blocks},
    )


class Procedures(CommandTest):
    def values(self, design, measure="threshold", *words):
        self.run_design(design, *words)
        rows = pd.read_csv(self.dir / "run" / "observers.csv")
        return rows[rows.measure == measure]

    def log(self):
        return pd.read_csv(self.dir / "run" / "trials.csv")

    def test_each_method_converges_in_tests_and_in_training(self):
        long = {"reversals": 0, "most_trials": 1000, "tracks": 1, "early_reversals": 12}
        cases = [
            ({"method": "staircase", "steps": "log", **long}, 0.5 ** (1 / 3)),
            ({"method": "staircase", "steps": "linear", "step_size": 0.05, "down": 2, "start": 1, **long}, 0.5**0.5),
            (
                {"method": "staircase", "steps": "log", "blocks": 8, "tracks": 2, "reversals": 20, "start": 1},
                0.5 ** (1 / 3),
            ),
            ({"method": "weighted-staircase", "accuracy": 0.65, "step_size": 0.1, "start": 1, **long}, 0.65),
            ({"method": "weighted-staircase", "accuracy": 0.9, "step_size": 0.1, "start": 1, **long}, 0.9),
            ({"method": "quest+", "axis": "log", "trials": 600, "lapse": 0, "criterion": 0.8}, 0.8),
            ({"method": "constant-stimuli", "axis": "log", "trials": 100, "criterion": 0.8}, 0.8),
        ]
        for method, accuracy in cases:
            with self.subTest(method=method):
                phases = {"learn": {"sessions": 1}, "more": {"sessions": 1, "frozen": "readout", "procedure": method}}
                rows = self.values(known_observer({"t": {**method, "phases": "learn"}}, 40, phases=phases))
                reached = norm.cdf(np.exp(np.log(rows.value).groupby(rows.test).mean()))
                self.assertEqual(sorted(rows.test.unique()), ["during-more", "t"])
                np.testing.assert_allclose(reached, accuracy, atol=0.015)

    def test_a_level_for_which_higher_is_harder(self):
        noise = {"level_sets": "noise", "levels": "0.2..6.4:x2"}
        quiet = {"learn": {"sessions": 1, "levels": [0.2]}}
        for method, accuracy in [
            ({"method": "staircase", "steps": "log", "reversals": 60, "most_trials": 999}, 0.794),
            ({"method": "quest+", "axis": "log", "trials": 600, "lapse": 0}, 0.8),
            ({"method": "constant-stimuli", "axis": "log", "trials": 150}, 0.8),
        ]:
            rows = self.values(known_observer({"t": method}, 40, noise, phases=quiet))
            self.assertAlmostEqual(norm.cdf(1 / rows.value.median()), accuracy, delta=0.012)
        self.assertEqual({row["mean"] for row in self.table("summary") if row["measure"] == "in_range"}, {"1"})

    def test_d_prime_and_internal_noise_follow_detection_theory(self):
        test = {"t": {"method": "accuracy", "levels": [0.8], "trials": 2000, "d_prime": True}}
        for stimulus, noise, accuracy, d_prime in [
            ({}, {}, norm.cdf(0.8), 1.6),
            ({"intervals": 2}, {}, norm.cdf(0.8 * 2**0.5), 1.6),
            ({}, {"input": 0.75}, norm.cdf(0.8 / 1.25), 1.28),
            ({}, {"lapse": 0.2}, 0.1 + 0.8 * norm.cdf(0.8), None),
            ({}, {"decision": 1e5}, 0.5, 0),
        ]:
            self.run_design(known_observer(test, 10, stimulus, internal_noise=noise))
            means = {row["measure"]: float(row["mean"]) for row in self.table("summary")}
            self.assertAlmostEqual(means["accuracy"], accuracy, delta=0.008)
            self.assertAlmostEqual(means["bias"], 0, delta=0.03)
            if d_prime is not None:
                self.assertAlmostEqual(means["d_prime"], d_prime, delta=0.05)

    def test_each_kind_of_feedback(self):
        kinds = ["always", "after-errors", "by-block", "never", "random", "reversed"]
        design = small_design(
            observers=30,
            phases={"t": {"sessions": 6}},
            factors={"feedback": {"key": "phases.t.feedback", "values": kinds, "paired": True}},
            tests={"acc": {"method": "accuracy", "at": [0], "every": 0, "fresh": False}},
        )
        accuracy = self.values(design, "accuracy", "--log-trials").pivot_table("value", "feedback", "step")
        self.assertGreater(accuracy[6][["always", "after-errors"]].min(), 0.65)
        self.assertLess(accuracy[6]["reversed"], 0.35)
        self.assertAlmostEqual(accuracy[6]["random"], 0.5, delta=0.07)
        self.assertEqual(accuracy[6]["never"], accuracy[0]["never"])
        log = dict(iter(self.log().query("test.isna()").groupby("feedback")))
        self.assertTrue((log["always"].told == log["always"].label).all())
        self.assertTrue((log["reversed"].told == 1 - log["reversed"].label).all())
        self.assertTrue((log["after-errors"].told.isna() == log["after-errors"].correct).all())
        self.assertAlmostEqual((log["random"].told == log["random"].label).mean(), 0.5, delta=0.01)
        self.assertTrue(log["never"].told.isna().all() and log["by-block"].told.isna().all())

    def test_feedback_by_block_helps_an_observer_who_is_above_chance(self):
        design = small_design(
            observers=60,
            stimulus={"type": "gaussian", "dimensions": 30, "levels": [1]},
            phases={"start": {"sessions": 1, "batches": 3}, "t": {"sessions": 30, "batches": 4}},
            factors={"feedback": {"key": "phases.t.feedback", "values": ["by-block", "never"], "paired": True}},
            tests={"acc": {"method": "accuracy", "every": 0, "trials": 200, "phases": "t"}},
        )
        accuracy = self.values(design, "accuracy").groupby("feedback").value.mean()
        self.assertGreater(accuracy["by-block"], accuracy["never"] + 0.01)

    def test_a_test_teaches_only_with_learning_on(self):
        def design(**first):
            tests = {"first": {"method": "accuracy", "trials": 300, **first}, "second": {"method": "accuracy"}}
            return small_design(observers=20, phases={"t": {"sessions": 1, "feedback": False}}, tests=tests)

        def second(design):
            return self.values(design, "accuracy").query("test == 'second'").value.mean()

        self.assertGreater(second(design(learning=True)), second(design()) + 0.12)
        self.assertEqual(second(design(learning=True, feedback="never")), second(design()))

    def test_the_orders_of_a_procedure(self):
        def shown(order):
            procedure = {"method": "staircase", "tracks": 1, "blocks": 2, "reversals": 0, "most_trials": 3}
            phases = {"t": {"sessions": 1, "order": order, "procedure": procedure}}
            self.run_design(known_observer({}, 1, phases=phases, conditions={"a": {}, "b": {}}), "--log-trials")
            self.assertEqual(self.log().groupby(["block", "condition"]).size().tolist(), [3] * 4)
            return "".join(self.log().condition)

        self.assertEqual(shown("alternating"), "aaabbbaaabbb")
        self.assertEqual(shown("blocked"), "aaaaaabbbbbb")
        self.assertEqual(shown("rotating"), "abababababab")
        self.assertNotIn(shown("random"), ["aaabbbaaabbb", "abababababab"])
        self.assertEqual({frozenset(shown("shuffled")[i:][:2]) for i in (0, 2, 4)}, {frozenset("ab")})

    def test_a_staircase_follows_its_rule_and_can_carry_over(self):
        procedure = {"method": "staircase", "steps": "log", "step_size": 0.1, "tracks": 1, "reversals": 0}
        procedure |= {"most_trials": 30, "start": 1, "carry_over": True}
        self.run_design(known_observer({}, 1, phases={"t": {"sessions": 3, "procedure": procedure}}), "--log-trials")
        level, run = 1, 0
        for trial in self.log().itertuples():
            self.assertAlmostEqual(trial.level / level, 1, places=7)
            run = (run if trial.trial % 30 != 1 else 0) + 1 if trial.correct else 0
            if run % 3 == 0:
                level = min(6.4, max(0.05, level * 10 ** (-0.1 if run else 0.1)))

    def test_practice_goes_on_to_its_criterion(self):
        design = small_design(
            observers=20,
            stimulus={"type": "gaussian", "dimensions": 40, "levels": [0.5, 2]},
            practice={"criterion": 0.9, "window": 40},
            tests={"acc": {"method": "accuracy", "levels": [2], "at": [0], "every": 0}},
        )
        trials = self.values(design, "practice_trials", "--log-trials").set_index("observer").value
        practice = self.log().query("test == 'practice'")
        self.assertEqual(practice.groupby("observer").size().tolist(), trials.tolist())
        self.assertEqual(set(practice.level), {2})
        for _, own in practice.groupby("observer"):
            reached = own.groupby("block").correct.mean() >= 0.9
            self.assertEqual(reached.tolist(), [False] * (len(reached) - 1) + [True])
        done = self.run_design(design, "--set", "stimulus.noise=50", "--set", "practice.trials=80")
        self.assertIn("20 of 20 observers did not reach the practice's criterion", done.stderr)

    def test_designs_that_can_find_no_threshold_are_warned_of(self):
        log = {"method": "staircase", "steps": "log"}
        patches = {"type": "patches", "width": 1, "task": "detection", "level_sets": "tilt"}
        for design, phrase in [
            (known_observer({"t": {"method": "quest+"}}, 1, {"levels": [0.1, 2]}), "only the 2 levels"),
            (known_observer({"t": log}, 1, internal_noise={"lapse": 0.6}), "cannot pass 70 %"),
            (small_design(stimulus=patches), "which sets tilt, has no effect"),
        ]:
            self.assertIn(phrase, self.run_design(design).stderr)

    def test_feedback_by_block_does_not_let_a_bias_grow(self):
        stimulus = {"type": "patches", "pixels_per_degree": 8, "width": 2, "task": "detection", "levels": [0.01, 1]}
        procedure = {"method": "staircase", "steps": "log", "blocks": 3}
        phases = {"t": {"sessions": 3, "feedback": "by-block", "procedure": procedure}}
        design = small_design(observers=12, stimulus=stimulus, phases=phases, tests={}, practice={"criterion": 0.9})
        self.assertGreater(self.values(design, "accuracy").query("step == 3").value.mean(), 0.7)

    def test_what_cannot_be_run_is_refused(self):
        log = {"method": "staircase", "steps": "log"}
        for design, phrase in [
            (known_observer({"t": log}, stimulus={"levels": [0, 1]}), "logarithms need levels above 0"),
            (known_observer({"t": {**log, "start": 9}}), "outside the levels"),
            (known_observer({"t": {**log, "start": [1, 2]}}), "one for each of the 1 conditions"),
            (known_observer({"t": {"method": "weighted-staircase", "accuracy": 0.5}}), "above chance"),
            (known_observer({"t": log}, stimulus={"level_sets": "noize"}), "did you mean 'noise'"),
            (known_observer({}, phases={"t": {"passive": True, "procedure": log}}), "passive phase"),
            (known_observer({"during-t": log}, phases={"t": {"procedure": log}}), "another name"),
        ]:
            with self.assertRaises(AssertionError) as refusal:
                self.run_design(design)
            self.assertIn("2 != 0", str(refusal.exception))
            self.assertIn(phrase, str(refusal.exception))

    def test_feedback_by_block_uses_only_scores_that_were_told(self):
        def threshold(feedback):
            phases = {
                "before": {"sessions": 1, "feedback": "never", "levels": [1]},
                "training": {"sessions": 1, "batches": 100, "feedback": feedback},
            }
            self.run_design(small_design(phases=phases, tests={"t": {"method": "staircase", "steps": "log"}}, **ABLE))
            return [row["value"] for row in self.table("observers") if row["measure"] == "threshold"]

        self.assertEqual(threshold("by-block"), threshold("never"))

    def test_a_list_of_accuracies_in_another_order_starts_a_new_series(self):
        procedure = {"method": "weighted-staircase", "accuracy": [0.9, 0.65]}
        for order, comparable in ((["a", "b"], True), (["b", "a"], False)):
            phases = {
                "pre": {"sessions": 1, "train": ["a", "b"], "procedure": procedure},
                "post": {"sessions": 1, "train": order, "procedure": procedure},
            }
            done = self.run_design(small_design(conditions={"a": {}, "b": {}}, phases=phases, tests={}, **ABLE))
            self.assertEqual("measure thresholds differently" not in done.stderr, comparable)
