"""pip builds the package, and it works away from the checkout."""
import os
import shutil
import subprocess
import sys
import zipfile

import pandas as pd
from pandas.testing import assert_frame_equal

from support.command import ROOT, CommandTest, full_size

USE = """
import pandas, percept, sys
assert percept.__file__.startswith(sys.prefix)
percept.run("specificity", observers=8).summary.to_csv("summary.csv", index=False)
percept.fit(pandas.read_csv("counts.csv"), level="x", correct="k", total="n").to_csv("fits.csv", index=False)
"""


@full_size
class Installed(CommandTest):
    def shell(self, *words):
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        done = subprocess.run(list(map(str, words)), cwd=self.dir, capture_output=True, text=True, env=environment)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def repository(self):
        """Of the files as they are now, committed or not."""
        for name in self.shell(
            "git", "-C", ROOT, "ls-files", "--cached", "--others", "--exclude-standard"
        ).splitlines():
            if (ROOT / name).exists():
                (self.dir / "source" / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(ROOT / name, self.dir / "source" / name)
        author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        for words in (["init"], ["add", "."], [*author, "commit", "-m", "Copy"]):
            self.shell("git", "-C", "source", *words)
        return f"git+file://{self.dir}/source"

    def test_a_wheel_built_from_a_git_url_gives_the_commands_numbers(self):
        if not (ROOT / ".git").exists():
            self.skipTest("this is not a git checkout")
        self.shell(sys.executable, "-m", "venv", "--system-site-packages", "venv")
        self.shell("venv/bin/pip", "wheel", "--no-index", "--no-deps", self.repository())
        shutil.rmtree(self.dir / "source")
        (wheel,) = self.dir.glob("percept_toolkit-*.whl")
        self.assertLessEqual({"percept/libpercept.so", "percept/py.typed"}, set(zipfile.ZipFile(wheel).namelist()))
        self.shell("venv/bin/pip", "install", "--no-index", wheel)
        (self.dir / "counts.csv").write_text("x,k,n\n1,11,20\n2,14,20\n4,19,20\n")
        self.shell("venv/bin/python", "-c", USE)
        self.percept("run", "specificity", "--observers", 8, "--out", "run")
        assert_frame_equal(
            pd.read_csv(self.dir / "summary.csv"), pd.read_csv(self.dir / "run/summary.csv"), check_exact=True
        )
        fits = self.frame("fit", "counts.csv", "--level", "x", "--correct", "k", "--total", "n")
        assert_frame_equal(pd.read_csv(self.dir / "fits.csv"), fits, check_exact=True)
