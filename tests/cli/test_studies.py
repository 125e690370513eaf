"""The presets at full size, against the figures that they must show."""
import math
import os
import re

from support.command import ROOT, CommandTest, full_size, read_csv


class Study(CommandTest):
    def run_study(self, experiment, *words):
        self.percept("run", experiment, "--out", "run", "--force", *words)
        self.summary = read_csv(self.dir / "run/summary.csv")

    def row(self, measure, **wanted):
        """The last row of summary.csv that matches."""
        wanted = {key: str(value) for key, value in dict(wanted, measure=measure).items()}
        return [row for row in self.summary if wanted.items() <= row.items()][-1]

    def mean(self, measure, **wanted):
        return float(self.row(measure, **wanted)["mean"])

    def failed_findings(self):
        return [row["finding"] for row in read_csv(self.dir / "run/findings.csv") if row["holds"] != "yes"]


@full_size
class DualLearning(Study):
    def test_specificity_and_double_training(self):
        self.run_study("double-training")
        self.assertLess(self.mean("threshold", phase="training", condition="ori1_loc1"), 5.5)
        for condition in ("ori1_loc2", "ori2_loc1", "ori2_loc2"):
            self.assertGreater(self.mean("threshold", phase="training", condition=condition), 12)
        self.assertLess(self.mean("threshold", condition="ori1_loc2"), 8.5)
        self.assertLess(self.mean("threshold", condition="ori2_loc1"), 15)

    def test_after_practice_the_first_staircases_are_in_range(self):
        self.run_study("staircase-training", "--observers", 30)
        first = [row for row in self.summary if (row["phase"], row["measure"]) == ("pre-test", "in_range")]
        self.assertGreaterEqual(sum(float(row["mean"]) for row in first) / 6, 0.9)
        self.assertGreater(self.mean("improvement", phase="training", staircases="long"), 50)

    def test_the_printed_rule_gives_no_specificity(self):
        self.run_study("specificity", "--set", "gain.rule=printed", "--observers", 20, "--set", "thresholds.every=0")
        self.assertLess(self.mean("threshold", condition="ori1_loc2"), 7)

    def test_the_engines_agree_in_learning(self):
        self.run_study(
            "specificity",
            "--vary",
            "engine=features,pixels",
            "--observers",
            16,
            "--set",
            "thresholds.every=5",
            "--set",
            "thresholds.trials=5",
            "--set",
            "thresholds.conditions=[ori1_loc1, ori1_loc2]",
        )
        for condition in ("ori1_loc1", "ori1_loc2"):
            for step in (5, 10):
                a, b = (
                    self.row("accuracy", engine=engine, condition=condition, step=step)
                    for engine in ("features", "pixels")
                )
                error = math.hypot(float(a["sd"]), float(b["sd"])) / 4
                self.assertLess(abs(float(a["mean"]) - float(b["mean"])), 3.5 * error)
        self.assertLess(self.mean("threshold", engine="pixels", condition="ori1_loc1"), 7)

    def test_transfer(self):
        self.run_study("transfer", "--set", "thresholds.every=0")
        for order in ("random", "rotating"):
            self.assertLess(self.mean("threshold", order=order, condition="ori1_loc1"), 11)

    def test_transition(self):
        self.run_study("transition", "--set", "thresholds.every=0")
        final = [self.mean("threshold", sessions=n, condition="ori2_loc2") for n in (2, 4, 8, 12)]
        self.assertEqual(final, sorted(final))
        self.assertGreater(final[-1] - final[0], 3)

    def test_ablation(self):
        self.run_study(
            "ablation", *(f"--set=tests.{test}.every=0" for test in ("trained", "untrained", "representation"))
        )
        for location in (2, 3, 4):
            self.assertGreater(self.mean("accuracy", learning="task", condition=f"ori1_loc{location}"), 0.9)
            for learning in ("feature", "both"):
                self.assertLess(
                    self.mean("accuracy", learning=learning, condition=f"ori1_loc{location}"),
                    self.mean("accuracy", learning=learning, condition="ori1_loc1") - 0.15,
                )

    def test_a_written_vernier_set_teaches_as_generated_trials_do(self):
        self.percept(*"stimuli vernier --out set --offset -40,40 --noise 0.6 --repeats 400 --fit".split())
        found = {}
        for name, stimulus in (("written", "{type: images, folder: set}"), ("generated", "{levels: [9], jitter: 0}")):
            (self.dir / f"{name}.yaml").write_text(
                f"observers: 40\nstimulus: {stimulus}\nconditions: {{pair: }}\nphases: {{training: {{sessions: 6}}}}\n"
                "tests: {accuracy: {method: accuracy, trials: 80}}\n"
            )
            self.run_study(f"{name}.yaml")
            found[name] = [self.mean("accuracy", step=step) for step in (3, 6)]
        self.assertGreater(found["written"][1], 0.9)
        for written, generated in zip(*found.values()):
            self.assertAlmostEqual(written, generated, delta=0.06)

    def test_orientation(self):
        self.run_study("orientation", "--observers", 10)
        self.assertEqual(self.failed_findings(), [])


