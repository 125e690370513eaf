"""One command, run so that Python can follow it and Ctrl-C can stop it."""
import os
import queue
import re
import sys
import threading
import warnings
from collections.abc import Mapping
from typing import Any, Callable, NamedTuple

import pandas as pd

from . import _words
from ._bridge import Bridge
from ._library import BadInput, PerceptError, PerceptWarning, c_text, c_words, call, create, ffi, lib, text_of
from .observers import alone_with
from .results import Results

Progress = Callable[[str, int, int], object]
SECONDS_TO_STOP = 1.0


class Event(NamedTuple):
    kind: int
    text: str
    done: int
    total: int


@ffi.callback("void(void *, const percept_event *)")
def listen(context: Any, event: Any) -> None:
    ffi.from_handle(context).put(Event(event.kind, text_of(event.text), event.done, event.total))


def warn(message: str) -> None:
    """At the caller's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, PerceptWarning, stacklevel=level)


def is_yaml(source: object) -> bool:
    return isinstance(source, str) and "\n" in source


class Job:
    def __init__(self, progress: Progress | bool | None = None) -> None:
        self.pointer = create("job")
        self.names: set[str] = set()
        self.dicts: dict[str, str] = {}
        self.bridges: list[Bridge] = []
        self.events: queue.SimpleQueue[Event | BaseException | None] = queue.SimpleQueue()
        self.handle = ffi.new_handle(self.events)
        lib.percept_job_listen(self.pointer, listen, self.handle)
        self.progress = print_progress if progress is True else progress
        self.step = ""
        self.notes: list[str] = []

    def new_name(self, wanted: str) -> str:
        name, number = wanted, 1
        while name in self.names:
            number += 1
            name = f"{wanted}-{number}"
        self.names.add(name)
        return name

    def hold(self, name: str, text: str) -> str:
        call(lib.percept_job_hold, self.pointer, c_text(name), c_text(text))
        return name

    def hold_dict(self, name: str, text: str) -> str:
        self.dicts[name] = text
        return self.hold(name, text)

    def with_keys(self, message: str) -> str:
        """A dict has no lines, so a place in one is given by its keys."""
        for name, text in self.dicts.items():
            place = rf"(?<!\S){re.escape(name)}:(\d+)"
            message = re.sub(place, lambda found: f"{name}[{_words.key_at(text, int(found[1]))}]", message)
        return message

    def trials(self, source: Any) -> str:
        """The word for a DataFrame or a path."""
        if isinstance(source, pd.DataFrame):
            return self.hold(self.new_name("DataFrame"), _words.frame_text(source))
        if not isinstance(source, (str, os.PathLike)):
            raise TypeError(f"trials are a DataFrame or a path, not {type(source).__name__}")
        return os.fsdecode(source)

    def experiment(self, source: Any) -> str:
        if is_yaml(source):
            return self.hold(self.new_name("experiment"), source)
        if isinstance(source, Mapping):
            return self.hold_dict(self.new_name("experiment"), self.document(source)[0])
        if not isinstance(source, (str, os.PathLike)):
            raise TypeError(f"an experiment is a preset's name, a path or a dict, not {type(source).__name__}")
        return os.fsdecode(source)

    def model(self, source: Any) -> str:
        if is_yaml(source):
            return self.hold(self.new_name("model"), source)
        if isinstance(source, (str, os.PathLike)):
            return os.fsdecode(source)
        text, observer = self.document(source if isinstance(source, Mapping) else {"learner": source})
        return self.hold_dict(observer or self.new_name("model"), text)

    def document(self, tree: Mapping[str, Any]) -> tuple[str, str | None]:
        """Its text and, if its learner is an object, that one's name."""
        learner = tree.get("learner")
        if learner is None or isinstance(learner, (Mapping, str)):
            return _words.document(tree), None
        own_name = getattr(learner, "name", None)
        name = self.new_name(own_name if isinstance(own_name, str) and own_name else type(learner).__name__)
        self.bridges.append(bridge := Bridge(learner, name))
        call(lib.percept_job_add_observer, self.pointer, c_text(name), bridge.callbacks)
        return (
            _words.document({"features": {"type": "raw"}, **tree, "learner": {"type": "outside", "name": name}}),
            name,
        )

    def take(self, event: Event) -> None:
        if event.kind == lib.PERCEPT_STEP:
            self.step = event.text
        if event.kind in (lib.PERCEPT_STEP, lib.PERCEPT_PROGRESS):
            if self.progress:
                self.progress(self.step, event.done, event.total)
            return
        self.notes.append(event.text)
        if event.kind == lib.PERCEPT_WARNING:
            warn(self.with_keys(event.text.removeprefix("warning: ")))

    def take_waiting(self) -> None:
        while not self.events.empty():
            if isinstance(event := self.events.get(), Event):
                self.take(event)

    def run_here(self, words: list[Any]) -> None:
        """Observers are called on the caller's thread, where debuggers, Ctrl-C and PyTorch's modes work."""
        for bridge in self.bridges:
            bridge.at_start = self.take_waiting
        raised: BaseException | None = None
        try:
            with alone_with([bridge.observer for bridge in self.bridges]):
                call(lib.percept_job_run, self.pointer, words)
        except Exception as failure:
            raised = next((bridge.raised for bridge in self.bridges if bridge.raised), failure)
        finally:
            doubts = [doubt for bridge in self.bridges for doubt in bridge.close()]
        if not raised or type(raised) is PerceptError:
            self.take_waiting()
        if raised:
            raise raised
        for doubt in doubts:
            self.take(Event(lib.PERCEPT_WARNING, doubt, 0, 0))

    def work(self, words: list[Any]) -> None:
        try:
            call(lib.percept_job_run, self.pointer, words)
            self.events.put(None)
        except BaseException as failure:
            self.events.put(failure)

    def run_beside(self, words: list[Any]) -> None:
        """Python handles signals only between its own steps, so the caller's thread must stay out of C."""
        worker = threading.Thread(target=self.work, args=(words,), name="percept")
        worker.start()
        try:
            while isinstance(event := self.events.get(), Event):
                self.take(event)
        except BaseException:
            lib.percept_job_cancel(self.pointer)
            worker.join(SECONDS_TO_STOP)
            raise
        worker.join()
        if event:
            raise event

    def run(self, command: list[str], words: list[str], options: Mapping[str, Any]) -> Results:
        # Flags come last, so that one which was given as True, but needs a value, cannot take a word for it.
        paths = [f"./{word}" if word.startswith("-") and word != "-" else word for word in words]
        line = c_words([*command, *paths, *_words.flags(options)])
        try:
            (self.run_here if self.bridges else self.run_beside)(line)
            results = Results(self.pointer, self.notes)
        except BadInput as refusal:
            refusal.args = (self.with_keys(str(refusal)),)
            raise
        finally:
            if self.progress is print_progress:
                print(file=sys.stderr)
        ffi.release(self.pointer)
        return results


def print_progress(step: str, done: int, total: int) -> None:
    counted = f"{done}/{total} observers" if total else ""
    print(f"\r{step} {counted}".ljust(80), end="", file=sys.stderr, flush=True)
