"""What the Python package costs beyond the command."""
import os
import sys
import tempfile
import time
import timeit
from typing import Any, Callable

from measure import BUILD, PERCEPT, command, heading, row

import numpy as np
import pandas as pd

sys.path.insert(0, str(BUILD / "python"))
del os.environ["OMP_NUM_THREADS"]
import percept  # noqa: E402


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def preset() -> None:
    times = []
    for _ in range(3):
        with tempfile.TemporaryDirectory() as folder:
            by_command = command(PERCEPT, "run", "specificity", "--observers", 40, "--out", folder).seconds
        times.append((seconds(lambda: percept.run("specificity", observers=40)), by_command))
    own, baseline = min(pair[0] for pair in times), min(pair[1] for pair in times)
    row(
        "`specificity` from Python, 40 observers",
        f"{own:.2f} s",
        f"the command {baseline:.2f} s",
        f"{own / baseline:.2f} x the time",
        "1.05 x",
        own <= 1.05 * baseline,
    )


def small_fit() -> None:
    levels = np.repeat([1, 2, 3, 4, 5], 40)
    trials = pd.DataFrame({"level": levels, "correct": np.random.default_rng(1).random(200) < 0.45 + levels / 10})
    took = min(timeit.repeat(lambda: percept.fit(trials, level="level", response="correct"), number=100)) / 100
    row("`percept.fit` of a DataFrame of 200 trials", f"{1e3 * took:.2f} ms", "", "", "2 ms", took < 0.002)


class Idle:
    calls = 0
    answers = np.zeros(512, np.float32)

    def start(self, setup: percept.Setup) -> None:
        pass

    def answer(self, images: Any, task: percept.Task) -> Any:
        self.calls += 1
        return self.answers[: len(images)]

    def learn(self, images: Any, task: percept.Task, labels: Any) -> None:
        self.calls += 1


def outside_call() -> None:
    """The whole run's time, so the trial loop's own is counted too."""
    design = {
        "observers": 1,
        "stimulus": {"type": "gaussian"},
        "conditions": {"only": {}},
        "phases": {"training": {"sessions": 1, "batches": 10000}},
        "tests": {"accuracy": {"method": "accuracy"}},
    }
    observer = Idle()
    took = seconds(lambda: percept.run(design, model=observer)) / observer.calls
    row("a call of a Python observer that does nothing", f"{1e6 * took:.1f} µs", "", "", "20 µs", took < 20e-6)


if __name__ == "__main__":
    heading()
    preset()
    small_fit()
    outside_call()
