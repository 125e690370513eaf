"""Adaptive procedures for a live experiment. Higher levels are easier.

    for level in procedure:
        procedure.answer(run_trial(level))
"""
import math
import warnings
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import pandas as pd

from ._library import BadInput, PerceptWarning, call, create, ffi, lib


class Procedure:
    _arguments: tuple[tuple[Any, ...], dict[str, Any]]

    def __new__(cls, *arguments: Any, **keywords: Any) -> Any:
        made = super().__new__(cls)
        made._arguments = arguments, keywords
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy or a pickle goes through the same trials again."""
        return replayed, (type(self), *self._arguments, self._trials)

    def __init__(self, log: bool) -> None:
        self.log = log
        self._trials: list[tuple[float, bool]] = []

    def _place(self, level: float) -> float:
        if self.log and not level > 0:
            raise BadInput(f"on a log scale levels must be above 0, not {level}")
        return math.log10(level) if self.log else level

    def _level_at(self, place: float) -> float:
        return float(f"{10**place:.14g}") if self.log else place

    def _record(self, level: float, correct: bool) -> bool:
        if correct not in (True, False):
            raise BadInput(f"an answer is correct or not: True or False, 1 or 0, and not {correct!r}")
        self._trials.append((level, bool(correct)))
        return bool(correct)

    @property
    def level(self) -> float:
        """The level to show next."""
        raise NotImplementedError

    @property
    def finished(self) -> bool:
        raise NotImplementedError

    @property
    def trials(self) -> pd.DataFrame:
        """The `level` and `correct` of each trial so far, ready for `percept.fit`."""
        return pd.DataFrame(self._trials, columns=["level", "correct"])

    def __iter__(self) -> Iterator[float]:
        """A trial that is not answered, as after a time-out, is offered again."""
        while not self.finished:
            yield self.level


def replayed(kind: type, arguments: tuple[Any, ...], keywords: dict[str, Any], trials: list[tuple[float, bool]]) -> Any:
    procedure = kind(*arguments, **keywords)
    for level, correct in trials:
        procedure.answer(correct, *([level] if isinstance(procedure, QuestPlus) else []))
    return procedure


class Staircase(Procedure):
    """A transformed up-down staircase. With `log`, its steps are in log10 units and its mean is geometric.

    It ends after `reversals`, of which the first `early_reversals` take `first_step` and are not averaged.
    """

    def __init__(
        self,
        start: float,
        step: float,
        *,
        down: int = 3,
        up: int = 1,
        first_step: float | None = None,
        early_reversals: int = 4,
        reversals: int = 10,
        minimum: float | None = None,
        maximum: float | None = None,
        log: bool = False,
        most_trials: int = 1000,
    ) -> None:
        super().__init__(log)
        self.most_trials = most_trials
        self._limits = [limit for limit in (minimum, maximum) if limit is not None]
        rule = {
            "start": self._place(start),
            "min": -math.inf if minimum is None else self._place(minimum),
            "max": math.inf if maximum is None else self._place(maximum),
            "down": down,
            "up": up,
            "first_step": step if first_step is None else first_step,
            "step": step,
            "early_reversals": early_reversals,
            "reversals": reversals,
        }
        self._pointer = create("staircase", ffi.new("percept_staircase_rule *", rule))

    @property
    def level(self) -> float:
        return self._level_at(lib.percept_staircase_level(self._pointer))

    @property
    def finished(self) -> bool:
        return bool(lib.percept_staircase_finished(self._pointer)) or len(self._trials) >= self.most_trials

    def answer(self, correct: bool) -> None:
        if self.finished:
            raise BadInput("the staircase is finished")
        lib.percept_staircase_answer(self._pointer, self._record(self.level, correct))

    @property
    def threshold(self) -> float:
        """The mean level of the counted reversals, or NaN before the first."""
        held = sum(math.isclose(level, limit) for level, _ in self._trials for limit in self._limits)
        if self.finished and 4 * held > len(self._trials):
            warnings.warn(
                f"{held} of {len(self._trials)} trials were at a limit, which may hide the threshold", PerceptWarning, 2
            )
        return self._level_at(lib.percept_staircase_threshold(self._pointer))


class Estimate(NamedTuple):
    threshold: float
    sd: float
    """Of the posterior; on a log scale, in log10 units."""
    at_edge: bool
    """The threshold is outside the levels, so it shows the prior more than the observer."""


class QuestPlus(Procedure):
    """QUEST+ for a cumulative normal, of the level or with `log` of its logarithm.

    The prior is flat: the curve's mean lies among the levels, and its sd is at most their range.
    """

    def __init__(
        self,
        levels: Iterable[float],
        trials: int = 60,
        *,
        guess: float = 0.5,
        lapse: float = 0.02,
        criterion: float = 0.8,
        log: bool = False,
    ) -> None:
        super().__init__(log)
        self.levels = sorted(set(map(float, levels)))
        keywords = {"guess": guess, "lapse": lapse, "criterion": criterion, "log": log}
        self._arguments = (tuple(self.levels), trials), keywords  # `levels` may be used up, or changed later
        self.most_trials = trials
        if len(self.levels) < 2:
            raise BadInput("QUEST+ needs at least two levels")
        places = [self._place(level) for level in self.levels]
        self._places = ffi.new("double[]", places)
        prior = {"mu_min": places[0], "mu_max": places[-1], "sigma_max": places[-1] - places[0]}
        design = {
            "levels": self._places,
            "level_count": len(places),
            "guess": guess,
            "lapse": lapse,
            "criterion": criterion,
        }
        self._pointer = create("quest", ffi.new("percept_quest_design *", design | prior))

    @property
    def level(self) -> float:
        return self.levels[lib.percept_quest_next(self._pointer)]

    @property
    def finished(self) -> bool:
        return len(self._trials) >= self.most_trials

    def answer(self, correct: bool, level: float | None = None) -> None:
        """`level` is the one that was shown, if that was another of the levels."""
        shown = self.level if level is None else level
        if shown not in self.levels:
            raise BadInput(f"{shown} is not one of the levels")
        call(lib.percept_quest_answer, self._pointer, self.levels.index(shown), self._record(shown, correct))

    @property
    def estimate(self) -> Estimate:
        found = lib.percept_quest_threshold(self._pointer)
        return Estimate(self._level_at(found.threshold), found.sd, bool(found.at_edge))

    @property
    def threshold(self) -> float:
        return self.estimate.threshold
