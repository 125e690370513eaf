#!/usr/bin/python3
"""Regenerates the manual's measured tables, its figures and its page of keys, from runs under runs/docs.

A page asks for a table with a line `<!-- KIND ARGUMENT -->`, and everything up to `<!-- end -->` is replaced. A figure
docs/figures/RUN.NAME.png that a page shows is copied from that run. With --speed, only the benchmarks' table is
renewed. With --keep, runs that are already there are used again. If pages are named, only those are renewed.
"""
import csv
import functools
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Callable, Iterable

ROOT = Path(__file__).resolve().parents[1]
PERCEPT = ROOT / "build" / "percept"
RUNS = ROOT / "runs" / "docs"
CONTROLS = {"as published": "gain.rate=x1", "η × 10": "gain.rate=x10", "Adam's rate / 10": "cnn.rate=x0.1"}
BENCHMARKS = (
    "dual_learning",
    "trial_loop",
    "reweighting",
    "categorical_perception",
    "passive_exposure",
    "fit",
    "stimuli",
    "from_python",
    "score",
)


def percept(*words: object) -> str:
    return subprocess.run([PERCEPT, *map(str, words)], check=True, stdout=subprocess.PIPE, text=True).stdout


@functools.cache
def run(name: str, *settings: str) -> Path:
    """The folder of a preset's or an example's run."""
    folder, example = RUNS / ",".join((name, *settings)), ROOT / "examples" / f"{name}.yaml"
    if name == "dbn-images":
        percept("stimuli", "shapes", "--out", RUNS / "my-shapes", "--jitter", 1, "--repeats", 5, "--force")
        settings = (f"stimulus.folder={RUNS / 'my-shapes'}",)
    print("running", folder.name, file=sys.stderr)
    percept(
        "run",
        example if example.exists() else name,
        "--out",
        folder,
        "--force",
        *(["--resume"] if "--keep" in sys.argv else []),
        *(f"--set={setting}" for setting in settings),
    )
    if name != "group-study":
        return folder
    flags = "--level level --correct correct --total total --sigmoid weibull --share beta --subject observer"
    flags += " --session step --trained condition=trained --force"
    percept("curve", folder / "counts.csv", *flags.split(), "--out", RUNS / "group")
    return RUNS / "group"


def rows_of(path: Path) -> list[dict[str, str]]:
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def table(header: list[str], rows: Iterable[list[str]]) -> str:
    return "".join(f"| {' | '.join(cells)} |\n" for cells in [header, ["---"] * len(header), *rows])


def short(number: str) -> str:
    return f"{float(number):.3g}" if number else ""


def findings(name: str) -> str:
    rows = rows_of(run(name) / "findings.csv")
    columns = [
        "finding",
        "quantity",
        "measured",
        *(["published"] if any(row["published"] for row in rows) else []),
        "holds",
    ]
    columns += ["note"] if any(row["note"] for row in rows) else []
    shown = [dict(row, measured=short(row["measured"]), holds=row["holds"].replace("no", "**no**")) for row in rows]
    return table(columns, ([row[column] for column in columns] for row in shown))


def findings_by_level(name: str) -> str:
    """For findings that are judged at each level of one factor: a column for each level, in bold where they hold."""
    grid: dict[str, dict[str, str]] = {}
    for row in rows_of(run(name) / "findings.csv"):
        claim, level = row["finding"].rstrip("]").split(" [")
        mark = "**" if row["holds"] == "yes" else ""
        grid.setdefault(claim, {})[level] = f"{mark}{float(row['measured']):.2f}{mark}"
    return table(["", *next(iter(grid.values()))], ([claim, *cells.values()] for claim, cells in grid.items()))


def published(name: str) -> str:
    grid: dict[str, dict[str, str]] = {}
    for row in rows_of(run(name) / "published.csv"):
        cells = grid.setdefault(f"{row['table'].split()[0]}: {row['row']}", {})
        cells[row["column"].removeprefix("condition=")] = f"{short(row['measured'])} ({row['published']})"
    columns = list(next(iter(grid.values())))
    return table(
        ["", *columns], ([label, *(cells.get(column, "") for column in columns)] for label, cells in grid.items())
    )


