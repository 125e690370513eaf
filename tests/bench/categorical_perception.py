"""An epoch of the deep belief network against NumPy, and the whole preset."""
import tempfile

from measure import BUILD, PERCEPT, best_of, command, heading, row

import numpy as np

rng = np.random.default_rng(1)


def logistic(z: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-z))


def sample(p: np.ndarray) -> np.ndarray:
    return (rng.random(p.shape, np.float32) < p).astype(np.float32)


def uniform(reach: float, *shape: int) -> np.ndarray:
    return rng.uniform(-reach, reach, shape).astype(np.float32)


def numpy_epochs(units: int, epochs: int, mix: float = 0.01) -> None:
    """The task networks on a cached first layer, whose values do not affect the time."""
    cached, targets = rng.random((64, 200), np.float32), sample(np.full((4, 10), 0.5))
    w, b, a = uniform(0.01, 200, units), uniform(0.01, units), uniform(0.01, 200)
    actor, c, critic, m = uniform(0.01, units, 10), uniform(0.01, 10), uniform(0.001, units, 50), uniform(0.001, 50)
    cd, reinforce = mix * 0.001, (1 - mix) * 0.01
    for trial in range(64 * epochs):
        x = sample(cached[trial % 64])
        p = logistic(x @ w + b)
        h = sample(p)
        v = logistic(w @ h + a)
        q = logistic(v @ w + b)
        pi, g = logistic(h @ actor + c), logistic(h @ critic)
        y = sample(pi)
        delta = 1 - np.count_nonzero(y != targets[trial % 4]) / 10 - float(g @ m)
        w += np.outer(x, cd * h + reinforce * delta * (h - p)) - np.outer(v, cd * q)
        b += cd * (h - q) + reinforce * (h - p)
        a += cd * (x - v)
        actor += np.outer(h, 0.01 * delta * (y - pi))
        c += 0.01 * (y - pi)
        critic += np.outer(h, 0.001 * delta * m)
        m += 0.001 * delta * g


if __name__ == "__main__":
    heading()
    for units, target in ((10, 0.05), (50, 0.13)):
        observer = command(
            BUILD / "tests" / "bench_kernels",
            "categorical-perception",
            "first.epochs=100",
            f"factors={{units: {{key: top.units, values: [{units}]}}}}",
            "findings=[]",
            "published={}",
            "comparisons={}",
            "figures={}",
        )
        ours, theirs = 1e3 * float(observer.output) / 15000, 1e3 * best_of(3, lambda: numpy_epochs(units, 100)) / 100
        row(
            f"DBN epoch, {units} units",
            f"{ours:.3f} ms",
            f"{theirs:.2f} ms",
            f"{theirs / ours:.0f} x",
            f"{target} ms; 30 x",
            ours <= target and theirs / ours >= 30,
        )
    with tempfile.TemporaryDirectory() as folder:
        whole = command(PERCEPT, "run", "categorical-perception", "--out", folder)
    row(
        "`categorical-perception`, two cores",
        f"{whole.seconds:.0f} s, {whole.megabytes:.0f} MB",
        "",
        "",
        "300 s, 300 MB",
        whole.seconds < 300 and whole.megabytes < 300,
    )
