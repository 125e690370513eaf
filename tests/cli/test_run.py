"""percept run: its tables, their repeatability, and changing an experiment from the command line."""
import os
import pty
import statistics
import subprocess

import yaml

from support.command import PERCEPT, TINY, CommandTest, read_csv, tables

SHORT = ["--observers", 3, "--set", "training.sessions=2", "--set", "tests.thresholds.trials=2"]


class Tables(CommandTest):
    def test_list_and_show_give_presets_that_run(self):
        names = [line.split()[0] for line in self.percept("list").stdout.splitlines()]
        self.assertLessEqual(
            {"specificity", "double-training", "categorical-perception", "passive-exposure"}, set(names)
        )
        (self.dir / "mine.yaml").write_text(self.percept("show", "specificity").stdout)
        self.percept("run", "mine.yaml", "--out", "copy", *SHORT)
        shown = self.percept("run", "specificity", "--out", "preset", *SHORT)
        self.assertEqual(tables(self.dir / "copy"), tables(self.dir / "preset"))
        self.assertEqual(shown.stderr, "")
        for words in ("before", "after", "improvement %", "in range", "published", "report.html"):
            self.assertIn(words, shown.stdout)
        for ending, start in (("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89PNG")):
            for figure in ("thresholds", "improvement"):
                self.assertTrue((self.dir / f"preset/figures/{figure}.{ending}").read_bytes().startswith(start))

    def test_the_tables_have_their_columns_and_agree_with_each_other(self):
        self.percept("run", TINY, "--out", "run", "--observers", 3)
        for name, header in (
            ("observers", "learner,observer,phase,step,condition,measure,value,test"),
            ("summary", "learner,phase,step,condition,measure,mean,sd,n,test"),
            ("counts", "learner,observer,phase,step,condition,level,correct,total,test"),
            ("findings", "finding,measured,published,holds,note,quantity"),
        ):
            self.assertEqual((self.dir / f"run/{name}.csv").read_text().splitlines()[0], header)
        rows, counts = read_csv(self.dir / "run/observers.csv"), read_csv(self.dir / "run/counts.csv")

        def values(measure, **wanted):
            return [float(r["value"]) for r in rows if r["measure"] == measure and wanted.items() <= r.items()]

        for row in read_csv(self.dir / "run/summary.csv"):
            sample = values(row["measure"], learner=row["learner"], step=row["step"])
            self.assertEqual(int(row["n"]), 3)
            self.assertAlmostEqual(float(row["mean"]), statistics.mean(sample), 5)
            self.assertAlmostEqual(float(row["sd"]), statistics.stdev(sample), 5)
        for before, after, gain in zip(
            values("threshold", step="0"), values("threshold", step="2"), values("improvement", step="2"), strict=True
        ):
            self.assertAlmostEqual(gain, 100 * (before - after) / before, 5)
        last = [row for row in counts if row["step"] == "2"]
        self.assertEqual({row["total"] for row in last}, {"40"})
        pooled = sum(int(row["correct"]) for row in last) / (40 * len(last))
        self.assertAlmostEqual(float(read_csv(self.dir / "run/findings.csv")[0]["measured"]), pooled, 5)

    def test_threads_and_reruns_change_no_byte_and_a_seed_changes_all(self):
        self.percept("run", TINY, "--out", "one", "--threads", 1, "--seed", 7)
        self.percept("run", TINY, "--out", "two", "--threads", 2, "--seed", 7)
        self.percept("run", "one/experiment.yaml", "--out", "again")
        self.percept("run", TINY, "--out", "other", "--seed", 8)
        one = tables(self.dir / "one")
        self.assertEqual(one, tables(self.dir / "two"))
        self.assertEqual(one, tables(self.dir / "again"))
        self.assertNotEqual(one["counts.csv"], tables(self.dir / "other")["counts.csv"])

    def test_an_observer_depends_on_neither_its_company_nor_its_tests(self):
        self.percept("run", TINY, "--out", "all", "--observers", 4)
        self.percept(
            "run",
            TINY,
            "--out",
            "few",
            "--only",
            "learner=dbn",
            "--only",
            "learner=linear",
            "--set",
            "tests.thresholds.every=0",
        )
        everyone, few = (read_csv(self.dir / name / "observers.csv") for name in ("all", "few"))
        self.assertEqual({row["learner"] for row in few}, {"dbn", "linear"})
        self.assertEqual([row for row in few if row not in everyone], [])

    def test_a_terminal_gets_a_progress_bar(self):
        ours, theirs = pty.openpty()
        subprocess.run(
            [PERCEPT, "run", TINY, "--out", self.dir / "run"], stdout=subprocess.DEVNULL, stderr=theirs, check=True
        )
        shown = os.read(ours, 1 << 16).decode()
        os.close(ours)
        os.close(theirs)
        self.assertIn("] 6/6 observers", shown)


