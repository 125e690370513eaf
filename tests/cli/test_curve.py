"""percept curve against closed forms, SciPy and scikit-learn."""
import csv
import io

import numpy as np
from scipy import optimize, special, stats
from sklearn.mixture import GaussianMixture

from support.command import CommandTest, read_csv

COUNTS = "t.csv --correct k --total n".split()
DAYS = np.array([day for day in range(1, 27) if day != 9])


def numbers(rows, *names):
    return np.squeeze([[float(row[name].replace("never", "inf")) for name in names] for row in rows])


class CurveTest(CommandTest):
    def write(self, header, rows):
        (self.dir / "t.csv").write_text("\n".join([header] + [",".join(map(str, row)) for row in rows]))

    def table(self, name, *words):
        return list(csv.DictReader(io.StringIO(self.percept("curve", *words, "--table", name).stdout)))

    def write_thresholds(self, sessions):
        """Counts so large that each session's 75 % threshold is the one given."""
        self.write("place,day,x,k,n", [(place, day, x, round(1e6 * (0.5 + 0.5 * special.ndtr((x - middle) / 2))), 10**6)
                                       for place, day, middle in sessions for x in range(1, 12, 2)])
        return [*COUNTS, "--level", "x", "--criterion", "0.75", "--session", "day"]

    def test_thresholds_improvement_and_transfer(self):
        trained = [("left", f"day {day}", 2 + 6 * np.exp(-0.4 * (day - 1))) for day in (10, 1, 2, 3, 5)]
        words = self.write_thresholds(trained + [("right", "day 1", 9), ("right", "day 11", 6), ("up", "day 10", 7)])
        self.percept("curve", *words, "--trained", "place=left", "--out", "out")
        last = trained[0][2]
        np.testing.assert_allclose(numbers(read_csv(self.dir / "out/sessions.csv")[:5], "step"), [1, 2, 3, 5, 10])
        np.testing.assert_allclose(numbers(read_csv(self.dir / "out/fits.csv")[:1], "start", "asymptote", "rate"),
                                   [8, 2, 0.4], rtol=1e-4)
        right, up = read_csv(self.dir / "out/transfer.csv")
        np.testing.assert_allclose(numbers([right], "trained_improvement", "transfer_index", "specificity_index"),
                                   [100 * (1 - last / 8), (1 / 3) / (1 - last / 8), (6 - last) / (8 - last)], rtol=1e-4)
        self.assertEqual(up["transfer_index"], "")
        self.assertAlmostEqual(float(up["specificity_index"]), (7 - last) / (8 - last), 4)
        self.assertIn("Phi(beta (x - alpha))", (self.dir / "out/report.html").read_text())
        self.assertTrue((self.dir / "out/figures/learning.pdf").exists())

    def test_exponential_and_power_fits_match_scipy(self):
        days = np.arange(12)
        words = self.write_thresholds(zip("a" * 12, days + 1, 3 + 6 / (1 + days) ** 0.8 + 0.2 * np.sin(2 * days)))
        values = numbers(self.table("sessions", *words), "threshold")
        for got, time in zip(self.table("fits", *words), (days, np.log1p(days))):
            def model(t, start, end, rate):
                return end + (start - end) * np.exp(-rate * t)

            def error(rate):
                return np.linalg.lstsq(np.c_[np.ones(12), np.exp(-rate * time)], values, rcond=None)[1][0]

            want = optimize.curve_fit(model, time, values, (9, 3, 0.5))[0]
            np.testing.assert_allclose(numbers([got], "start", "asymptote", "rate"), want, rtol=1e-4)
            for limit in numbers([got], "rate_low", "rate_high"):
                self.assertAlmostEqual(9 * (error(limit) / error(want[2]) - 1), stats.f.ppf(0.95, 1, 9), 3)

    def test_curves_without_a_rate_get_none(self):
        self.write("who,day,k,n", [(who, day, k, 100) for who, ks in (("flat", [60] * 5), ("jump", [50] + [80] * 4))
                                   for day, k in enumerate(ks)])
        rows = self.table("fits", *COUNTS, "--by", "who", "--session", "day")
        self.assertEqual({(row["rate"], row["status"]) for row in rows}, {("", "not identifiable")})

    def test_the_order_of_sessions(self):
        for labels, want in ((["pre", "mid", "post"], [0, 1, 2]), (["s10", "s2", "s1"], [2, 1, 0]),
                             (["2024-03-01", "2023-12-30", "2024-01-15"], [1, 2, 0]), (["pre1", "post1"], [0, 1]),
                             (["s1_d10", "s1_d9"], [1, 0]), (["02/01/2024", "30/12/2023"], [1, 0]),
                             (["1/2/24", "12/30/23", "1/10/24"], [1, 0, 2]), (["01.04.2024", "02.03.2024"], [1, 0]),
                             (["s1_01.04.2024.csv", "s1_28.03.2024.csv"], [1, 0]),
                             (["p1_2019_Apr_02_0915", "p1_2019_Mar_28_1400", "p1_2019_Mar_28_0900"], [2, 1, 0]),
                             (["01-Apr-2024 09:00", "28-Mar-2024 10:00"], [1, 0]),
                             (["01_vern_10.csv", "01_vern_9.csv"], [1, 0]),
                             (["a_followup", "a_post-test", "a_pretest", "a_train"], [2, 3, 1, 0])):
            self.write("day,k,n", [(label, 1, 2) for label in labels])
            self.assertEqual([row["day"] for row in self.table("sessions", *COUNTS, "--session", "day")],
                             [labels[i] for i in want])
        self.write("day,k,n", [(1, 1, 2), ("NA", 1, 2)])
        self.refused(["curve", *COUNTS, "--session", "day"], "no value ('NA') in 'day'")
        self.refused(["curve", *COUNTS], "--session COL, or --bin N")

    def test_a_guessed_order_is_reported_and_can_be_set(self):
        words = [*COUNTS, "--session", "day"]
        self.write("day,k,n", [("01/04/2024", 1, 2), ("02/03/2024", 1, 2)])
        self.assertIn("order is taken to be '01/04/2024', '02/03/2024'", self.percept("curve", *words).stderr)
        self.write("day,k,n", [("late", 1, 2), ("Early", 1, 2)])
        rows = self.table("sessions", *words, "--order", "early,mid,late")
        self.assertEqual([(row["day"], row["step"]) for row in rows], [("Early", "1"), ("late", "3")])
        self.refused(["curve", *words, "--order", "early"], "--order lacks the session 'late'")

    def test_conditions_share_a_time_axis_without_numbers(self):
        for days in (["pre", "middle", "post"], ["2024-03-01", "2024-03-05", "2024-03-09"]):
            words = self.write_thresholds([*zip("aaa", days, (8, 5, 4)), ("b", days[0], 8), ("b", days[2], 6)])
            got, = self.table("transfer", *words, "--trained", "place=a", "--out", "out", "--force")
            np.testing.assert_allclose(numbers([got], "transfer_index", "specificity_index"), 0.5, rtol=1e-4)
        self.assertTrue((self.dir / "out/figures/transfer.png").exists())
        self.assertNotIn("steps_to_target", self.percept("curve", *words, "--by", "place").stdout)

    def test_blocks_of_trials(self):
        self.write("trial,ok", [(trial, int(trial >= 3)) for trial in reversed(range(8))])
        by_number = self.table("sessions", "t.csv", "--response", "ok", "--session", "trial", "--bin", 4)
        by_row = self.table("sessions", "t.csv", "--response", "ok", "--bin", 4)
        self.assertEqual([row["accuracy"] for row in by_number + by_row], ["0.25", "1", "1", "0.25"])
        np.testing.assert_allclose(numbers(by_row[1:], "ci_low", "ci_high"),
                                   stats.binomtest(1, 4).proportion_ci(method="wilson"), rtol=1e-6)

    def test_cohorts_match_scipy_and_scikit_learn(self):
        rng = np.random.default_rng(1)
        slopes = {"active": [-1, 2, 8, 9, 9.5, 10, 11, 12], "passive": [1, 2, 3, 11, 13, 13.5, 14, 15, 16]}
        counts = {(cohort, f"{cohort}{i}"): rng.binomial(500, 0.5 + slope / 1000 * DAYS)
                  for cohort in slopes for i, slope in enumerate(slopes[cohort])}
        self.write("schedule,mouse,day,k,n",
                   [(*who, day, k, 500) for who in counts for day, k in zip(DAYS, counts[who])])
        self.percept("curve", *COUNTS, "--by=mouse", "--cohort=schedule", "--session=day", "--at=21", "--out=out")
        curves, tests = read_csv(self.dir / "out/curves.csv"), read_csv(self.dir / "out/tests.csv")
        for got, correct in zip(curves, counts.values()):
            b, a = stats.linregress(DAYS, correct / 500)[:2]
            want = a + 21 * b, (0.7 - a) / b if b > 0 else np.inf, correct[-4:].mean() / 500
            np.testing.assert_allclose(numbers([got], "line_at", "steps_to_target", "late"), want, 1e-6)
        self.assertEqual(curves[0]["steps_to_target"], "never")

        def members(cohort, learners="all"):
            return [row for row in curves if row["schedule"] == cohort and learners in ("all", row["learner"])]

        for got in read_csv(self.dir / "out/cohorts.csv"):
            x = numbers(members(got["cohort"]), "line_at")[:, None]
            one, two = (GaussianMixture(k, tol=1e-10, n_init=5, random_state=0).fit(x) for k in (1, 2))
            np.testing.assert_allclose(numbers([got], "bic_one", "bic_two"), [one.bic(x), two.bic(x)], atol=1e-3)
            np.testing.assert_allclose(two.predict_proba([[float(got["boundary"])]]), 0.5, atol=1e-3)
            self.assertEqual(int(got["fast"]), 6)
        self.assertEqual(len(tests), 10)
        for got in tests:
            first, second = members(got["cohort"], got["learners"]), members(got["other"], got["learners"])
            want = (stats.ranksums(numbers(first, got["measure"]), numbers(second, got["measure"])) if second else
                    stats.wilcoxon(numbers(first, "late"), numbers(first, "early")))
            np.testing.assert_allclose(numbers([got], "statistic", "p"), want, rtol=1e-6)
