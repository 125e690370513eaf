"""trials.csv: read like a person's file, the same however the run is shared out, and replayed."""
import shutil
import subprocess

import numpy as np
import pandas as pd

from support.command import PERCEPT, SANITIZED, CommandTest, small_design, tables

STAIRCASES = {"method": "staircase", "steps": "log", "tracks": 2, "blocks": 2}


def design(**procedure):
    return small_design(
        observers=6,
        stimulus={"type": "gaussian", "dimensions": 6, "levels": [0.02, 3]},
        conditions={"a": {}, "+b": {"noise": 1.5}},
        phases={
            "pre": {"sessions": 1, "procedure": STAIRCASES},
            "training": {"sessions": 3, "order": "random", "procedure": STAIRCASES | procedure},
        },
        tests={},
        factors={"rate": {"key": "readout.supervised.rate", "values": [0.005, 0.01]}},
    )


class TrialLog(CommandTest):
    def test_curve_gives_the_runs_own_thresholds(self):
        for procedure in ({}, {"reversals": 0, "most_trials": 70}, {"down": 2, "most_trials": 45}):
            self.run_design(design(**procedure), "--log-trials")
            words = "--level level --response correct --by rate,observer,condition --session session --staircase block"
            found = self.frame(
                "curve", "run/trials.csv", *words.split(), "--discard", 4, "--ends-on-reversal", "--table", "sessions"
            )
            own = pd.read_csv(self.dir / "run" / "observers.csv").query("measure == 'threshold'")
            own["session"] = own.step + (own.phase == "training")
            both = own.merge(found, on=["rate", "observer", "condition", "session"]).dropna(subset="threshold")
            self.assertGreater(len(both), 90)
            np.testing.assert_allclose(both.threshold, both.value, rtol=1e-6)

    def test_curve_finds_each_conditions_own_direction(self):
        mixed = design() | {"conditions": {"a": {}, "b": {"level_sets": "noise", "levels": [0.2, 8]}}, "factors": {}}
        self.run_design(mixed, "--log-trials")
        words = "--level level --response correct --by observer,condition --session session --staircase block"
        found = self.frame(
            "curve", "run/trials.csv", *words.split(), "--discard", 4, "--ends-on-reversal", "--table", "curves"
        )
        own = pd.read_csv(self.dir / "run" / "observers.csv").query("measure == 'improvement' and step == 3")
        np.testing.assert_allclose(found.improvement, own.value, rtol=1e-5)

    def test_fit_gives_the_counts_of_a_test(self):
        test = {"method": "constant-stimuli", "estimator": "likelihood", "trials": 40, "every": 0}
        self.run_design(small_design(tests={"t": test}, phases={"t": {"sessions": 5}}), "--log-trials")
        words = "--level level --response correct --by observer --where test=t --direction rising"
        found = self.frame("fit", "run/trials.csv", *words.split())
        own = pd.read_csv(self.dir / "run" / "observers.csv").query("measure == 'threshold'")
        np.testing.assert_allclose(found.threshold, own.value, rtol=1e-4)

    def test_logging_changes_no_other_number(self):
        self.run_design(design(), "--log-trials")
        self.run_design(design(), out="plain")
        logged = tables(self.dir / "run")
        self.assertTrue(logged.pop("trials.csv").startswith(b"rate,observer,phase,step,block,trial,condition,level,"))
        self.assertEqual(logged, tables(self.dir / "plain"))
        self.run_design(design())
        self.assertFalse((self.dir / "run" / "trials.csv").exists())

    def test_shards_resuming_and_ranks_give_the_same_bytes(self):
        # Each observer's log takes several parts of the journal.
        long = small_design(observers=4, phases={"t": {"sessions": 3, "batches": 2000}})
        self.run_design(long, "--log-trials", "--threads", 1)
        expected = (self.dir / "run" / "trials.csv").read_bytes()
        for shard in (1, 2):
            self.run_design(long, "--log-trials", "--shard", f"{shard}/2", out=f"shard-{shard}")
        journal = self.dir / "shard-1" / "progress" / "journal-1.bin"
        journal.write_bytes(journal.read_bytes()[:-1_500_000])
        self.refused(["merge", "shard-1", "shard-2", "--out", "merged"], "unfinished")
        self.percept("run", "design.yaml", "--log-trials", "--shard", "1/2", "--out", "shard-1", "--resume")
        self.percept("merge", "shard-1", "shard-2", "--out", "merged")
        self.assertEqual((self.dir / "merged" / "trials.csv").read_bytes(), expected)
        if shutil.which("mpirun") and not SANITIZED:
            launch = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2", PERCEPT]
            words = ["run", "design.yaml", "--log-trials", "--out", "ranks"]
            subprocess.run(launch + words, cwd=self.dir, check=True, capture_output=True)
            self.assertEqual((self.dir / "ranks" / "trials.csv").read_bytes(), expected)

    def test_a_factor_cannot_have_a_columns_name(self):
        clashing = small_design(factors={"block": {"key": "stimulus.noise", "values": [1, 2]}})
        self.run_design(clashing)
        self.refused(["run", "design.yaml", "--log-trials", "--out", "other"], "trials.csv has a column 'block'")

    def replay(self, text, sessions=2, **settings):
        (self.dir / "person.csv").write_text(text)
        procedure = {"method": "replay", "file": "person.csv", "level": "Strength", **settings}
        return small_design(
            observers=2,
            conditions={"near": {}, "far": {}},
            stimulus={"type": "gaussian", "dimensions": 6, "levels": [0.1, 2]},
            phases={"t": {"sessions": sessions, "procedure": procedure}},
            tests={},
        )

    PERSON = "who;day;place;Strength\nA;Mon;1;0,5\nA;Mon;2;-1,25\nB;Mon;1;2\nA;Mon;2;0,3\nA;Fri;2;1\nA;Fri;1;0,7\n"
    SETTINGS = {"condition": "place", "map": ["1=near", "2=far"], "session": "day", "where": "who=A", "absolute": True}

    def test_a_phase_replays_a_persons_file(self):
        self.run_design(self.replay(self.PERSON, **self.SETTINGS), "--log-trials")
        shown = [(row["step"], row["condition"], row["level"]) for row in self.table("trials")]
        person = [("1", "near", "0.5"), ("1", "far", "1.25"), ("1", "far", "0.3"), ("2", "far", "1")]
        self.assertEqual(shown, (person + [("2", "near", "0.7")]) * 2)
        (self.dir / "person.csv").write_text(self.PERSON.replace("0,7", "0,8"))
        self.refused(["run", "design.yaml", "--log-trials", "--out", "run", "--resume"], "another run")

    def test_a_replay_that_does_not_fit_is_refused(self):
        for changes, phrase in [
            ({"absolute": False}, "at level -1.25, but its levels run from 0.1 to 2"),
            ({"map": ["1=near"]}, "no condition '2'"),
            ({"sessions": 3}, "has 2 sessions, and the phase has 3"),
            ({"condition": ""}, "needs 'condition'"),
        ]:
            with self.assertRaisesRegex(AssertionError, phrase):
                self.run_design(self.replay(self.PERSON, **(self.SETTINGS | changes)))
