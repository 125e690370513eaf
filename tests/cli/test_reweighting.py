"""The reweighting learner and the hybrid, in experiments."""
import sys

import numpy as np
import yaml

from support.command import ROOT, CommandTest, full_size

sys.path.insert(0, str(ROOT / "scripts"))
import check_reweighting  # noqa: E402

TASK = {"type": "patches", "task": "orientation", "pixels_per_degree": 10, "width": 2.4, "frequency": 2, "sigma": 0.4}


def design(**phases):
    return {
        "observers": 4,
        "stimulus": TASK | {"contrast": 0.5, "noise_sd": 0.1, "levels": [3], "locations": 2},
        "conditions": {"here": {"angle": 30, "location": 1}, "there": {"angle": 120, "location": 2, "network": 2}},
        "phases": phases,
        "tests": {"accuracy": {"method": "accuracy", "trials": 400, "every": 0}},
    }


class Reweighting(CommandTest):
    def weights(self, run):
        self.percept("model", "export", f"{run}/saved/observer-1.percept", "--out", f"{run}-weights")
        return {path.stem: np.load(path) for path in (self.dir / f"{run}-weights").glob("*.npy")}

    def test_a_saved_observer_goes_on_as_an_unbroken_one(self):
        first, second = ({"train": [name], "sessions": 1, "batches": 5} for name in ("here", "there"))
        for model in ("reweighting", "hybrid"):
            words = ["--model", model, "--save-observers"]
            self.run_design(design(first=first, second=second), *words, out="whole")
            self.run_design(design(first=first), *words, out="half")
            self.run_design(design(second=second), *words, "--start-from", "half", out="rest")
            whole, half, rest = (self.weights(run) for run in ("whole", "half", "rest"))
            self.assertFalse(np.array_equal(whole["weights"], half["weights"]))
            np.testing.assert_equal(rest, whole)
            for run in ("whole", "half", "rest"):
                for path in (self.dir / f"{run}-weights").iterdir():
                    path.unlink()

    def test_the_rule_reaches_a_new_place_and_reference_only_after_exposure(self):
        only_rule = [
            "--set=learner.rate=0",
            "--set=rule.rate=0.03",
            "--set=gain_rate=0.01",
            "--set=initial.weight=0.05",
        ]
        phases = {
            "training": {"train": ["here"], "sessions": 1, "batches": 60},
            "exposure": {"train": ["there"], "sessions": 1, "batches": 30, "passive": True},
        }
        self.run_design(design(**phases), "--model", "hybrid", *only_rule)
        rows = [row for row in self.table("summary") if row["measure"] == "accuracy"]
        accuracy = {(row["phase"], row["condition"]): float(row["mean"]) for row in rows}
        self.assertGreater(accuracy["training", "here"], accuracy["training", "there"] + 0.15)
        self.assertGreater(accuracy["exposure", "there"], accuracy["training", "there"] + 0.15)

    def test_any_learner_can_use_the_energy_channels(self):
        blocks = {"features": {"type": "energy"}, "learner": {"type": "linear"}}
        easy = design(training={"train": ["here"], "sessions": 1, "batches": 100}) | blocks
        easy["conditions"].pop("there")
        self.run_design(easy, "--set", "stimulus.levels=15")
        self.assertGreater(
            float(next(row for row in self.table("summary") if row["measure"] == "accuracy")["mean"]), 0.9
        )

    @full_size
    def test_the_effects_of_feedback_and_accuracy_match_a_separate_program(self):
        """With a tenth of the observers that the tolerance of 4 points was set for, so three times that."""
        for what, measured, expected, tolerance in check_reweighting.accuracy(40):
            self.assertAlmostEqual(measured[0], expected[0], delta=3 * tolerance, msg=what)

    def test_a_saved_observer_is_refused_a_place_or_network_that_it_has_no_weights_for(self):
        first = design(t={"sessions": 1, "batches": 1}) | {"conditions": {"here": {"location": 2}}}
        self.run_design(first, "--model", "reweighting", "--save-observers", out="first")
        for condition in ({"location": 1}, {"location": 2, "network": 2}):
            (self.dir / "later.yaml").write_text(yaml.safe_dump(first | {"conditions": {"new": condition}}))
            words = ["run", "later.yaml", "--model", "reweighting", "--start-from", "first", "--out", "later"]
            self.refused(words, "no weights for the place and network of 'new'")

    def test_the_first_weights_do_not_depend_on_the_largest_tilt(self):
        def weights(angle, tilt):
            plan = design(t={"sessions": 1, "batches": 1, "frozen": ["specific", "invariant"]})
            plan |= {"observers": 1, "conditions": {"a": {"angle": angle, "levels": [5, tilt]}}}
            self.run_design(plan, "--model", "reweighting", "--save-observers", out=f"{angle}-{tilt}")
            return self.weights(f"{angle}-{tilt}")["weights"].ravel()

        for angle in (0, 37):
            expected = weights(angle, 30)
            for tilt in (45, 64):
                self.assertGreater(np.corrcoef(weights(angle, tilt), expected)[0, 1], 0.9)

    def test_settings_that_match_replaces_are_pointed_out(self):
        plan = design(t={"sessions": 1, "batches": 1})
        words = ["--model", "reweighting", "--set", "features.pools.width=0.2"]
        self.assertNotIn("pools.width has no effect", self.run_design(plan, *words).stderr)
        plan["stimulus"] = TASK | {"task": "vernier", "levels": [0.1], "locations": 2}
        self.assertIn("pools.width has no effect", self.run_design(plan, *words).stderr)

    def test_a_level_may_not_pass_the_display_s_frequency(self):
        plan = design(t={"sessions": 1})
        plan["stimulus"] |= {"level_sets": "frequency", "levels": [1.5, 9]}
        (self.dir / "fine.yaml").write_text(yaml.safe_dump(plan))
        self.refused(["run", "fine.yaml", "--model", "reweighting", "--out", "run"], "above the display's limit")
