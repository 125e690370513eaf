"""Putting another model into an experiment, and experiments that mix tasks."""
import numpy as np
import pandas as pd
import yaml

from support.command import CommandTest, small_design, tables

LINEAR = "title: a perceptron\nfeatures: {type: gabor-bank}\nlearner: {type: linear}\n"
QUICK = ["--observers", 2, "--set", "tile=60", "--set", "training.sessions=1"]


class Models(CommandTest):
    def test_a_model_gives_what_its_blocks_would_in_the_file(self):
        model = {"features": {"type": "raw"}, "learner": {"type": "linear"}, "internal_noise": {"input": 1}}
        (self.dir / "mine.yaml").write_text(yaml.safe_dump(model))
        self.run_design(small_design(**model), out="written")
        self.run_design(small_design(practice={"criterion": 0.6}), "--model", "mine.yaml", out="flag")
        named = small_design(model="mine.yaml")
        del named["features"], named["learner"]
        self.run_design(named, out="key")
        self.run_design(named | {"internal_noise": {"input": 0}}, out="changed")
        (self.dir / "mine.yaml").unlink()
        self.percept("run", "flag/experiment.yaml", "--out", "again")
        for folder in ("flag", "key", "again"):
            self.assertEqual(tables(self.dir / folder), tables(self.dir / "written"), folder)
        self.assertNotEqual(tables(self.dir / "changed"), tables(self.dir / "written"))

    def test_what_the_new_model_lacks_is_left_out_with_a_warning(self):
        (self.dir / "mine.yaml").write_text(LINEAR)
        warned = self.percept("run", "double-training", "--model", "mine.yaml", "--out", "run", *QUICK).stderr
        for phrase in ("no stage 'gain' to freeze", "only one network"):
            self.assertIn(phrase, warned)
        self.assertIn("The model: mine.yaml (a perceptron)", (self.dir / "run" / "report.html").read_text())
        design = small_design(factors={"rate": {"key": "readout.supervised.rate", "values": [0.1, 0.2]}})
        design["tests"]["inside"] = {"method": "weights"}
        (self.dir / "dbn.yaml").write_text("features: {type: raw}\nlearner: {type: dbn, first: {epochs: 1, units: 4}}")
        warned = self.run_design(design, "--model", "dbn.yaml").stderr
        for phrase in ("no longer sets learner.readout.supervised.rate", "the test 'inside' is left out"):
            self.assertIn(phrase, warned)

    def test_a_built_in_model_gets_a_network_for_each_task_and_can_be_saved(self):
        words = ["--model", "dual-learning", "--set", "practice.trials=64", "--save-observers", *QUICK]
        self.percept("run", "double-training", "--out", "run", *words)
        described = self.percept("model", "describe", "run/saved/observer-1.percept").stdout
        self.assertIn("networks: 2", described)
        self.assertNotIn("match: true", described)
        self.percept("run", "double-training", "--out", "on", *words, "--start-from", "run")

    def test_bad_models_are_refused(self):
        self.refused(["run", "specificity", "--model", "dual-lerning", "--out", "run"], "did you mean 'dual-learning'")
        (self.dir / "mine.yaml").write_text(LINEAR + "lerner: {}\n")
        self.refused(["run", "specificity", "--model", "mine.yaml", "--out", "run"], "mine.yaml:4", "'learner'")
        (self.dir / "mine.yaml").write_text("model: mine.yaml\nphases: {}\n")
        self.refused(["run", "mine.yaml", "--out", "run"], "has a 'model' itself")

    def test_one_experiment_mixes_four_tasks_and_keeps_their_thresholds_apart(self):
        design = f"""
            observers: 4
            {LINEAR.replace(chr(10), chr(10) + "            ").replace("gabor-bank", "raw")}
            stimulus: {{type: patches, pixels_per_degree: 8, width: 4, noise_sd: 0.1, intervals: 2}}
            conditions:
              vernier: {{task: vernier, levels: [0.005, 0.3]}}
              tilt: {{task: orientation, levels: [0.3, 30]}}
              increment: {{task: contrast, levels: [0.01, 0.5]}}
              detection: {{task: detection, levels: [0.01, 1]}}
            factors:
              task: {{key: phases.t.train, values: [vernier, tilt, increment, detection]}}
            phases:
              t: {{sessions: 3, procedure: {{method: staircase, steps: log}}}}
            findings:
              - {{finding: pooled, measured: threshold, holds: measured > 0}}
        """
        self.run_design(design, "--set", "readout.supervised.rate=0.0005")
        rows = pd.read_csv(self.dir / "run" / "observers.csv")
        self.assertEqual(rows.query("measure == 'in_range' and step == 3").value.mean(), 1)
        self.assertIn("levels set different things", self.table("findings")[0]["note"])
        self.assertFalse((self.dir / "run" / "statistics.csv").exists())

    def test_logarithms_and_geometric_means_in_formulas(self):
        formulas = ["geomean(accuracy)", "exp(mean(log(accuracy)))", "log10(accuracy)", "log(accuracy - 2)"]
        findings = [{"finding": i, "measured": text, "holds": "measured > 0"} for i, text in enumerate(formulas)]
        figure = {"measure": "accuracy", "y_scale": "log", "y_limits": [0.99, 1], "x_label": "day"}
        done = self.run_design(small_design(findings=findings, figures={"mine": figure}))
        last = pd.read_csv(self.dir / "run" / "observers.csv").query("step == 2").value
        found = pd.read_csv(self.dir / "run" / "findings.csv")
        np.testing.assert_allclose(
            found.measured[:3], [np.exp(np.log(last).mean())] * 2 + [np.log10(last).mean()], 1e-5
        )
        self.assertIn("leaves out 4 values that are not above 0", found.note[3])
        self.assertIn("some points lie outside the axes", done.stderr)

    def test_a_file_may_keep_a_measure_of_its_own_called_bias(self):
        self.run_design(small_design(measures={"bias": "accuracy - 0.5"}))
        self.assertIn("bias", [row["measure"] for row in self.table("summary")])

    def test_the_network_that_a_phase_names_is_the_one_practised(self):
        phase = {"sessions": 1, "batches": 4, "networks": [2], "levels": [9], "record_every": 1}
        self.run_design(
            "observers: 3\nconditions: {a: {}}\nlearner: {type: cnn, cnn: {networks: 2}}\npractice: {criterion: 0.9}\n"
            + yaml.safe_dump({"phases": {"p": phase}})
        )
        shares = [float(row["mean"]) for row in self.table("summary") if row["measure"] == "reward"]
        self.assertGreater(shares[0], 0.8)

    def test_another_experiment_lends_its_model_but_not_its_practised_conditions(self):
        lender = small_design(conditions={"other": {}}, practice={"criterion": 0.6, "conditions": ["other"]})
        (self.dir / "lender.yaml").write_text(yaml.safe_dump(lender))
        self.run_design(small_design(), "--model", "lender.yaml")
        self.assertIn("practice_trials", {row["measure"] for row in self.table("summary")})
