"""Short staircases: a fixed or shared slope against SciPy, the Bayesian fit, and thresholds from reversals."""
import numpy as np
import pandas as pd
from scipy import optimize, stats

from support.command import FAULTS, CommandTest
from support.observers import WEIBULL, log_likelihood, staircase, weibull

DROP = stats.chi2.ppf(0.95, 1) / 2
SHORT = [
    "fit",
    FAULTS / "staircase-no-estimate.csv",
    "--level",
    "contrast",
    "--response",
    "correct",
    "--sigmoid",
    "weibull",
    "--lapse",
    "0.02",
]


def least(cost, start, bounds=None):
    return optimize.minimize(cost, start, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-14, "gtol": 1e-8})


class Slopes(CommandTest):
    def write(self, thresholds, trials, **options):
        rng = np.random.default_rng(1)
        rows = [
            (run, *trial)
            for run, value in enumerate(thresholds)
            for trial in staircase(rng, [value] * trials, **options)
        ]
        data = pd.DataFrame(rows, columns=["run", "x", "ok"])
        data.to_csv(self.dir / "t.csv")
        return data

    def test_a_staircase_without_an_estimate_gets_one_by_the_flags_that_its_note_names(self):
        note = self.frame(*SHORT).note.item()
        self.assertRegex(note, "--beta.*--method bayes")
        got = self.frame(*SHORT, "--beta", "3.5")
        np.testing.assert_allclose(
            got[["threshold", "ci_low", "ci_high", "beta"]], [[0.110, 0.089, 0.140, 3.5]], atol=5e-4
        )
        got = self.frame(*SHORT, "--method", "bayes")
        self.assertTrue(got.ci_low.item() < got.threshold.item() < got.ci_high.item() < 0.3)
        self.assertIn("the prior decides", got.note.item())

    def test_short_staircases_get_estimates_whose_intervals_cover(self):
        self.write([0.1] * 1000, 60)
        got = self.frame("fit", "t.csv", *WEIBULL, "--by", "run", "--beta", "3.5")
        self.assertGreaterEqual(got.threshold.head(200).count(), 198)
        covered = ((got.ci_low < 0.1) & (got.ci_high > 0.1)).mean()
        print(f"{got.threshold.count()} of 1000 have an estimate, and {covered:.1%} are covered")
        self.assertAlmostEqual(covered, 0.95, delta=0.02)
        got = self.frame("fit", "t.csv", *WEIBULL, "--by", "run", "--where", "run<40", "--method", "bayes")
        self.assertEqual(got.threshold.count(), 40)

    def test_a_falling_curve_takes_a_negative_beta(self):
        data = self.write([0.1], 80)
        data.assign(x=1 / data.x).to_csv(self.dir / "inverse.csv")
        rising = self.frame("fit", "t.csv", *WEIBULL, "--beta", "3.5")
        falling = self.frame("fit", "inverse.csv", *WEIBULL, "--beta", "-3.5")
        np.testing.assert_allclose(falling[["threshold", "ci_low"]], 1 / rising[["threshold", "ci_high"]], rtol=1e-4)

    def test_a_beta_of_the_wrong_sign_is_warned_of(self):
        data = self.write([0.2, 0.1], 200)
        data.assign(x=1 / data.x).to_csv(self.dir / "t.csv")
        for command, flag in ("fit", "--by"), ("curve", "--session"):
            for beta in 3.5, -3.5:
                self.frame(command, "t.csv", *WEIBULL, flag, "run", "--beta", beta)
                self.assertEqual("the answers fall as the level rises" in self.notes, beta > 0)

    def test_shared_parameters_and_their_limits_match_scipy(self):
        easy = pd.DataFrame({"run": np.arange(300) % 3, "x": 1, "ok": 1 * (np.arange(300) >= 8)})
        data = pd.concat([self.write([0.2, 0.12, 0.1], 300, beta=2.5), easy], ignore_index=True)
        data.to_csv(self.dir / "t.csv")
        for shared in "beta", "lapse", "beta,lapse":
            with self.subTest(shared):
                lapse = [] if "lapse" in shared else ["--lapse", "0.02"]
                got = self.frame("fit", "t.csv", *WEIBULL[:-2], *lapse, "--by", "run", "--share", shared)
                self.check_joint_fit(data, got, shared)

    def check_joint_fit(self, data, got, shared):
        """The parameters are the three thresholds, then one beta or three, then the lapse if it is shared."""
        betas = 1 if "beta" in shared else 3

        def cost(v):
            beta = v[3 + data.run % betas]
            return -log_likelihood(weibull(data.x, v[data.run], beta, v[-1] if "lapse" in shared else 0.02), data.ok)

        start = [0.15] * 3 + [2] * betas + [0.03] * ("lapse" in shared)
        bounds = [(0.01, 1)] * 3 + [(0.5, 10)] * betas + [(0, 0.1)] * ("lapse" in shared)
        best = least(cost, start, bounds)
        np.testing.assert_allclose(got.threshold, best.x[:3], rtol=1e-3)
        np.testing.assert_allclose(got.beta[:betas], best.x[3 : 3 + betas], rtol=2e-3)
        limits = [(1, got.ci_low[1]), (2, got.ci_high[2])]
        limits += [(3, got.beta_low[0]), (3, got.beta_high[0])] if "beta" in shared else []
        limits += [(-1, got.lapse_low[0]), (-1, got.lapse_high[0])] if "lapse" in shared else []
        for index, limit in limits:
            held = list(bounds)
            held[index] = (limit, limit)
            self.assertAlmostEqual(least(cost, best.x, held).fun - best.fun, DROP, delta=0.01)

    def test_a_shared_beta_holds_in_comparisons(self):
        data = self.write([0.13, 0.1], 200)
        got = self.frame("fit", "t.csv", *WEIBULL, "--compare", "run", "--share", "beta")
        costs = [
            least(
                lambda v: -log_likelihood(weibull(data.x, v[1 + data.run % count], v[0]), data.ok),
                [3] + [0.1] * count,
                [(0.5, 10)] + [(0.01, 1)] * count,
            ).fun
            for count in (1, 2)
        ]
        self.assertAlmostEqual(got.p_same_threshold[0], stats.chi2.sf(2 * (costs[0] - costs[1]), 1), 4)

    def test_curve_shares_within_each_person(self):
        data = self.write([0.2, 0.1] * 2, 150)
        data.assign(who=data.run // 2, day=data.run % 2).to_csv(self.dir / "t.csv")
        words = ["t.csv", *WEIBULL, "--share", "beta"]
        sessions = self.frame("curve", *words, "--by", "who", "--session", "day")
        self.assertEqual(list(sessions.groupby("who").shared_beta.nunique()), [1, 1])
        self.assertEqual(sessions.shared_beta.nunique(), 2)
        np.testing.assert_allclose(sessions.threshold, self.frame("fit", *words, "--by", "who,day").threshold)
        self.assertEqual(self.frame("curve", *words, "--across", "who", "--session", "day").shared_beta.nunique(), 1)

    def test_contradictions_are_refused(self):
        self.refused([*SHORT, "--beta", "0"], "--beta cannot be 0")
        self.refused([*SHORT, "--beta", "-2", "--direction", "rising"], "negative --beta")
        self.refused([*SHORT, "--beta", "2", "--share", "beta"], "not both")
        self.refused([*SHORT, "--share", "lapse"], "not both")
        self.refused([*SHORT, "--share", "guess"], "'guess'")
        self.refused([*SHORT, "--share", "beta"], "no two groups")


class Reversals(CommandTest):
    """Two down and one up. The level turns at 2, 8, 4 and 8, and the last answer would turn it at 1."""

    LEVELS = [8, 8, 4, 4, 2, 4, 8, 8, 4, 8, 8, 4, 4, 2, 2, 1]
    ANSWERS = [1, 1, 1, 1, 0, 0, 1, 1, 0, 1, 1, 1, 1, 1, 1, 0]
    WORDS = "t.csv --level x --response ok --staircase stair".split()

    def setUp(self):
        super().setUp()
        one = pd.DataFrame({"x": self.LEVELS, "ok": self.ANSWERS, "trial": range(16)})
        self.interleaved = pd.concat([one.assign(stair="a"), one.assign(stair="b", x=4 * one.x)]).sort_index()
        self.interleaved.to_csv(self.dir / "t.csv")

    def check(self, flags, want):
        np.testing.assert_allclose(
            self.frame("fit", *self.WORDS, *flags.split()).threshold, [want, 4 * want], rtol=1e-6
        )

    def test_which_reversals_count_and_how(self):
        self.check("--last 3", stats.gmean([8, 4, 8]))
        self.check("--last 2 --mean arithmetic", 6)
        self.check("--discard 0 --mean arithmetic", 5.5)
        self.check("--discard 2 --ends-on-reversal", stats.gmean([4, 8, 1]))
        self.check("--last 5", np.nan)
        self.assertIn("2 of 2 staircases have too few reversals", self.notes)

    def test_trial_numbers_put_shuffled_rows_in_order(self):
        self.interleaved.sample(frac=1, random_state=1).to_csv(self.dir / "t.csv")
        self.check("--last 3 --trial trial", stats.gmean([8, 4, 8]))
        self.frame("fit", *self.WORDS, "--last", "3")
        self.assertIn("move against their answers", self.notes)
        self.refused(["fit", *self.WORDS[:5], "--method", "reversals", "--trial", "trial"], "have the number 0")

    def test_staircases_that_were_not_told_apart_are_noticed(self):
        self.frame("fit", *self.WORDS[:5], "--method", "reversals")
        self.assertIn("move against their answers", self.notes)

    def test_logarithms_take_an_arithmetic_mean(self):
        self.interleaved.assign(x=np.log2(self.interleaved.x) - 4).to_csv(self.dir / "t.csv")
        np.testing.assert_allclose(self.frame("fit", *self.WORDS, "--last", "2").threshold, [-1.5, 0.5])
        self.refused(["fit", *self.WORDS, "--mean", "geometric"], "values above 0")

    def test_where_errors_lower_the_level_higher_is_better(self):
        self.interleaved.assign(x=1 / self.interleaved.x).to_csv(self.dir / "t.csv")
        got = self.frame("curve", *self.WORDS, "--last", "2", "--session", "stair", "--table", "curves")
        self.assertAlmostEqual(got.improvement.item(), -75)

    def test_the_report(self):
        self.percept("fit", *self.WORDS, "--last", "2", "--out", "out")
        self.assertEqual([row["counted"] for row in self.table("staircases", "out")], ["2", "2"])
        self.assertTrue((self.dir / "out/figures/staircases.svg").exists())
