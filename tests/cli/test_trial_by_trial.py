"""The trial-by-trial fit against SciPy, and on simulated learners whose curves are known."""
import numpy as np
import pandas as pd
from scipy import optimize, special, stats

from support.command import CommandTest, full_size
from support.observers import WEIBULL, log_likelihood, staircase, weibull

TRUTH = {"exponential": (8, 2, 0.004), "power": (12, 1.5, 0.4)}
PARAMETERS = ["start", "asymptote", "rate"]


def thresholds(model, start, asymptote, rate, time):
    return asymptote + (start - asymptote) * np.exp(-rate * (np.log1p(time) if model == "power" else time))


def least(cost, start):
    """Over the logarithms of the parameters."""
    found = optimize.minimize(
        lambda v: cost(*np.exp(v)),
        np.log(start),
        method="Nelder-Mead",
        options={"xatol": 1e-6, "fatol": 1e-8, "maxfev": 5000},
    )
    return np.exp(found.x), found.fun


class TrialByTrial(CommandTest):
    def fit(self, data, model, *words):
        data.to_csv(self.dir / "t.csv")
        return self.frame("curve", "t.csv", *words, "--trial-by-trial", "--table", "trial-fits").query(
            "model == @model"
        )

    def learners(self, model, count, trials=1500):
        rng = np.random.default_rng(1)
        curve = thresholds(model, *TRUTH[model], np.arange(trials))
        rows = [(who, t, *trial) for who in range(count) for t, trial in enumerate(staircase(rng, curve, 2.5, 1.5))]
        return pd.DataFrame(rows, columns=["who", "t", "x", "ok"])

    def check(self, got, cost, start):
        """The estimates are SciPy's, and the likelihood has fallen by half of chi-square at each limit."""
        best, lowest = least(cost, start)
        np.testing.assert_allclose(got[PARAMETERS].iloc[0], best[:3], rtol=2e-3)
        self.assertAlmostEqual(got.loglik.item(), -lowest, 3)
        for index, name in enumerate(PARAMETERS):
            for limit in got[f"{name}_low"].item(), got[f"{name}_high"].item():
                if limit > 0:
                    held = least(lambda *rest: cost(*np.insert(rest, index, limit)), np.delete(best, index))[1]
                    self.assertAlmostEqual(held - lowest, stats.chi2.ppf(0.95, 1) / 2, delta=0.02, msg=name)

    def test_a_weibull_learner_matches_scipy(self):
        for model, truth in TRUTH.items():
            data = self.learners(model, 1)
            x, ok, t = data[["x", "ok", "t"]].to_numpy().T
            with self.subTest(model):
                self.check(
                    self.fit(data, model, *WEIBULL),
                    lambda *v: -log_likelihood(weibull(x, thresholds(model, *v[:3], t), v[3]), ok),
                    [*truth, 2],
                )

    def test_curves_on_a_linear_axis_shift_or_sharpen(self):
        rng = np.random.default_rng(1)
        t = np.arange(2000)

        def shifting(x, start, asymptote, rate, beta):
            return (
                0.5
                + special.ndtr(special.ndtri(0.6) + beta * (x - thresholds("exponential", start, asymptote, rate, t)))
                / 2
            )

        def sharpening(x, start, asymptote, rate, midpoint):
            return special.ndtr(
                special.ndtri(0.8) * (x - midpoint) / thresholds("exponential", start, asymptote, rate, t)
            )

        for curve, lowest, flags in (shifting, 0, []), (sharpening, -10, ["--guess", "0"]):
            x = rng.uniform(lowest, 10, len(t))
            ok = rng.random(len(t)) < curve(x, *TRUTH["exponential"], 0.6)
            with self.subTest(curve.__name__):
                got = self.fit(pd.DataFrame({"x": x, "ok": ok}), "exponential", *WEIBULL[:4], *flags)
                self.check(got, lambda *v: -log_likelihood(curve(x, *v), ok), [*TRUTH["exponential"], 0.6])

    @full_size
    def test_simulated_learners_are_recovered(self):
        for model, truth in TRUTH.items():
            got = self.fit(self.learners(model, 100), model, *WEIBULL, "--by", "who")
            for name, value in zip(PARAMETERS, truth):
                with self.subTest(model=model, parameter=name):
                    covered = (got[f"{name}_low"] < value) & (got[f"{name}_high"].fillna(np.inf) > value)
                    print(
                        f"{model} {name}: true {value}, median {got[name].median():.3g}, covered {covered.mean():.2f}"
                    )
                    self.assertAlmostEqual(got[name].median() / value, 1, delta=0.1)
                    self.assertGreater(covered.mean(), 0.88)

    def test_time_runs_through_sessions_and_over_absent_trials(self):
        data = self.learners("exponential", 1, 600).eval("day = t // 200").eval("number = t % 200 + 1")
        want = self.fit(data, "exponential", *WEIBULL)[PARAMETERS]
        by_day = self.fit(
            data.sort_values("day", ascending=False, kind="stable"), "exponential", *WEIBULL, "--session", "day"
        )
        np.testing.assert_allclose(by_day[PARAMETERS], want, rtol=1e-4)
        sparse = data.query("number % 3 != 0")
        afresh = self.fit(
            sparse.sample(frac=1, random_state=1), "exponential", *WEIBULL, "--session", "day", "--trial", "number"
        )
        np.testing.assert_allclose(
            afresh[PARAMETERS], self.fit(sparse, "exponential", *WEIBULL, "--trial", "t")[PARAMETERS], rtol=1e-4
        )
        self.assertAlmostEqual(
            self.fit(sparse, "exponential", *WEIBULL).rate.item() / afresh.rate.item(), 1.5, delta=0.02
        )

    def test_a_straight_line_leaves_the_asymptote_and_rate_open(self):
        rng = np.random.default_rng(1)
        x = rng.uniform(0, 10, 2000)
        ok = rng.random(2000) < 0.5 + special.ndtr(x - np.linspace(7, 3, 2000)) / 2
        got = self.fit(pd.DataFrame({"x": x, "ok": ok}), "exponential", *WEIBULL[:4])
        self.assertTrue(got.asymptote_low.isna().item() and got.rate_low.item() == 0 and got.start_low.item() > 6)

    def test_an_observer_who_does_not_learn_is_said_not_to(self):
        rng = np.random.default_rng(1)
        rows = [(who, *trial) for who in range(40) for trial in staircase(rng, [2] * 300)]
        got = self.fit(pd.DataFrame(rows, columns=["who", "x", "ok"]), "exponential", *WEIBULL, "--by", "who")
        self.assertGreaterEqual(got.note.str.contains("does not clearly change").sum(), 35)
