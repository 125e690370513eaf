"""The double-training experiment in PyTorch and NumPy, done as the authors' program does it.

Each training image is rendered with its noise and filtered by conv2d; the CNN learns by autograd; tests use a cached
set of features.
"""
import time

import numpy as np
import torch
from scipy.optimize import curve_fit
from scipy.stats import norm as gaussian

Condition = tuple[int, int]  # orientation and location, from 0
CONDITIONS: list[Condition] = [(0, 0), (0, 1), (1, 0), (1, 1)]
rng = np.random.default_rng(1)
ROWS, COLUMNS = np.mgrid[-100:100, -100:100]


def make_bank() -> torch.Tensor:
    y, x = np.mgrid[-50:50, -100:100]
    theta = np.radians(np.arange(0, 180, 10))[:, None, None]
    carrier = np.cos(2 * np.pi * 0.01 * (x * np.cos(theta) + y * np.sin(theta)) + np.pi / 2)
    return torch.tensor(0.5 * np.exp(-(x**2 + y**2) / (2 * 30**2)) * carrier, dtype=torch.float32)[:, None]


BANK = make_bank()


def render(condition: Condition, shift: int) -> np.ndarray:
    angle = np.radians(45 + 90 * condition[0])
    u, w = COLUMNS * np.cos(angle) - ROWS * np.sin(angle), COLUMNS * np.sin(angle) + ROWS * np.cos(angle)
    image = np.ones((400, 200))
    for x, y in ((u + shift, w + 50), (u - shift, w - 50)):
        inside = (x >= -50.5) & (x < 49.5) & (y >= -50.5) & (y < 49.5)
        patch = 0.6 * np.exp(-(x**2 + y**2) / (2 * 25**2)) * np.cos(2 * np.pi * 0.02 * x + np.pi / 8)
        image[200 * condition[1] : 200 * condition[1] + 200] += inside * patch
    return image


def normalise(maps: torch.Tensor) -> torch.Tensor:
    return (maps - maps.mean((1, 2), keepdim=True)) / maps.std((1, 2), unbiased=False, keepdim=True)


def features(images: np.ndarray) -> torch.Tensor:
    pixels = torch.tensor(images, dtype=torch.float32)
    wrapped = torch.cat([pixels[:, -40:], pixels, pixels[:, :50]], 1)[:, None]
    return torch.nn.functional.conv2d(wrapped, BANK, stride=(10, 1))[..., 0].transpose(1, 2)


def noisy_image(condition: Condition, level: int, sign: int, jitter_sd: float) -> np.ndarray:
    while abs(jitter := rng.normal(0, jitter_sd)) > 1:
        pass
    return render(condition, sign * (2 * (level + 1) + round(jitter))) + 1.2 * rng.standard_normal((400, 200))


def trials(condition: Condition, level: int, signs: np.ndarray, jitter_sd: float) -> tuple[torch.Tensor, torch.Tensor]:
    maps = features(np.stack([noisy_image(condition, level, sign, jitter_sd) for sign in signs]))
    return normalise(maps), torch.tensor((signs > 0) != bool(condition[0]), dtype=torch.float32)


def schedule() -> list[list[tuple[Condition, int, bool]]]:
    """Each session's batches, pre-training first: the condition, the network, and whether the gain learns."""
    pre_training = [((0, 0), 0, True), ((1, 1), 0, True), ((0, 1), 1, True), ((1, 0), 1, True)] * 20
    training = [[((0, 0), 0, 20 * session + batch >= 21) for batch in range(20)] for session in range(10)]
    return [pre_training, *training, *[[((1, 1), 1, True)] * 20] * 10]


class Observer:
    def __init__(self) -> None:
        self.gain = torch.ones(40)
        self.networks = [
            torch.nn.Sequential(
                torch.nn.Conv2d(1, 6, 3),
                torch.nn.ReLU(),
                torch.nn.Conv2d(6, 10, 3),
                torch.nn.ReLU(),
                torch.nn.Conv2d(10, 1, 3),
            )
            for _ in range(2)
        ]
        self.reset_optimisers()

    def reset_optimisers(self) -> None:
        self.optimisers = [torch.optim.Adam(network.parameters(), 0.001) for network in self.networks]

    def logits(self, maps: torch.Tensor, network: int) -> tuple[torch.Tensor, torch.Tensor]:
        gained = normalise(maps * self.gain[:, None])
        return gained, self.networks[network](gained[:, None]).amax((1, 2, 3))

    def train(self, condition: Condition, network: int, gain_learns: bool = True) -> None:
        maps, targets = trials(condition, 9, rng.choice([-1, 1], 16), 0.5)
        gained, logits = self.logits(maps, network)
        self.optimisers[network].zero_grad()
        torch.nn.functional.binary_cross_entropy_with_logits(logits, targets).backward()
        self.optimisers[network].step()
        if gain_learns:
            signs = gained.sign() * (gained.abs() >= 0.5)
            self.gain = (self.gain + 0.3 * (signs[1:] * signs[:-1]).mean((0, 2))).clamp(min=0)

    def threshold(self, maps: torch.Tensor, targets: torch.Tensor, network: int) -> float:
        with torch.no_grad():
            accuracy = ((self.logits(maps, network)[1] > 0) == targets).reshape(10, 40).float().mean(1).numpy()
        (mu, sigma), _ = curve_fit(
            lambda level, mu, sigma: 0.5 + 0.5 * gaussian.cdf((level - mu) / sigma),
            np.arange(10),
            accuracy,
            bounds=([0, 0], [30, 13]),
            max_nfev=10000,
        )
        return float(mu + 0.2533 * sigma)


def run_observer() -> tuple[float, float, list[float]]:
    """CPU seconds for an observer and for one training batch, and the final thresholds. The test set is not timed."""
    torch.set_num_threads(1)
    torch.manual_seed(1)
    test_sets = [
        [
            torch.cat(parts)
            for parts in zip(*(trials(condition, level, np.repeat([-1, 1], 20), 1) for level in range(10)))
        ]
        for condition in CONDITIONS
    ]
    sessions = schedule()
    start, training = time.process_time(), 0.0
    observer = Observer()
    for session in sessions:
        training -= time.process_time()
        for condition, network, gain_learns in session:
            observer.train(condition, network, gain_learns)
        training += time.process_time()
        if session is sessions[0]:
            observer.reset_optimisers()
        thresholds = [
            observer.threshold(maps, targets, condition[0]) for condition, (maps, targets) in zip(CONDITIONS, test_sets)
        ]
    return time.process_time() - start, training / sum(map(len, sessions)), thresholds
