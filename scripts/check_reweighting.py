#!/usr/bin/python3
"""Runs the reweighting learner's three reference simulations at full size, and prints a table of how near they come.

The expected values are from a separate NumPy program with the same equations; see docs/reweighting.md. Arguments choose
among A, B and C. It takes some ten minutes on two cores.
"""
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterable, Iterator

import numpy as np
import pandas as pd
from scipy.stats import norm

ROOT = Path(__file__).resolve().parents[1]
Check = tuple[str, Iterable[float], Iterable[float], float]  # what, measured, expected, tolerance

CONTEXT_MODEL = """
features: {type: energy, angles: -45..45:15, saturation: 0, invariant.enabled: false}
learner: {type: reweighting}
"""
# The other program scales each image of noise to a peak of 2/3. This gives the same mean amplitude in its pass band.
SAME_NOISE = "stimulus.noise_sd=0.178"
CLAMPED = ["decision.clamped=true", "learner.decision.noise=0.195", "learner.rate=0.0015"]
# By mode: d' in blocks 1 and 31, the switch cost, Z with and against the noise, and answers that lean with it.
CONTEXT = {
    "clamp": ([0.49, 0.88, 1.36], [0.99, 1.65, 2.44], 0.184, [0.94, 0.90, 0.84], [-0.13, 0.47, 1.21], 0.571),
    "all": ([0.54, 0.99, 1.53], [1.13, 1.87, 2.72], 0.228, [1.03, 0.99, 0.92], [-0.12, 0.56, 1.38], 0.572),
    "error": ([0.55, 0.97, 1.51], [0.98, 1.64, 2.44], 0.141, [0.94, 0.90, 0.83], [-0.14, 0.47, 1.23], 0.570),
    "none": ([0.57, 1.00, 1.56], [0.87, 1.50, 2.25], 0.098, [1.16, 1.11, 1.03], [-0.43, 0.15, 0.90], 0.647),
}
# By group: thresholds in blocks 1, 8, 9 and 16 without noise and with, each followed by the specificity and its error.
TRANSFER = {
    "none": ([0.256, 0.194, 0.197, 0.176, 0.04, 0.04], [0.744, 0.612, 0.602, 0.553, -0.08, 0.07]),
    "position": ([0.256, 0.198, 0.222, 0.189, 0.42, 0.05], [0.753, 0.599, 0.681, 0.575, 0.53, 0.05]),
    "both": ([0.252, 0.194, 0.319, 0.205, 2.16, 0.15], [0.746, 0.603, 0.812, 0.626, 1.45, 0.08]),
    "orientation": ([0.255, 0.200, 0.339, 0.208, 2.55, 0.19], [0.741, 0.609, 0.839, 0.638, 1.74, 0.10]),
    "frozen": ([0.266, 0.220, 0.266, np.nan, 1.00, 0.15], [0.760, 0.662, 0.757, np.nan, 0.97, 0.12]),
}
FALLS = {"65": 18.7, "65-none": 3.4, "85": 42.4, "85-none": 28.3, "mixed-none": 11.8, "mixed": 24.9, "85-random": -19.7}


def run(experiment: object, *words: object, model: str = "") -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.yaml").write_text(model)
        flags = ["--out", f"{folder}/run", *(["--model", f"{folder}/model.yaml"] if model else [])]
        command = [os.environ.get("PERCEPT", ROOT / "build" / "percept"), "run", experiment, *flags, *words]
        subprocess.run(list(map(str, command)), check=True, capture_output=True)
        return pd.read_csv(f"{folder}/run/observers.csv")


