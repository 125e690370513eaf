"""percept fit on files in the forms that experiment software writes."""
import csv
import io
import json
import math

from support.command import CommandTest, read_csv

# A logistic through 1 of 4 at level 0.5 and 3 of 4 at 1.5 has its midpoint at 1.
TRIALS = [(0.5, 1), (0.5, 0), (0.5, 0), (0.5, 0), (1.5, 1), (1.5, 1), (1.5, 1), (1.5, 0)]
SIGNED = "--sigmoid logistic --guess 0 --criterion 0.5".split()
COUNTS = "--level x --correct k --total n".split()
GOOD = "".join(f"{{0}},{x},{k},40\n" for x, k in ((1, 21), (2, 23), (3, 27), (4, 34), (6, 37), (8, 39)))


def lines(pattern, yes="1", no="0"):
    return "".join(pattern.format(i=i + 1, x=x, comma=str(x).replace(".", ","), r=yes if r else no)
                   for i, (x, r) in enumerate(TRIALS))


class FitTest(CommandTest):
    def write(self, text, name="t.csv", encoding="utf-8"):
        (self.dir / name).write_bytes(text.encode(encoding))
        return name

    def fit(self, *words, **options):
        done = self.percept("fit", *words, "--format", "csv", **options)
        self.notes = done.stderr
        return list(csv.DictReader(io.StringIO(done.stdout)))

    def check(self, text, words, encoding="utf-8"):
        got, = self.fit(self.write(text, encoding=encoding), *words.split(), *SIGNED)
        self.assertEqual(got["trials"], "8")
        self.assertAlmostEqual(float(got["threshold"]), 1, 6)
        self.assertAlmostEqual(float(got["beta"]), 2 * math.log(3), 5)

    def test_psychopy(self):
        text = ("x,corrAns,key_resp.keys,key_resp.corr,text,\r\n,,space,,\"Ready,\r\nset\",\r\n"
                + lines("{x},left,{r},,\r\n", "['left'],1.0", "['right'],0.0") + "0.5,left,None,--,,\r\n")
        for words in ("key_resp.corr", "key_resp.keys --yes left", "key_resp.keys --answer corrAns"):
            self.check(text, "--level x --response " + words, "utf-8-sig")
            self.assertIn("used 8 of 10 rows", self.notes)
        self.assertIn("left out 1 row with no value in 'key_resp.keys', first at t.csv:12: 'None' (1)", self.notes)

    def test_jspsych(self):
        self.check('"task","x","correct"\n"practice","9","true"\n"test","1","null"\n'
                   + lines('"test","{x}","{r}"\n', "true", "false"), "--level x --response correct --where task=test")
        self.assertIn("left out 1 row not matching 'task=test', first at t.csv:2: 'practice' (1)", self.notes)
        records = [{"stimulus": "<p>Hi</p>", "response": {"Q0": "a"}}]
        records += [{"x": x, "response": ".,"[r]} for x, r in TRIALS]
        self.check(json.dumps(records, indent=1), "--level x --response response --yes ,")

    def test_other_programs(self):
        named = "--level x --response ok"
        self.check("Zone Type,x,OK\nfixation,1,0\n" + lines("response_keyboard,{x},{r}\n") + "END OF FILE\n",
                   named + " --where zone_type=response_keyboard")
        self.check("C:\\study\\all.emrg2\r\nSubject\tx\tok\r\n1\tNULL\t?\r\n" + lines("1\t{x}\t{r}\r\n"), named,
                   "utf-16")
        self.check('"x" "ok"\n' + lines('"{i}" {x} {r}\n', "TRUE", "FALSE") + '"9" 1 NA\n', named)
        self.check('"";"x";"ok"\n' + lines('"{i}";{comma};{r}\n', '"yes"', '"No"'), named)
        self.check(lines("   {x:.7e}   {r}.0000000e+00\n") + "   1.0e+00   NaN\n", "--level 1 --response 2")
        self.check("Größe;;\r\n;;\r\nx;ok;\r\nGrad;;\r\n" + lines("{comma};{r};\r\n", "WAHR", "FALSCH")
                   + "Summe;4;\r\n", named, "cp1252")

    def test_counts_and_standard_input(self):
        text = "x,k,m,n,p\n0.5,1,3,4.0,0.25\n1.5,3,1,4,75%\n2,0,0,0,0\n"
        for words in ("--correct k --total n", "--correct k --incorrect m", "--proportion p --total n"):
            self.check(text, "--level x " + words)
        self.assertEqual(self.fit("-", *COUNTS, *SIGNED, input=text)[0]["threshold"], "1")

    def test_selecting_rows(self):
        text = "x,ok,rt,day\n" + lines("{x},{r},0.4,{i}.0\n") + "9,0,0.1,1\n9,0,slow,1\n9,-1,1,1\n9,0,1,9\n"
        self.check(text, "--level x --response ok --where rt>=0.2 --where day!=9 --missing -1")
        rows = self.fit("t.csv", "--level=x", "--response=ok", "--missing=-1", "--by=day",
                        "--where=day=1", "--where=day=2")
        self.assertEqual([(row["day"], row["trials"]) for row in rows], [("1", "3"), ("2", "1")])

    def test_many_files(self):
        files = [self.write("g,x,k,n\n" + GOOD.format("Pre"), "s10.csv"), self.write("", "empty.csv"),
                 self.write("N;K;X;G\n40;30;3;pre\n", "s2.csv"), self.write("consent,g\nyes,pre\n", "quit.csv")]
        self.assertEqual(self.fit(*files, *COUNTS)[0]["trials"], "280")
        self.assertIn("abandoned run: quit.csv:1: no column 'x'", self.notes)
        self.assertEqual([row["file"] for row in self.fit(*files, *COUNTS, "--by", "file")], ["s2.csv", "s10.csv"])
        self.fit(*files, *COUNTS, "--by", "g")
        self.assertIn("are spelt differently", self.notes)
        self.refused(["fit", "s2.csv", "./s2.csv", *COUNTS], "the same file")
        self.refused(["fit", "s2.csv", self.write("x,k\n" + "1,1\n" * 9), *COUNTS], "t.csv:1: no column 'n'")

    def test_spellings_of_a_label(self):
        labels = "0.5 0,50 5.0E-01 2 2.0 ２.0 02 1.1 1.10".split()
        self.write("g;x;k;n\n" + "".join(f"{label};1;1;1\n" for label in labels))
        self.assertEqual({row["g"]: row["trials"] for row in self.fit("t.csv", *COUNTS, "--by", "g")},
                         {"0.5": "3", "2": "3", "02": "1", "1.1": "1", "1.10": "1"})
        self.assertIn("'1.1' and '1.10' in 'g' are spelt differently", self.notes)

    def test_one_bad_group_does_not_stop_the_rest(self):
        self.write("g,x,k,n\n" + GOOD.format("good") + "low,1,22,40\nlow,2,25,40\nlow,3,29,40\n"
                   "minus,-1,2,4\none,1,3,4\n")
        rows = self.fit("t.csv", *COUNTS, "--by", "g", "--sigmoid", "weibull")
        self.assertEqual([(row["status"], bool(row["threshold"])) for row in rows],
                         [("ok", True), ("extrapolated", True)] + 2 * [("not identifiable", False)])
        self.assertIn("cannot take the level -1", rows[2]["note"])
        self.assertIn("1 - exp(-(x / alpha)^beta)", self.notes)

    def test_a_signed_task_with_the_default_guess_is_pointed_out(self):
        self.write("x,k,n\n-2,0,20\n-1,4,20\n0,10,20\n1,16,20\n2,20,20\n")
        for method in ("profile", "bayes"):
            self.assertIn("set --guess", self.fit("t.csv", *COUNTS, "--method", method)[0]["note"])
        got, = self.fit("t.csv", *COUNTS, "--guess", "0")
        self.assertEqual(got["note"], "")

    def test_proportions_may_be_fractions_or_percentages(self):
        self.write("g,x,k,n\n" + GOOD.format("a"))
        plain, *others = (self.fit("t.csv", *COUNTS, "--criterion", share) for share in ("0.75", "3/4", "75%"))
        self.assertEqual(others, [plain, plain])

    def test_bad_input_names_its_cause(self):
        for text, words, phrase in (("x,k,n\n1,5,4\n", COUNTS, "t.csv:2: 5 correct is more than the total of 4"),
                                    ("x,k,n\n1,0.5,4\n", COUNTS, "use --proportion"),
                                    ("x,k,n\n1,1,4\n1.2.3,1,4\n", COUNTS, "t.csv:3: '1.2.3'"),
                                    ("x,k,n\n", COUNTS, "no row holds a trial"),
                                    ("x,r\n1,1\n2,2\n", ["--level=x", "--response=r"], "t.csv:3: the response '2'"),
                                    ("x,r\n1,f\n2,j\n", ["--level=x", "--response=r", "--yes=k"], "'f' (1), 'j' (1)"),
                                    ("x,r\n1,1\n", ["--level=x", "--correct=r"], "one trial, use --response"),
                                    ("x,r\n1,1\n", ["--level=x"], "either --response"),
                                    ("x,k,n\n1,1,2\n", [*COUNTS, "--criterion=0.4"], "between the curve's asymptotes"),
                                    ("x,k,n\n1,1,2\n", [*COUNTS, "--criterion=80"], "proportion from 0 to 1")):
            self.refused(["fit", self.write(text), *words], phrase)

    def test_results_do_not_depend_on_threads(self):
        self.write("g,x,k,n\n" + "".join(GOOD.format(name) for name in "abcd"))
        one, many = (self.fit("t.csv", *COUNTS, "--by=g", "--method=bootstrap", "--resamples=200", "--threads", threads)
                     for threads in (1, 3))
        self.assertEqual(one, many)

    def test_out_keeps_text_as_text_and_overwrites_nothing(self):
        self.write("width,x,k,n\n" + GOOD.format("=1+1") + GOOD.format("<script>"))
        words = ["fit", "t.csv", *COUNTS, "--compare", "width", "--sigmoid", "weibull", "--out", "out"]
        self.assertIn("Likelihood-ratio tests", self.percept(*words).stdout)
        self.assertEqual([row["group_width"] for row in read_csv(self.dir / "out/fits.csv")], ["<script>", "'=1+1"])
        self.assertEqual({row["p"] for row in read_csv(self.dir / "out/comparisons.csv")}, {"1"})
        report = (self.dir / "out/report.html").read_text()
        self.assertIn("1 - exp(-(x / alpha)^beta)", report)
        self.assertNotIn("<script>", report)
        self.assertTrue((self.dir / "out/figures/curves.png").exists())
        self.refused(words, "is not empty")
