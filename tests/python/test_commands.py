"""The package gives the command's numbers and messages."""
import ctypes
import gc
import os
import pickle
import signal
import sys
import threading
import time
import unittest
import warnings

import numpy as np
import pandas as pd
import yaml
from pandas.testing import assert_frame_equal

import percept
from support.command import CommandTest, full_size, small_design

LEVELS = np.tile([1, 2, 3, 4, 5.5], 80)
TRIALS = pd.DataFrame(
    {
        "who": np.repeat(["Zoë, jr", "=bo"], 200),
        "day": np.tile(np.repeat([1, 2], 100), 2),
        "level": LEVELS,
        "correct": np.random.default_rng(1).random(400) < 0.45 + LEVELS / 10,
    }
)
FIT = {"level": "level", "response": "correct"}


def unguarded(table):
    return table.replace("^'", "", regex=True)


def bytes_in_use():
    """By malloc's own count, which unlike the process's size does not move with its free lists."""

    class Counts(ctypes.Structure):
        _fields_ = [("counts", ctypes.c_size_t * 10)]

    report = ctypes.CDLL(None).mallinfo2
    report.restype = Counts
    counts = report().counts
    return counts[4] + counts[7]


class Commands(CommandTest):
    def setUp(self):
        super().setUp()
        TRIALS.to_csv(self.dir / "trials.csv", index=False)

    def assert_same_tables(self, results, folder, *names):
        for name in names:
            written = unguarded(pd.read_csv(self.dir / folder / f"{name}.csv", float_precision="round_trip"))
            assert_frame_equal(getattr(results, name), written, check_exact=True, obj=name)

    def test_a_run_in_memory_or_into_a_folder_gives_the_commands_tables(self):
        design = small_design(findings=[{"finding": "-learns", "measured": "accuracy", "holds": "measured > 0.5"}])
        self.run_design(design, "--seed", 3, "--vary", "dimensions=4,6", "--set", "sessions=3", "--log-trials")
        options = {"seed": 3, "vary": {"dimensions": [4, 6]}, "set": {"sessions": np.int64(3)}, "log_trials": True}
        for source in (design, self.dir / "design.yaml", yaml.safe_dump(design, sort_keys=False)):
            results = percept.run(source, **options)
            self.assert_same_tables(results, "run", "summary", "observers", "findings", "statistics", "trials")
        self.assertEqual([path.name for path in self.dir.iterdir() if path.is_dir()], ["run"])
        written = percept.run(design, out=self.dir / "mine", **options)
        self.assert_same_tables(written, "run", "summary", "observers", "findings")
        self.assertEqual(set(written.figures), set(results.figures))
        self.assertIn("<img", results._repr_html_())
        name, figure = next(iter(results.figures.items()))
        figure.save(self.dir / "figure.png")
        self.assertEqual((self.dir / "figure.png").read_bytes(), (self.dir / f"run/figures/{name}.png").read_bytes())

    def test_fits_and_curves_of_a_frame_are_those_of_its_file(self):
        flags = ["trials.csv", "--level", "level", "--response", "correct"]
        expected = unguarded(self.frame("fit", *flags, "--by", "who,day", "--lapse", "free", "--where", "level>1"))
        for source in (
            TRIALS,
            TRIALS.set_index("who"),
            TRIALS.convert_dtypes(),
            [TRIALS[:90], TRIALS[90:]],
            self.dir / "trials.csv",
        ):
            assert_frame_equal(percept.fit(source, **FIT, by=["who", "day"], lapse="free", where="level>1"), expected)
        self.percept("curve", *flags, "--subject", "who", "--session", "day", "--out", "curve")
        curves = percept.curve(TRIALS, **FIT, subject="who", session="day")
        self.assert_same_tables(curves, "curve", "group", "sessions")
        assert_frame_equal(percept.curve(TRIALS, **FIT, subject="who", session="day", table="group"), curves.group)
        self.assertEqual(len(percept.fit_report(TRIALS, **FIT, compare="day").comparisons), 3)

    def test_a_frames_gaps_are_left_out_with_a_warning_and_its_floats_keep_their_value(self):
        expected = percept.fit(TRIALS[2:].assign(level=TRIALS.level / 10), **FIT)
        for kind, gap in (("float32", np.nan), ("Float64", pd.NA), ("object", None), ("category", np.nan)):
            gappy = TRIALS.assign(level=(TRIALS.level / 10).astype(kind))
            gappy.loc[:1, "level"] = gap
            with self.assertWarnsRegex(percept.PerceptWarning, "left out 2 rows") as caught:
                assert_frame_equal(percept.fit(gappy, **FIT), expected)
            self.assertEqual(caught.filename, __file__)

    def test_labels_and_the_order_of_sessions_are_kept(self):
        days = ["30min", "2h", "24h", "7d"]
        frame = pd.DataFrame(
            {"who": "007", "when": pd.Categorical(days, days, ordered=True), "threshold": [8, 6, 4, 2]}
        )
        curves = percept.curve(frame[::-1], value="threshold", session="when", by="who", table="curves")
        self.assertEqual((curves.who[0], curves.improvement[0]), ("007", 75))
        with self.assertWarnsRegex(percept.PerceptWarning, "different units"):
            percept.curve(frame.astype({"when": str}), value="threshold", session="when", table="curves")
        varied = percept.run(small_design(), vary={"stimulus.levels": [[0.1, 0.2], [0.3]]}).summary
        self.assertEqual(varied.iloc[:, 0].nunique(), 2)

    def test_score_and_tune_take_dicts(self):
        finding = {"finding": "right", "measured": "accuracy", "published": "0.7 ± 0.02", "holds": "measured > 0.5"}
        design = small_design(findings=[finding])
        model = {"features": design.pop("features"), "learner": design.pop("learner")}
        (self.dir / "experiment.yaml").write_text(yaml.safe_dump(design))
        (self.dir / "model.yaml").write_text(yaml.safe_dump(model))
        self.percept("score", "model.yaml", "--experiments", "experiment.yaml", "--out", "score")
        self.assert_same_tables(percept.score(model, experiments=design), "score", "score", "matrix")
        key = "readout.supervised.rate"
        self.percept(
            "tune", "experiment.yaml", "--model", "model.yaml", "--free", f"{key}=0.001..0.1", "--out", "tuned"
        )
        steps = []
        tuned = percept.tune(design, model=model, free={key: (0.001, 0.1)}, progress=lambda *now: steps.append(now))
        self.assert_same_tables(tuned, "tuned", "trace", "parameters", "targets")
        self.assertIn("[2/30] loss", str(steps))
        self.assertEqual(list(percept.score(tuned.model, experiments=design).score.tuned_on), ["yes"])

    def test_stimuli_and_features_are_those_of_the_files(self):
        self.percept("stimuli", "gabor", "--angle=-30,45", "--noise", 0.2, "--format", "npy", "--out", "set")
        images, manifest = percept.stimuli("gabor", angle=[-30, 45], noise=0.2)
        listed = pd.read_csv(self.dir / "set/manifest.csv")
        assert_frame_equal(manifest, listed.drop(columns="file"))
        np.testing.assert_array_equal(images, [np.load(self.dir / "set" / name) for name in listed.file])
        self.percept("features", "set/gabor-00001.npy", "--out", "maps", "--no-pictures")
        np.testing.assert_array_equal(
            percept.features(images, normalise=False)[1], np.load(self.dir / "maps/gabor-00001.npy")
        )
        drives = percept.features(
            images[1], "energy", frequencies=manifest.frequency[1], invariant={"enabled": False}, pools={"width": 80}
        )
        self.assertEqual((drives.shape, 15 * drives.argmax()), ((1, 12), 45))
        self.assertEqual(percept.stimuli("shapes").images.shape[::3], (64, 3))
        self.assertEqual(percept.stimuli("sweeps").images.shape, (6, 19200))

    def test_bad_input_raises_the_commands_message(self):
        message = self.percept("run", "specificty", "--out", "run", status=2).stderr
        with self.assertRaises(ValueError) as caught:
            percept.run("specificty")
        self.assertEqual(f"percept: {caught.exception}\n", message)
        for phrase, attempt in {
            "did you mean '--sigmoid'": lambda: percept.fit(TRIALS, **FIT, sigmod="weibull"),
            "DataFrame:1: no column 'levle'": lambda: percept.fit(TRIALS, level="levle", response="correct"),
            "--lapse needs a value": lambda: percept.fit(TRIALS, **FIT, lapse=True),
            r"experiment\[phases.t.sesions\]": lambda: percept.run(small_design(phases={"t": {"sesions": 2}})),
            "is for files": lambda: percept.stimuli("gabor", bits=8),
            "zero byte": lambda: percept.fit(TRIALS.assign(who="a\0"), **FIT),
            "differ in size": lambda: percept.stimuli("gabor", width=[100, 200]),
            "not finite": lambda: percept.features(np.full((200, 200), np.nan)),
            "did you mean 'stride'": lambda: percept.features(np.ones((200, 200)), strid=5),
            "need a folder": lambda: percept.run(small_design(), resume=True),
        }.items():
            self.assertRaisesRegex(percept.BadInput, phrase, attempt)

    def test_ctrl_c_stops_a_run_that_would_take_days_and_other_threads_go_on_meanwhile(self):
        endless = small_design(phases={"t": {"sessions": 1000, "batches": 100000}})
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        self.assertRaises(KeyboardInterrupt, percept.run, endless, observers=100)
        while any(thread.name == "percept" for thread in threading.enumerate()):
            time.sleep(0.01)

    @full_size
    @unittest.skipUnless(hasattr(ctypes.CDLL(None), "mallinfo2"), "needs the GNU C library")
    def test_a_thousand_calls_leak_no_memory(self):
        def calls(count):
            for _ in range(count):
                percept.fit(TRIALS, **FIT, by="who")
                percept.features(percept.stimuli("gabor", tilt=1).images)
                percept.QuestPlus([1, 2, 3]).answer(True)
                self.assertRaises(percept.BadInput, percept.run, small_design(observers=-1))
            for _ in range(count // 20):
                percept.run(small_design())
            gc.collect()
            sys._clear_type_cache()
            return bytes_in_use(), sys.getallocatedblocks()

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            before, after = calls(200), calls(1000)
        np.testing.assert_array_less(np.subtract(after, before), [50_000, 500])

    def test_labels_that_look_like_comments_or_long_numbers_stay_labels(self):
        for labels in (["# a", "b"], ["202401011200000001", "202401011200000002"]):
            trials = TRIALS[["level", "correct"]].copy()
            trials.insert(0, "who", np.repeat(labels, len(trials) // 2))
            fits = percept.fit(trials, by="who", **FIT)
            self.assertEqual((list(fits.who), fits.trials.sum()), (labels, len(trials)))


class Live(CommandTest):
    def test_a_staircase_moves_by_its_rule_and_agrees_with_fit(self):
        stairs = percept.Staircase(8, np.log10(2), down=2, early_reversals=0, reversals=4, maximum=16, log=True)
        for _, correct in zip(stairs, [1, 1, 0, 0, 0, 1, 1, 1, 1, 0, 1, 1]):
            stairs.answer(correct)
        np.testing.assert_allclose(stairs.trials.level, [8, 8, 4, 8, 16, 16, 16, 8, 8, 4, 8, 8])
        self.assertTrue(stairs.finished)
        self.assertEqual(pickle.loads(pickle.dumps(stairs)).threshold, stairs.threshold)
        self.assertAlmostEqual(stairs.threshold, (4 * 16 * 4 * 8) ** 0.25)
        fitted = percept.fit(stairs.trials, **FIT, method="reversals", last=4, ends_on_reversal=True)
        self.assertAlmostEqual(fitted.threshold[0], stairs.threshold, 5)
        self.assertRaisesRegex(percept.BadInput, "True or False", percept.Staircase(1, 1).answer, "left")
        self.assertRaisesRegex(percept.BadInput, "between its limits", percept.Staircase, 1, 1, minimum=2)

    def test_quest_plus_finds_a_known_threshold(self):
        from scipy.stats import norm

        rng, estimates = np.random.default_rng(2), []
        for _ in range(10):
            quest = percept.QuestPlus(np.geomspace(0.01, 1, 15), 150, log=True)
            for level in quest:
                quest.answer(rng.random() < 0.5 + 0.48 * norm.cdf(np.log10(level), -1, 0.2))
            estimates.append(np.log10(quest.threshold))
        self.assertAlmostEqual(np.mean(estimates), norm.ppf(0.3 / 0.48, -1, 0.2), delta=0.05)

    def test_quest_keeps_levels_that_came_from_an_iterator(self):
        quest = percept.QuestPlus(map(float, range(1, 9)), 5, lapse=0.03)
        self.assertEqual(pickle.loads(pickle.dumps(quest)).levels, quest.levels)
