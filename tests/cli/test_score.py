"""Scoring models against people, and tuning them."""
import os
import re
import shutil
import subprocess
import unittest

import numpy as np
import pandas as pd
import yaml

from support.command import PERCEPT, SANITIZED, CommandTest, full_size, tables

MODEL = {
    "features": {"type": "energy", "angles": "-45..45:15", "frequencies": [2], "invariant.enabled": False},
    "learner": {"type": "reweighting", "rate": 0.01, "initial": {"weight": 0.4}},
}
EXPERIMENT = """
title: tilt <b>learning</b>
observers: 6
people: {first_threshold: 10}
stimulus: {type: patches, task: orientation, pixels_per_degree: 8, width: 2, frequency: 2, sigma: 0.4, noise_sd: 0,
           contrast: 0.5, levels: [0.3, 40]}
conditions: {trained: {}}
phases:
  training:
    sessions: 3
    procedure: {method: staircase, steps: log, step_size: 0.05, first_step_size: 0.15, reversals: 0, most_trials: 200}
findings:
  - {finding: It learns, measured: improvement, published: 20 ± 2, known: paper, holds: "exceeds(measured, 1)"}
  - {finding: It gets worse, measured: 0 - improvement, published: "=never", holds: "exceeds(measured, 1)"}
figures:
  curve: {measure: threshold}
"""
SCORE = ["score", "model.yaml", "--experiments", "tilt.yaml"]
TUNE = ["tune", "tilt.yaml", "--model", "model.yaml", "--out", "tuned"]
PERSON = ["--thresholds", "anna.csv", "--value", "threshold", "--session", "day"]


class Scoring(CommandTest):
    def setUp(self):
        super().setUp()
        self.write_model("model")
        (self.dir / "tilt.yaml").write_text(EXPERIMENT)

    def write_model(self, name, tuned_on=(), **learner):
        model = {**MODEL, "learner": {**MODEL["learner"], **learner}, "tuned_on": list(tuned_on)}
        (self.dir / f"{name}.yaml").write_text(yaml.safe_dump(model))

    def thresholds(self, folder):
        rows = pd.read_csv(self.dir / folder / "observers.csv").query("measure == 'threshold'")
        return np.exp(np.log(rows.value).groupby(rows.step).mean())


