"""The dual-learning study against PyTorch, the CNN against the FMA peak, and how a run scales."""
import tempfile

from measure import BUILD, PERCEPT, Cost, command, heading, row

from batched_baseline import CHOICES, run_observers
from dual_learning_baseline import run_observer

KERNELS = BUILD / "tests" / "bench_kernels"


def run(preset: str, *words: object) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        return command(PERCEPT, "run", preset, "--out", folder, *words)


def against_pytorch() -> Cost:
    observer, batch, thresholds = run_observer()
    if thresholds[0] > 9:
        raise RuntimeError(f"the baseline did not learn: {thresholds}")
    one = run("double-training", "--threads", 1)
    ours = one.seconds / 100
    row(
        "`double-training`, an observer",
        f"{ours:.3f} s",
        f"{observer:.1f} s",
        f"{observer / ours:.0f} x",
        "100 x; aim 250 x",
        observer / ours >= 100,
    )
    batched, thresholds = min(run_observers(*choice) for choice in CHOICES)
    if thresholds[0] > 9:
        raise RuntimeError(f"the batched baseline did not learn: {thresholds}")
    row(
        "the same, against PyTorch with Percept's sampler",
        f"{ours:.3f} s",
        f"{batched:.2f} s",
        f"{batched / ours:.0f} x",
        "",
        True,
    )
    pixels = float(command(KERNELS, "double-training", "engine=pixels", "thresholds.enabled=no").output) / 480
    row(
        "`pixels` engine, a training batch",
        f"{1e3 * pixels:.2f} ms",
        f"{1e3 * batch:.1f} ms",
        f"{batch / pixels:.0f} x",
        "10 x",
        batch / pixels >= 10,
    )
    return one


def against_the_peak() -> None:
    with open("/proc/cpuinfo") as info:
        flags = info.read().split()
    for isa, flag, name in (("avx512", "avx512vl", "AVX-512"), ("avx2", "avx2", "AVX2")):
        if flag in flags:
            peak, forward = (float(command(KERNELS, what, isa=isa).output) for what in ("peak", "forward"))
            row(
                f"CNN forward pass, {name}",
                f"{forward:.0f} GFLOP/s, as if direct",
                f"{peak:.0f} GFLOP/s peak",
                f"{forward / peak:.0%}",
                "60%",
                forward / peak >= 0.6,
            )


def scaling(one: Cost) -> None:
    two, many = run("double-training", "--threads", 2), run("double-training", "--threads", 2, "--observers", 1000)
    row(
        "100 observers on two threads",
        f"{two.seconds:.1f} s",
        f"{one.seconds:.1f} s on one",
        f"{one.seconds / two.seconds:.2f} x",
        "1.8 x",
        one.seconds / two.seconds >= 1.8,
    )
    row("their memory", f"{two.megabytes:.0f} MB", "", "", "200 MB", two.megabytes < 200)
    row(
        "1000 observers",
        f"{many.seconds:.0f} s, {many.megabytes:.0f} MB",
        "",
        f"{many.seconds / two.seconds:.1f} x the time",
        "10 x",
        many.seconds < 10.5 * two.seconds,
    )
    seconds = two.seconds + sum(run(preset).seconds for preset in ("specificity", "transfer", "transition", "ablation"))
    row("the paper's five presets, two cores", f"{seconds:.0f} s", "", "", "180 s", seconds < 180)
    seconds = run("specificity-map").seconds
    row("`specificity-map`, two cores", f"{seconds:.0f} s", "", "", "about 120 s", seconds < 150)


if __name__ == "__main__":
    heading()
    one_thread = against_pytorch()
    against_the_peak()
    scaling(one_thread)
