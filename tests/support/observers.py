"""Simulated people with Weibull curves, and the staircases that they run."""
import numpy as np

WEIBULL = "--level x --response ok --sigmoid weibull --lapse 0.02".split()


def weibull(level, threshold, beta, lapse=0.02, criterion=0.8):
    """The chance of a right answer in two alternatives, for a curve that reaches the criterion at the threshold."""
    at_threshold = -np.log1p(-(criterion - 0.5) / (0.5 - lapse))
    return 0.5 - (0.5 - lapse) * np.expm1(-at_threshold * np.minimum(level / threshold, 1e4) ** beta)


def log_likelihood(chances, right):
    chances = np.clip(chances, 1e-12, 1 - 1e-12)
    return np.log(np.where(right, chances, 1 - chances)).sum()


def staircase(rng, thresholds, beta=3.5, start=2.0, step=0.1):
    """Three down and one up in log10 steps, with a threshold for each trial. Gives (level, right) for each."""
    place, run, trials = np.log10(start * thresholds[0]), 0, []
    for threshold in thresholds:
        right = rng.random() < weibull(10**place, threshold, beta)
        trials.append((10**place, int(right)))
        run = run + 1 if right else 0
        place += step if not right else -step if run % 3 == 0 else 0
    return trials
