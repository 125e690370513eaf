"""The trial loop: the CNN on single trials, the trial log's memory, and with --release the presets against that."""
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import BUILD, PERCEPT, ROOT, Cost, command, heading, row

KERNELS = BUILD / "tests" / "bench_kernels"
RELEASE = "849b7fc"
LOGGED = """
stimulus: {type: gaussian, dimensions: 4}
features: {type: raw}
learner: {type: linear}
conditions: {only: {}}
phases: {training: {batches: 1000, trials: 50}}
"""
# Enough of each preset for a few seconds of work.
PRESETS: dict[str, list[str]] = {
    "double-training": ["--observers", "20"],
    "specificity": ["--observers", "30"],
    "transfer": ["--observers", "5"],
    "transition": ["--observers", "5"],
    "ablation": ["--observers", "5"],
    "orientation": ["--observers", "30"],
    "specificity-map": ["--observers", "2"],
    "passive-exposure": [],
    "passive-vernier": ["--observers", "5"],
    "rule-switch": ["--observers", "1", "--set", "first.epochs=200"],
    "categorical-perception": ["--observers", "2", "--set", "first.epochs=200", "--set", "sessions=1000"],
}


def run(program: Path, experiment: object, *words: object) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        return command(program, "run", experiment, "--out", folder, *words)


def single_trials() -> None:
    def microseconds(trials: int) -> float:
        batches = 32000 // trials
        settings = [
            f"phases.training.trials={trials}",
            f"phases.training.batches={batches}",
            "phases.training.sessions=1",
        ]
        settings += ["pre-training.sessions=0", "thresholds.enabled=no", "phases.training.rest.batches=0"]
        return 1e6 * float(command(KERNELS, "double-training", *settings, "double-training.sessions=0").output) / 32000

    one, sixteen = microseconds(1), microseconds(16)
    what = "a CNN training trial in a batch of one"
    row(what, f"{one:.1f} µs", f"{sixteen:.1f} µs in 16", f"{one / sixteen:.1f} x", "3 x", one <= 3 * sixteen)


def trial_log() -> None:
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file:
        file.write(LOGGED)
        file.flush()
        short, long = (
            run(PERCEPT, file.name, "--log-trials", "--observers", 2, "--set", f"sessions={n}") for n in (10, 100)
        )
    row(
        "a log of ten million trials",
        f"{long.seconds:.1f} s, {long.megabytes:.0f} MB",
        f"{short.megabytes:.0f} MB for a million",
        f"{long.megabytes / short.megabytes:.2f} x the memory",
        "constant",
        long.megabytes < 1.05 * short.megabytes,
    )


def released_program() -> Path:
    """Built once from the checkout's history, unless PERCEPT_RELEASED names it."""
    folder = BUILD / "released"
    program = Path(os.environ.get("PERCEPT_RELEASED", folder / "build" / "percept"))
    if not program.exists():
        folder.mkdir(exist_ok=True)
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True).stdout
        subprocess.run(["tar", "-x"], cwd=folder, input=archive, check=True)
        for words in (["-B", "build"], ["--build", "build", "--parallel"]):
            subprocess.run(["cmake", *words], cwd=folder, check=True, capture_output=True)
    return program


def against_the_release() -> None:
    programs = (PERCEPT, released_program())
    for preset, words in PRESETS.items():
        times = [[run(program, preset, *words).cpu_seconds for program in programs] for _ in range(3)]
        now, then = min(pair[0] for pair in times), min(pair[1] for pair in times)
        what = f"`{' '.join([preset, *words])}`, CPU time"
        row(what, f"{now:.2f} s", f"{then:.2f} s in release 0.1", f"{now / then:.2f} x", "1.05 x", now <= 1.05 * then)


if __name__ == "__main__":
    heading()
    single_trials()
    trial_log()
    if "--release" in sys.argv:
        against_the_release()
