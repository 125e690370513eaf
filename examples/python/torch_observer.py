"""A small PyTorch network, scored on two human experiments."""
import numpy as np
import torch
from torch import nn

import percept


class Network:
    """Rectified filters under a read-out for each task. It first studies the examples, as people do."""

    def start(self, setup: percept.Setup) -> None:
        torch.manual_seed(setup.seed)
        self.grey = (setup.low + setup.high) / 2
        self.filters = nn.Conv2d(1, 8, 16, stride=8, bias=False)
        self.readouts = nn.ModuleList(nn.LazyLinear(1) for _ in range(1 + max(task.number for task in setup.tasks)))
        for task in setup.tasks:
            assert task.examples is not None
            self.forward(task.examples, task)
        self.optimiser = torch.optim.SGD([*self.filters.parameters(), *self.readouts.parameters()], lr=0.05)
        for task in setup.tasks * 150:
            assert task.examples is not None
            self.learn(task.examples, task, np.arange(2))
        self.optimiser.param_groups[0]["lr"] = 0.002

    def forward(self, images: np.ndarray, task: percept.Task) -> torch.Tensor:
        contrast = torch.from_numpy(images - np.float32(self.grey))
        return self.readouts[task.number](self.filters(contrast[:, None]).relu().flatten(1))[:, 0]

    def answer(self, images: np.ndarray, task: percept.Task) -> torch.Tensor:
        with torch.no_grad():
            return self.forward(images, task)

    def learn(self, images: np.ndarray, task: percept.Task, labels: np.ndarray | None) -> None:
        if labels is None:
            return
        loss = nn.functional.binary_cross_entropy_with_logits(self.forward(images, task), torch.tensor(labels).float())
        self.optimiser.zero_grad()
        loss.backward()
        self.optimiser.step()


if __name__ == "__main__":
    torch.set_num_threads(1)
    print(percept.score(Network(), experiments=["human-feedback-accuracy", "human-feedback-kinds"], observers=2))
