"""Settings that do nothing, and tasks that cannot be done, are pointed out before the training."""
from support.command import ROOT, TINY, CommandTest, small_design

TWO = {"a": {}, "b": {"noise": 2}}


def phase(**settings):
    return {"phases": {"t": {"sessions": 2, **settings}}}


def one_test(**settings):
    return {"tests": {"one": settings}}


class Warnings(CommandTest):
    def warnings(self, design, *words):
        """A shard has no report, so these are the warnings from before the training."""
        return self.run_design(design, "--shard", "1/1000", *words).stderr

    def test_idle_settings_are_named_with_the_reason(self):
        for blocks, phrase in (
            (phase(exposure={"batches": 3}), "exposure.batches has no effect, since exposure.schedule is active-only"),
            (phase(exposure={"levels": [7]}), "no stimuli for training at level 7"),
            (phase(exposure={"schedule": "interleaved"}), "has an unsupervised rule"),
            (phase(rotations=3), "order is not rotating"),
            (phase(frozen=["hidden"]), "leave that stage out"),
            (phase(order="blocked"), "only one condition"),
            (phase(rest={"stages": ["readout"]}), "rest.batches is 0"),
            (phase(rest={"stages": ["readout"], "batches": 2}, frozen=["readout"]), "frozen for the whole phase"),
            (phase(passive=True, record_every=1), "passive phase has no answers"),
            (phase(reset_optimiser=True), "no optimiser"),
            (phase(levels=[1, 1, 0.2]), "listed twice"),
            ({**phase(sessions=1, batches=1), "conditions": TWO}, "shows only 1 of its 2 conditions"),
            ({**phase(pool=1), "conditions": TWO}, "pool is raised to 2"),
            ({**phase(train=["a"]), **one_test(conditions=["a"]), "conditions": TWO}, "conditions.b has no effect"),
            (one_test(at=[0, 5]), "tests.one.at 5 has no effect"),
            (one_test(estimator="likelihood", mu_max=9), "has no bounds"),
            (one_test(method="staircase", early_reversals=0, first_step=3), "early_reversals is 0"),
            (one_test(method="staircase", down=1), "no more than chance"),
            (one_test(method="weights", levels=[1]), "shows no stimuli"),
            ({"learner": {"type": "linear", "readout.unsupervised.decay": 2}}, "rate is 0"),
            ({"learner": {"type": "linear", "readout.supervised.rate": 0.1}, **phase(feedback=False)}, "feedback"),
            ({"stimulus": {"type": "gaussian", "noise": 3}, "conditions": {"b": {"noise": 2}}}, "has its own"),
            ({"engine": "pixels"}, "no Gabor bank"),
            (
                {"factors": {"f": {"levels": {"x": {"noise": 2}, "y": {}}}, "g": {"key": "noise", "values": [1]}}},
                "'g' then replaces it",
            ),
        ):
            with self.subTest(phrase):
                self.assertRegex(self.warnings(small_design(**blocks)), f"warning: .*design.yaml:[0-9]+: .*{phrase}")

    def test_flags_that_undo_something_are_named(self):
        design = small_design(factors={"f": {"levels": {"x": {"noise": 2, "distance": 2}, "y": {"noise": 3}}}})
        self.assertIn("now all have this value", self.warnings(design, "--set", "noise=1"))
        self.assertIn("--set noise=2 has no", self.warnings(small_design(), "--set", "noise=2", "--set", "noise=3"))
        self.assertIn("--set noise=2 has no", self.warnings(small_design(), "--set", "noise=2", "--vary", "noise=1,3"))
        self.assertEqual(self.warnings(small_design(), "--set", "noise=2", "--vary", "noise=x1,x0.5"), "")
        self.assertIn(
            "other gain.rule", self.warnings(TINY, "--only", "learner=cnn", "--set", "learner.gain.printed_threshold=1")
        )

    def test_a_setting_that_acts_in_some_group_is_not_idle(self):
        learner = {"type": "linear", "readout.unsupervised.rate": 0.001}
        design = small_design(learner=learner, **phase(exposure={"batches": 3}))
        self.assertEqual(self.warnings(design, "--vary", "exposure.schedule=active-only,interleaved"), "")

    def test_what_ships_brings_no_warning(self):
        for path in [*(ROOT / "presets").glob("*.yaml"), *(ROOT / "examples").glob("[cep]*.yaml")]:
            model = ["--model", "dual-learning"] if path.stem.startswith("human-") else []
            done = self.percept("run", path, "--out", path.stem, "--shard", "100000/100000", *model)
            self.assertEqual(done.stderr, "", path.name)

    def test_the_report_keeps_them_through_a_merge(self):
        self.run_design(small_design(**phase(rotations=3)), "--shard", "1/1", out="shard")
        self.assertIn("not rotating", self.percept("merge", "shard", "--out", "run").stderr)
        self.percept("report", "run")
        self.assertIn("not rotating", (self.dir / "run/report.html").read_text())

    def test_claims_and_tests_that_come_to_nothing_are_named(self):
        design = small_design(
            conditions={**TWO, "m": {"mix": ["a", "b"]}},
            tests={"acc": {"method": "accuracy"}, "w": {"method": "weights"}},
            figures={"absent": {"measure": "threshold"}, "by noise": {"measure": "accuracy", "x": "noise"}},
        )
        warned = self.run_design(design).stderr
        for phrase in ("'absent', the run has no threshold", "'m' is left out", "the test 'w' recorded nothing"):
            self.assertIn(phrase, warned)

    def image_warnings(self, sets):
        rows = ["file,condition,label"]
        for name, words in sets.items():
            self.percept(
                "stimuli", "gabor", "--out", name, "--force", "--angle", 45, "--tilt", "-10,10", *words.split()
            )
            rows += [f"{name}/{row['file']},{name},{row['label']}" for row in self.table("manifest", name)]
        (self.dir / "manifest.csv").write_text("\n".join(rows))
        stimulus = {"type": "images", "folder": ".", "held_out": 0.2 * (len(rows) > 9)}
        conditions = {name: {} for name in sets}
        return self.warnings(small_design(stimulus=stimulus, features={}, learner={}, conditions=conditions))

    def test_a_frequency_that_the_bank_cannot_see(self):
        for noise in ("", "--noise 0.1 --repeats 30"):
            common = f"--pixels-per-degree 36 --sigma 0.7 {noise} --frequency"
            warned = self.image_warnings({"fine": f"{common} 3", "coarse": f"{common} 0.4"})
            self.assertIn("the features of 'fine' hardly tell its answers apart", warned)
            self.assertNotIn("'coarse'", warned)

    def test_left_against_right(self):
        for noise in ("", "--noise 0.1 --repeats 10"):
            common = f"--frequency 0.01 --sigma 20 {noise}"
            warned = self.image_warnings({"left": f"{common} --x -30", "right": f"{common} --x 30"})
            self.assertIn("only vertical positions", warned)
            self.assertEqual(self.image_warnings({"up": f"{common} --y -30", "down": f"{common} --y 30"}), "")
