"""What the benchmarks share: timing on one core and printing a Markdown table. Import it before NumPy."""
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Callable, NamedTuple

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("PERCEPT_BUILD", ROOT / "build")).resolve()
PERCEPT = BUILD / "percept"


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str


def command(*words: object, isa: str = "") -> Cost:
    """Runs a program under GNU time, whose peak memory, unlike a child of Python's, is the program's own."""
    environment = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
    if isa:
        environment["PERCEPT_ISA"] = isa
    with tempfile.NamedTemporaryFile("r") as usage:
        start = time.perf_counter()
        done = subprocess.run(["/usr/bin/time", "-f", "%U %S %M", "-o", usage.name, *map(str, words)],
                              env=environment, capture_output=True, text=True)
        seconds = time.perf_counter() - start
        if done.returncode:
            raise RuntimeError(done.stderr)
        user, system, kilobytes = map(float, usage.read().split())
    return Cost(seconds, user + system, kilobytes / 1024, done.stdout)


def best_of(repeats: int, work: Callable[[], object]) -> float:
    """The least CPU time, in seconds, that the work took."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def heading() -> None:
    print("| what | Percept | baseline | result | target |\n| --- | --- | --- | --- | --- |", flush=True)


def row(what: str, percept: str, baseline: str, result: str, target: str, met: bool) -> None:
    print(f"| {what} | {percept} | {baseline} | {result} | {target}{'' if met else ' (missed)'} |", flush=True)
