"""Saved observers, percept model, and the stored formats of earlier releases."""
import csv
import shutil

import numpy as np
from scipy.signal import correlate

from support.command import FORMATS, TINY, CommandTest, read_csv, tables

LEARNERS = ("cnn", "dbn", "linear")
PAIRS = (
    "stimuli vernier --out pairs --width 24 --locations 1 --offset -3,3 --separation 12 --sigma 3 " "--frequency 0.12"
).split()


class SavedObservers(CommandTest):
    def answers(self, observer, *images):
        return list(csv.DictReader(self.percept("model", "answer", observer, *images).stdout.splitlines()))

    def test_a_later_run_goes_on_exactly_where_the_saved_one_ended(self):
        first = "first: {levels: [2], sessions: 1, batches: 30}"
        second = "second: {levels: [1], sessions: 1, batches: 30}"
        self.percept("run", TINY, "--out", "both", "--set", f"phases={{{first}, {second}}}")
        self.percept("run", TINY, "--out", "first", "--set", f"phases={{{first}}}")
        self.percept("run", TINY, "--out", "second", "--set", f"phases={{{second}}}", "--start-from", "first")
        both, second = tables(self.dir / "both"), tables(self.dir / "second")
        saved = [name for name in both if name.endswith(".percept")]
        self.assertEqual(len(saved), 6)
        for name in saved:
            self.assertEqual(both[name], second[name], name)
        self.assertEqual(
            [row for row in read_csv(self.dir / "both/counts.csv") if row["phase"] == "second"],
            read_csv(self.dir / "second/counts.csv"),
        )

    def test_repeating_a_phase_brings_new_trials(self):
        frozen = ["--only", "learner=linear", "--set", "frozen=[hidden, readout]", "--set", "noise=1"]
        self.percept("run", TINY, "--out", "first", *frozen)
        self.percept("run", TINY, "--out", "again", *frozen, "--start-from", "first")
        first, again = (read_csv(self.dir / name / "observers.csv") for name in ("first", "again"))
        self.assertNotEqual(*([row for row in rows if row["measure"] == "reward"] for rows in (first, again)))

    def test_observers_that_do_not_fit_are_refused_before_training(self):
        cnn = FORMATS / "1" / "cnn.percept"
        start = ["run", TINY, "--out", "run", "--start-from"]
        self.refused([*start, cnn], "holds a cnn learner, not a dbn")
        self.refused(
            [*start, cnn, "--only", "learner=cnn", "--set", "learner.cnn.first_channels=4"], "cnn1_layer1_weights"
        )
        self.refused([*start, cnn, "--only", "learner=cnn", "--set", "features.sigma=4"], "other features")
        self.refused([*start, FORMATS / "1"], "observer-1.percept is missing")
        self.assertFalse((self.dir / "run").exists())
        whole = cnn.read_bytes()
        for contents, phrase in (
            (whole[:-9], "checksum"),
            (whole[:900] + b"x" + whole[901:], "checksum"),
            (b"", "not a saved"),
        ):
            (self.dir / "bad.percept").write_bytes(contents)
            self.refused(["model", "describe", "bad.percept"], "bad.percept", phrase)

    def test_exported_weights_give_the_answers_that_the_command_gives(self):
        cnn = FORMATS / "1" / "cnn.percept"
        self.percept(*PAIRS, "--noise", 1, "--repeats", 15, "--format", "npy")
        images = sorted((self.dir / "pairs").glob("*.npy"))
        self.percept(
            "features",
            *images,
            *"--out maps --orientations 7 --height 8 --stride 3 --sigma 3 --frequency 0.12".split(),
            "--no-pictures",
        )
        self.percept("model", "export", cnn, "--out", "weights")
        weights = {path.stem: np.load(path) for path in (self.dir / "weights").glob("*.npy")}

        def normalise(values):
            return (values - values.mean()) / values.std()

        expected = []
        for image in images:
            maps = normalise(normalise(np.load(self.dir / "maps" / image.name)) * weights["gain"][:, None])[:, :, None]
            for layer in (1, 2, 3):
                kernels = np.moveaxis(weights[f"cnn1_layer{layer}_weights"], 3, 0)
                maps = (
                    np.dstack([correlate(maps, kernel, "valid") for kernel in kernels])
                    + weights[f"cnn1_layer{layer}_biases"]
                )
                maps = np.maximum(maps, 0) if layer < 3 else maps
            expected.append(str(int(maps.max() > 0)))
        self.assertEqual(set(expected), {"0", "1"})
        self.assertEqual([row["answer"] for row in self.answers(cnn, *images)], expected)

    def test_answers_carry_an_image_sets_own_labels(self):
        self.percept(*"stimuli shapes --out shapes".split())
        (self.dir / "colours.yaml").write_text(
            "observers: 1\nstimulus: {type: images, folder: shapes, label_column: colour}\nfeatures: {type: raw}\n"
            "learner: {type: dbn, first: {units: 30, epochs: 150}, top: {mix: 1, cd_rate: 0.01}, actor.rate: 0.1}\n"
            "conditions: {shapes: }\nphases: {training: {sessions: 1, batches: 1500, record_every: 1}}\n"
        )
        self.percept("run", "colours.yaml", "--out", "run", "--save-observers")
        manifest = read_csv(self.dir / "shapes/manifest.csv")
        answers = self.answers("run/saved/observer-1.percept", *(f"shapes/{row['file']}" for row in manifest))
        self.assertGreater(sum(ours["label"] == row["colour"] for ours, row in zip(answers, manifest)), 40)
        self.refused(["model", "answer", FORMATS / "1/cnn.percept", "shapes/" + manifest[0]["file"]], "24 wide")