def group(name: str) -> str:
    columns = ["n", "improvement", "improvement_se", "transfer_index", "transfer_low", "transfer_high"]
    rows = rows_of(run(name) / "group.csv")
    return table(["condition", *columns], ([row["condition"], *(short(row[c]) for c in columns)] for row in rows))


def controls(names: str) -> str:
    """The final threshold of each condition under each control."""
    grid: dict[tuple[str, str], dict[str, str]] = {}
    for name in names.split():
        for control, setting in CONTROLS.items():
            for row in rows_of(run(name, setting, "thresholds.every=0") / "summary.csv"):
                if row["measure"] == "threshold":
                    group = "".join(f", {key} {row[key]}" for key in ("sessions", "order") if key in row)
                    grid.setdefault((f"`{name}`{group}", row["condition"]), {})[control] = f"{float(row['mean']):.1f}"
    return table(["experiment", "condition", *CONTROLS], ([*key, *cells.values()] for key, cells in grid.items()))


def score(models: str) -> str:
    """The matrix that the command prints."""
    shown = percept(
        "score", *models.split(), "--out", RUNS / "score", "--force", *(["--resume"] if "--keep" in sys.argv else [])
    )
    header, *rows = (re.split("  +", line) for line in shown.split("\n\n")[1].splitlines())
    return table(header, rows)


def output(script: str) -> str:
    return subprocess.run([ROOT / script], check=True, stdout=subprocess.PIPE, text=True).stdout


def timed(name: str) -> str:
    """What a benchmark prints. It is stored, since together they take half an hour."""
    stored = RUNS / "speed" / f"{name}.md"
    if not ("--keep" in sys.argv and stored.exists()):
        print("timing", name, file=sys.stderr)
        words = [sys.executable, "-B", f"tests/bench/{name}.py"]
        stored.parent.mkdir(parents=True, exist_ok=True)
        stored.write_text(subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout)
    return stored.read_text()


def speed(_: str) -> str:
    lines: list[str] = []
    for name in BENCHMARKS:
        lines += timed(name).splitlines(keepends=True)[2 if lines else 0 :]
    without_targets = (line.rsplit("|", 2)[0] + "|\n" for line in lines)
    return "".join(without_targets)


def main() -> None:
    os.chdir(ROOT)
    timing = "--speed" in sys.argv
    makers: dict[str, Callable[[str], str]] = (
        {"speed": speed}
        if timing
        else {
            "findings": findings,
            "findings-by-level": findings_by_level,
            "published": published,
            "controls": controls,
            "group": group,
            "score": functools.cache(score),
            "output": output,
        }
    )
    subprocess.run(["scripts/install-packages", *(["test", "bench"] if timing else [])], check=True)
    subprocess.run(["scripts/build", *(["-DPERCEPT_TESTS=ON"] if timing else [])], check=True)
    Path("docs/keys.md").write_text(percept("show", "--keys"))
    Path("docs/figures").mkdir(exist_ok=True)
    block = re.compile(f"(<!-- ({'|'.join(makers)}) (.*?) ?-->\n).*?(?=<!-- end -->)", re.S)
    named = [Path(word) for word in sys.argv[1:] if word.endswith(".md")]
    for page in named or [Path("README.md"), *sorted(Path("docs").glob("*.md"))]:
        made = {found[1]: makers[found[2]](found[3]) for found in block.finditer(page.read_text())}
        page.write_text(block.sub(lambda found: found[1] + made[found[1]], page.read_text()))
        for name, figure in [] if timing else re.findall(r"figures/([\w-]+)\.([\w-]+)\.png\)", page.read_text()):
            shutil.copyfile(run(name) / "figures" / f"{figure}.png", f"docs/figures/{name}.{figure}.png")


if __name__ == "__main__":
    main()
