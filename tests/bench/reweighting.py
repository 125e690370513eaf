"""The energy channels against NumPy."""
from measure import BUILD, best_of, command, heading, row

import numpy as np

SIDE, IMAGES = 64, 300


def numpy_seconds() -> float:
    """Fresh noise, 35 inverse transforms, pooling and normalisation."""
    axis = np.fft.fftfreq(SIDE, 0.045)
    fx, fy = np.meshgrid(axis, axis)
    angles, frequencies = (
        np.radians(np.arange(-45, 46, 15))[:, None, None],
        (2 ** np.arange(0, 2.1, 0.5))[:, None, None, None],
    )
    u, v = fx * np.cos(angles) - fy * np.sin(angles), fx * np.sin(angles) + fy * np.cos(angles)
    widths = frequencies / np.sqrt(2 * np.log(2))
    filters = 2 * np.exp(-(((u - frequencies) / (widths / 3)) ** 2) / 2 - (v / (widths * np.tan(np.pi / 12))) ** 2 / 2)
    line = np.exp(-np.log(2) * (0.045 * (np.arange(SIDE) - SIDE // 2)) ** 2)
    pool = np.outer(line, line).ravel() / line.sum() ** 2
    steps = np.abs(np.subtract.outer(range(5), range(5)))
    neighbours = np.array([0.6, 0.15, 0.05, 0, 0])[steps]
    rng = np.random.default_rng(1)

    def filter_images() -> None:
        for _ in range(IMAGES):
            responses = np.fft.ifft2(filters * np.fft.fft2(rng.standard_normal((SIDE, SIDE))))
            energy = (responses.real**2 + responses.imag**2).reshape(5, 7, -1)
            (energy @ pool) / (neighbours @ energy.mean((1, 2)) / neighbours.sum(1))[:, None]

    return best_of(3, filter_images) / IMAGES


def energy_channels() -> None:
    own, baseline = float(command(BUILD / "tests" / "bench_kernels", "energy").output), numpy_seconds()
    what = "35 energy channels of a fresh noisy 64 x 64 image"
    row(
        what,
        f"{1e6 * own:.0f} µs",
        f"NumPy {1e3 * baseline:.2f} ms",
        f"{baseline / own:.0f} x",
        "15 x; aim 40 x",
        baseline >= 15 * own,
    )


if __name__ == "__main__":
    heading()
    energy_channels()
