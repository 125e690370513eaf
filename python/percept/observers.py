"""Observers that are written in Python: what they must offer, and the checks on them."""
import contextlib
import inspect
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import numpy.typing as npt

from ._library import BadInput

Images = npt.NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Task:
    """What is being asked, and where."""

    number: int
    """From 0. An observer may keep a read-out for each."""
    question: str | None
    """Such as "orientation" or "vernier"."""
    location: int
    """From 0, among the experiment's places."""
    row: int
    column: int
    """The pixel of the display at which to look."""
    examples: Images | None
    """A noiseless image of each class, at its easiest."""


@dataclass(frozen=True, eq=False)
class Setup:
    """All that an observer is told beforehand."""

    seed: int
    shape: tuple[int, ...]
    """Of one image: rows and columns, and then any colours."""
    classes: int
    low: float
    high: float
    """The values' usual range; for images, black and white."""
    pixels_per_degree: float | None
    tasks: tuple[Task, ...]


class Observer(Protocol):
    """Any object with these three methods. The images are a read-only view that is reused: copy what you keep."""

    def start(self, setup: Setup) -> object:
        """Becomes a new observer, who has learnt nothing and draws all random numbers from `setup.seed`."""

    def answer(self, images: Images, task: Task) -> Any:
        """Gives a score for each image and class. With two classes, one will do: above 0 for class 1."""

    def learn(self, images: Images, task: Task, labels: npt.NDArray[np.intc] | None) -> object:
        """`labels` has the images' classes, as the feedback tells them, or is None without feedback."""


class ObserverError(BadInput, TypeError):
    """An observer does not do what Percept needs of it."""


METHODS = {"start": ("setup",), "answer": ("images", "task"), "learn": ("images", "task", "labels")}


def check_methods(observer: object) -> None:
    if isinstance(observer, type):
        raise ObserverError(f"{observer.__name__} is a class; give an object of it, as in {observer.__name__}()")
    for method, parameters in METHODS.items():
        wanted = f"{method}({', '.join(parameters)})"
        if not callable(function := getattr(observer, method, None)):
            raise ObserverError(
                f"a model is a name, a path, a dict or an observer, "
                f"and {type(observer).__name__} has no method {wanted}"
            )
        try:
            inspect.signature(function).bind(*parameters)
        except TypeError as mismatch:
            raise ObserverError(f"{type(observer).__name__}.{method} is called as {wanted}: {mismatch}") from None
        except ValueError:
            pass  # it is built in, and has no signature


def evidence_of(answer: Any, count: int, classes: int, name: str) -> Images:
    """As the library takes it: with two classes, one number for each image."""
    if hasattr(answer, "detach"):
        answer = answer.detach().cpu().double()
    values = np.asarray(answer)
    if values.dtype.kind not in "fiub":
        raise ObserverError(f"{name}.answer must return an array of numbers, and gave {answer!r:.80}")
    if classes == 2 and values.shape in ((count,), (count, 1)):
        return np.ascontiguousarray(values, np.float32)
    if values.shape != (count, classes):
        shapes = f"({count},) or ({count}, 2)" if classes == 2 else f"({count}, {classes})"
        raise ObserverError(f"{name}.answer gave the shape {values.shape} for {count} images; it must be {shapes}")
    scores = values.astype(np.float64)
    return np.ascontiguousarray(scores[:, 1] - scores[:, 0] if classes == 2 else scores, np.float32)


class Rehearsal:
    """Tries each method on the examples, so that a fault shows before any work."""

    def __init__(self, observer: Observer, setup: Setup, name: str) -> None:
        self.observer, self.setup, self.name, self.task = observer, setup, name, setup.tasks[0]
        assert self.task.examples is not None
        labels = np.arange(setup.classes + 1, dtype=np.intc) % setup.classes
        self.images = self.task.examples[labels]
        self.images.flags.writeable = False
        self.first = self.answers_of_a_new_one()
        if np.isnan(self.first).any():
            raise ObserverError(f"{name}.answer gave NaN for the examples, before any learning")
        self.repeats = self.starts_as_at_first()
        self.answers(1)
        observer.learn(self.images[:1], self.task, labels[:1])
        observer.learn(self.images, self.task, labels)
        observer.learn(self.images, self.task, None)
        self.starts = 0

    def answers(self, count: int) -> Images:
        answer = self.observer.answer(self.images[:count], self.task)
        return evidence_of(answer, count, self.setup.classes, self.name).copy()

    def answers_of_a_new_one(self) -> Images:
        self.observer.start(self.setup)
        return self.answers(len(self.images))

    def starts_as_at_first(self) -> bool:
        return np.allclose(self.answers_of_a_new_one(), self.first, rtol=1e-5, atol=0)

    def check_start(self) -> None:
        """Before the first observer, and again after it, since a learner may wait for a batch before it changes."""
        self.starts += 1
        if self.starts <= 2 and self.repeats and not self.starts_as_at_first():
            raise ObserverError(
                f"{self.name}.start must undo all learning, or each observer would inherit the last one's"
            )


IN_USE: set[int] = set()
IN_USE_LOCK = threading.Lock()


@contextlib.contextmanager
def alone_with(observers: list[object]) -> Iterator[None]:
    wanted = set(map(id, observers))
    with IN_USE_LOCK:
        if wanted & IN_USE:
            raise ObserverError("this observer is in another run at this moment; give each thread an object of its own")
        IN_USE.update(wanted)
    try:
        yield
    finally:
        IN_USE.difference_update(wanted)