class Changes(CommandTest):
    def run_cnn(self, name, *words):
        self.percept("run", TINY, "--out", name, "--only", "learner=cnn", *words)
        return read_csv(self.dir / name / "observers.csv")

    def test_each_varied_value_is_the_run_that_set_gives(self):
        grid = self.run_cnn(
            "grid",
            "--vary",
            "stimulus.noise=0.1..0.3:0.1",
            "--vary",
            "training.batches=5,10",
            "--only",
            "training.batches=10",
        )
        self.assertEqual(list(grid[0])[:3], ["learner", "stimulus.noise", "training.batches"])
        cell = [row["value"] for row in grid if row["stimulus.noise"] == "0.3"]
        self.assertEqual(
            cell, [row["value"] for row in self.run_cnn("one", "--set", "noise=x6", "--set", "training.batches=10")]
        )
        self.assertEqual(len(read_csv(self.dir / "grid/findings.csv")), 3)
        self.assertTrue((self.dir / "grid/figures/threshold-by-factor.svg").exists())
        self.run_cnn("map", "--vary", "noise=0.1,0.2", "--vary", "training.batches=5,10")
        self.assertTrue((self.dir / "map/figures/threshold-map.svg").exists())

    def test_a_set_value_reaches_into_factor_levels(self):
        self.run_cnn("run", "--set", "learner.gain.rate=x10")
        kept = yaml.safe_load((self.dir / "run/experiment.yaml").read_text())
        self.assertEqual(kept["factors"]["learner"]["levels"]["cnn"]["learner.gain.rate"], 0.1)
        self.assertEqual((kept["format"], kept["seed"], kept["phases"]["training"]["trials"]), (1, 1, 16))

    def test_what_is_frozen_passive_or_without_feedback_does_not_learn(self):
        def outcome(name, *words):
            rows = self.run_cnn(
                name,
                "--set",
                "tests.thresholds.fresh=false",
                "--set",
                "tests={t: {fresh: false, at: [0]}, gain: {method: weights}}",
                *words,
            )
            answers = {
                step: [r["value"] for r in rows if r["measure"] == "accuracy" and r["step"] == step] for step in "02"
            }
            gains = {row["value"] for row in read_csv(self.dir / name / "profiles.csv")}
            return answers["0"] != answers["2"], gains != {"1"}

        self.assertEqual(outcome("both"), (True, True))
        self.assertEqual(outcome("task", "--set", "frozen=[gain]"), (True, False))
        self.assertEqual(
            outcome("rest", "--set", "rest.stages=[gain, cnn]", "--set", "rest.batches=200"), (False, False)
        )
        self.assertEqual(outcome("blind", "--set", "feedback=no", "--set", "frozen=gain"), (False, False))
        self.assertEqual(outcome("looks", "--set", "passive=yes", "--set", "gain.rate=1e-4"), (False, True))

    def test_every_threshold_method_finds_much_the_same_threshold(self):
        tests = (
            "{posterior: {trials: 200, mu_max: 9, sigma_max: 6}, staircase: {method: staircase, tracks: 16},"
            " squares: {trials: 200, estimator: least-squares, mu_max: 9, sigma_max: 6},"
            " likelihood: {trials: 200, estimator: likelihood},"
            " quest: {method: quest+, trials: 400, mu_max: 9, sigma_max: 6}}"
        )
        self.percept(
            "run",
            TINY,
            "--out",
            "run",
            "--only",
            "learner=linear",
            "--set",
            "stimulus.levels=-0.75..3:0.25",
            "--set",
            "noise=0.35",
            "--set",
            "tests=" + tests,
        )
        found = {
            row["condition"]: float(row["mean"])
            for row in read_csv(self.dir / "run/summary.csv")
            if row["measure"] == "threshold" and row["step"] == "2"
        }
        self.assertEqual(len(found), 5)
        self.assertTrue(0 < found["pair"] < 2.5, found)
        self.assertLess(max(found.values()) - min(found.values()), 0.5, found)

    def test_a_post_test_improves_on_its_pre_test(self):
        phases = "phases={before: {sessions: 1, batches: 1}, after: {sessions: 2, batches: 100}}"
        rows = self.run_cnn("run", "--set", phases, "--set", "tests={pre: {phases: [before]}, post: {phases: [after]}}")
        self.assertGreater(
            min(float(r["value"]) for r in rows if (r["measure"], r["step"]) == ("improvement", "2")), 50
        )

    def test_chance_is_out_of_range_whatever_the_unit_of_the_levels(self):
        for step, levels in ((0.01, "40..400:40"), (1, "0.01..0.1:0.01")):
            rows = self.run_cnn(
                "run",
                "--force",
                "--set",
                f"stimulus.levels={levels}",
                "--set",
                f"step={step}",
                "--set",
                "phases={training: {sessions: 1, frozen: [cnn]}}",
                "--set",
                "tests={t: {trials: 200}}",
                "--set",
                "noise=50",
            )
            self.assertEqual({row["value"] for row in rows if row["measure"] == "in_range"}, {"0"})
        self.refused(["run", TINY, "--out", "other", "--set", "mu_max=2"], "above the highest level")

    def test_a_change_that_does_nothing_is_pointed_out(self):
        self.refused(["run", "specificity", "--out", "run", "--vary", "stimulus.angle=0,20"], "would change nothing")
        done = self.percept("run", TINY, "--out", "run", "--only", "learner=cnn", "--vary", "exposure.batches=1,5")
        self.assertIn("identical results", done.stderr)

    def test_diverging_weights_stop_only_their_observers(self):
        done = self.percept(
            "run",
            TINY,
            "--out",
            "run",
            "--set",
            "learner.type=linear",
            "--only",
            "learner=linear",
            "--vary",
            "readout.supervised.rate=0.01,900",
        )
        self.assertIn("learner.readout.supervised.rate (900)", done.stderr)
        self.assertEqual(len(read_csv(self.dir / "run/stopped.csv")), 2)
        self.assertIn("2 of 4 observers stopped", (self.dir / "run/report.html").read_text())
        self.assertNotIn("nan", (self.dir / "run/observers.csv").read_text().lower())
        self.percept(
            "run",
            "passive-exposure",
            "--out",
            "none",
            "--observers",
            1,
            "--only",
            "model=1",
            "--set",
            "readout.supervised.rate=900",
            status=1,
        )
