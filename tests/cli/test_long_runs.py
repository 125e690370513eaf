"""Kills, full disks, locks, shards and ranks: each must end with the bytes of an unbroken run."""
import os
import random
import resource
import shlex
import shutil
import signal
import subprocess
import time
import unittest

from support.command import PERCEPT, SANITIZED, TINY, CommandTest, tables

RUN = ["run", str(TINY), "--observers", "12"]


class LongRuns(CommandTest):
    def setUp(self):
        super().setUp()
        started = time.monotonic()
        self.percept(*RUN, "--out", "unbroken")
        self.duration = time.monotonic() - started
        self.expected = tables(self.dir / "unbroken")

    def assert_whole_or_absent(self, folder):
        for name, contents in tables(self.dir / folder).items():
            self.assertEqual(contents, self.expected[name], name)

    def start(self, *words):
        return subprocess.Popen([PERCEPT, *words], cwd=self.dir, stdout=subprocess.DEVNULL)

    def wait_for_records(self, process, folder):
        journal = self.dir / folder / "progress/journal-1.bin"
        while process.poll() is None and not (journal.exists() and journal.stat().st_size > 20000):
            time.sleep(0.001)

    def test_kills_at_random_moments_lose_nothing(self):
        moments = random.Random(1)
        for attempt in range(8):
            with self.start(*RUN, "--out", "killed", "--resume") as process:
                time.sleep(moments.uniform(0, self.duration * (attempt + 1) / 12))
                process.send_signal(moments.choice([signal.SIGKILL, signal.SIGINT, signal.SIGTERM]))
            self.assert_whole_or_absent("killed")
        self.percept(*RUN, "--out", "killed", "--resume")
        self.assertEqual(tables(self.dir / "killed"), self.expected)
        self.assertFalse((self.dir / "killed/progress").exists())

    def test_finished_observers_are_not_run_again_and_a_second_writer_is_refused(self):
        with self.start(*RUN, "--out", "run", "--threads", "1") as process:
            self.wait_for_records(process, "run")
            process.send_signal(signal.SIGSTOP)
            try:
                self.refused([*RUN, "--out", "run", "--force"], "another process")
            finally:
                process.kill()
        self.refused(["report", "run"], "unfinished")
        with open(self.dir / "run/progress/journal-1.bin", "ab") as journal:
            journal.write(b"\x05\0\0\0\x02\0\0\0torn record")
        first = self.dir / "run/saved/learner=cnn/observer-1.percept"
        written = first.stat().st_mtime_ns
        self.percept(*RUN, "--out", "run", "--resume")
        self.assertEqual(first.stat().st_mtime_ns, written)
        self.assertEqual(tables(self.dir / "run"), self.expected)

    def test_a_limit_on_file_size_fails_cleanly(self):
        for limit in (8000, 16000, 40000):
            done = self.percept(
                *RUN,
                "--out",
                "run",
                "--resume",
                status=1,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
            )
            self.assertIn("cannot be written", done.stderr)
            self.assert_whole_or_absent("run")
        self.percept(*RUN, "--out", "run", "--resume")
        self.assertEqual(tables(self.dir / "run"), self.expected)

    def test_a_full_disk_fails_cleanly(self):
        (self.dir / "disk").mkdir()
        private = ["unshare", "--map-root-user", "--mount", "sh", "-ec"]
        mount = "mount -t tmpfs -o size=100k none disk"
        if subprocess.run([*private, mount], cwd=self.dir, capture_output=True).returncode:
            self.skipTest("this user cannot mount a small file system")
        run = shlex.join([PERCEPT, *RUN, "--out", "disk/run", "--resume"])
        steps = [mount]
        for size in ("300k", "420k", "20m"):
            steps += [
                f"if {run}; then exit 9; fi",
                f"cp -r disk/run before-{size}",
                f"mount -o remount,size={size} disk",
            ]
        done = subprocess.run(
            [*private, "\n".join([*steps, run, "cp -r disk/run run"])], cwd=self.dir, capture_output=True, text=True
        )
        self.assertEqual((done.returncode, done.stderr.count("No space left on device")), (0, 3), done.stderr)
        for size in ("300k", "420k", "20m"):
            self.assert_whole_or_absent(f"before-{size}")
        self.assertEqual(tables(self.dir / "run"), self.expected)

    def test_nothing_is_overwritten_without_force(self):
        (self.dir / "mine").mkdir()
        for folder in ("mine", "unbroken"):
            (self.dir / folder / "notes.txt").write_text("keep")
        self.refused([*RUN, "--out", "mine"], "not empty")
        shutil.copy(TINY, self.dir / "mine/experiment.yaml")
        self.refused([*RUN, "--out", "mine", "--force"], "no run wrote")
        self.refused([*RUN, "--out", "unbroken"], "already holds a run")
        self.refused([*RUN, "--out", "unbroken", "--resume", "--seed", 2], "'seed: 1' in place of 'seed: 2'")
        self.refused([*RUN, "--out", "unbroken", "--force", "--start-from", "unbroken"], "starts from")
        self.assertEqual(tables(self.dir / "unbroken"), self.expected)
        self.percept("run", TINY, "--out", "unbroken", "--force", "--set", "save_observers=no")
        self.assertFalse((self.dir / "unbroken/saved").exists())
        self.assertEqual((self.dir / "unbroken/notes.txt").read_text(), "keep")

    def test_shards_merge_into_the_same_run_and_faults_are_named(self):
        for index in (1, 2, 3):
            self.percept(*RUN, "--out", f"s{index}", "--shard", f"{index}/3")
        self.percept(*RUN, "--out", "seeded", "--shard", "2/3", "--seed", 2)
        self.percept(*RUN, "--out", "ninth", "--shard", "2/9")
        shutil.copytree(self.dir / "s2", self.dir / "cut")
        os.truncate(self.dir / "cut/progress/journal-1.bin", 3000)
        for folders, *phrases in (
            ("s2", "missing shards: 1/3, 3/3"),
            ("s1 s2 s3 s2", "2/3 is repeated"),
            ("s1 seeded s3", "seeded: mismatched", "seed: 2"),
            ("s1 ninth s3", "ninth: mismatched"),
            ("s1 cut s3", "cut: shard 2/3 is unfinished"),
            ("unbroken", "not a shard"),
        ):
            self.refused(["merge", *folders.split(), "--out", "whole"], *phrases)
        self.percept(*RUN, "--out", "cut", "--shard", "2/3", "--resume")
        self.percept("merge", "s3", "s1", "cut", "--out", "whole")
        self.assertEqual(tables(self.dir / "whole"), self.expected)
        self.assertEqual(*((self.dir / name / "experiment.yaml").read_text() for name in ("whole", "unbroken")))

    @unittest.skipUnless(shutil.which("mpirun"), "mpirun is not installed")
    def test_ranks_give_the_same_run_and_resume_one_from_fewer(self):
        environment = dict(os.environ, OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
        if SANITIZED:
            environment["ASAN_OPTIONS"] = "detect_leaks=0"  # Open MPI's own

        def ranks(*words):
            return subprocess.run(
                ["mpirun", "--oversubscribe", "--mca", "btl", "self,vader", "-n", "3", PERCEPT, *RUN, *words],
                cwd=self.dir,
                env=environment,
                capture_output=True,
                text=True,
                timeout=200,
            )

        with self.start(*RUN, "--out", "resumed") as process:
            self.wait_for_records(process, "resumed")
            process.kill()
        for folder in ("ranks", "resumed"):
            done = ranks("--out", folder, "--resume", "--threads", "1")
            self.assertEqual((done.returncode, done.stdout.count("Report:")), (0, 1), done.stderr)
            self.assertEqual(tables(self.dir / folder), self.expected)
        refusal = ranks("--out", "ranks")
        self.assertEqual((refusal.returncode, refusal.stderr.count("already holds a run")), (2, 1), refusal.stderr)