class Format1(CommandTest):
    """Files that release 0.1 wrote."""

    def test_its_saved_observers_open(self):
        self.percept(*PAIRS)
        for learner in LEARNERS:
            path = FORMATS / "1" / f"{learner}.percept"
            self.assertIn(f"type: {learner}", self.percept("model", "describe", path).stdout)
            self.percept("run", TINY, "--out", learner, "--only", f"learner={learner}", "--start-from", path)
        for learner in ("cnn", "linear"):
            shown = self.percept(
                "model",
                "answer",
                FORMATS / "1" / f"{learner}.percept",
                "pairs/vernier-00000.png",
                "pairs/vernier-00001.png",
            ).stdout
            self.assertEqual([line.split(",")[1] for line in shown.splitlines()], ["answer", "0", "1"])

    def assert_keeps(self, rows, stored):
        """The rows have the stored ones' columns, in their places, and their values."""
        self.assertEqual([list(row.items())[: len(stored[0])] for row in rows], [list(row.items()) for row in stored])

    def test_its_run_folders_are_redrawn(self):
        for name in ("run", "two-tests"):
            shutil.copytree(FORMATS / "1" / name, self.dir / name)
            (self.dir / name / "findings.csv").unlink()
            self.percept("report", name)
            self.assert_keeps(self.table("findings", name), read_csv(FORMATS / "1" / name / "findings.csv"))

    def test_its_run_is_repeated(self):
        self.percept("run", FORMATS / "1/run/experiment.yaml", "--out", "run", "--only", "learner=linear")
        stored = [row for row in read_csv(FORMATS / "1/run/counts.csv") if row["learner"] == "linear"]
        self.assert_keeps(self.table("counts"), stored)

    def test_its_journals_merge(self):
        self.percept("merge", FORMATS / "1" / "shard-1", FORMATS / "1" / "shard-2", "--out", "run")
        for name in ("observers", "counts"):
            self.assert_keeps(self.table(name), read_csv(FORMATS / "1" / "run" / f"{name}.csv"))

    def test_a_journal_of_version_2_merges(self):
        self.percept("merge", FORMATS / "2/shard", "--out", "run")
        names = ("acc", "th", "th", "th", "th")
        self.assertEqual([row["test"] for row in self.table("observers")], [*names, *names])
        self.assert_keeps(self.table("observers")[:1], read_csv(FORMATS / "1/two-tests/observers.csv")[:1])

    def test_its_unfinished_shard_is_resumed(self):
        shutil.copytree(FORMATS / "1" / "shard-2", self.dir / "cut")
        journal = self.dir / "cut/progress/journal-1.bin"
        journal.write_bytes(journal.read_bytes()[:-100])
        self.refused(["merge", FORMATS / "1" / "shard-1", "cut", "--out", "run"], "1 observers to go")
        self.percept("run", TINY, "--out", "cut", "--shard", "2/2", "--resume", "--set", "save_observers=false")
        self.percept("merge", FORMATS / "1" / "shard-1", "cut", "--out", "run")
        self.assert_keeps(self.table("counts"), read_csv(FORMATS / "1/run/counts.csv"))

    def test_only_claims_can_be_edited_after_a_run(self):
        shutil.copytree(FORMATS / "1" / "run", self.dir / "run")
        path = self.dir / "run/experiment.yaml"
        path.write_text(path.read_text().replace("measured > 0.6", "0.1 < measured < 0.2"))
        self.assertIn("✗ no", self.percept("report", "run").stdout)
        path.write_text(path.read_text().replace("observers: 2", "observers: 100"))
        self.refused(["report", "run"], "edited after the run")

    def test_damaged_tables_are_named(self):
        shutil.copytree(FORMATS / "1" / "run", self.dir / "run")
        lines = (self.dir / "run/observers.csv").read_text().splitlines(keepends=True)
        for damaged, phrase in (
            (lines[:3] + lines[2:], "4: this row repeats"),
            (["a,b\n"], "1: the columns"),
            (lines[:2] + ["cnn,9,training,0,pair,threshold,1\n"], "3: observer must be"),
        ):
            (self.dir / "run/observers.csv").write_text("".join(damaged))
            self.refused(["report", "run"], f"observers.csv:{phrase}")
