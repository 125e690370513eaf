"""The group's tables against pandas and SciPy, and against a published study."""
import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.stats.multitest import multipletests

from support.command import FAULTS, CommandTest

WORDS = "curve t.csv --value threshold --by subject --session day --trained place=left".split()


class Group(CommandTest):
    def setUp(self):
        super().setUp()
        rng = np.random.default_rng(1)
        rows = [
            (f"s{who}", "ab"[who % 2], place, day, own * (1 - gain * (day - 1) / 4) * rng.lognormal(0, 0.1))
            for who, own in enumerate(rng.lognormal(1, 0.4, 10))
            for place, gain, days in (("left", 0.4, range(1, 6)), ("down", 0.2, (1, 5)), ("right", 0.05, (1, 5)))
            for day in days
            for _ in range(3)
        ]
        self.data = pd.DataFrame(rows, columns=["subject", "schedule", "place", "day", "threshold"])
        self.data.to_csv(self.dir / "t.csv")
        self.sessions = self.data.groupby(["place", "subject", "day"]).threshold.agg(stats.gmean).unstack()
        self.gains = (100 * (1 - self.sessions[5] / self.sessions[1])).unstack("place")[["left", "down", "right"]]

    def test_improvement_and_transfer(self):
        got = self.frame(*WORDS, "--table", "group", "--resamples", "20000")
        self.assertEqual((list(got.place), list(got.n)), (["left", "down", "right"], [10] * 3))
        np.testing.assert_allclose(got.improvement, self.gains.mean(), rtol=1e-6)
        np.testing.assert_allclose(got.improvement_se, self.gains.sem(), rtol=1e-6)
        np.testing.assert_allclose(got.transfer_index, self.gains.mean() / self.gains.left.mean(), rtol=1e-6)
        want = stats.bootstrap(
            (self.gains.down, self.gains.left),
            lambda a, b, axis: a.mean(axis) / b.mean(axis),
            paired=True,
            method="percentile",
            n_resamples=20000,
            random_state=1,
        )
        np.testing.assert_allclose([got.transfer_low[1], got.transfer_high[1]], want.confidence_interval, atol=0.01)

    def test_the_mean_curve_is_geometric_unless_told_otherwise(self):
        got = self.frame(*WORDS, "--table", "means").query("place == 'left'")
        logs = np.log(self.sessions.loc["left"])
        np.testing.assert_allclose(got["mean"], np.exp(logs.mean()), rtol=1e-6)
        np.testing.assert_allclose(got.plus_se, np.exp(logs.mean() + logs.sem()), rtol=1e-6)
        np.testing.assert_allclose(got.ci_low, np.exp(stats.t.ppf(0.025, 9, logs.mean(), logs.sem())), rtol=1e-6)
        got = self.frame(*WORDS, "--table", "means", "--mean", "arithmetic").query("place == 'left'")
        np.testing.assert_allclose(
            got["mean"], self.data.query("place == 'left'").groupby("day").threshold.mean(), rtol=1e-6
        )

    def test_paired_tests(self):
        got = self.frame(*WORDS, "--table", "contrasts")
        logs = np.log(self.sessions)
        changes = [logs.loc[place, 1] - logs.loc[place, 5] for place in self.gains]
        between = [self.gains.left - self.gains[place] for place in ("down", "right")]
        for rows, differences in (got[:3], changes), (got[3:], between):
            want = stats.ttest_1samp(differences, 0, axis=1)
            np.testing.assert_allclose(rows[["t", "p"]].T, [want.statistic, want.pvalue], rtol=1e-5)
            np.testing.assert_allclose(rows.p_holm, multipletests(want.pvalue, method="holm")[1], rtol=1e-5)
            np.testing.assert_allclose(rows.p_rank, [stats.wilcoxon(d).pvalue for d in differences], rtol=1e-5)

    def test_cohorts_are_different_people_even_with_the_same_names(self):
        self.data.assign(subject=self.data.subject.str[1:].astype(int) // 2).to_csv(self.dir / "t.csv")
        got = self.frame(*WORDS, "--cohort", "schedule", "--table", "contrasts").query("test == 'Welch'")
        want = stats.ttest_ind(self.gains[::2], self.gains[1::2], equal_var=False)
        np.testing.assert_allclose(got.p, want.pvalue, rtol=1e-5)

    def test_people_who_lack_sessions_are_counted_and_paired_by_name(self):
        self.data.query("not (subject == 's2' and place == 'down' and day == 5)").query(
            "not (subject == 's7' and place == 'left' and day == 1)"
        ).to_csv(self.dir / "t.csv")
        got = self.frame(*WORDS, "--table", "group")
        self.assertEqual(list(got.n), [10, 9, 10])
        self.assertIn("1 with another first or last step", got.note[0])
        self.assertIn("1 left out", got.note[1])
        self.gains.loc["s7", "left"] = 100 * (
            1 - self.sessions.loc["left", "s7"][5] / self.sessions.loc["left", "s7"][2]
        )
        both = self.gains.drop("s2")
        self.assertAlmostEqual(got.transfer_index[1], both.down.mean() / both.left.mean(), 5)
        self.assertAlmostEqual(
            self.frame(*WORDS, "--table", "contrasts").t[3], stats.ttest_rel(both.left, both.down)[0], 4
        )

    def test_an_index_needs_a_trained_improvement(self):
        words = [*WORDS[:-1], "place=right", "--table", "group"]
        got = self.frame(*words, "--better", "higher")
        self.assertTrue(got.transfer_index.isna().all())
        self.assertIn("did not improve", got.note[1])
        self.data.loc[self.data.eval("place == 'right' and day == 5"), "threshold"] *= 0.99 / (
            1 - self.gains.right.mean() / 100
        )
        self.data.to_csv(self.dir / "t.csv")
        got = self.frame(*words)
        self.assertTrue(got.transfer_index.notna().all() and got.transfer_low.isna().all())
        self.assertIn("too uncertain", got.note[1])

    def test_a_counterbalanced_condition_is_known_by_its_trials(self):
        two = self.data.query("place != 'down'")
        swapped = two.place.where(two.schedule == "a", two.place.map({"left": "right", "right": "left"}))
        two.assign(place=swapped).to_csv(self.dir / "t.csv")
        got = self.frame(*WORDS[:-1], "place", "--table", "group")
        self.assertEqual(list(got.place), ["trained", "untrained"])
        np.testing.assert_allclose(got.improvement, self.gains[["left", "right"]].mean(), rtol=1e-6)
        self.frame(*WORDS)
        self.assertIn("5 of the people have more trials in another condition", self.notes)
        self.refused([*WORDS[:-1], "place", "--where", "day=1"], "which was trained is unclear")

    def test_a_missed_session_does_not_shift_the_later_ones(self):
        rows = ["a,pre,8", "a,post,2", "b,pre,8", "b,mid,4", "b,post,2", "c,mid,4", "c,post,2"]
        words = [*WORDS[:-2], "--table", "means"]
        (self.dir / "t.csv").write_text("\n".join(["subject,day,threshold", *rows]))
        self.assertEqual(self.frame(*words)[["n", "mean"]].values.tolist(), [[2, 8], [2, 4], [3, 2]])
        (self.dir / "t.csv").write_text("\n".join(["subject,day,threshold", *rows, "c,later,1"]))
        self.frame(*words)
        self.assertIn("a missed one shifts the later ones", self.notes)

    def test_decibels_are_no_score(self):
        for name, sign in ("SNR_dB", 1), ("dBSPL", 1), ("defocus_D", 1), ("d'", -1), ("hit_rate", -1):
            self.data.rename(columns={"threshold": name}).to_csv(self.dir / "t.csv")
            self.assertGreater(sign * self.frame(*WORDS[:3], name, *WORDS[4:], "--table", "group").improvement[0], 30)
            self.assertEqual("logarithms" in self.notes, "dB" in name)

    def test_the_column_of_people_is_named_and_can_be_set(self):
        self.data.rename(columns={"subject": "initials"}).to_csv(self.dir / "t.csv")
        words = ["curve", "t.csv", "--value", "threshold", "--session", "day", "--table", "group"]
        self.assertEqual(list(self.frame(*words, "--by", "place,initials").n), [10] * 3)
        self.assertIn("told apart by 'initials'", self.notes)
        self.assertEqual(list(self.frame(*words, "--by", "initials", "--subject", "place").n), [3] * 10)

    def test_the_group_leads_and_hopeless_rows_are_not_shown(self):
        text = self.percept(*WORDS, "--out", "out").stdout
        page = (self.dir / "out/report.html").read_text()
        for shown in text, page:
            self.assertLess(shown.index("improvement_se"), shown.index("line_at"))
            self.assertNotIn("not identifiable", shown)
        self.assertLess(page.index('alt="group"'), page.index('alt="learning"'))
        self.assertEqual(len(self.table("fits", "out")), 60)

    def test_thresholds_that_are_already_measured(self):
        words = ["curve", FAULTS / "thresholds-only.csv", "--value", "threshold", "--session", "day", "--by", "subject"]
        got = self.frame(*words, "--table", "fits")
        np.testing.assert_allclose(got[["start", "asymptote", "rate"]][:1], [[12, 4, 0.5]], rtol=1e-4)
        self.data.rename(columns={"threshold": "dprime"}).to_csv(self.dir / "t.csv")
        self.assertLess(self.frame(*WORDS[:3], "dprime", *WORDS[4:], "--table", "group").improvement[0], -30)
        self.assertIn("higher is better", self.notes)

    def test_bang_shekhar_and_rahnev_2019(self):
        trials = [self.shared("human/bang2019_exp1_trials.csv.gz"), "--level", "snr", "--response", "correct"]
        blocks = self.shared("human/bang2019_exp1_blocks.csv")
        design = "--by subject --session day --trained condition=trained".split()
        self.percept("curve", *trials, *design, "--staircase", "block", "--ends-on-reversal", "--out", "out")
        both = pd.read_csv(self.dir / "out/staircases.csv").merge(pd.read_csv(blocks), on=["subject", "day", "block"])
        self.assertEqual(len(both), 1008)
        np.testing.assert_allclose(both.threshold_x, both.threshold_y, rtol=1e-3)
        from_values = self.frame("curve", blocks, "--value", "threshold", *design, "--table", "group")
        for group in pd.read_csv(self.dir / "out/group.csv"), from_values:
            np.testing.assert_allclose(
                group[["improvement", "improvement_se"]], [[27.3, 5.8], [17.6, 6.7], [9.1, 6.8]], atol=0.05
            )
            np.testing.assert_allclose(group.transfer_index, [1, 0.64, 0.33], atol=0.005)
        np.testing.assert_allclose(
            pd.read_csv(self.dir / "out/means.csv")["mean"][:7],
            [0.0799, 0.0700, 0.0678, 0.0666, 0.0621, 0.0638, 0.0559],
            atol=6e-5,
        )
        got = self.frame(
            "curve",
            *trials,
            *design,
            "--sigmoid",
            "weibull",
            "--lapse",
            "0.02",
            "--criterion",
            "0.75",
            "--share",
            "beta",
            "--where",
            "subject=4",
        ).query("condition == 'trained'")
        np.testing.assert_allclose(got.shared_beta, 3.397, rtol=1e-3)
        np.testing.assert_allclose(
            got.threshold, [0.10555, 0.09155, 0.08272, 0.08519, 0.08563, 0.08067, 0.07519], rtol=1e-3
        )
