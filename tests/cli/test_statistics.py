"""statistics.csv and the formulas' tests, against SciPy and statsmodels, and under the null hypothesis."""
import itertools

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.stats.anova import AnovaRM
from statsmodels.stats.multitest import multipletests

from support.command import FAULTS, CommandTest, full_size, small_design

CONDITIONS = {"a": {}, "b": {"noise": 1.3}, "c": {"noise": 2}}
BETWEEN = {"key": "readout.supervised.rate", "values": [0.001, 0.002, 0.004]}
WITHIN = {"key": "distance", "values": [1.3, 1.5, 1.8], "paired": True}


def exact_p(samples, statistic, kind):
    return stats.permutation_test(samples, statistic, permutation_type=kind, n_resamples=np.inf).pvalue


def greenhouse_geisser(wide):
    centring = np.eye(wide.shape[1]) - 1 / wide.shape[1]
    covariance = centring @ np.cov(wide.T) @ centring
    return np.trace(covariance) ** 2 / ((wide.shape[1] - 1) * np.sum(covariance**2))


class AgainstOtherPrograms(CommandTest):
    def observers(self, facet, **wanted):
        """Each observer's mean at the last step: a row for each observer and a column for each level."""
        rows = pd.read_csv(self.dir / "run/observers.csv", dtype={"rate": str, "distance": str})
        rows = rows[(rows.measure == "accuracy") & (rows.step == 2)]
        for column, value in wanted.items():
            rows = rows[rows[column] == value]
        return rows.pivot_table("value", ["observer"] if facet == "rate" else ["rate", "observer"], facet)

    def assert_row(self, row, **expected):
        for column, value in expected.items():
            self.assertAlmostEqual(float(row[column]) / value if value else float(row[column]) + 1, 1, 4, (column, row))

    def check_pairs(self, rows, wide, paired):
        for row, (a, b) in zip(rows, itertools.combinations(wide.columns, 2), strict=True):
            x, y = wide[a].to_numpy(), wide[b].to_numpy()
            self.assertEqual((row["levels"], row["test"]), (f"{a} v {b}", "paired t" if paired else "Welch t"))
            if paired:
                test, gaps = stats.ttest_rel(x, y), np.round(x - y, 7)
                self.assert_row(row, df=len(x) - 1, effect=gaps.mean() / gaps.std(ddof=1))
                signed = (np.sign(gaps) * stats.rankdata(np.abs(gaps)) - np.sign(gaps) * np.sum(gaps == 0),)
                rank_p = exact_p(signed, np.sum, "samples")
            else:
                test, parts = stats.ttest_ind(x, y, equal_var=False), np.array([stats.sem(x), stats.sem(y)]) ** 2
                self.assert_row(
                    row,
                    df=parts.sum() ** 2 / (parts**2).sum() * (len(x) - 1),
                    effect=(x.mean() - y.mean()) / np.sqrt((x.var(ddof=1) + y.var(ddof=1)) / 2),
                )
                ranks = np.split(stats.rankdata(np.round([*x, *y], 7)), 2)
                rank_p = exact_p(ranks, lambda first, _: first.sum(), "independent")
            self.assert_row(row, statistic=test.statistic, p=test.pvalue, p_rank=rank_p)
        for row, p in zip(rows, multipletests([float(row["p"]) for row in rows], method="holm")[1]):
            self.assert_row(row, p_holm=p)

    def check_repeated(self, rows, wide):
        long = wide.reset_index(drop=True).rename_axis("subject").rename_axis("level", axis=1).stack()
        f, df, df2, p = AnovaRM(long.rename("y").reset_index(), "y", "subject", ["level"]).fit().anova_table.iloc[0]
        epsilon = greenhouse_geisser(wide.to_numpy())
        self.assertEqual(rows[0]["test"], "repeated-measures ANOVA F")
        self.assert_row(rows[0], statistic=f, df=df, df2=df2, p=p, effect=f * df / (f * df + df2))
        self.assert_row(rows[0], p_gg=stats.f.sf(f, epsilon * df, epsilon * df2))
        self.check_pairs(rows[1:], wide, True)
        return p

    def test_every_kind_of_row(self):
        formulas = [
            "anova(accuracy, rate)",
            "anova(accuracy, distance)",
            "anova(accuracy[distance=1.5], condition)",
            "t_test(accuracy[a], accuracy[b])",
            "welch(accuracy[a], accuracy[b])",
        ]
        self.run_design(
            small_design(
                conditions=CONDITIONS,
                factors={"rate": BETWEEN, "distance": WITHIN},
                comparisons={
                    "between": {"measure": "accuracy", "across": "rate"},
                    "within": {"measure": "accuracy", "across": "distance"},
                    "conditions": {"measure": "accuracy[distance=1.5]"},
                },
                findings=[{"finding": text, "measured": text, "holds": "measured < 0.05"} for text in formulas],
            )
        )
        rows = self.table("statistics")
        wide = self.observers("rate")
        anova = stats.f_oneway(*wide.T.to_numpy())
        self.assert_row(rows[0], statistic=anova.statistic, df=2, df2=9, p=anova.pvalue)
        self.assert_row(rows[0], effect=2 * anova.statistic / (2 * anova.statistic + 9))
        self.check_pairs(rows[1:4], wide, False)
        pooled = self.observers("condition")
        expected = [
            anova.pvalue,
            self.check_repeated(rows[4:8], self.observers("distance")),
            self.check_repeated(rows[8:], self.observers("condition", distance="1.5")),
            stats.ttest_rel(pooled.a, pooled.b).pvalue,
            stats.ttest_ind(pooled.a, pooled.b, equal_var=False).pvalue,
        ]
        for row, p in zip(self.table("findings"), expected, strict=True):
            self.assert_row(row, measured=p)

    def test_large_rank_tests_have_the_usual_corrections(self):
        self.run_design(small_design(observers=60, factors={"rate": BETWEEN}))
        wide = self.observers("rate").round(7)
        self.assert_row(self.table("statistics")[1], p_rank=stats.mannwhitneyu(wide["0.001"], wide["0.002"]).pvalue)

    def test_an_observers_conditions_count_once(self):
        self.run_design(FAULTS / "identical-groups.yaml")
        self.assertLessEqual(float(self.table("statistics")[0]["df"]), 38)

    def test_many_levels_get_statistics_or_a_word(self):
        self.run_design(small_design(), "--vary", "noise=1..2.6:0.1")
        self.assertEqual(len(self.table("statistics")), 1 + 17 * 16 // 2)
        warned = self.run_design(small_design(), "--vary", "noise=1..2.8:0.01").stderr
        self.assertEqual([row["df"] for row in self.table("statistics")], ["180"])
        self.assertIn("no tests of pairs", warned)

    def test_steps_to_a_goal_are_the_first_that_reach_it(self):
        tests = {"acc": {"method": "accuracy", "goal": 0.72, "at": [0]}}
        self.run_design(small_design(observers=30, phases={"t": {"sessions": 6, "batches": 6}}, tests=tests))
        rows = pd.read_csv(self.dir / "run/observers.csv")
        reached = rows[(rows.measure == "accuracy") & (rows.value >= 0.72)].groupby("observer").step.min()
        recorded = rows[rows.measure == "steps_to_goal"].set_index("observer").value
        self.assertEqual(recorded.dropna().to_dict(), reached.to_dict())
        self.assertTrue(recorded.isna().any() and reached.nunique() > 2)


@full_size
class UnderTheNull(CommandTest):
    """Each level of `repeat` has random streams of its own, as another seed would."""

    def rejections(self, factor, formulas):
        rejected = {text: [] for text in formulas}
        for seed in (1, 2, 3):
            self.run_design(
                small_design(
                    seed=seed,
                    observers=12,
                    conditions={"a": {}, "b": {}, "c": {}},
                    phases={"t": {"sessions": 1, "batches": 3}},
                    tests={"acc": {"method": "accuracy", "trials": 10}},
                    factors={"repeat": {"separate": True, "levels": {i: {} for i in range(500)}}, "g": factor},
                    comparisons={"none": {"measure": "accuracy[repeat=0]"}},
                    findings=[{"finding": text, "measured": text, "holds": "measured < 0.05"} for text in formulas],
                )
            )
            for row in self.table("findings"):
                rejected[row["finding"].split(" [repeat")[0]].append({"yes": 1, "no": 0}[row["holds"]])
        for text, verdicts in rejected.items():
            self.assertTrue(0.03 <= np.mean(verdicts) <= 0.07, (text, np.mean(verdicts)))

    def test_independent_groups_and_their_conditions(self):
        self.rejections(
            {"levels": {"x": {}, "y": {}, "z": {}}},
            [
                "t_test(accuracy[g=x], accuracy[g=y])",
                "t_test(accuracy[g=x] - accuracy[g=y])",
                "rank_sum(accuracy[g=x], accuracy[g=y])",
                "anova(accuracy, g)",
                "t_test(accuracy[a], accuracy[b])",
                "t_test(accuracy[a, b] - accuracy[c])",
                "rank_sum(accuracy[a], accuracy[b])",
                "signed_rank(accuracy[a] - accuracy[c])",
                "anova(accuracy, condition)",
            ],
        )

    def test_paired_groups(self):
        """The levels train on conditions that are alike, but draw their noise in another order."""
        levels = {name: {"phases.t.pool": pool} for name, pool in (("x", 600), ("y", 603), ("z", 606))}
        self.rejections(
            {"paired": True, "levels": levels},
            ["t_test(accuracy[g=x], accuracy[g=y])", "anova(accuracy, g)", "t_test(accuracy[a], accuracy[b])"],
        )
