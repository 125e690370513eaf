"""What the end-to-end tests share: running the command in a scratch folder and reading its tables."""
import csv
import io
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import pandas as pd
import yaml

ROOT = Path(__file__).resolve().parents[2]
PERCEPT = os.environ.get("PERCEPT", str(ROOT / "build" / "percept"))
FORMATS = ROOT / "tests" / "formats"
TINY = FORMATS / "1" / "learners.yaml"
FAULTS = ROOT / "tests" / "faults"
SANITIZED = os.environ.get("PERCEPT_SANITIZE") == "ON"
QUICK = SANITIZED or os.environ.get("PERCEPT_QUICK") == "ON"
full_size = unittest.skipIf(QUICK, "full-size runs are checked by the whole test command")


def small_design(**blocks):
    """The quickest experiment that learns, with any blocks replaced."""
    return {
        "observers": 4,
        "stimulus": {"type": "gaussian", "dimensions": 6},
        "features": {"type": "raw"},
        "learner": {"type": "linear"},
        "conditions": {"a": {}},
        "phases": {"t": {"sessions": 2}},
        "tests": {"acc": {"method": "accuracy"}},
        **blocks,
    }


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def tables(folder):
    """The bytes of a run's tables and saved observers, by name."""
    paths = [path for pattern in ("*.csv", "*.percept") for path in folder.rglob(pattern)]
    return {str(path.relative_to(folder)): path.read_bytes() for path in paths}


class CommandTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="percept-test-")
        self.addCleanup(scratch.cleanup)
        self.dir = Path(scratch.name)

    def percept(self, *words, status=0, **options):
        """Runs the command in the scratch folder and checks its exit status."""
        done = subprocess.run([PERCEPT, *map(str, words)], cwd=self.dir, capture_output=True, text=True, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def run_design(self, design, *words, out="run"):
        """Runs an experiment, given as a dict, as text or as a path, in place of any earlier run."""
        if not isinstance(design, Path):
            text = design if isinstance(design, str) else yaml.safe_dump(design, sort_keys=False)
            (design := self.dir / "design.yaml").write_text(text)
        return self.percept("run", design, "--out", out, "--force", *words)

    def table(self, name, out="run"):
        return read_csv(self.dir / out / f"{name}.csv")

    def frame(self, *words):
        """The CSV that a command prints. Its standard error is left in `notes`."""
        done = self.percept(*words, *([] if "--table" in words else ["--format", "csv"]))
        self.notes = done.stderr
        return pd.read_csv(io.StringIO(done.stdout))

    def refused(self, words, *phrases):
        """Checks that the command is refused as bad input with every phrase in its message."""
        message = self.percept(*words, status=2).stderr
        for phrase in phrases:
            self.assertIn(phrase, message)

    def shared(self, name):
        path = ROOT.parent / "shared" / name
        if not path.exists():
            self.skipTest(f"../shared/{name} is absent")
        return path
