"""The C library, and its failures as exceptions."""
from pathlib import Path
from typing import Any, Callable, Iterable

import cffi

ffi = cffi.FFI()
ffi.cdef(Path(__file__).with_name("libpercept.h").read_text())
lib: Any = ffi.dlopen(str(Path(__file__).with_name("libpercept.so")))


class PerceptError(Exception):
    """The work could not be done. The message is the command's."""


class BadInput(PerceptError, ValueError):
    """An argument or a file is at fault."""


class PerceptWarning(UserWarning):
    """Something that may make a result mislead."""


def text_of(pointer: Any) -> str:
    return str(ffi.string(pointer).decode(errors="replace"))


def c_text(text: str) -> bytes:
    if "\0" in text:
        raise BadInput("a text holds a zero byte")
    return text.encode(errors="surrogateescape")


def c_words(words: Iterable[str]) -> list[Any]:
    """For a parameter that is a list of texts ending with NULL."""
    return [*(ffi.new("char[]", c_text(word)) for word in words), ffi.NULL]


def call(function: Callable[..., int], *arguments: Any) -> None:
    """Calls a function whose last parameter is its error. CFFI releases the GIL meanwhile."""
    error = ffi.new("percept_error *")
    status = function(*arguments, error)
    if status:
        kinds = {lib.PERCEPT_BAD_INPUT: BadInput, lib.PERCEPT_NO_MEMORY: MemoryError, lib.PERCEPT_IO: OSError}
        raise kinds.get(status, PerceptError)(text_of(error.message))


def create(kind: str, *arguments: Any) -> Any:
    """An object of the library, such as a "staircase", which is freed with its last reference."""
    made = ffi.new(f"percept_{kind} **")
    call(getattr(lib, f"percept_{kind}_new"), *arguments, made)
    return ffi.gc(made[0], getattr(lib, f"percept_{kind}_free"))


def version() -> str:
    return text_of(lib.percept_version())