class Score(Scoring):
    def test_the_noise_is_calibrated_and_each_cell_is_an_ordinary_run(self):
        self.percept(*SCORE, "--out", "score")
        learns, worsens = self.table("score", "score")
        self.assertEqual(list(learns)[:7], "model experiment finding measured human holds tuned_on".split())
        self.assertEqual((learns["holds"], worsens["holds"], worsens["human"]), ("yes", "no", "'=never"))
        first = self.thresholds("score/model/tilt")[1]
        self.assertAlmostEqual(float(learns["first_threshold"]), first, 3)
        self.assertAlmostEqual(first, 10, delta=1)
        noise = f"internal_noise.input={learns['noise']}"
        self.percept("run", "tilt.yaml", "--model", "model.yaml", "--set", noise, "--out", "alone")
        self.assertEqual(tables(self.dir / "alone"), tables(self.dir / "score/model/tilt"))
        self.assertEqual(self.table("findings", "alone")[0]["measured"], learns["measured"])

    def test_an_unable_model_passes_nothing_and_tuned_cells_are_counted_apart(self):
        self.write_model("blind", decision={"noise": 30})
        self.write_model("tuned", tuned_on=["tilt"])
        shown = self.percept(*SCORE, "blind.yaml", "tuned.yaml", "--out", "score").stdout
        self.assertRegex(shown, "tilt +1 of 2 +cannot do the task +1 of 2 †")
        self.assertRegex(shown, "findings that hold, not tuned on +1 of 2 +0 of 2 +none")
        rows = pd.read_csv(self.dir / "score/score.csv").set_index("model")
        self.assertEqual(list(rows.tuned_on), ["no"] * 4 + ["yes"] * 2)
        self.assertEqual(set(rows.loc["blind"].holds), {"no"})
        self.assertEqual(set(rows.loc["blind"].noise), {0})
        page = (self.dir / "score/report.html").read_text()
        self.assertEqual(re.findall('href="#(cell-.)"', page), re.findall('id="(cell-.)"', page))
        self.assertEqual((page.count("<img"), page.count("<b>")), (3, 0))
        self.assertIn("not the authors&#39; model", page)
        for link in re.findall('href="([^#]+?)"', page):
            self.assertTrue((self.dir / "score" / link).exists())

    def test_it_resumes_without_calibrating_again_and_replaces_only_its_own(self):
        self.write_model("other", rate=0.02)
        self.percept(*SCORE, "other.yaml", "--out", "whole")
        self.percept(*SCORE, "--out", "parts")
        self.refused([*SCORE, "--out", "parts"], "--resume")
        steps = self.percept(*SCORE, "other.yaml", "--out", "parts", "--resume").stderr
        self.assertEqual(re.findall(r"(\w+) in tilt: calibrating", steps), ["other"])
        self.assertEqual(tables(self.dir / "parts"), tables(self.dir / "whole"))
        self.write_model("model", rate=0.03)
        self.refused([*SCORE, "--out", "parts", "--resume"], "holds another run", "rate")
        (self.dir / "parts/score.csv").write_text("mine")
        self.refused([*SCORE, "--out", "parts", "--force"], "score.csv")
        self.assertEqual((self.dir / "parts/score.csv").read_text(), "mine")

    @unittest.skipUnless(shutil.which("mpirun") and not SANITIZED, "needs mpirun and the optimised build")
    def test_ranks_give_the_same_score(self):
        self.write_model("other", rate=0.02)
        self.write_model("third", rate=0.03)
        words = [*SCORE, "other.yaml", "third.yaml", "--threads", "1", "--out"]
        self.percept(*words, "alone")
        environment = dict(os.environ, OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
        launcher = ["mpirun", "--oversubscribe", "--mca", "btl", "self,vader", "-n", "2"]
        subprocess.run([*launcher, PERCEPT, *words, "ranks"], cwd=self.dir, env=environment, check=True, timeout=200)
        self.assertEqual(tables(self.dir / "ranks"), tables(self.dir / "alone"))

    def test_bad_input_is_refused_before_any_work(self):
        self.refused(["score", "reweighting", "reweigting", "--out", "score"], "reweighting")
        self.refused([*SCORE, "./model.yaml", "--out", "score"], "both be called 'model'")
        self.refused([*SCORE, "tilt.yaml", "--out", "score"], "commas")
        (self.dir / "tilt.yaml").write_text(EXPERIMENT.replace("first_threshold: 10", "first_threshold: 100"))
        self.refused([*SCORE, "--out", "other"], "tilt.yaml:4", "outside the levels")
        (self.dir / "tilt.yaml").write_text(EXPERIMENT.split("findings")[0])
        self.refused([*SCORE, "--out", "score"], "no findings")
        self.assertFalse((self.dir / "score").exists())

    def test_every_human_preset_has_findings_and_no_model(self):
        names = re.findall(r"^human-\S+", self.percept("list").stdout, re.M)
        self.assertEqual(len(names), 12)
        for name in names:
            preset = yaml.safe_load(self.percept("show", name).stdout)
            self.assertTrue(preset["citation"] and all(finding["known"] for finding in preset["findings"]))
            self.refused(["run", name, "--out", "run"], "no model of its own")


class Tune(Scoring):
    @full_size
    def test_known_parameters_are_recovered_from_other_random_numbers(self):
        self.write_model("truth", rate=0.02, initial={"weight": 0.2})
        self.percept("run", "tilt.yaml", "--model", "truth.yaml", "--observers", 200, "--seed", 5, "--out", "anna")
        self.thresholds("anna").rename("threshold").rename_axis("day").to_csv(self.dir / "anna.csv")
        free = ["--free", "learner.rate=0.002..0.1", "--free", "initial.weight=0.1..0.6"]
        self.percept(*TUNE, *PERSON, *free, "--observers", 40, "--evaluations", 90)
        learner = yaml.safe_load((self.dir / "tuned/model.yaml").read_text())["learner"]
        self.assertAlmostEqual(learner["rate"], 0.02, delta=0.004)
        self.assertAlmostEqual(learner["initial"]["weight"], 0.2, delta=0.03)

    def test_the_tuned_model_repeats_its_best_evaluation_and_is_marked_in_a_score(self):
        self.write_model("model", tuned_on=["earlier"])
        progress = self.percept(*TUNE, "--free", "learner.rate=0.001..0.05", "--evaluations", 6).stderr
        self.assertIn("[6/6] loss", progress)
        model = yaml.safe_load((self.dir / "tuned/model.yaml").read_text())
        trace = pd.read_csv(self.dir / "tuned/trace.csv")
        self.assertEqual(model["tuned_on"], ["earlier", "tilt"])
        self.assertEqual(
            (trace["learner.rate"][0], trace["learner.rate"][trace.loss.idxmin()]), (0.01, model["learner"]["rate"])
        )
        self.percept("score", "tuned/model.yaml", "--experiments", "tilt.yaml", "--out", "score")
        scored, target = self.table("score", "score")[0], self.table("targets", "tuned")[0]
        self.assertEqual(scored["tuned_on"], "yes")
        self.assertAlmostEqual(float(scored["measured"]), float(target["measured"]), 1)
        self.assertAlmostEqual(float(target["loss"]), 4 * np.log1p(((float(scored["measured"]) - 20) / 2) ** 2 / 4), 2)

    def targets_for(self, findings, *words, **blocks):
        design = yaml.safe_load(EXPERIMENT) | {"findings": findings} | blocks
        (self.dir / "tilt.yaml").write_text(yaml.safe_dump(design))
        self.percept(*TUNE, "--free", "learner.rate=0.001..0.1", "--evaluations", 1, "--force", *words)
        return pd.read_csv(self.dir / "tuned/targets.csv")

    def test_a_published_error_counts_however_it_is_spelt_and_a_failed_rule_is_never_free(self):
        spellings = ["-5 ± 1", "-5±1", "−5 +/- 1", "-5% +- 1%", "-5 ± 1 deg"]
        findings = [
            {"finding": text, "measured": "improvement", "published": text, "holds": "1 > 0"} for text in spellings
        ]
        findings.append(
            {"finding": "and", "measured": "improvement", "holds": "exceeds(measured, 1) and measured > 1000"}
        )
        targets = self.targets_for(findings)
        np.testing.assert_allclose(targets.loss[:5], 4 * np.log1p(min(targets.measured[0] + 5, 20) ** 2 / 4), 1e-2)
        self.assertAlmostEqual(targets.loss[5], 4 * np.log(2), 2)

    def test_leaving_out_a_group_does_not_change_the_calibration(self):
        findings = [{"finding": "low", "measured": "threshold[contrast=0.3]", "holds": "measured > 0"}]
        factors = {"contrast": {"key": "stimulus.contrast", "values": [0.5, 0.3]}}
        whole, part = (
            self.targets_for(findings, *words, factors=factors) for words in ([], ["--only", "contrast=0.3"])
        )
        self.assertEqual(whole.measured[0], part.measured[0])

    def test_what_cannot_be_tuned_is_refused(self):
        for free, phrase in {
            "learner.rate=2..1": "LOW below HIGH",
            "learner.rate=0.1..7": "0 to 1",
            "contrast=0.1..1": "belongs to the experiment",
            "initial.from=0..1": "not one number",
            "learner.rat=0..1": "'rate'",
        }.items():
            self.refused([*TUNE, "--free", free], phrase)
        free = ["--free", "learner.rate=0.001..0.1", "--force"]
        self.refused([*TUNE, *free, "--value", "threshold"], "--thresholds")
        (self.dir / "anna.csv").write_text("day;threshold\n1;9,5\n2;7\n")
        self.refused([*TUNE, *free, *PERSON], "2 sessions", "3 times")

    def test_a_key_is_the_same_in_any_spelling(self):
        free = ["--free", "internal-noise.input=0..0.5"]
        self.refused([*TUNE, *free, "--free", "internal_noise.input=0..1"], "twice")
        self.percept(*TUNE, *free, "--evaluations", 3)
        self.assertGreater(len({row["loss"] for row in self.table("trace", "tuned")}), 1)

    def test_a_start_outside_the_range_is_pointed_out(self):
        done = self.percept(*TUNE, "--free", "learner.rate=0.02..0.05", "--evaluations", 1)
        self.assertIn("was 0.01, outside its range", done.stderr)

    def test_a_published_table_is_a_target_at_each_level_of_a_separate_factor(self):
        (self.dir / "tilt.yaml").write_text(
            EXPERIMENT
            + "factors: {noise: {separate: true, levels: {low: {noise_sd: 0}, high: {noise_sd: 0.1}}}}\n"
            + "published: {table: {measure: threshold, across: condition, columns: [trained], rows: {training: [8]}}}\n"
        )
        self.percept(*TUNE, "--free", "learner.rate=0.001..0.05", "--evaluations", 1)
        self.assertEqual((self.dir / "tuned/targets.csv").read_text().count("table: training [noise = "), 2)
