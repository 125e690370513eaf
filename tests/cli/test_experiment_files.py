"""Experiment files as people write them, and their faults."""
import resource

from support.command import SANITIZED, TINY, CommandTest, tables

SMALLEST = """\
title: Café
observers: 2
stimulus:
  type: gaussian
  distance: 0.5
features:
  type: raw
learner:
  type: linear
conditions:
  easy: {}
phases:
  training:
    train: [easy]
    sessions: 2
tests:
  accuracy:
    method: accuracy
"""


def capped():
    if not SANITIZED:
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))


class ExperimentFiles(CommandTest):
    def refuse(self, text, *phrases):
        (self.dir / "bad.yaml").write_text(text)
        message = self.percept("run", "bad.yaml", "--out", "run", status=2, preexec_fn=capped).stderr
        for phrase in phrases:
            self.assertIn(phrase, message)
        self.assertFalse((self.dir / "run").exists())

    def test_files_as_people_save_them_give_the_same_run(self):
        forms = {
            "clean": SMALLEST.encode(),
            "bom": SMALLEST.encode("utf-8-sig"),
            "utf16": SMALLEST.encode("utf-16"),
            "windows": SMALLEST.replace("\n", "\r\n").encode("cp1252"),
            "capitals": SMALLEST.replace("distance", "Distance").replace("type: raw", "TYPE: Raw").encode(),
            "merges": SMALLEST.replace(
                "    sessions: 2", "    <<: [{sessions: 2}, {sessions: 3, trials: 16}]"
            ).encode(),
            "nulls": SMALLEST.replace("easy: {}", "easy: Null\nfactors: NULL\nfigures: ~").encode(),
            "rules": f"---\n{SMALLEST}---\n\n# the end\n...\n".encode(),
            "anchors": SMALLEST.replace("observers: 2", "observers: &n 2")
            .replace("    sessions: 2", "    <<: {sessions: *n}")
            .encode(),
        }
        for name, contents in forms.items():
            (self.dir / f"{name}.yaml").write_bytes(contents)
            self.percept("run", f"{name}.yaml", "--out", name)
            self.assertEqual(
                tables(self.dir / name)["observers.csv"], tables(self.dir / "clean")["observers.csv"], name
            )
            self.assertIn("<h1>Café</h1>", (self.dir / name / "report.html").read_text(), name)

    def test_faults_are_named_with_their_line(self):
        for old, new, *phrases in (
            ("distance", "distnce", "bad.yaml:5", "did you mean 'distance'"),
            ("0.5", "-1", "bad.yaml:5", "from 0 to 1000"),
            ("0.5", "0,5", "bad.yaml:5", "decimal point"),
            ("distance: 0.5", "levels: 0,5", "bad.yaml:5", "ambiguous"),
            ("distance: 0.5", "distance:", "bad.yaml:5", "must be a number"),
            ("  distance", "\tdistance", "bad.yaml:5", "tab"),
            ("type: linear", "type: liner", "bad.yaml:9", "did you mean 'linear'"),
            ("[easy]", "[esy]", "bad.yaml:14", "did you mean 'easy'"),
            ("[easy]", "[easy", "bad.yaml:15", "not valid YAML", "line 14"),
            ("train: [easy]", "levels: [7]", "bad.yaml:14", "level 7"),
            ("train: [easy]", "frozen: [gain]", "bad.yaml:14", "unknown stage"),
            ("train: [easy]", "sessions: 3", "bad.yaml:15", "twice"),
            ("easy: {}", "easy: {dimensions: 3}", "bad.yaml:11", "same for all conditions"),
            ("easy: {}", "easy: {network: 2}", "bad.yaml:11", "only 1"),
            ("title: Café", "title: Exp 1: small", "bad.yaml:1", "in quotes"),
            ("  type: raw", "  type:\u00a0raw\n  normalise: no", "bad.yaml:7", "non-breaking"),
            ("title: Café", "factors: {a: &f {key: distance, values: [1]}, b: *f}", "bad.yaml:1", "already sets"),
            ("features:\n  type: raw", "features: {normalise: no, type:raw}", "bad.yaml:6", "space after the colon"),
            ("  type: raw", "  type:raw", "bad.yaml:6", "space after the colon"),
            ("observers: 2", "observers:2", "bad.yaml:2", "space after the colon"),
            ("type: linear", "type: python", "bad.yaml:9", "'python' (valid: cnn, dbn, linear, reweighting, outside)"),
            ("tests:", "test:", "bad.yaml:16", "did you mean 'tests'"),
            ("method: accuracy", "method: reconstruction", "bad.yaml:17", "cannot be tested"),
            ("title: Café", "format: 2", "bad.yaml:1", "newer Percept"),
            ("type: linear", "type: cnn", "bad.yaml:8", "at least 7 x 7"),
            ("title: Café", "findings: [{finding: x, measured: 'acuracy', holds: 1 < 2}]", "bad.yaml:1", "'accuracy'"),
        ):
            with self.subTest(new):
                self.refuse(SMALLEST.replace(old, new), *phrases)
        self.refuse("", "bad.yaml", "empty")
        self.refuse("level,correct\n1,0\n", "not an experiment file")
        self.refuse(SMALLEST + "---\nseed: 2\n", "bad.yaml:19", "second document")

    def test_faults_in_flags_are_named(self):
        for words, *phrases in (
            (["--set", "nose=1"], "did you mean 'noise'"),
            (["--set", "rate=1"], "could be"),
            (["--set", "wavelength=1"], "'wavelength'; 'percept show --keys' lists them"),
            (["--set", "phases.trainig.sessions=1"], "did you mean 'training'"),
            (["--set", "learner=cnn"], "is the factor"),
            (["--only", "learner=cn"], "did you mean 'cnn'"),
            (["--vary", "noise=1,1"], "twice"),
            (["--vary", "seed=1,2"], "same for the whole run"),
            (["--observers", 0], "from 1 to 100000"),
            (["--seed", 1.5], "whole"),
            (["--shard", "3/2"], "I/N"),
            (["--thread", 2], "did you mean '--threads'"),
        ):
            self.refused(["run", TINY, "--out", "run", *words], *phrases)
        self.refused(["run", "specifcity", "--out", "run"], "did you mean 'specificity'")

    def test_input_past_the_limits_is_refused_at_once(self):
        bomb = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
            f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]\n" for i in range(1, 12)
        )
        keys = ("dimensions", "distance", "noise", "sessions")
        factors = "factors:\n" + "".join(f"  {key}: {{key: {key}, values: {list(range(1, 9))}}}\n" for key in keys)
        self.refuse(bomb, "limit of 100000 values")
        self.refuse("a: " + "[" * 100000, "more than 16 deep")
        self.refuse("a: &a [*a]", "no finished anchor")
        self.refuse("#" * (2 << 20), "limit of 1 MiB")
        self.refuse(SMALLEST + factors, "limit of 2000 groups")
        self.refuse(SMALLEST.replace("sessions: 2", "sessions: 10000000"), "rows")
        self.refuse(
            SMALLEST + "    trials: 1000000\n    fresh: false\nstimulus.dimensions: 8000\n", "limit of 2048 MiB"
        )
        self.refuse(SMALLEST.replace("gaussian", "vernier").replace("distance: 0.5", "tile: 4000"), "limit of 2048 MiB")
        self.refuse(SMALLEST.replace("gaussian", "vernier").replace("distance: 0.5", "tile: 5000"), "8192 rows")

    def test_users_text_stays_text(self):
        (self.dir / "odd.yaml").write_text(
            SMALLEST.replace("Café", "<script>x</script>").replace("easy", "'@<b>&'")
            + """\
factors: {"+f": {levels: {"=1+1": {}, "../up": {}}}}
figures: {../../escape: {measure: accuracy, caption: <img src=x>}}
findings: [{finding: =cmd(), measured: accuracy, published: <i>, holds: 1 < 2}]
save_observers: true
"""
        )
        self.percept("run", "odd.yaml", "--out", "deep/run")
        page = (self.dir / "deep/run/report.html").read_text()
        for markup in ("<script", "<b>", "<i>", "<img src=x"):
            self.assertNotIn(markup, page)
        self.assertEqual(
            (self.dir / "deep/run/summary.csv").read_text().splitlines()[1][:29], "'=1+1,training,1,'@<b>&,accur"
        )
        self.assertIn("'=cmd()", (self.dir / "deep/run/findings.csv").read_text())
        self.assertEqual([path.name for path in (self.dir / "deep").iterdir()], ["run"])
        self.assertEqual(len(list((self.dir / "deep/run/saved").glob("*/*.percept"))), 4)
