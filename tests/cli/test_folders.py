"""--force removes only what Percept wrote, and a run knows the files that it read."""
import shutil

from support.command import FAULTS, FORMATS, TINY, CommandTest, small_design

FIT = ["fit", FAULTS / "log-spaced.csv", *"--level level --correct correct --total total".split()]
SET = "stimuli gabor --width 16 --sigma 3 --frequency 0.2 --angle 0,90".split()


class Folders(CommandTest):
    def contents(self, folder):
        paths = (self.dir / folder).rglob("*")
        return {str(path): path.read_bytes() for path in paths if path.is_file() and path.name[0] != "."}

    def plant(self, folder, *names):
        for name in names:
            (self.dir / folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.dir / folder / name).write_text("mine")

    def assert_planted(self, folder, *names):
        for name in names:
            self.assertEqual((self.dir / folder / name).read_bytes(), b"mine", name)


class Force(Folders):
    def test_files_beside_a_run_survive_it(self):
        mine = ("counts.csv", "progress/mouse1.csv", "progress/journal-7.bin", "figures/my-own.png", "saved/a.percept")
        self.plant("run", *mine, "figures/accuracy.pdf", "samples/index.txt")
        for seed in (1, 2):
            self.run_design(small_design(figures={"accuracy": {"measure": "accuracy"}}), "--seed", seed)
            self.percept("report", "run")
            self.assert_planted("run", *mine, "figures/accuracy.pdf", "samples/index.txt")
        self.assertIn("Saved as accuracy-2", (self.dir / "run/report.html").read_text())

    def test_a_file_in_the_way_is_refused_before_anything_changes(self):
        self.percept(*SET, "--out", "images")
        for command, *names in (
            (["run", TINY], "counts.csv", "summary.csv", "report.html", "saved/learner=dbn/observer-2.percept"),
            (SET, "manifest.csv", "gabor-00001.png", "contact-sheet.png"),
            (["stimuli", "sweeps"], "sweep-00003.wav"),
            (["features", "images/gabor-00000.png"], "features.csv", "gabor-00000.npy", "gabor-00000.png"),
            (["model", "export", FORMATS / "1/cnn.percept"], "cnn1_adam_mean.npy"),
            (FIT, "fits.csv", "report.html"),
            (["curve", *FIT[1:2], *"--session level --correct correct --total total".split()], "curves.csv"),
        ):
            for name in names:
                with self.subTest(name):
                    shutil.rmtree(self.dir / "out", ignore_errors=True)
                    self.percept(*command, "--out", "out")
                    self.percept(*command, "--out", "out", "--force")
                    with open(self.dir / "out" / name, "ab") as file:
                        file.write(b"an edit")
                    before = self.contents("out")
                    self.refused([*command, "--out", "out", "--force"], name, "will not be replaced")
                    self.assertEqual(self.contents("out"), before)

    def test_findings_edited_into_a_run_folder_are_not_lost(self):
        self.percept("run", TINY, "--out", "run")
        path = self.dir / "run/experiment.yaml"
        path.write_text(edited := path.read_text().replace("They learn", "My own claim") + "# my notes\n")
        self.refused(["run", TINY, "--out", "run", "--force"], "experiment.yaml", "changed since")
        self.percept("run", path, "--out", "run", "--force")
        self.assertEqual(self.table("findings")[0]["finding"], "My own claim")
        self.assertEqual(path.read_text(), edited)

    def test_a_report_leaves_nothing_stale(self):
        self.run_design(small_design(figures={"first": {"measure": "accuracy"}}))
        path = self.dir / "run/experiment.yaml"
        path.write_text(path.read_text().replace("first:", "second:"))
        self.percept("report", "run")
        self.assertEqual(list((self.dir / "run/figures").glob("first*")), [])

    def test_a_run_of_format_1_is_cleared_of_its_own_files_alone(self):
        shutil.copytree(FORMATS / "1/two-tests", self.dir / "run")
        stale = set(self.contents("run"))
        mine = ("profiles.csv", "figures/my-own.png", "samples/009-stimulus.png", "saved/observer-1.percept")
        self.plant("run", *mine)
        shutil.copy(self.dir / "run/figures/vectors.png", self.dir / "run/figures/copy.png")
        self.plant("run", "figures/correct-psychometric.svg")
        self.run_design(small_design(), "--shard", "1/2")
        self.assert_planted("run", *mine, "figures/correct-psychometric.svg")
        self.assertTrue((self.dir / "run/figures/copy.png").exists())
        left = {name.split("/run/")[1] for name in stale & set(self.contents("run"))}
        self.assertEqual(left, {"experiment.yaml", "figures/correct-psychometric.svg"})

    def test_other_folders_without_a_ledger_are_written_over(self):
        shutil.copytree(FORMATS / "1/set", self.dir / "set")
        self.percept(*SET, "--contrast", 0.3, "--out", "set", "--force")
        self.assertEqual(self.table("manifest", "set")[0]["contrast"], "0.3")
        for out, command in enumerate(
            (["run", TINY], FIT, ["features", "set/gabor-00000.png"], ["model", "export", FORMATS / "1/cnn.percept"])
        ):
            self.percept(*command, "--out", out)
            first = set(self.contents(str(out)))
            (self.dir / str(out) / ".percept-files").unlink()
            self.percept(*command, "--out", out, "--force")
            self.assertEqual(set(self.contents(str(out))), first)


class Fingerprints(Folders):
    def check_noticed(self, words, change):
        self.percept(*words, "--out", "s1", "--shard", "1/2")
        self.percept(*words, "--out", "whole")
        change()
        self.percept(*words, "--out", "s2", "--shard", "2/2")
        self.refused(["merge", "s1", "s2", "--out", "merged"], "other images or saved observers")
        self.refused([*words, "--out", "s1", "--shard", "1/2", "--resume"], "other images or saved observers")
        self.assertIn("not be repeated", self.percept("run", "whole/experiment.yaml", "--out", "again").stderr)

    def on_images(self):
        self.percept(*SET, "--tilt", "-5,5", "--out", "set")
        stimulus = {"type": "images", "folder": "set", "held_out": 0}
        self.run_design(small_design(stimulus=stimulus, conditions={"ori1_loc1": {}}))
        return ["run", "design.yaml"]

    def test_changed_images(self):
        self.check_noticed(
            self.on_images(), lambda: shutil.copy(self.dir / "set/gabor-00003.png", self.dir / "set/gabor-00000.png")
        )

    def test_changed_labels(self):
        path = self.dir / "set/manifest.csv"
        swapped = {"0": "1", "1": "0"}

        def swap_labels():
            rows = [line.split(",") for line in path.read_text().splitlines()]
            path.write_text("".join(",".join([*row[:3], swapped.get(row[3], row[3]), *row[4:]]) + "\n" for row in rows))

        self.check_noticed(self.on_images(), swap_labels)

    def test_changed_saved_observers(self):
        self.run_design(small_design(), "--save-observers")
        self.check_noticed(
            ["run", "design.yaml", "--start-from", "run"],
            lambda: shutil.copy(self.dir / "run/saved/observer-1.percept", self.dir / "run/saved/observer-4.percept"),
        )
