"""An observer in NumPy: a noisy template for each task and place, which the delta rule refines."""
import numpy as np

import percept


class Template:
    def start(self, setup: percept.Setup) -> None:
        rng = np.random.default_rng(setup.seed)
        self.grey = (setup.low + setup.high) / 2
        self.weights = {}
        for task in setup.tasks:
            assert task.examples is not None
            ideal = (task.examples[1] - task.examples[0]).ravel()
            self.weights[task] = ideal / np.linalg.norm(ideal) + 0.05 * rng.standard_normal(ideal.size)

    def answer(self, images: np.ndarray, task: percept.Task) -> np.ndarray:
        return (images.reshape(len(images), -1) - self.grey) @ self.weights[task]

    def learn(self, images: np.ndarray, task: percept.Task, labels: np.ndarray | None) -> None:
        if labels is not None:
            errors = labels - (1 + np.tanh(self.answer(images, task) / 2)) / 2
            self.weights[task] += 0.01 * errors @ (images.reshape(len(images), -1) - self.grey)


if __name__ == "__main__":
    results = percept.run("human-external-noise", model=Template(), observers=6)
    print(results.findings[["finding", "measured", "holds"]])
