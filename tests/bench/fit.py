"""The speed of percept fit: against SciPy, against psignifit's recorded times, and on a million trials."""
import runpy
import tempfile
from pathlib import Path

import measure
import numpy as np
from scipy import special

Reference = runpy.run_path(str(measure.ROOT / "tests" / "support" / "psychometric.py"))["Reference"]
DATA = measure.ROOT.parent / "shared" / "trial-data"


def against_scipy(lapse: float | None) -> None:
    levels, total = np.linspace(1, 9, 13), np.full(13, 90)
    yes = np.random.default_rng(1).binomial(total, 0.5 + 0.48 * special.ndtr((levels - 4.5) / 1.5))
    blocks = [number for block in zip(levels, yes, total) for number in block]
    timed = measure.command(measure.BUILD / "tests" / "bench_fit", -1 if lapse is None else lapse, *blocks)
    seconds, *estimate = map(float, timed.output.split())
    reference = Reference(levels, yes, total, lapse=lapse)
    np.testing.assert_allclose(estimate, reference.fit()[:3], rtol=1e-4)
    baseline = measure.best_of(5, reference.fit)
    measure.row(f"fit with profile limits, 13 levels, lapse {'free' if lapse is None else 'fixed'}",
                f"{1e3 * seconds:.2f} ms", f"SciPy {1e3 * baseline:.0f} ms", f"{baseline / seconds:.0f}x", "50x",
                baseline >= 50 * seconds)


def against_psignifit(name: str, recorded: float, target: float) -> None:
    """psignifit is not run: its times were recorded once. Percept's include starting the program."""
    if not (DATA / name).exists():
        print(f"| Bayesian fit of {name} | skipped: ../shared is absent | | | |")
        return
    cost = min(measure.command(measure.PERCEPT, "fit", DATA / name, "--level", 1, "--correct", 2, "--total", 3,
                               "--method", "bayes", "--criterion", "midpoint") for _ in range(5))
    measure.row(f"Bayesian fit of {name}", f"{1e3 * cost.seconds:.0f} ms, {cost.megabytes:.0f} MB",
                f"psignifit {recorded:g} s (recorded)", f"{recorded / cost.seconds:.0f}x", f"{1e3 * target:.0f} ms",
                cost.seconds < target)


def million_trials(what: str, levels: np.ndarray, *words: str) -> None:
    rng = np.random.default_rng(2)
    groups = np.arange(levels.size) % 1000
    correct = rng.random(levels.size) < 0.5 + 0.48 * special.ndtr((levels - rng.uniform(3, 7, 1000)[groups]) / 1.5)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "trials.csv"
        path.write_text("who,level,correct\n" + "".join(f"s{g},{x:.6g},{k:d}\n" for g, x, k in
                                                        zip(groups.tolist(), levels.tolist(), correct.tolist())))
        cost = measure.command(measure.PERCEPT, "fit", path, "--level", "level", "--response", "correct", "--by", "who",
                               "--format", "csv", *words)
    assert len(cost.output.splitlines()) == 1001
    measure.row(f"a million trials in 1,000 groups, {what}", f"{cost.seconds:.2f} s, {cost.megabytes:.0f} MB", "",
                f"{cost.cpu_seconds:.2f} s of CPU", "3 s, 300 MB", cost.seconds < 3 and cost.megabytes < 300)


def whole_study() -> None:
    trials = DATA.parent / "human" / "bang2019_exp1_trials.csv.gz"
    if not trials.exists():
        print("| a 12-person study | skipped: ../shared is absent | | | |")
        return
    flags = "--level snr --response correct --staircase block --ends-on-reversal --subject subject --session day"
    with tempfile.TemporaryDirectory() as folder:
        cost = measure.command(measure.PERCEPT, "curve", trials, *flags.split(), "--trained", "condition=trained",
                               "--out", folder)
    measure.row("a study of 42,426 trials and 1,008 staircases, with its report", f"{cost.seconds:.2f} s", "", "",
                "2 s", cost.seconds < 2)


if __name__ == "__main__":
    measure.heading()
    against_scipy(0.02)
    against_scipy(None)
    against_psignifit("psignifit_demo.csv", 0.78, 0.04)
    against_psignifit("psignifit_quest400.csv", 29, 1)
    whole_study()
    scattered = np.random.default_rng(3).uniform(0, 10, 10**6)
    million_trials("11 levels", scattered.round())
    million_trials("11 levels, lapse free", scattered.round(), "--lapse", "free")
    million_trials("every level different", scattered)
