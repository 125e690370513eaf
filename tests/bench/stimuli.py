"""Writing noisy PNGs against NumPy with Pillow, and the 2-D Gabor bank against scipy.signal.fftconvolve.

Percept's times are of the whole command, and the baselines' leave out starting Python. Both sides read and write
their files. The PNG baseline draws each noiseless pattern once, as Percept does, and is timed on 1,000 images.
"""
import shutil
import tempfile
from pathlib import Path

from measure import PERCEPT, Cost, best_of, command, heading, row

import numpy as np
from PIL import Image
from scipy import signal

IMAGES, BASELINE_IMAGES, NOISE = 10000, 1000, 0.1
OFFSETS = [*range(-40, 0, 4), *range(4, 44, 4)]
FREQUENCIES, ORIENTATIONS = (0.02, 0.04, 0.08, 0.16), 8


def vernier(offset: float) -> np.ndarray:
    down, right = np.mgrid[-100:100, -100:100]
    across, along = (right - down) * np.sqrt(0.5), (right + down) * np.sqrt(0.5)
    image = np.ones((400, 200), np.float32)
    for x, y in ((across + offset / 2, along + 50), (across - offset / 2, along - 50)):
        inside = (abs(x + 0.5) < 50) & (abs(y + 0.5) < 50)
        image[:200] += inside * 0.6 * np.exp(-(x * x + y * y) / 1250) * np.cos(0.04 * np.pi * x + np.pi / 8)
    return image


def pillow_set(folder: Path, level: int) -> None:
    rng = np.random.default_rng(1)
    for offset in OFFSETS:
        pattern = vernier(offset)
        for repeat in range(BASELINE_IMAGES // len(OFFSETS)):
            noisy = pattern + np.float32(2 * NOISE) * rng.standard_normal(pattern.shape, np.float32)
            codes = np.rint(127 * noisy).clip(0, 255).astype(np.uint8)
            Image.fromarray(codes).save(folder / f"vernier-{offset}-{repeat}.png", compress_level=level)


def percept_set(folder: Path, images: int, threads: int) -> Cost:
    shutil.rmtree(folder, ignore_errors=True)
    return command(PERCEPT, "stimuli", "vernier", "--out", folder, "--noise", NOISE, "--repeats",
                   images // len(OFFSETS), "--threads", threads)


def mean_kilobytes(folder: Path) -> float:
    return float(np.mean([path.stat().st_size for path in folder.glob("vernier-*.png")])) / 1000


def time_sets(scratch: Path) -> None:
    few = percept_set(scratch / "ours", IMAGES // 10, 2)
    two, one = (percept_set(scratch / "ours", IMAGES, threads) for threads in (2, 1))
    size = mean_kilobytes(scratch / "ours")
    for level, name in ((6, "Pillow's default"), (1, "Pillow's fastest")):
        theirs = best_of(2, lambda: pillow_set(scratch, level)) * IMAGES / BASELINE_IMAGES
        ratio = theirs / one.cpu_seconds
        row(f"10,000 noisy PNGs on one core; {name} compression", f"{one.cpu_seconds:.2f} s, {size:.0f} kB each",
            f"{theirs:.1f} s, {mean_kilobytes(scratch):.0f} kB each", f"{ratio:.1f} x", "5 x", ratio >= 5)
    gain = one.seconds / two.seconds
    row("the same on two threads, against one", f"{two.seconds:.2f} s", f"{one.seconds:.2f} s", f"{gain:.1f} x",
        "both cores", gain > 1.5)
    row("memory for 10,000 PNGs, against 1,000", f"{two.megabytes:.0f} MB", f"{few.megabytes:.0f} MB",
        f"{two.megabytes / few.megabytes:.2f} x", "constant", two.megabytes < 1.1 * few.megabytes)


def gabor_kernel(frequency: float, angle: float) -> np.ndarray:
    """Cut at 3 sigma and in single precision, both of which favour SciPy."""
    sigma = 3 * np.sqrt(np.log(2) / 2) / (np.pi * frequency)
    reach = int(3 * sigma)
    down, right = np.mgrid[-reach:reach + 1, -reach:reach + 1]
    envelope = np.exp(-(right**2 + down**2) / (2 * sigma**2))
    wave = np.exp(-2j * np.pi * frequency * (right * np.cos(angle) - down * np.sin(angle)))
    return (2 * envelope / envelope.sum() * wave).astype(np.complex64)


def scipy_bank(paths: list[Path], kernels: list[np.ndarray], folder: Path) -> None:
    for path in paths:
        image = np.asarray(Image.open(path), np.float32) / 127
        image -= image.mean()
        responses = (signal.fftconvolve(image, kernel, "same") for kernel in kernels)
        np.save(folder / f"{path.stem}.npy", [response.real**2 + response.imag**2 for response in responses])


def time_bank(scratch: Path, width: int, height: int, count: int) -> None:
    images, maps = scratch / f"images{width}", scratch / f"maps{width}"
    command(PERCEPT, "stimuli", "gabor", "--out", images, "--width", width, "--height", height, "--angle", 30,
            "--noise", NOISE, "--repeats", count)
    paths = sorted(images.glob("gabor-*.png"))
    ours = min(command(PERCEPT, "features", *paths, "--out", maps, "--force", "--output", "energy", "--edge", "mean",
                       "--no-pictures", "--threads", 1).cpu_seconds for _ in range(2))
    kernels = [gabor_kernel(f, np.pi * k / ORIENTATIONS) for f in FREQUENCIES for k in range(ORIENTATIONS)]
    theirs = best_of(2, lambda: scipy_bank(paths, kernels, images))
    a, b = (np.load(folder / f"{paths[0].stem}.npy").ravel() for folder in (maps, images))
    if abs(a - b).max() > 0.02 * b.max():
        raise RuntimeError("the two banks disagree")
    row(f"32 energy maps of a {height} x {width} image", f"{1000 * ours / count:.0f} ms",
        f"{1000 * theirs / count:.0f} ms", f"{theirs / ours:.1f} x", "3 x", theirs >= 3 * ours)


if __name__ == "__main__":
    heading()
    with tempfile.TemporaryDirectory() as scratch_name:
        time_sets(Path(scratch_name))
        time_bank(Path(scratch_name), 200, 400, 30)
        time_bank(Path(scratch_name), 1024, 1024, 3)
