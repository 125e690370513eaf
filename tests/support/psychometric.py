"""A plain SciPy version of the psychometric fit, for checking and timing the real one."""
from typing import Callable, Sequence

import numpy as np
from scipy import optimize, special

SIGMOIDS = {"normal": (special.ndtr, special.ndtri), "logistic": (special.expit, special.logit),
            "gumbel": (lambda z: -np.expm1(-np.exp(np.minimum(z, 50))), lambda p: np.log(-np.log1p(-p)))}


class Reference:
    """A rising curve whose parameters are its threshold, the log of its beta and, if that is None, its lapse."""

    def __init__(self, levels: Sequence[float], yes: Sequence[int], total: Sequence[int], sigmoid: str = "normal",
                 guess: float | None = 0.5, lapse: float | None = 0, criterion: float = 0.8) -> None:
        self.x, self.yes, self.total = np.asarray(levels, float), np.asarray(yes), np.asarray(total)
        self.cdf, self.quantile = SIGMOIDS[sigmoid]
        self.guess, self.lapse, self.criterion = guess, lapse, criterion
        self.span = float(np.ptp(self.x))
        self.bounds = [(-np.log(self.span) - 12, -np.log(self.span) + 12)] + [(0, 0.1)] * (lapse is None)

    def cost(self, threshold: float, log_beta: float, lapse: float | None = None) -> float:
        lapse = (self.lapse or 0) if lapse is None else lapse
        guess = lapse if self.guess is None else self.guess
        z = self.quantile((self.criterion - guess) / (1 - guess - lapse)) + np.exp(log_beta) * (self.x - threshold)
        p = np.clip(guess + (1 - guess - lapse) * self.cdf(z), 1e-100, 1 - 1e-16)
        return float(-np.sum(self.yes * np.log(p) + (self.total - self.yes) * np.log1p(-p)))

    def minimum(self, cost: Callable[[np.ndarray], float], start: list, bounds: list) -> optimize.OptimizeResult:
        return optimize.minimize(cost, start, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-13, "gtol": 1e-7})

    def fit(self, gains: Sequence[float] = (6,)) -> tuple[float, float, float, float]:
        """Gives the threshold, its 95 % profile limits and the log-likelihood, climbing from each of the gains."""
        starts = [[np.log(gain / self.span)] + [0.02] * (self.lapse is None) for gain in gains]
        best = min((self.minimum(lambda v: self.cost(v[0] * self.span, *v[1:]), [self.x.mean() / self.span] + start,
                                 [(None, None)] + self.bounds) for start in starts), key=lambda found: found.fun)
        threshold = best.x[0] * self.span

        def excess(level: float) -> float:
            profile = min(self.minimum(lambda v: self.cost(level, *v), start, self.bounds).fun for start in starts)
            return profile - best.fun - special.ndtri(0.975) ** 2 / 2

        def limit(step: float) -> float:
            inside = threshold
            while excess(inside + step) < 0:
                inside, step = inside + step, 2 * step
                if abs(step) > 1e3 * self.span:
                    return step * np.inf
            return optimize.brentq(excess, inside, inside + step, xtol=1e-6 * self.span)

        return threshold, limit(-self.span / 20), limit(self.span / 20), -best.fun
