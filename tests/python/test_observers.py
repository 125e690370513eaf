"""Observers that are written in Python."""
import traceback
import warnings

import numpy as np
from pandas.testing import assert_frame_equal
from scipy import stats

import percept
from support.command import CommandTest, small_design


class Linear:
    """The built-in linear learner without a hidden layer."""

    def start(self, setup):
        self.weights = np.random.default_rng(setup.seed).standard_normal(np.prod(setup.shape))
        self.weights /= np.linalg.norm(self.weights)

    def answer(self, images, task):
        return images.reshape(len(images), -1) @ self.weights

    def learn(self, images, task, labels):
        for image, label in zip(images, [] if labels is None else labels):
            error = label - 1 / (1 + np.exp(-self.answer(image[None], task)[0]))
            self.weights = (1 - 2 * 0.002 * 0.05) * self.weights + 0.002 * error * image.ravel()


def changed(**methods):
    return type("Mine", (Linear,), methods)()


class Observers(CommandTest):
    def test_a_linear_learner_learns_as_the_built_in_one_does(self):
        design = small_design(observers=40, phases={"t": {"sessions": 4, "batches": 25}})
        own, built_in = (
            percept.run(design, model=model)
            .observers.query("measure == 'accuracy'")
            .pivot(index="observer", columns="step", values="value")
            for model in (Linear(), None)
        )
        self.assertGreater((own[4] - own[1]).mean(), 0.02)
        self.assertGreater(stats.ttest_ind(own, built_in).pvalue.min(), 0.01)

    def test_from_the_same_weights_it_gives_the_same_answers_trial_by_trial(self):
        design = small_design(observers=1, log_trials=True)
        percept.run(design, out=self.dir / "first", save_observers=True, set={"readout.supervised.rate": 0})
        percept.command("model", "export", self.dir / "first/saved/observer-1.percept", "--out", self.dir / "weights")
        twin = changed(
            start=lambda self, setup, weights=np.load(self.dir / "weights/readout.npy"): setattr(
                self, "weights", weights
            )
        )
        assert_frame_equal(percept.run(design, model=twin).trials, percept.run(design).trials)

    def test_it_is_told_the_task_and_the_feedback_and_sees_both_intervals_without_a_copy(self):
        calls = []

        def learn(self, images, task, labels):
            calls.append((images, task, None if labels is None else sorted(labels)))

        stimulus = {
            "type": "patches",
            "task": "detection",
            "levels": [0.5],
            "pixels_per_degree": 8,
            "width": 2,
            "locations": 2,
            "intervals": 2,
        }
        conditions = {"a": {}, "b": {"location": 2, "network": 2}}
        phases = {
            "told": {"train": ["a"], "sessions": 1, "batches": 1},
            "not": {"train": ["b"], "sessions": 1, "batches": 1, "feedback": "never"},
        }
        percept.run(
            small_design(observers=1, stimulus=stimulus, conditions=conditions, phases=phases),
            model=changed(learn=learn),
        )
        (told, first, labels), (untold, second, none) = calls[-32], calls[-1]
        self.assertEqual((told.shape, labels, none), ((2, 32, 16), [0, 1], None))
        self.assertEqual(
            [(task.number, task.question, task.location, task.row) for task in (first, second)],
            [(0, "detection", 0, 8), (1, "detection", 1, 24)],
        )
        self.assertTrue(told.base is untold.base and not told.flags.writeable)
        self.assertEqual(np.ptp(second.examples[:, :16]), 0)

    def test_it_is_scored_beside_a_built_in_model_and_can_have_features(self):
        design = small_design(findings=[{"finding": "learns", "measured": "accuracy", "holds": "measured > 0.2"}])
        built_in = {"features": design.pop("features"), "learner": design.pop("learner")}
        scores = percept.score(Linear(), built_in, experiments=design, out=self.dir / "score")
        self.assertEqual(list(zip(scores.score.model, scores.score.holds)), [("Linear", "yes"), ("model", "yes")])
        self.refused(
            ["run", "score/Linear/experiment/experiment.yaml", "--out", "again"], "'Linear' is part of a program"
        )
        shapes = set()
        model = {
            "features": {"type": "gabor-bank"},
            "learner": changed(learn=lambda _, images, *rest: shapes.add(images.shape[1:])),
        }
        percept.run(
            small_design(observers=1, stimulus={"type": "vernier"}, tests={"t": {"method": "accuracy", "trials": 2}}),
            model=model,
        )
        self.assertEqual(shapes, {(40, 18)})

    def test_its_exceptions_reach_the_caller_with_their_traceback(self):
        for failure in (ZeroDivisionError, KeyboardInterrupt):
            count = iter(range(1000))

            def faulty_learn(self, images, task, labels):
                if next(count) == 40:
                    raise failure("in the middle")

            try:
                percept.run(small_design(), model=changed(learn=faulty_learn))
                self.fail("nothing was raised")
            except failure as caught:
                self.assertEqual(traceback.extract_tb(caught.__traceback__)[-1].name, "faulty_learn")
            self.assertEqual(next(count), 41)

    def test_what_is_wrong_with_it_is_named(self):
        def forgetful_start(self, setup):
            self.weights = getattr(self, "weights", np.ones(6))

        def learn_late(self, images, task, labels, calls=iter(range(1000))):
            self.weights = self.weights + (next(calls) == 30)

        for phrase, model in {
            "each observer would inherit": changed(start=forgetful_start, learn=learn_late),
            "is a class": Linear,
            r"no method start\(setup\)": object(),
            r"Mine.learn is called as learn\(images, task, labels\)": changed(learn=lambda self, images, labels: 0),
            "must return an array of numbers, and gave None": changed(answer=lambda self, images, task: None),
            r"shape \(3, 6\) for 3 images; it must be \(3,\) or \(3, 2\)": changed(
                answer=lambda self, images, task: images[:, 0]
            ),
            "gave NaN": changed(answer=lambda self, images, task: np.full(len(images), np.nan)),
            "must undo all learning": changed(start=forgetful_start),
        }.items():
            self.assertRaisesRegex(percept.ObserverError, phrase, percept.run, small_design(), model=model)
        self.assertRaisesRegex(
            percept.BadInput,
            "cannot save",
            percept.run,
            small_design(),
            model=Linear(),
            save_observers=True,
            out=self.dir / "run",
        )

    def test_unlike_conditions_of_one_task_bring_a_warning(self):
        stimulus = {"type": "patches", "task": "detection", "levels": [0.5], "pixels_per_degree": 8, "width": 2}
        with self.assertWarnsRegex(percept.PerceptWarning, "its own `network`"):
            percept.run(small_design(stimulus=stimulus, conditions={"a": {}, "b": {"angle": 90}}), model=Linear())

    def test_likely_slips_bring_warnings(self):
        for phrase, answer in {
            "not a probability": lambda self, images, task: np.full(len(images), 0.3),
            "cannot be repeated": lambda self, images, task: np.random.default_rng().standard_normal(len(images)),
        }.items():
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                percept.run(small_design(), model=changed(answer=answer))
            self.assertIn(phrase, " ".join(str(warning.message) for warning in caught))
