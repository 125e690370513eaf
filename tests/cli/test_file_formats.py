"""Workbooks, gzip, MAT-files and JSON give what the same trials give as plain text."""
import datetime
import gzip
import struct
import zipfile
import zlib

import numpy as np
import openpyxl
import pandas as pd
from scipy.io import savemat

from support.command import FAULTS, CommandTest

TRIALS = pd.read_csv(FAULTS / "folder-main.csv")[["tilt", "correct"]]
ROWS = TRIALS.values.tolist()
TILT = "--level tilt --response correct".split()


class Formats(CommandTest):
    def check(self, name, *words):
        got = self.frame("fit", name, *(words if "--level" in words else [*TILT, *words]))
        self.assertEqual(set(got.trials), {40})
        np.testing.assert_allclose(got.threshold, 5.955, atol=5e-4)
        return got

    def workbook(self, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(self.dir / "t.xlsx")
        return book

    def mat(self, *words, **variables):
        for compressed in False, True:
            savemat(self.dir / "t.mat", variables, do_compression=compressed)
            got = self.check("t.mat", *words)
        return got

    def test_gzip(self):
        text = TRIALS.to_csv(index=False, sep=";").encode("utf-16")
        packed = gzip.compress(text[:100]) + gzip.compress(text[100:])
        (self.dir / "t.csv.gz").write_bytes(packed)
        self.check("t.csv.gz")
        (self.dir / "t.csv.gz").write_bytes(packed[:-9])
        self.refused(["fit", "t.csv.gz", *TILT], "t.csv.gz", "cut short")

    def test_a_workbook_with_titles_booleans_and_numbers_as_text(self):
        rows = [[None, str(tilt) if i % 2 else tilt, bool(right), 'a "b",\nc'] for i, (tilt, right) in enumerate(ROWS)]
        self.workbook(notes=[["about"], ["nothing"]], data=[["My study"], [], [None, "Tilt", "Correct", "note"], *rows])
        self.check("t.xlsx")
        self.assertIn("t.xlsx[data]", self.notes)

    def test_sheets_are_listed_chosen_or_all_read(self):
        table = [["tilt", "correct"], *ROWS]
        self.workbook(anna=table, ben=table, notes=[["nothing"]])
        self.refused(["fit", "t.xlsx", *TILT], "--sheet", "'anna', 'ben', 'notes'")
        self.refused(["fit", "t.xlsx", *TILT, "--sheet", "carl"], "no sheet 'carl'", "'anna'")
        self.check("t.xlsx", "--sheet", "Ben")
        self.check("t.xlsx", "--sheet", "2")
        self.assertEqual(list(self.check("t.xlsx", "--sheet", "*", "--by", "sheet").sheet), ["anna", "ben"])

    def test_a_workbook_s_dates_merged_cells_and_formulas(self):
        days = [datetime.date(2026, 3, 2), datetime.date(2026, 2, 27)]
        book = self.workbook(data=[["who", "date", "v"], ["a", days[0], 1.125], [None, days[1], 2.5]])
        book["data"].merge_cells("A2:A3")
        book.save(self.dir / "t.xlsx")
        words = ["curve", "t.xlsx", "--value", "v", "--by", "who", "--session", "date"]
        got = self.frame(*words)
        self.assertEqual(got[["who", "date", "threshold"]].values.tolist(),
                         [["a", "2026-02-27", 2.5], ["a", "2026-03-02", 1.125]])
        book["data"]["C3"] = "=C2*2"
        book.save(self.dir / "t.xlsx")
        self.frame(*words)
        self.assertIn("formula", self.notes)

    def test_what_is_no_workbook_or_a_damaged_one(self):
        with zipfile.ZipFile(self.dir / "t.zip", "w") as archive:
            archive.writestr("t.csv", TRIALS.to_csv())
        self.refused(["fit", "t.zip", *TILT], "unpack it first")
        self.workbook(data=[["tilt", "correct"], *ROWS])
        (self.dir / "cut.xlsx").write_bytes((self.dir / "t.xlsx").read_bytes()[:-200])
        self.refused(["fit", "cut.xlsx", *TILT], "cut.xlsx", "damaged")

    def test_the_unpacked_size_is_limited(self):
        self.workbook(data=[["tilt", "correct"], *ROWS])
        data = bytearray((self.dir / "t.xlsx").read_bytes())
        entry = data.rindex(b"PK\1\2", 0, data.rindex(b"xl/worksheets/sheet1.xml"))
        struct.pack_into("<I", data, entry + 24, 3 << 30)
        (self.dir / "t.xlsx").write_bytes(data)
        self.refused(["fit", "t.xlsx", *TILT], "limit of 1024 MiB")
        packer = zlib.compressobj(9, wbits=31)
        (self.dir / "t.gz").write_bytes((packer.compress(b"0" * (1 << 24)) + packer.flush()) * 65)
        self.refused(["fit", "t.gz", *TILT], "limit of 1024 MiB")

    def test_a_matrix(self):
        by_number = ["--level", "1", "--response", "2"]
        self.mat(*by_number, data=TRIALS.to_numpy(float), subject="anna")
        self.mat(*by_number, "--trials-in", "columns", data=TRIALS.to_numpy(np.int16).T)
        self.refused(["fit", "t.mat", *by_number], "2 by 40", "--trials-in")
        self.mat(*by_number, "--variable", "b", a=np.eye(3), b=TRIALS.to_numpy(float))
        self.refused(["fit", "t.mat", *by_number], "--variable", "'a', 'b'")

    def test_vectors_loose_or_in_structs(self):
        vectors = {"tilt": TRIALS.tilt.to_numpy(np.float32), "correct": TRIALS.correct.to_numpy(bool)[:, None]}
        self.mat(**vectors)
        self.mat(data={**vectors, "gamma": np.arange(256)}, screen={"rect": [0, 0, 800, 600]})
        self.assertEqual(self.mat("--by", "who", study={"who": "Åsa", "results": vectors}).who.item(), "Åsa")
        savemat(self.dir / "t.mat", {"data": {**vectors, "correct": vectors["correct"][:30]}})
        self.refused(["fit", "t.mat", *TILT], "differ in length")

    def test_a_struct_array_of_trials_or_of_blocks(self):
        trials = np.array([(tilt, "right" if right else "wrong") for tilt, right in ROWS] + [(9, np.zeros((0, 0)))],
                          dtype=[("tilt", object), ("key", object)])
        self.mat("--level", "tilt", "--response", "key", "--yes", "right", trial=trials)
        blocks = np.empty(2, dtype=[("tilt", object), ("correct", object)])
        blocks[0] = blocks[1] = (TRIALS.tilt.to_numpy(), TRIALS.correct.to_numpy())
        self.assertEqual(list(self.mat("--by", "element", block=blocks).element), [1, 2])

    def test_quest_s_padding_is_not_trials(self):
        quest = {"intensity": np.pad(TRIALS.tilt, (0, 60)), "response": np.pad(TRIALS.correct, (0, 60)),
                 "trialCount": 40, "pdf": np.ones(501)}
        self.mat("--level", "intensity", "--response", "response", q=quest)
        self.mat("--level", "q.intensity", "--response", "q.response", "--by", "element", stair=[{"q": quest}] * 2)

    def test_zeros_that_were_never_filled_are_no_trials(self):
        padded = np.pad(TRIALS.to_numpy(float), ((0, 20), (0, 0)))
        self.mat("--level", "1", "--response", "2", data=padded)
        self.mat(tilt=padded[:, 0], correct=padded[:, 1], who="anna")
        self.assertIn("20 trials at the end hold only zeros", self.notes)
        by_block = [column.reshape(3, 20).T for column in padded.T]
        self.mat(tilt=by_block[0], correct=by_block[1])
        savemat(self.dir / "t.mat", {"tilt": np.resize(TRIALS.tilt, 60), "correct": padded[:, 1]})
        self.frame("fit", "t.mat", *TILT)
        self.assertRegex(self.notes, "the last 2[0-9] responses are all 0")

    def test_other_layouts_of_labs(self):
        tilt, correct = TRIALS.to_numpy(float).T
        keys = "".join("nj"[int(right)] for right in correct)
        self.mat("--level", "tilt", "--response", "key", "--answer", "side", tilt=tilt, key=keys, side="j" * 40)
        self.mat("--level", "stim.tilt", "--response", "resp.ok", r={"stim": {"tilt": tilt}, "resp": {"ok": correct}})
        self.mat("--by", "column", d={"tilt": np.c_[tilt, tilt], "correct": np.c_[correct, correct]})
        self.mat("--by", "day", block=[{"day": day, "trial": TRIALS.to_dict("records")} for day in (1, 2)])
        self.mat("--level", "m_1", "--response", "m_2", "--by", "element", U=[{"m": TRIALS.to_numpy()}] * 2)
        cells = np.empty(2, object)
        cells[0] = cells[1] = TRIALS.to_numpy()
        self.mat("--level", "1", "--response", "2", "--by", "3", runs=cells)

    def test_octave_s_text_format(self):
        head = "# Created by Octave 7.3.0, today\n# name: M\n# type: matrix\n# rows: 40\n# columns: 3\n"
        (self.dir / "t.mat").write_text(head + "".join(f" 1 {tilt} {right}\n" for tilt, right in ROWS))
        self.check("t.mat", "--level", "2", "--response", "3")
        (self.dir / "t.mat").write_text(head + "# name: N\n")
        self.refused(["fit", "t.mat", *TILT], "save -v7")

    def test_summary_rows_are_not_data(self):
        self.workbook(data=[["who", "rt", "tilt", "correct"], *(["a", 1, *row] for row in ROWS), ["Mean", None, 4, 1]])
        self.check("t.xlsx")
        self.assertIn("1 row of totals or means passed over", self.notes)
        counts = TRIALS.groupby("tilt").correct.agg(["sum", "size"]).reset_index()
        self.workbook(data=[["tilt", "k", "n"], *counts.values.tolist(), [], counts.sum().tolist()])
        self.check("t.xlsx", "--level", "tilt", "--correct", "k", "--total", "n")
        self.assertIn("the sums of the rows above", self.notes)
        self.workbook(data=[["task", "tilt", "correct"], *([task, *row] for task in ("max", "mean") for row in ROWS)])
        self.assertEqual(list(self.check("t.xlsx", "--by", "task").task), ["max", "mean"])

    def test_a_copy_in_another_format_is_noticed(self):
        self.workbook(data=[["tilt", "correct"], *ROWS])
        self.frame("fit", "t.xlsx", FAULTS / "folder-main.csv", *TILT)
        self.assertIn("has the same trials as t.xlsx", self.notes)

    def test_a_mat_file_that_is_cut_short(self):
        self.mat(tilt=TRIALS.tilt.to_numpy(), correct=TRIALS.correct.to_numpy())
        (self.dir / "t.mat").write_bytes((self.dir / "t.mat").read_bytes()[:-10])
        self.refused(["fit", "t.mat", *TILT], "t.mat", "cut short")

    def test_json_is_read_or_refused_with_its_record(self):
        text = TRIALS.to_json(orient="records", indent=1)
        (self.dir / "t.json").write_text(text)
        self.check("t.json")
        (self.dir / "t.json").write_text(text.replace(":", "=", 1))
        self.refused(["fit", "t.json", *TILT], "t.json: record 1")

    def test_a_stored_number_among_text_with_commas_is_no_thousand(self):
        rows = [[level, int(i % 7 > k % 4)] for i in range(14) for k, level in enumerate((1.875, 1.125, "0,75", "0,5"))]
        self.workbook(data=[["tilt", "correct"], *rows])
        self.refused(["fit", "t.xlsx", *TILT], "decimal mark")
        self.assertLess(self.frame("fit", "t.xlsx", *TILT, "--decimal", "comma").threshold[0], 2)
