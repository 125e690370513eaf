"""Over small random designs: changes that must change no number, and a report that pandas can recompute."""
import copy
import html
import os
import random
import re

import numpy as np
import pandas as pd
import yaml
from scipy import stats

from support.command import QUICK, CommandTest
from support.designs import random_design, random_test

DESIGNS = int(os.environ.get("PERCEPT_DESIGNS", 2 if QUICK else 8))
TABLES = ("observers", "summary", "findings", "statistics")


class Properties(CommandTest):
    def designs(self):
        for seed in range(DESIGNS):
            rng = random.Random(seed)
            yield random_design(rng), rng

    def results(self, design):
        self.run_design(design)
        return {name: self.table(name) for name in TABLES}


class Invariance(Properties):
    def test_spelling_out_defaults_and_moving_settings_change_nothing(self):
        for design, _ in self.designs():
            expected = self.results(design)
            spelt = yaml.safe_load((self.dir / "run/experiment.yaml").read_text())
            for test in spelt["tests"].values():
                test["conditions"] = test["conditions"] or list(design["conditions"])
                test["phases"] = list(design["phases"])
                test["levels"] = test["levels"] or design["stimulus"]["levels"]
            self.assertEqual(self.results(spelt), expected, design)
            moved = copy.deepcopy(design)
            noise = moved["stimulus"].pop("noise")
            for settings in moved["conditions"].values():
                settings.setdefault("noise", noise)
                settings["network"] = 1
            self.assertEqual(self.results(moved), expected, design)

    def test_adding_a_test_changes_no_other_number(self):
        def numbers(rows, *unwanted):
            kept = [row for row in rows if row.get("test") != "added"]
            return [{key: value for key, value in row.items() if key not in unwanted} for row in kept]

        for design, rng in self.designs():
            expected, added = self.results(design), {"added": random_test(rng)}
            after = self.results({**design, "tests": {**design["tests"], **added}})
            for name in TABLES:
                self.assertEqual(numbers(after[name], "note"), numbers(expected[name], "note"), design)
            # In front, it becomes the test that formulas take if they name none, and the findings say so.
            before = self.results({**design, "tests": {**added, **design["tests"]}})
            recorded = [
                [row for row in numbers(results["observers"], "condition") if row["test"]]
                for results in (before, expected)
            ]
            self.assertEqual(*recorded, design)
            self.assertEqual(before["statistics"], expected["statistics"])
            for row, old in zip(before["findings"], expected["findings"], strict=True):
                self.assertTrue(row["measured"] == old["measured"] or "'added'" in row["note"], (row, design))

    def test_names_change_nothing_but_the_streams(self):
        """The renamed run's numbers are replaced by the first's, so that all that follows must be equal."""
        names = {"c0": "in f0 noise", "c1": "1.0", "c2": "1", "p0": "step one", "p1": "mean", "t0": "threshold"}
        names.update(t1="t0", f0="no", f1="e")
        pattern = re.compile(r"\b[cptf][0-2]\b")
        for design, _ in self.designs():
            expected = self.results(design)
            renamed = pattern.sub(
                lambda found: names[found[0]], yaml.safe_dump(design, sort_keys=False, default_style='"')
            )
            found = self.results(renamed)
            for name in TABLES:
                self.assertEqual(len(found[name]), len(expected[name]), (name, design))
            rows = pd.read_csv(self.dir / "run/observers.csv", dtype=str, keep_default_na=False)
            rows["value"] = [row["value"] for row in expected["observers"]]
            rows.to_csv(self.dir / "run/observers.csv", index=False)
            self.percept("report", "run")
            (self.dir / "run/observers.csv").unlink()
            for name, columns in (("findings", ["measured", "holds"]), ("statistics", ["statistic", "p", "p_rank"])):
                self.assertEqual(
                    *([[row[c] for c in columns] for row in rows] for rows in (self.table(name), expected[name])),
                    design,
                )


def html_tables(page):
    for table in re.findall(r"<table>(.*?)</table>", page, re.S):
        header, *rows = ([*map(html.unescape, re.findall(r">([^<]*)</t[dh]>", row))] for row in table.split("\n")[1:-1])
        yield [dict(zip(header, row, strict=True)) for row in rows]


