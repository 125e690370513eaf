"""The passive-exposure preset against NumPy, vectorised over a group's 50 networks."""
import tempfile
from typing import NamedTuple, Optional

from measure import PERCEPT, best_of, command, heading, row

import numpy as np

Rule = Optional[tuple[float, float]]  # eta and lambda
NETWORKS, POOL = 50, 1000
EACH = np.arange(NETWORKS)
rng = np.random.default_rng(1)


class Model(NamedTuple):
    mu: np.ndarray
    variances: list[float]
    units: int
    sl_v: Rule
    sl_w: Rule
    ul_v: Rule
    ul_w: Rule
    matching: bool = False


FIRST, SPREAD = np.eye(50)[0], np.where(np.arange(100) < 30, 1.5 / 30**0.5, 0)
MODELS = [
    Model(1.5 * FIRST, [], 0, (2e-4, 0.05), None, (1e-4, 2.4), None),
    Model(1.5 * FIRST, [], 15, None, (1e-3, 1e-3), (0.05, 1), None),
    Model(1.5 * FIRST, [], 15, (0.01, 0.02), None, None, (2e-5, 1)),
    Model(2.25 * FIRST, [1, 8], 15, (0.01, 0.02), None, None, (2e-5, 1)),
    Model(2.25 * FIRST, [1, 8], 15, (3e-3, 0.03), None, None, (8e-6, 1), True),
    Model(SPREAD, [2] * 20, 20, (2e-3, 0.05), (1e-4, 1e-3), (1e-5, 1), (6e-5, 4), True),
]


def pool(model: Model, strengths: list[float]) -> tuple[np.ndarray, np.ndarray]:
    c = rng.choice(strengths, (NETWORKS, POOL, 1))
    sd = np.sqrt(np.pad(np.array(model.variances, float), (0, len(model.mu) - len(model.variances)), constant_values=1))
    return c * model.mu + sd * rng.standard_normal((NETWORKS, POOL, len(model.mu))), c > 0


def unit_norm(*shape: int) -> np.ndarray:
    values = rng.standard_normal((NETWORKS, *shape))
    return values / np.sqrt((values**2).sum((1, 2), keepdims=True))


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a.transpose(0, 2, 1) @ b


class Networks:
    """Vectors are columns, and p is the inverse of the lateral weights."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.v = unit_norm(model.units or len(model.mu), 1)
        if model.units:
            self.w = unit_norm(model.units, len(model.mu))
            self.p = np.tile(np.eye(model.units) / model.units**0.5, (NETWORKS, 1, 1))

    def hidden(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        u = self.w @ x if self.model.units else x
        return u, self.p @ u if self.model.units else x

    def output(self, h: np.ndarray) -> np.ndarray:
        return 1 / (1 + np.exp(-dot(self.v, h)))

    def change_w(self, keep: object, column: np.ndarray, x: np.ndarray) -> None:
        self.w *= keep
        self.w += column * x.transpose(0, 2, 1)

    def step(self, x: np.ndarray, y: Optional[np.ndarray]) -> None:
        m = self.model
        u, h = self.hidden(x)
        if y is not None and m.sl_v:
            self.v += m.sl_v[0] * ((y - self.output(h)) * h - 2 * m.sl_v[1] * self.v)
        if y is not None and m.sl_w:
            self.change_w(1 - 2 * m.sl_w[0] * m.sl_w[1], m.sl_w[0] * (y - self.output(h)) * (self.p @ self.v), x)
            u, h = self.hidden(x)
        if m.ul_v:
            s = 2 * self.output(h) - 1
            self.v += m.ul_v[0] * (s * h - m.ul_v[1] * s**2 * self.v)
        if m.ul_w and m.matching:
            eta, keep, q = m.ul_w[0], 1 - m.ul_w[0] * m.ul_w[1], self.p @ h
            self.change_w(2 * keep - 1, 2 * eta * h, x)
            self.p = (self.p - eta / (keep + eta * dot(h, q)) * q * q.transpose(0, 2, 1)) / keep
        elif m.ul_w:
            self.change_w(1 - m.ul_w[0] * m.ul_w[1] * dot(u, u), m.ul_w[0] * u, x)

    def accuracy(self, inputs: np.ndarray, labels: np.ndarray) -> float:
        weights = dot(self.w, self.p @ self.v) if self.model.units else self.v
        return float(((inputs @ weights > 0) == labels).mean())


def numpy_group(model: Model, before: int, between: int) -> float:
    (active, labels), test = pool(model, [-1, 1]), pool(model, [-1, 1])
    passive, _ = pool(model, [-1, -0.6, -0.2, 0.2, 0.6, 1])
    networks = Networks(model)
    for trial in range(5001):
        if trial:
            picked = rng.integers(POOL, size=NETWORKS)
            networks.step(active[EACH, picked, :, None], labels[EACH, picked, :, None])
        if trial % 250 == 0:
            accuracy = networks.accuracy(*test)
        for _ in range(between if trial else before):
            networks.step(passive[EACH, rng.integers(POOL, size=NETWORKS), :, None], None)
    return accuracy


def numpy_preset() -> None:
    final = [numpy_group(model, *schedule) for model in MODELS for schedule in ((0, 0), (0, 9), (45000, 0))]
    if abs(final[-1] - 0.863) > 0.02:
        raise RuntimeError(f"the baseline does not reproduce Model 5: {final}")


if __name__ == "__main__":
    heading()
    with tempfile.TemporaryDirectory() as folder:
        one, two = (
            command(PERCEPT, "run", "passive-exposure", "--out", folder, "--force", "--threads", n) for n in (1, 2)
        )
    theirs = best_of(1, numpy_preset)
    row(
        "`passive-exposure`, one core",
        f"{one.seconds:.1f} s",
        f"{theirs:.0f} s",
        f"{theirs / one.seconds:.1f} x",
        "5 x",
        theirs / one.seconds >= 5,
    )
    row("`passive-exposure`, two cores", f"{two.seconds:.1f} s", "", "", "10 s", two.seconds < 10)
