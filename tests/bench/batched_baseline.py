"""The double-training experiment as an expert would write it in PyTorch.

Noise is drawn in the space of the features, as Percept draws it, and many observers run side by side as the groups of
one convolution. Test trials are fresh, and thresholds are posterior means.
"""
import time

import numpy as np
import torch
from scipy.stats import norm as gaussian
from torch.nn import functional

from dual_learning_baseline import BANK, CONDITIONS, Condition, features, normalise, render, schedule

POSITIONS, ANGLES, STRIDE = 40, 18, 10
CHOICES = [(1, torch.channels_last), (4, torch.channels_last), (4, torch.contiguous_format)]


def noise_factors() -> torch.Tensor:
    """For each frequency over positions, a factor of the features' covariance under pixel noise of sd 1.2."""
    kernels = BANK[:, 0].double()
    lags = torch.zeros(POSITIONS, ANGLES, ANGLES, dtype=torch.float64)
    for lag in range(100 // STRIDE):
        lags[lag] = torch.einsum("kyx,lyx->kl", kernels[:, : 100 - lag * STRIDE], kernels[:, lag * STRIDE :])
        lags[-lag] = lags[lag].T.clone()
    values, vectors = torch.linalg.eigh(torch.fft.fft(lags, dim=0))
    rank = int((values > 1e-9 * values.max()).sum(1).max())
    return (1.2 * vectors * (2 * POSITIONS * values.clamp(min=0)).sqrt()[:, None])[..., -rank:].to(torch.complex64)


class Trials:
    def __init__(self) -> None:
        self.factors = noise_factors()
        shifts = np.arange(-21, 22)
        self.clean = {one: features(np.stack([render(one, shift) for shift in shifts])) for one in CONDITIONS}

    def draw(self, condition: Condition, levels: torch.Tensor, signs: torch.Tensor, jitter_sd: float) -> torch.Tensor:
        """By trial, observer, position and angle, as `signs` is by trial and observer."""
        inner, outer = (2 * gaussian.cdf(edge / jitter_sd) - 1 for edge in (0.5, 1))
        jitter = (torch.rand(signs.shape) > inner / outer) * (2 * torch.randint(2, signs.shape) - 1)
        white = torch.randn(POSITIONS, self.factors.shape[2], signs.numel() // 2, dtype=torch.complex64)
        noise = torch.view_as_real(torch.fft.ifft(self.factors @ white, dim=0)).flatten(2).permute(2, 0, 1)
        maps = self.clean[condition][(21 + signs * (2 * (levels + 1) + jitter)).flatten()] + noise
        return normalise(maps).reshape(*signs.shape, POSITIONS, ANGLES)


class Observers:
    def __init__(self, count: int, layout: torch.memory_format) -> None:
        self.layout = layout
        self.count, self.trials, self.gains = count, Trials(), torch.ones(count, POSITIONS, 1)
        sizes = ((1, 6), (6, 10), (10, 1))
        self.networks = [
            torch.nn.ModuleList(torch.nn.Conv2d(a * count, b * count, 3, groups=count) for a, b in sizes)
            for _ in range(2)
        ]
        self.reset_optimisers()
        mu, sigma = np.meshgrid(np.linspace(0, 30, 121), np.linspace(0.1, 13, 52))
        chances = (0.5 + 0.5 * gaussian.cdf((np.arange(10)[:, None] - mu.ravel()) / sigma.ravel())).clip(0.001, 0.999)
        self.log_chances = torch.tensor(np.log(np.concatenate([chances, 1 - chances])), dtype=torch.float32)
        self.grid_thresholds = torch.tensor((mu + 0.2533 * sigma).ravel(), dtype=torch.float32)

    def reset_optimisers(self) -> None:
        self.optimisers = [torch.optim.Adam(network.parameters(), 0.001) for network in self.networks]

    def logits(self, maps: torch.Tensor, network: int) -> tuple[torch.Tensor, torch.Tensor]:
        gained = normalise((maps * self.gains).flatten(0, 1)).reshape(maps.shape)
        first, second, last = self.networks[network]
        inputs = gained.contiguous(memory_format=self.layout)
        return gained, last(second(first(inputs).relu_()).relu_()).amax((2, 3))

    def train(self, condition: Condition, network: int, gain_learns: bool) -> None:
        signs = 2 * torch.randint(2, (16, self.count)) - 1
        gained, logits = self.logits(self.trials.draw(condition, torch.tensor(9), signs, 0.5), network)
        targets = ((signs > 0) != bool(condition[0])).float()
        self.optimisers[network].zero_grad()
        (self.count * functional.binary_cross_entropy_with_logits(logits, targets)).backward()
        self.optimisers[network].step()
        if gain_learns:
            marks = gained.sign() * (gained.abs() >= 0.5)
            self.gains = (self.gains + 0.3 * (marks[1:] * marks[:-1]).mean((0, 3))[..., None]).clamp(min=0)

    @torch.no_grad()
    def thresholds(self, condition: Condition) -> torch.Tensor:
        signs = torch.tensor([-1, 1]).repeat(20)[:, None].expand(-1, self.count)
        targets, right = (signs > 0) != bool(condition[0]), torch.zeros(self.count, 10)
        for level in range(10):
            logits = self.logits(self.trials.draw(condition, torch.tensor(level), signs, 1), condition[0])[1]
            right[:, level] = ((logits > 0) == targets).sum(0)
        return (torch.cat([right, 40 - right], 1) @ self.log_chances).softmax(1) @ self.grid_thresholds


def run_observers(count: int, layout: torch.memory_format) -> tuple[float, list[float]]:
    """CPU seconds for each observer, without the set-up, and the final mean thresholds."""
    torch.set_num_threads(1)
    torch.manual_seed(1)
    observers = Observers(count, layout)
    start = time.process_time()
    for index, session in enumerate(schedule()):
        for batch in session:
            observers.train(*batch)
        if index == 0:
            observers.reset_optimisers()
        thresholds = [float(observers.thresholds(condition).mean()) for condition in CONDITIONS]
    return (time.process_time() - start) / count, thresholds