class Recomputed(Properties):
    def assert_shown(self, text, *values):
        """Each number in the text is its value, rounded as shown. An error of 0 is not shown."""
        shown = re.findall(r"-?[\d.]+(?:e[-+]\d+)?", text.split("(")[0])
        values = [value for i, value in enumerate(values) if np.isfinite(value) and (i == 0 or value > 1e-9)]
        self.assertEqual(len(shown), len(values), (text, values))
        for number, value in zip(shown, values):
            digits, _, power = number.partition("e")
            unit = 10.0 ** (int(power or 0) - len(digits.partition(".")[2]))
            self.assertLessEqual(abs(float(number) - value), 0.501 * unit + 1e-7, (text, values))

    def assert_estimate(self, text, values):
        self.assert_shown(text, values.mean(), values.sem())

    def series(self, row, measure):
        """The rows of observers.csv that a row of the report is about, up to the end of its phase."""
        rows = self.rows[self.rows.measure == measure]
        for factor in self.design["factors"]:
            rows = rows[rows[factor] == row[factor]]
        if measure == "ratio":
            return rows
        condition, _, test = row["condition"].partition("/")
        rows = rows[(rows.plain == condition) & (rows.phase <= row["phase"])]
        return rows[rows.test == (test or self.first_test(condition, measure))]

    def first_test(self, condition, measure):
        return self.rows[(self.rows.plain == condition) & (self.rows.measure == measure)].test.min()

    @staticmethod
    def at(rows, end=max):
        rows = rows[rows.phase == end(rows.phase)]
        return rows[rows.step == end(rows.step)].value

    def check_threshold_row(self, row):
        thresholds = self.series(row, "threshold")
        test = {**row, "condition": f"{thresholds.plain.iloc[0]}/{thresholds.test.iloc[0]}"}
        self.assert_estimate(row["after"], self.at(thresholds))
        self.assert_shown(row["in range"], 100 * self.at(self.series(test, "in_range")).mean())
        self.assert_shown(row["accuracy"], self.at(self.series(test, "accuracy")).mean())
        if row.get("before"):
            before, after = self.at(thresholds, min).to_numpy(), self.at(thresholds).to_numpy()
            improvement = pd.Series(100 * (before - after) / before)
            self.assert_estimate(row["before"], pd.Series(before))
            self.assert_estimate(row["improvement %"], improvement)
            self.assert_shown(row["median %"], improvement.median())

    def check_median_row(self, row):
        values = self.at(self.series(row, row.get("measure", "improvement")))
        self.assert_estimate(row["mean"], values)
        self.assert_shown(row["median"], values.median())
        self.assertEqual(int(row["undefined"]), values.isna().sum())
        slack = 0.005 * values.abs().max()
        self.assertTrue(values.min() - slack <= float(row["95 % low"]) <= values.median() + slack, row)
        self.assertTrue(values.median() - slack <= float(row["95 % high"]) <= values.max() + slack, row)

    def check_finding(self, row):
        """The formulas are those of support/designs.py."""
        number, *levels = re.findall(r"^\d+|(?<=\[)[^]]*", row["finding"])
        rows = self.rows
        for factor, level in (text.split(" = ") for text in levels):
            rows = rows[rows[factor] == level]
        groups = [*self.design["factors"], "observer"]
        observers = [name for name in groups if not self.design["factors"].get(name, {}).get("paired")]
        own = rows[(rows.measure == self.design["findings"][0]["measured"]) & (rows.test == "t0")]
        first, last = (
            own.loc[self.at(part).index].pivot_table("value", groups, "plain") for part in (own[own.phase == "p0"], own)
        )
        noises = {name: settings.get("noise", 0.8) for name, settings in self.design["conditions"].items()}

        def each(values):
            return values.groupby(observers).mean()

        expected = [
            each(last.mean(axis=1)),
            each(first.c0),
            each(last[[name for name in noises if noises[name] == noises["c1"]]].mean(axis=1)),
            pd.Series([each((last.c0 + last.c1) / 2 / last.c0).median()]),
            pd.Series([stats.ttest_rel(each(last.c0), each(last.c1)).pvalue]),
            each(last.c1 / last.mean(axis=1)),
        ][int(number)]
        self.assert_estimate(row["measured"], expected)
        if abs(expected.mean() - 0.7) > 1e-9:
            self.assertEqual("yes" in row["holds"], expected.mean() > 0.7)
        self.by_condition = each(last) if not levels else None

    def check_statistic(self, row):
        if row["levels"] != "all" and self.by_condition is not None:
            test = stats.ttest_rel(*(self.by_condition[name] for name in row["levels"].split(" v ")))
            self.assert_shown(row["statistic"], test.statistic)
            self.assert_shown(row["p"], test.pvalue)

    def check_endpoint_row(self, row):
        for measure in ("accuracy", "steps_to_goal"):
            if row.get(measure):
                self.assert_estimate(row[measure], self.at(self.series(row, measure)))

    def test_the_reports_numbers_follow_from_observers_csv(self):
        checks = {
            "holds": self.check_finding,
            "in range": self.check_threshold_row,
            "undefined": self.check_median_row,
            "comparison": self.check_statistic,
            "phase": self.check_endpoint_row,
        }
        for self.design, _ in self.designs():
            self.run_design(self.design)
            self.rows = pd.read_csv(self.dir / "run/observers.csv", dtype={"f0": str, "f1": str})
            self.rows["plain"] = self.rows.condition.str.split("/").str[0]
            shown = list(html_tables((self.dir / "run/report.html").read_text()))
            self.assertGreaterEqual(len(shown), 4)
            for rows in shown:
                for row in rows:
                    with self.subTest(design=self.design, row=row):
                        next(check for column, check in checks.items() if column in row)(row)
            keys = [*self.design["factors"], "phase", "step", "condition", "measure"]
            summary = pd.read_csv(self.dir / "run/summary.csv", dtype={"f0": str, "f1": str}).set_index(keys)
            recomputed = self.rows.groupby(keys).value.agg(["mean", "std", "count"]).loc[summary.index]
            np.testing.assert_allclose(summary[["mean", "sd", "n"]], recomputed, rtol=1e-6, atol=1e-6)