@full_size
class OtherStudies(Study):
    def test_categorical_perception(self):
        sizes = (10, 50) if os.environ.get("PERCEPT_WHOLE_TABLE") else (10,)  # 50 units take most of the time
        self.run_study("categorical-perception", "--only", "units=" + ",".join(map(str, sizes)))
        cells = [row for row in self.table("published") if row["measured"]]
        gaps = [float(row["measured"]) - float(row["published"]) for row in cells]
        self.assertEqual(len(gaps), 15 * len(sizes))
        self.assertLessEqual(math.sqrt(sum(gap * gap for gap in gaps) / len(gaps)), 0.03)
        for gap, row in zip(gaps, cells):
            # The published mean is as noisy as ours, and the worst of 30 cells strays three errors by chance.
            self.assertLessEqual(abs(gap), 0.04 + 3 * math.sqrt(2) * float(row["se"]), row)
        for units in sizes:
            errors = [
                sum(
                    self.mean("reconstruction_error", units=units, level=f"L{level}", rule=rule)
                    for rule in ("colour", "shape", "size")
                )
                for level in range(5)
            ]
            self.assertEqual(errors, sorted(errors))

    def test_passive_exposure(self):
        self.run_study("passive-exposure")
        self.assertEqual(self.failed_findings(), [])
        for schedule, alignment in (("interleaved", 0.612), ("passive-first", -0.246)):
            self.assertAlmostEqual(self.mean("alignment", schedule=schedule, step=1500), alignment, delta=0.025)
        self.check_psychometric_curves()
        with self.subTest("the authors' learning curves"):
            self.check_learning_curves()

    def check_learning_curves(self):
        for reference in read_csv(self.shared("reference/passive-exposure.csv")):
            ours = self.row(
                "accuracy",
                step=reference["active_trials"],
                **{factor: reference[factor] for factor in ("model", "input", "schedule")},
            )
            tolerance = 4 * math.sqrt((float(ours["sd"]) ** 2 + float(reference["sd"]) ** 2) / 50) + 0.005
            self.assertAlmostEqual(float(ours["mean"]), float(reference["mean"]), delta=tolerance, msg=reference)

    def check_psychometric_curves(self):
        profiles = read_csv(self.dir / "run/profiles.csv")
        for step, schedule, tolerance, curve in (
            (1500, "active-only", 0.035, (0.394, 0.436, 0.479, 0.522, 0.565, 0.606)),
            (1500, "interleaved", 0.01, (0.155, 0.272, 0.420, 0.582, 0.730, 0.846)),
            (1500, "passive-first", 0.01, (0.163, 0.278, 0.422, 0.578, 0.723, 0.838)),
            (5000, "active-only", 0.01, (0.148, 0.265, 0.417, 0.584, 0.736, 0.853)),
            (5000, "interleaved", 0.01, (0.154, 0.270, 0.419, 0.582, 0.731, 0.848)),
            (5000, "passive-first", 0.01, (0.142, 0.260, 0.415, 0.586, 0.741, 0.859)),
        ):
            for at, expected in zip(("-1", "-0.6", "-0.2", "0.2", "0.6", "1"), curve):
                shares = [
                    float(r["value"])
                    for r in profiles
                    if (r["step"], r["schedule"], r["at"]) == (str(step), schedule, at)
                ]
                self.assertAlmostEqual(sum(shares) / 50, expected, delta=tolerance)


