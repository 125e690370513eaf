"""Stimuli and their features, as NumPy arrays."""
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt
import pandas as pd

from ._job import Job
from ._library import BadInput, c_text, c_words, call, create, ffi, lib
from ._words import word


class Stimuli(NamedTuple):
    images: npt.NDArray[np.float32]
    """By stimulus, row and column, and for shapes colour. Sounds are by stimulus and sample."""
    manifest: pd.DataFrame
    """A row for each, with its condition, level, label and settings."""


def stimuli(kind: str, **options: Any) -> Stimuli:
    """Draws "gabor", "vernier", "shapes" or "sweeps", in every combination of the lists, with exact values."""
    if "out" in options:
        raise TypeError("these stimuli stay in memory; percept.command('stimuli', ...) writes files")
    results = Job().run(["stimuli", kind], [], options)
    return Stimuli(results.arrays["stimuli"], results.manifest.drop(columns="file"))


def settings_of(options: dict[str, Any], prefix: str = "") -> list[str]:
    settings = []
    for key, value in options.items():
        settings += (
            settings_of(value, f"{prefix}{key}.") if isinstance(value, dict) else [f"{prefix}{key}={word(value)}"]
        )
    return settings


def features(
    images: npt.ArrayLike, type: str = "gabor-bank", *, black: float = 0, white: float = 2, **settings: Any
) -> npt.NDArray[np.float32]:
    """Passes one grey image, or a stack of them, through the stage "gabor-bank" or "energy".

    The settings are those of an experiment's `features`. `black` and `white` are as for Percept's Gabors.
    """
    stack = np.ascontiguousarray(images, np.float32)
    if stack.ndim not in (2, 3):
        raise BadInput(f"grey images are rows by columns, or a stack of those, and these have the shape {stack.shape}")
    if stack.ndim == 3 and stack.shape[-1] in (3, 4):
        raise BadInput(f"the shape {stack.shape} looks like a colour image; make it grey first")
    if type != "energy" and (black, white) != (0, 2):
        raise BadInput("only the energy channels use `black` and `white`; the Gabor bank takes the values as they are")
    stage = create("stage", c_text(type), c_words(settings_of(settings)), *stack.shape[-2:], black, white)
    shape = ffi.new("int[2]")
    lib.percept_stage_shape(stage, shape, shape + 1)
    result = np.empty((*stack.shape[:-2], *shape), np.float32)
    for image, out in zip(stack.reshape(-1, *stack.shape[-2:]), result.reshape(-1, *shape)):
        call(lib.percept_stage_apply, stage, ffi.from_buffer("float[]", image), ffi.from_buffer("float[]", out))
    return result
