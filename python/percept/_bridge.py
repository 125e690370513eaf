"""The callbacks through which the library calls an observer that is written in Python."""
from types import TracebackType
from typing import Any, Callable

import numpy as np

from ._library import ffi, lib, text_of
from .observers import METHODS, Images, Rehearsal, Setup, Task, check_methods, evidence_of


def are_alike(a: Task, b: Task) -> bool:
    """True if one rule could answer both."""
    assert a.examples is not None and b.examples is not None
    first, second = ((examples[1] - examples[0]).ravel() for examples in (a.examples, b.examples))
    return a.question == b.question and bool(first @ second >= 0.5 * np.linalg.norm(first) * np.linalg.norm(second))


def setup_of(given: Any, doubts: set[str]) -> Setup:
    shape = (given.rows, given.columns, given.channels)[: 2 if given.channels == 1 else 3]
    tasks: dict[tuple[int, int], Task] = {}
    for shown in ffi.unpack(given.examples, given.example_count):
        examples = np.frombuffer(ffi.buffer(shown.images, 4 * given.classes * int(np.prod(shape)))[:], np.float32)
        task = Task(
            number=shown.task,
            question=text_of(shown.question) if shown.question else None,
            location=shown.location,
            row=shown.row,
            column=shown.column,
            examples=examples.reshape(-1, *shape),
        )
        if not are_alike(tasks.setdefault((task.number, task.location), task), task):
            doubts.add(
                f"conditions that look unlike share network {task.number + 1} and a place, so the observer takes them "
                "for one task, with the first one's examples; to tell them apart, give each its own `network`"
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
        self.doubts: set[str] = set()
        self.rehearsal: Rehearsal | None = None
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
            self.doubts.add(
                f"every score of {self.name} was above 0, which means class 1; give a logit, not a probability"
            )
        return sorted(self.doubts)

    def start(self, context: Any, given: Any, room: Any, error: Any) -> int:
        if self.at_start:
            self.at_start()
        setup = setup_of(given, self.doubts)
        if not self.rehearsal and setup.tasks:
            self.rehearsal = Rehearsal(self.observer, setup, self.name)
            if not self.rehearsal.repeats:
                self.doubts.add(
                    f"{self.name} answers differently after the same start, so its results cannot be repeated; "
                    "use setup.seed"
                )
        if self.rehearsal:
            self.rehearsal.check_start()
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