def pooled_z(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Z of the accuracy with the noise's lean and against it, by block and contrast, with the observers pooled."""
    both = rows.pivot_table("value", ["observer", "phase", "step", "condition"], "measure").dropna(subset="d_prime")
    both = both.reset_index()
    starts = {"run1": 0, "run2": 1, "run3": 9, "run4": 17, "run5": 25, "run6": 31}
    lean = np.where(both.condition.str.startswith("left"), 1, -1)
    cells = [both.phase.map(starts) + both.step, both.condition.str.split("_").str[1]]
    accuracies = [(51 * norm.cdf(both.d_prime / 2 + side * lean * both.bias) - 0.5) / 50 for side in (-1, 1)]
    means = [pd.Series(values).groupby(cells).mean().unstack()[["low", "middle", "high"]] for values in accuracies]
    return means[0].apply(norm.ppf), means[1].apply(norm.ppf)


def context(modes: Iterable[str] = CONTEXT, observers: int = 400) -> Iterator[Check]:
    for mode in modes:
        first, late, cost, with_noise, against, matching = CONTEXT[mode]
        feedback = {"error": "after-errors", "none": "never"}.get(mode, "always")
        settings = [f"run{i}.feedback={feedback}" for i in range(1, 7)] + [SAME_NOISE]
        settings += {"clamp": CLAMPED, "none": ["bias_control=0.95"]}.get(mode, [])
        words = ["--observers", observers, "--only", "feedback=never", *(f"--set={one}" for one in settings)]
        congruent, incongruent = pooled_z(run("human-context", *words, model=CONTEXT_MODEL))
        d_prime = congruent + incongruent
        costs = [d_prime.loc[block] - d_prime.loc[block + 1] for block in (9, 17, 25, 31)]
        leaning = (norm.cdf(congruent) + 1 - norm.cdf(incongruent)).mean() / 2
        yield f"A, {mode}: d′ in block 1", d_prime.loc[1], first, 0.07
        yield f"A, {mode}: d′ in block 31", d_prime.loc[31], late, 0.08
        yield f"A, {mode}: switch cost", [np.mean(costs)], [cost], 0.03
        yield f"A, {mode}: Z with the noise", congruent.mean(), with_noise, 0.03
        yield f"A, {mode}: Z against it", incongruent.mean(), against, 0.03
        yield f"A, {mode}: answers that lean with it", [leaning], [matching], 0.005


def transfer() -> Iterator[Check]:
    rows = run(ROOT / "examples" / "reweighting-transfer.yaml").query("measure == 'threshold'")
    rows = rows.assign(block=rows.step + 8 * (rows.phase == "switched"), noisy=rows.condition.str.endswith("noisy"))
    each = np.exp(np.log(rows.value).groupby([rows.change, rows.noisy, rows.block, rows.observer]).mean())
    for change, by_noise in TRANSFER.items():
        for noisy, (*expected, specificity, error) in enumerate(by_noise):
            means = each[change, bool(noisy)].groupby("block").mean()[[1, 8, 9, 16]].to_numpy()
            what = f"B, {change}, {'noise' if noisy else 'clear'}"
            ratios = (means / expected)[~np.isnan(expected)]
            yield f"{what}: thresholds over those expected", ratios, np.ones_like(ratios), 0.06
            yield f"{what}: specificity", [(means[2] - means[1]) / (means[0] - means[1])], [specificity], 3 * error


def accuracy(observers: int = 400) -> Iterator[Check]:
    rows = run(ROOT / "examples" / "reweighting-accuracy.yaml", "--observers", observers)
    rows = rows.query("measure == 'threshold' and phase == 'training' and condition == 'scored'")
    logs = np.log(rows.value).groupby([rows.training.astype(str), rows.step]).mean()
    for training, fall in FALLS.items():
        measured = 100 * (1 - np.exp(logs[training, 6] - logs[training, 1]))
        yield f"C, {training}: fall of the threshold (%)", [measured], [fall], 4


def is_within(check: Check) -> bool:
    _, measured, expected, tolerance = check
    return all(abs(a - b) <= tolerance for a, b in zip(measured, expected))


def main() -> None:
    print("| simulation | Percept | expected | tolerance | within |\n| --- | --- | --- | --- | --- |")
    for name in sys.argv[1:] or "ABC":
        for check in context() if name == "A" else transfer() if name == "B" else accuracy():
            measured, expected = (" ".join(f"{value:.3g}" for value in values) for values in check[1:3])
            verdict = "yes" if is_within(check) else "**no**"
            print(f"| {check[0]} | {measured} | {expected} | {check[3]:.3g} | {verdict} |", flush=True)


if __name__ == "__main__":
    main()
