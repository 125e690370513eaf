"""Percept: simulated observers, stimuli and psychometric thresholds for perceptual learning.

    >>> results = percept.run("specificity", observers=8)
    >>> results.findings

The functions are the `percept` command's, and its options are their keywords. See docs/python.md.
"""
from ._library import BadInput, PerceptError, PerceptWarning, version
from .adaptive import Estimate, QuestPlus, Staircase
from .commands import command, curve, fit, fit_report, run, score, show, tune
from .images import Stimuli, features, stimuli
from .observers import Observer, ObserverError, Setup, Task
from .results import Figure, Results

__version__ = version()
__all__ = [
    "BadInput",
    "Estimate",
    "Figure",
    "Observer",
    "ObserverError",
    "PerceptError",
    "PerceptWarning",
    "QuestPlus",
    "Results",
    "Setup",
    "Staircase",
    "Stimuli",
    "Task",
    "command",
    "curve",
    "features",
    "fit",
    "fit_report",
    "run",
    "score",
    "show",
    "stimuli",
    "tune",
]