class Briefly(Study):
    """Short runs of everything that ships, which the sanitizers see too."""

    def check_report(self, *figures):
        page = (self.dir / "run/report.html").read_text()
        self.assertLessEqual(set(figures), set(re.findall(r'<img [^>]*?alt="([^"]*)" src="data:', page)))
        self.assertNotRegex(page, r'(src|href)="(?!data:)')
        self.assertIn("percept run experiment.yaml", page)
        self.percept("report", "run")
        self.assertEqual(
            *(re.sub(r'base64,[^"]*', "", text) for text in (page, (self.dir / "run/report.html").read_text()))
        )

    def test_the_cnn_presets(self):
        self.run_study("transfer", *"--observers 2 --set training.sessions=2 --set thresholds.trials=1".split())
        self.check_report(
            "thresholds", "improvement", "correct-psychometric", "gain-over-training", "stimulus", "features"
        )
        self.run_study(
            "ablation", *"--observers 2 --set phases.training.sessions=3 --set task-training.batches=3".split()
        )
        self.check_report("accuracy", "accuracy-by-location", "similarity")
        self.run_study(
            "specificity-map", *"--observers 2 --only rate=0,0.3 --only sessions=2,4 --set thresholds.trials=1".split()
        )
        self.check_report("transfer-map")

    def test_the_dbn_presets(self):
        brief = "--observers 2 --set first.epochs=5 --only level=L0,L4".split()
        self.run_study(
            "categorical-perception", *brief, *"--set training.sessions=300 --only units=10 --only rule=shape".split()
        )
        self.check_report(
            "learning-curves", "performance", "principal-components", "reconstructions", "categorical-index"
        )
        self.run_study(
            "rule-switch", *brief, *(f"--set={phase}.sessions=20" for phase in ("first-rule", "second-rule", "return"))
        )
        self.check_report("transfer", "forgetting")

    def test_the_linear_presets(self):
        brief = "--observers 2 --set training.sessions=300 --only model=5".split()
        self.run_study("passive-exposure", *brief)
        self.check_report("learning-curves", "psychometric", "alignment", "vectors")
        self.run_study("passive-vernier", *brief)
        self.check_report("thresholds")


@full_size
class Examples(Study):
    def run_example(self, name, *words):
        self.run_study(ROOT / "examples" / f"{name}.yaml", *words)

    def test_exposure_at_a_second_location(self):
        self.run_example("passive-second-location", "--observers", 12, "--set", "thresholds.every=0")
        self.assertLess(
            self.mean("threshold", exposure="interleaved", condition="exposed"),
            self.mean("threshold", exposure="none", condition="exposed") - 3,
        )

    def test_easy_against_hard(self):
        self.run_example("easy-against-hard", "--observers", 12, "--set", "thresholds.every=0")
        for difficulty in ("easy", "hard", "easy-then-hard"):
            self.assertLess(
                self.mean("threshold", difficulty=difficulty, condition="trained"),
                self.mean("threshold", difficulty=difficulty, condition="untrained") - 2,
            )

    def test_the_cnn_sorts_shapes(self):
        self.run_example("cnn-shapes", "--observers", 2)
        self.assertGreater(self.mean("accuracy", rule="colour"), 0.9)

    def test_the_dbn_learns_verniers_and_a_folder_of_images(self):
        self.run_example("dbn-vernier", "--observers", 2)
        self.assertLess(self.mean("threshold", condition="trained"), 9)
        self.percept(*"stimuli shapes --out my-shapes --jitter 1 --repeats 5".split())
        self.run_example("dbn-images", "--observers", 2, "--set", "stimulus.folder=my-shapes")
        self.assertGreater(self.mean("accuracy"), 0.5)
