"""Trial files that invite a wrong number: each gives the right one, or a message."""
import numpy as np
import pandas as pd
from scipy import special, stats

from support.command import FAULTS, CommandTest

TILT = "--level tilt --response correct".split()


class Misreads(CommandTest):
    def threshold(self, name, *words):
        return self.frame("fit", FAULTS / name, *words).threshold.item()

    def test_higher_is_better_where_the_curves_fall(self):
        words = ["--level", "noise", "--correct", "hits", "--total", "n", "--session", "day", "--table", "curves"]
        path = FAULTS / "falling-improvement.csv"
        self.assertAlmostEqual(self.frame("curve", path, *words).improvement.item(), 58.48, 2)
        self.assertIn("higher is better", self.notes)
        self.assertAlmostEqual(self.frame("curve", path, *words, "--better", "lower").improvement.item(), -58.48, 2)

        falling = pd.read_csv(path).assign(task="noise")
        rising = falling.assign(task="signal", noise=10 - falling.noise)
        pd.concat([falling, rising]).to_csv(self.dir / "both.csv")
        got = self.frame("curve", "both.csv", *words, "--by", "task")
        np.testing.assert_allclose(got.improvement, [58.48, 100 * (1 - (10 - 3.698) / (10 - 2.333))], atol=0.02)

    def test_a_signed_task_s_jnd_does_not_depend_on_the_bias_or_the_key(self):
        levels = np.tile(np.arange(-8, 13, 2), 2)
        days = np.repeat([1, 2], 11)
        right = np.round(1e6 * special.ndtr((levels - 3) * days / 4))
        pd.DataFrame({"day": days, "x": levels, "right": right, "left": 1e6 - right}).to_csv(self.dir / "t.csv")
        words = ["curve", "t.csv", "--level", "x", "--trials", 10**6, "--guess", "equal", "--session", "day"]
        for key in "left", "right":
            got = self.frame(*words, "--correct", key, "--jnd", "--table", "curves")
            np.testing.assert_allclose(got[["first", "improvement"]], [[4 * special.ndtri(0.75), 50]], rtol=1e-4)
        self.frame(*words, "--correct", "right")
        self.assertIn("includes the bias", self.notes)

    def test_answers_in_other_codes_are_refused_until_they_are_mapped(self):
        for name, column, codes in ("other-coding", "side", "1=0,2=1"), ("keycodes", "shift", "38=+,40=-"):
            words = [
                "curve",
                FAULTS / f"answer-{name}.csv",
                "--response",
                "key",
                "--answer",
                column,
                "--session",
                "day",
            ]
            self.refused(words, "different codes", "--map")
            got = self.frame(*words, "--map", codes)
            self.assertEqual((list(got.accuracy), list(got.trials)), ([0.6, 0.9], [10, 10]))

    def test_stray_responses_are_listed(self):
        (self.dir / "t.csv").write_text("day,side,key\n" + "1,f,f\n1,j,j\n1,j,f\n" * 5 + "1,j,TIMEOUT\n")
        words = ["curve", "t.csv", "--response", "key", "--answer", "side", "--session", "day"]
        self.assertEqual(self.frame(*words).accuracy.item(), 10 / 16)
        self.assertIn("'TIMEOUT' (1)", self.notes)
        self.assertEqual(self.frame(*words, "--missing", "timeout").trials.item(), 15)

    def test_a_number_that_is_taken_as_a_column_is_named(self):
        words = ["--level", "level", "--correct", "hits"]
        self.threshold("total-is-column.csv", *words, "--total", "10")
        self.assertIn("total = column 10, 'age'", self.notes)
        self.assertIn("use --trials 10", self.notes)
        self.assertAlmostEqual(self.threshold("total-is-column.csv", *words, "--trials", "10"), 3.140, 3)
        self.assertIn("columns: level = 'level', correct = 'hits'", self.notes)
        words = ["--level", "level", "--correct", "obs1"]
        self.assertAlmostEqual(self.threshold("wide-counts.csv", *words, "--trials", "20"), 2.898, 3)
        self.refused(["fit", FAULTS / "wide-counts.csv", *words, "--total", "20"], "use --trials 20")

    def test_quotes_neither_shift_nor_swallow_rows(self):
        for name in "quote-shifts-columns", "quote-swallows-rows", "quote-leading", "row-in-one-cell":
            with self.subTest(name):
                self.assertAlmostEqual(self.threshold(f"{name}.csv", *TILT), 5.955, 3)
                self.assertIn("used 40 of 40 rows", self.notes)

    def test_a_note_that_spans_two_rows_is_warned_of(self):
        (self.dir / "t.csv").write_text('tilt,correct,note\n1,0,\n2,1,"too tired\n3,1,to see it"\n4,1,\n')
        self.frame("fit", "t.csv", *TILT)
        self.assertIn("t.csv:4: 1 line like a row", self.notes)

    def test_a_variable_in_each_row(self):
        got = self.threshold("stairhandler-rows.tsv", "--level", "intensities", "--response", "responses")
        self.assertAlmostEqual(got, 5.955, 3)

    def test_files_of_another_kind_are_skipped_on_request(self):
        words = [FAULTS / "folder-other-part.csv", *TILT]
        self.refused(["fit", FAULTS / "folder-main.csv", *words], "folder-other-part.csv", "--skip-other-files")
        self.assertAlmostEqual(self.threshold("folder-main.csv", *words, "--skip-other-files"), 5.955, 3)
        self.assertIn("folder-other-part.csv", self.notes)

    def test_dates_as_numbers_are_counted_like_dates_as_text(self):
        for dates in (46083, 46085, 46090), (739678.4, 739679.6, 739690.5), (20260228, 20260301, 20260309):
            pd.DataFrame({"date": dates[::-1], "v": [1, 2, 3]}).to_csv(self.dir / "t.csv")
            got = self.frame("curve", "t.csv", "--value", "v", "--session", "date")
            self.assertEqual((list(got.step), list(got.threshold)), ([1, 2, 3], [3, 2, 1]))
            self.assertIn("dates", self.notes)

    def test_sessions_named_by_several_columns(self):
        rows = [("pre", 0, 9), ("train", 0, 8), ("train", 10, 6), ("train", 2, 7), ("post", 0, 5)]
        pd.DataFrame(rows[::-1], columns=["phase", "n", "v"]).to_csv(self.dir / "t.csv")
        words = ["curve", "t.csv", "--value", "v", "--session"]
        got = self.frame(*words, "phase,n")
        self.assertEqual((list(got.step), list(got.threshold)), ([1, 2, 3, 4, 5], [9, 8, 7, 6, 5]))
        self.assertEqual(list(self.frame(*words, "phase,n", "--order", "train,post,pre").threshold), [8, 7, 6, 5, 9])
        self.frame(*words, "n")
        self.assertIn("--session 'phase,n' keeps them apart", self.notes)

    def test_flags_without_an_effect_are_warned_of(self):
        path = FAULTS / "folder-main.csv"
        for flag in ["--seed", "2"], ["--max-lapse", "0.2"], ["--last", "4"], ["--mean", "geometric"]:
            self.frame("fit", path, *TILT, *flag)
            self.assertIn(f"{flag[0]} has no effect", self.notes)
        self.frame("curve", path, "--response", "correct", "--bin", "10", "--beta", "2")
        self.assertIn("--beta has no effect", self.notes)
        self.frame("fit", path, *TILT, "--lapse", "free", "--max-lapse", "0.2", "--method", "bootstrap", "--seed", "2")
        self.assertNotIn("no effect", self.notes)

    def test_sessions_that_share_a_number_are_not_pooled(self):
        (self.dir / "t.csv").write_text("s,v\nday1_pre,10\nday1_post,8\nday2_pre,6\nday2_post,4\n")
        words = ["curve", "t.csv", "--value", "v", "--session", "s", "--table", "sessions"]
        self.refused(words, "'day1_p", "have the same number", "--order")
        got = self.frame(*words, "--order", "day1_pre,day1_post,day2_pre,day2_post")
        np.testing.assert_allclose(got.threshold, [10, 8, 6, 4])

    def test_counts_that_happen_to_be_the_sums_of_those_above_are_kept(self):
        (self.dir / "t.csv").write_text("x,k,n\n10,1,1\n9,1,1\n8,1,1\n7,3,3\n6,8,9\n5,6,10\n4,2,4\n")
        got = self.frame("fit", "t.csv", "--level", "x", "--correct", "k", "--total", "n")
        self.assertEqual(got.trials[0], 29)
        self.assertIn("t.csv:5: its counts are the sums", self.notes)

    def test_people_who_start_from_zero_are_in_the_paired_test(self):
        before, after = np.array([0, 0, 0.5, 0.8, 1]), np.array([1.2, 0.9, 0.4, 1.1, 1.3])
        rows = [(who, day, value) for day, values in ((1, before), (2, after)) for who, value in enumerate(values)]
        pd.DataFrame(rows, columns=["subject", "day", "dprime"]).to_csv(self.dir / "t.csv", index=False)
        got = self.frame(*"curve t.csv --value dprime --by subject --session day --table contrasts".split())
        self.assertEqual(got.n[0], 5)
        self.assertAlmostEqual(got.p[0], stats.ttest_rel(after, before).pvalue, 5)

    def test_a_slope_that_is_shared_across_days_is_not_forced_on_compared_groups(self):
        rows = [
            (group, day, x, round(200 * (1 - 0.5 * np.exp(-((x / 3) ** beta)))), 200)
            for group, beta in (("a", 1), ("b", 4))
            for day in (1, 2)
            for x in (1, 2, 3, 4, 6)
        ]
        pd.DataFrame(rows, columns=["g", "day", "x", "k", "n"]).to_csv(self.dir / "t.csv", index=False)
        words = "fit t.csv --level x --correct k --total n --sigmoid weibull --by day --compare g".split()
        apart, shared = self.frame(*words), self.frame(*words, "--share", "beta", "--across", "day")
        np.testing.assert_allclose(shared.p_same_threshold, apart.p_same_threshold)

    def test_a_turned_table_keeps_its_own_variable_set(self):
        trials = "level,1,2,3,4\ncorrect,0,1,1,1\n"
        (self.dir / "t.csv").write_text(f"set,4\n{trials}set,8\n{trials}")
        got = self.frame("fit", "t.csv", "--level", "level", "--response", "correct", "--by", "set")
        self.assertEqual(list(got.set), [4, 8])
