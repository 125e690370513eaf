"""percept fit against outside numbers: the reference fits of public files, psignifit, and SciPy."""
import csv
import io

import numpy as np
from scipy import optimize, special, stats

from support.command import CommandTest, read_csv
from support.psychometric import Reference

COLUMNS = {
    "psignifit_demo.csv": "--level level --correct n_correct --total n_total",
    "psignifit_quest400.csv": "--level 1 --correct 2 --total 3",
    "mpdir_vernier.csv": "--level Phaseshift --correct NumUpward --total N --by WaveForm,TempFreq,Direction",
    "quickpsy_qpdat.csv": "--level phase --response resp --by participant,cond",
    "tefits_anstrain.csv": "--level ratio --response resp --by subID",
    "psychopy_distortion.csv": "--level reach --response correct_or_incorrect",
    "jspsych_timing.csv": "--level offset --response key_press --yes 50 --where event=response",
}
LEVELS, YES, TOTAL = np.arange(1.0, 8), np.array([27, 24, 33, 41, 44, 49, 48]), np.full(7, 50)


def fall(share):
    return (1 + np.cos(np.pi * np.clip(share, 0, 1))) / 2


class ReferenceTest(CommandTest):
    def fit(self, *words):
        return list(csv.DictReader(io.StringIO(self.percept("fit", *words, "--format", "csv").stdout)))

    def fit_counts(self, groups, *words):
        rows = [f"{name},{x},{k},{n}\n" for name, data in groups.items() for x, k, n in zip(*data)]
        (self.dir / "t.csv").write_text("group,x,k,n\n" + "".join(rows))
        return self.fit("t.csv", "--level", "x", "--correct", "k", "--total", "n", "--by", "group", *words)

    def test_every_reference_row(self):
        for want in read_csv(self.shared("trial-data/expected.csv")):
            with self.subTest(file=want["file"], group=want["group"], lapse=want["lapse"], mode=want["lapse_mode"]):
                free = want["lapse_mode"] == "free"
                where = [f"--where={pair}" for pair in want["group"].split(";") if pair != "all"]
                got, = self.fit(self.shared("trial-data/" + want["file"]), *COLUMNS[want["file"]].split(), *where,
                                "--sigmoid", want["sigmoid"], "--lapse", "free" if free else want["lapse"],
                                "--guess", want["guess"] if want["guess_mode"] == "fixed" else "equal",
                                "--criterion", "midpoint" if free else want["criterion"])
                self.assertEqual((got["trials"], got["levels"]), (want["n_trials"], want["n_levels"]))
                self.assertAlmostEqual(float(got["loglik"]), float(want["loglik"]), delta=2e-4)
                self.assertAlmostEqual(float(got["deviance"]), float(want["deviance"]), delta=2e-4)
                if not want["threshold"]:
                    self.assertEqual([got[name] for name in ("threshold", "ci_low", "ci_high", "beta", "status")],
                                     ["", "", "", "", "not identifiable"])
                    continue
                self.assertEqual(got["status"], "at a bound" if want["note"] else "ok")
                scale = (float(want["alpha"]) if want["sigmoid"] == "weibull" else 1) / float(want["beta"])
                self.assertAlmostEqual(float(got["threshold"]), float(want["threshold"]), delta=1e-5 * scale)
                # One row's limits are set by a step at 5, which the reference's finite slopes put at 4.988.
                for side in ("low", "high"):
                    self.assertAlmostEqual(float(got["ci_" + side]) / float(want["ci95_" + side]), 1, delta=3e-3)

    def test_a_textbook_dose_response_curve(self):
        """Bliss's (1935) beetles, as fitted in chapter 7 of Dobson's An Introduction to Generalized Linear Models."""
        doses = (1.6907, 1.7242, 1.7552, 1.7842, 1.8113, 1.8369, 1.8610, 1.8839)
        beetles = {"all": (doses, (6, 13, 18, 28, 52, 53, 61, 60), (59, 60, 62, 56, 63, 59, 62, 60))}
        for sigmoid, intercept, slope, deviance in (
            ("logistic", -60.72, 34.27, 11.23),
            ("normal", -34.94, 19.73, 10.12),
        ):
            got, = self.fit_counts(beetles, "--sigmoid", sigmoid, "--guess=0", "--lapse=0", "--criterion=0.5")
            self.assertAlmostEqual(float(got["beta"]), slope, delta=0.005)
            self.assertAlmostEqual(-float(got["beta"]) * float(got["threshold"]), intercept, delta=0.005)
            self.assertAlmostEqual(float(got["deviance"]), deviance, delta=0.005)

    def test_psignifit_demo(self):
        got, = self.fit(self.shared("trial-data/psignifit_demo.csv"), *COLUMNS["psignifit_demo.csv"].split(),
                        "--method", "bayes", "--criterion", "midpoint")
        self.assertAlmostEqual(float(got["threshold"]), 0.004646, delta=2e-6)
        self.assertAlmostEqual(float(got["ci_low"]) / 0.004251, 1, delta=0.01)
        self.assertAlmostEqual(float(got["ci_high"]) / 0.004932, 1, delta=0.01)

    def test_limits_are_profiled_at_the_criterion_asked_for(self):
        for sigmoid, lapse, criterion in (("normal", None, 0.85), ("logistic", 0.01, 0.6), ("gumbel", None, 0.7)):
            got, = self.fit_counts({"a": (LEVELS, YES, TOTAL)}, "--sigmoid", sigmoid, "--lapse", lapse or "free",
                                   "--criterion", criterion)
            want = Reference(LEVELS, YES, TOTAL, sigmoid, 0.5, lapse, criterion).fit(gains=(2, 6, 20))
            np.testing.assert_allclose([float(got[name]) for name in ("threshold", "ci_low", "ci_high", "loglik")],
                                       want, rtol=1e-4)
            self.assertAlmostEqual(float(got["goodness_p"]), stats.chi2.sf(float(got["deviance"]), 5 - (not lapse)), 5)

    def test_credible_interval_matches_a_fine_grid(self):
        middle, width, eta = np.meshgrid(np.linspace(-2, 10, 241), np.linspace(1, 18, 69),
                                         np.linspace(0.01, 0.59, 30), indexing="ij", sparse=True)
        density = fall(abs(middle - 4) / 3 - 1) * fall(2 - width) * fall((width - 6) / 12) * (1 - eta) ** 9
        for x, k, n in zip(LEVELS, YES, TOTAL):
            p = 0.5 + 0.49 * special.ndtr((x - middle) * 2 * special.ndtri(0.95) / width)
            a, b = p * (eta ** -2 - 1), (1 - p) * (eta ** -2 - 1)
            density = density * np.exp(special.betaln(a + k, b + n - k) - special.betaln(a, b))
        mass = density.sum(axis=(1, 2))
        want = np.interp([0.025, 0.975], mass.cumsum() / mass.sum(), middle.ravel() + 0.025)
        got, = self.fit_counts({"a": (LEVELS, YES, TOTAL)}, "--method=bayes", "--lapse=0.01", "--criterion=midpoint")
        np.testing.assert_allclose([float(got["ci_low"]), float(got["ci_high"])], want, atol=0.03)

    def test_credible_interval_with_a_long_arm(self):
        """A large lapse lets this posterior run far below the tested levels. Draws from the prior cannot miss that."""
        path = self.shared("trial-data/psignifit_quest400.csv")
        x, right = np.loadtxt(path, delimiter=",", usecols=(0, 1), unpack=True)
        u = (2 * x - x.min() - x.max()) / np.ptp(x)
        middle, width, lapse = stats.qmc.Sobol(3, seed=1).random_base2(16).T * [[4], [6], [0.499]] - [[2], [0], [0]]
        weight = fall(abs(middle) - 1) * fall((width - 2) / 4) * (1 - lapse) ** 9
        for level, correct in zip(u, right):
            p = 0.5 + (0.5 - lapse) * special.ndtr((level - middle) * 2 * special.ndtri(0.95) / width)
            weight *= p if correct else 1 - p
        order = middle.argsort()
        want = np.interp([0.025, 0.975], weight[order].cumsum() / weight.sum(), middle[order])
        got, = self.fit(path, *COLUMNS[path.name].split(), "--method=bayes", "--criterion=midpoint")
        np.testing.assert_allclose([float(got["ci_low"]), float(got["ci_high"])],
                                   (want * np.ptp(x) + x.min() + x.max()) / 2, atol=0.02)

    def test_bounded_methods(self):
        groups = {"a": (LEVELS, YES, TOTAL), "chance": ([1, 4, 8], [20, 19, 20], [40] * 3)}

        def accuracy(x, mu, sigma):
            return np.minimum(0.999, 0.5 + 0.5 * special.ndtr((x - mu) / sigma))

        mu, sigma = np.meshgrid(np.arange(0.05, 30, 0.1), np.arange(0.05, 13, 0.1))
        weight = np.prod([stats.binom.pmf(k, n, accuracy(x, mu, sigma)) for x, k, n in zip(*groups["a"])], axis=0)
        estimates = {"posterior": [np.average(values, weights=weight) for values in (mu, sigma)],
                     "least-squares": optimize.curve_fit(accuracy, LEVELS, YES / TOTAL, (4, 2))[0]}
        for method, (mean, sd) in estimates.items():
            good, chance = self.fit_counts(groups, "--method", method, "--bounds=0,30,13")
            self.assertAlmostEqual(float(good["threshold"]), mean + sd * special.ndtri(0.6), delta=0.005)
            self.assertEqual((good["status"], chance["status"]), ("ok", "extrapolated"))

    def test_likelihood_ratio_tests(self):
        groups = {"after": (LEVELS[:5], [30, 37, 45, 49, 50], TOTAL[:5]), "before": (LEVELS, YES, TOTAL)}
        got = self.fit_counts(groups, "--compare", "group")[0]
        after, before = (Reference(*data) for data in groups.values())
        apart = after.fit()[3] + before.fit()[3]
        shares = {"curve": (0, 1, 0, 1), "threshold": (0, 1, 0, 2), "width": (0, 1, 2, 1)}
        for name, (a, b, c, d) in shares.items():
            joint = after.minimum(lambda v: after.cost(v[a], v[b]) + before.cost(v[c], v[d]), [3, -0.5, 0.5], None)
            want = stats.chi2.sf(2 * (apart + joint.fun), 2 if name == "curve" else 1)
            self.assertAlmostEqual(float(got["p_same_" + name]) / want, 1, 3)
