"""The manual and the help say what the program does."""
import os
import re
import subprocess
from pathlib import Path

import pandas as pd
from scipy.io import savemat

from support.command import PERCEPT, ROOT, CommandTest, full_size

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


class Manual(CommandTest):
    def run_script(self, script, folder):
        folder.mkdir()
        done = subprocess.run(
            ["bash", "-ec", script],
            cwd=folder,
            capture_output=True,
            text=True,
            env=dict(os.environ, PATH=f"{Path(PERCEPT).parent}:{os.environ['PATH']}"),
        )
        self.assertEqual(done.returncode, 0, script + done.stderr)

    def test_the_page_of_keys_is_current(self):
        self.assertEqual((ROOT / "docs/keys.md").read_text(), self.percept("show", "--keys").stdout)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

    @full_size
    def test_the_examples_in_help_run(self):
        header = "participant,subject,mouse,schedule,session,day,location,offset,soa,key_resp.corr,correct,hit,key"
        trials = [
            f"{who},{who},{who},{who % 2},{day},{day},{place},{x},{x},{ok},{ok},{ok},{('right', 'left')[ok]}"
            for who in range(4)
            for day in (1, 2)
            for place in (1, 2)
            for x in range(1, 6)
            for ok in (int(trial < 3 + x + day) for trial in range(10))
        ]
        (self.dir / "trials.csv").write_text("\n".join([header, *trials]))
        (self.dir / "counts.csv").write_text("contrast,hits,trials\n1,11,20\n2,14,20\n4,19,20\n")
        study = pd.read_csv(self.dir / "trials.csv").eval("contrast = offset").eval("snr = offset").assign(block=1)
        study.assign(threshold=study.offset).to_excel(self.dir / "study.xlsx")
        study.to_csv(self.dir / "study.csv")
        savemat(self.dir / "study.mat", {"data": study.to_dict("list")})
        files = (
            "mkdir data; cp ../counts.csv ../study.* .; cp study.xlsx thresholds.xlsx\n"
            "for name in data/1 toj mice; do cp ../trials.csv $name.csv; done\n"
        )
        images = "percept stimuli vernier --out vernier --offset 4,8; cp vernier/vernier-00000.png photo.png\n"
        inputs = {"fit": files, "curve": files, "features": images}
        for command in (
            "list",
            "show",
            "run",
            "merge",
            "report",
            "model describe",
            "model export",
            "model answer",
            "stimuli vernier",
            "stimuli gabor",
            "stimuli shapes",
            "stimuli sweeps",
            *inputs,
        ):
            with self.subTest(command):
                examples = self.percept(*command.split(), "--help").stdout.split("examples:\n")[1]
                self.run_script(inputs.get(command, "") + examples, self.dir / command)

    @full_size
    def test_the_tutorial_runs(self):
        script = ""
        for language, block in re.findall(r"```(sh|yaml)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.S):
            script += block if language == "sh" else f"cat >> mine.yaml <<'END'\n{block}END\n"
        self.run_script(re.sub("--observers [0-9]+", "--observers 2", script), self.dir / "tutorial")

    @full_size
    def test_the_group_study_runs(self):
        blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/group-study.md").read_text(), re.S)
        self.run_script("".join(blocks).replace("examples/", f"{ROOT}/examples/"), self.dir / "study")
        self.assertEqual([row["n"] for row in self.table("group", "study/group")], ["12"] * 3)

    def test_the_examples_that_take_minutes_are_understood(self):
        """Each gets as far as its folder, which a file is in the way of."""
        (self.dir / "anna.csv").write_text("day,threshold\n1,0.5\n")
        mine = self.percept("show", "human-external-noise").stdout
        for name in ("mine.yaml", "scores", "tuned", "anna"):
            (self.dir / name).write_text(mine)
        for command in ("score", "tune"):
            for line in self.percept(command, "--help").stdout.split("examples:\n")[1].splitlines():
                done = subprocess.run([PERCEPT, *line.split()[1:]], cwd=self.dir, capture_output=True, text=True)
                self.assertRegex(done.stderr, f"percept: {line.split()[-1]}: ")

    @full_size
    def test_the_examples_of_procedures_and_models_run(self):
        for page in ("procedures", "models"):
            blocks = re.findall(r"```sh\n(.*?)```", (ROOT / f"docs/{page}.md").read_text(), re.S)
            self.run_script("".join(blocks).replace("examples/", f"{ROOT}/examples/"), self.dir / page)

    def test_includes_point_one_way(self):
        stages = {"stimuli", "features", "learning", "analysis"}
        allowed = {
            "core": set(),
            "results": {"analysis"},
            "protocols": stages | {"results"},
            "commands": stages | {"results", "protocols"},
            "cli": {"protocols", "commands"},
            **{stage: set() for stage in stages},
        }
        for folder, others in allowed.items():
            for path in (ROOT / folder).rglob("*.[ch]"):
                self.assertLessEqual(
                    set(re.findall(r'#include "(\w+)/', path.read_text())), others | {"core", folder}, path
                )
