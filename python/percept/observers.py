"""Observers that are written in Python: what they must offer, the checks on them, and their link to the library."""
import inspect
from dataclasses import dataclass
from types import TracebackType
from typing import Any, Callable, Protocol

import numpy as np
import numpy.typing as npt

from ._library import BadInput, ffi, lib, text_of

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
        """Gives a score for each image and class or, with two classes, one for each image that is above 0 for class 1."""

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
                f"a model is a name, a path, a dict or an observer, and {type(observer).__name__} has no method {wanted}"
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
        answer = answer.detach().cpu()
    values = np.asarray(answer)
    if values.dtype.kind not in "fiub":
        raise ObserverError(f"{name}.answer must return an array of numbers, and gave {answer!r:.80}")
    if classes == 2 and values.shape in ((count,), (count, 1)):
        return np.ascontiguousarray(values, np.float32)
    if values.shape != (count, classes):
        shapes = f"({count},) or ({count}, 2)" if classes == 2 else f"({count}, {classes})"
        raise ObserverError(f"{name}.answer gave the shape {values.shape} for {count} images; it must be {shapes}")
    scores = np.ascontiguousarray(values, np.float32)
    return scores[:, 1] - scores[:, 0] if classes == 2 else scores


def rehearse(observer: Observer, setup: Setup, name: str) -> list[str]:
    """Tries each method on the examples, so that a fault shows before any work. Gives what is doubtful."""
    task = setup.tasks[0]
    assert task.examples is not None
    labels = np.arange(setup.classes + 1, dtype=np.intc) % setup.classes
    images = task.examples[labels]
    images.flags.writeable = False

    def answers(count: int = len(images)) -> Images:
        return evidence_of(observer.answer(images[:count], task), count, setup.classes, name).copy()

    def answers_of_a_new_one() -> Images:
        observer.start(setup)
        return answers()

    first = answers_of_a_new_one()
    if np.isnan(first).any():
        raise ObserverError(f"{name}.answer gave NaN for the examples, before any learning")
    repeats = np.allclose(answers_of_a_new_one(), first, rtol=1e-5, atol=0)
    answers(1)
    observer.learn(images[:1], task, labels[:1])
    observer.learn(images, task, labels)
    observer.learn(images, task, None)
    if repeats and not np.allclose(answers_of_a_new_one(), first, rtol=1e-5, atol=0):
        raise ObserverError(f"{name}.start must undo all learning, or each observer would inherit the last one's")
    return (
        []
        if repeats
        else [f"{name} answers differently after the same start, so its results cannot be repeated; use setup.seed"]
    )


def setup_of(given: Any) -> Setup:
    shape = (given.rows, given.columns, given.channels)[: 2 if given.channels == 1 else 3]
    tasks: dict[tuple[int, int], Task] = {}
    for shown in ffi.unpack(given.examples, given.example_count):
        if (shown.task, shown.location) in tasks:
            continue
        examples = np.frombuffer(ffi.buffer(shown.images, 4 * given.classes * int(np.prod(shape)))[:], np.float32)
        tasks[shown.task, shown.location] = Task(
            number=shown.task,
            question=text_of(shown.question) if shown.question else None,
            location=shown.location,
            row=shown.row,
            column=shown.column,
            examples=examples.reshape(-1, *shape),
        )
    return Setup(
        seed=given.seed,
        shape=shape,
        classes=given.classes,
        low=given.low,
        high=given.high,
        pixels_per_degree=given.pixels_per_degree or None,
        tasks=tuple(tasks.values()),
    )


class Bridge:
    """Lets the library call one observer. The library draws its images in an array that Python owns."""

    def __init__(self, observer: Any, name: str) -> None:
        check_methods(observer)
        self.observer, self.name = observer, name
        self.at_start: Callable[[], None] | None = None
        self.raised: BaseException | None = None
        self.doubts: list[str] = []
        self.rehearsed: set[tuple[tuple[int, ...], int]] = set()
        self.answers_above_zero = self.has_answered_zero = 0
        functions = {
            method: ffi.callback(field.type, getattr(self, method), lib.PERCEPT_CANCELLED, self.keep)
            for method, field in ffi.typeof("percept_observer").fields
            if method in METHODS
        }
        self.functions = functions
        self.callbacks = ffi.new("percept_observer *", {"size": ffi.sizeof("percept_observer"), **functions})

    def keep(self, kind: type, raised: BaseException, traceback: TracebackType) -> None:
        self.raised = raised.with_traceback(traceback)

    def close(self) -> list[str]:
        """Lets go of the callbacks, which refer back to it, and gives what was doubtful."""
        self.functions.clear()
        self.at_start = self.raised = None
        if self.answers_above_zero >= 100 and not self.has_answered_zero:
            self.doubts.append(
                f"every score of {self.name} was above 0, which means class 1; give a logit, not a probability"
            )
        return self.doubts

    def start(self, context: Any, given: Any, room: Any, error: Any) -> int:
        if self.at_start:
            self.at_start()
        setup = setup_of(given)
        if (setup.shape, setup.classes) not in self.rehearsed and setup.tasks:
            self.rehearsed.add((setup.shape, setup.classes))
            self.doubts += [doubt for doubt in rehearse(self.observer, setup, self.name) if doubt not in self.doubts]
        self.setup = setup
        self.tasks = {(task.number, task.location): task for task in setup.tasks}
        storage = np.zeros((given.room_count, *setup.shape), np.float32)
        self.first = room[0] = ffi.cast("float *", storage.ctypes.data)
        self.size = storage[0].size
        self.room = storage.view()
        self.room.flags.writeable = False
        self.observer.start(setup)
        return 0

    def shown(self, images: Any) -> tuple[Images, Task]:
        first = (images.values - self.first) // self.size
        key = images.task, images.location
        if key not in self.tasks:
            there = next((task for task in self.setup.tasks if task.location == images.location), None)
            row, column = (there.row, there.column) if there else (self.setup.shape[0] // 2, self.setup.shape[1] // 2)
            self.tasks[key] = Task(images.task, None, images.location, row, column, None)
        return self.room[first : first + images.count], self.tasks[key]

    def answer(self, context: Any, images: Any, out: Any, error: Any) -> int:
        evidence = evidence_of(self.observer.answer(*self.shown(images)), images.count, self.setup.classes, self.name)
        ffi.memmove(out, evidence, evidence.nbytes)
        if not self.has_answered_zero:
            self.has_answered_zero = self.setup.classes > 2 or not out[0] > 0
            self.answers_above_zero += 1
        return 0

    def learn(self, context: Any, images: Any, labels: Any, error: Any) -> int:
        told = np.array(ffi.unpack(labels, images.count), np.intc) if labels else None
        self.observer.learn(*self.shown(images), told)
        return 0
