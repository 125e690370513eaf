"""Limits on memory and threads, launchers, and labels in any script."""
import os
import resource
import shutil
import subprocess
import time
import unittest
from pathlib import Path

import numpy as np
from PIL import Image

from support.command import PERCEPT, SANITIZED, CommandTest, full_size, small_design

RUN = ["run", "specificity", "--observers", "2", "--set", "training.sessions=1"]


@unittest.skipIf(SANITIZED, "the sanitizers reserve terabytes of address space, and start a thread")
class Limits(CommandTest):
    def test_under_a_limit_on_memory_it_finishes_or_says_why_not(self):
        statuses = set()
        for megabytes in (150, 250, 350, 450, 600, 2000):

            def limit():
                resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))

            self.percept("--version", preexec_fn=limit, timeout=60)
            words = [PERCEPT, *RUN, "--engine", "pixels", "--threads", "2", "--out", self.dir / str(megabytes)]
            done = subprocess.run(words, capture_output=True, text=True, preexec_fn=limit, timeout=120)
            self.assertTrue(done.returncode == 0 or done.stderr.strip(), megabytes)
            statuses.add(done.returncode)
        self.assertEqual({0, 1}, statuses)

    @unittest.skipUnless(Path("/proc/self/task").exists(), "needs Linux")
    def test_one_thread_is_one_thread_whether_by_flag_or_by_affinity(self):
        self.percept("stimuli", "shapes", "--out", "shapes", "--repeats", 20)
        design = small_design(stimulus={"type": "images", "folder": "shapes"}, learner={"type": "cnn"})
        self.run_design(design)
        one_core = {min(os.sched_getaffinity(0))}
        for name, flags, prepare in (
            ("flag", ["--threads", "1"], None),
            ("core", [], lambda: os.sched_setaffinity(0, one_core)),
        ):
            words = [
                PERCEPT,
                "run",
                "design.yaml",
                "--set",
                "sessions=1000",
                "--set",
                "t.batches=10000",
                "--out",
                name,
                *flags,
            ]
            with subprocess.Popen(words, cwd=self.dir, preexec_fn=prepare, stderr=subprocess.DEVNULL) as process:
                while process.poll() is None and not (self.dir / name / "progress").exists():
                    time.sleep(0.01)
                threads = os.listdir(f"/proc/{process.pid}/task")
                process.kill()
            self.assertEqual(len(threads), 1, name)


@full_size
@unittest.skipUnless(shutil.which("mpirun"), "mpirun is not installed")
class Launchers(CommandTest):
    def ranks(self, first, second):
        environment = dict(os.environ, OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
        words = ["mpirun", "--oversubscribe", "--mca", "btl", "self,vader", "-n", "1", *first, ":", "-n", "1", *second]
        return subprocess.run(words, cwd=self.dir, env=environment, capture_output=True, text=True, timeout=200)

    def test_ranks_with_different_commands_or_files_are_refused(self):
        done = self.ranks(*([PERCEPT, *RUN, "--out", "run", "--shard", f"{i}/2"] for i in (1, 2)))
        self.assertEqual((done.returncode, done.stderr.count("the same command")), (2, 1), done.stderr)
        for seed in (1, 2):
            (self.dir / str(seed)).mkdir()
            (self.dir / f"{seed}/mine.yaml").write_text(str(small_design(seed=seed)))
        done = self.ranks(
            *(["-wdir", self.dir / node, PERCEPT, "run", "mine.yaml", "--out", self.dir / "run"] for node in "12")
        )
        self.assertEqual((done.returncode, done.stderr.count("the same experiment")), (2, 1), done.stderr)
        self.assertFalse((self.dir / "run").exists())

    def test_a_launcher_that_mpi_does_not_know_is_named(self):
        message = self.percept(*RUN, "--out", "run", status=2, env=dict(os.environ, PMI_SIZE="2")).stderr
        self.assertIn("started 2 ranks, but MPI sees 1", message)
        warning = self.percept(*RUN, "--out", "run", env=dict(os.environ, SLURM_STEP_NUM_TASKS="2")).stderr
        self.assertIn("srun started several tasks without MPI", warning)


class Scripts(CommandTest):
    def title(self, label):
        """The ink of a panel's title, cut to its own size."""
        rows = "".join(f"{label},{x},{k},20\n" for x, k in ((1, 11), (2, 14), (4, 19)))
        (self.dir / "counts.csv").write_text("who,x,k,n\n" + rows)
        self.percept("fit", "counts.csv", *"--level x --correct k --total n --by who --out fits --force".split())
        ink = 255 - np.asarray(Image.open(self.dir / "fits/figures/curves.png").convert("L"), float)
        top = np.flatnonzero(ink.any(1))[0]
        line = ink[top : top + np.flatnonzero(~ink[top:].any(1))[0]]
        return line[:, line.any(0)]

    def test_hebrew_runs_from_right_to_left(self):
        """Its yod is a small letter that stays above the line."""
        ink = self.title("ששששיייי")
        lowest = ink[-3:]
        self.assertLess(lowest[:, :8].sum(), 0.1 * lowest[:, -8:].sum())

    def test_chinese_falls_back_on_a_font_that_has_it(self):
        if not shutil.which("fc-list") or not subprocess.run(["fc-list", ":lang=zh"], capture_output=True).stdout:
            self.skipTest("no font has Chinese")
        flat, tall = self.title("一"), self.title("中")
        self.assertLess(3 * len(flat), len(tall))

    def test_a_character_that_no_font_has_is_pointed_out(self):
        for label, lacking in (("day", False), ("\U0010fffd", True)):
            done = self.run_design(small_design(figures={"own": {"measure": "accuracy", "x_label": label}}))
            self.assertEqual("no installed font" in done.stderr, lacking)
