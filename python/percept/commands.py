"""Percept's commands as functions.

Any of a command's options is a keyword, with underscores for its dashes; `percept.command("fit", "--help")` lists them.
With `out`, the folder is written too. `progress` is True, or a function of a step's description, the observers done and
their total.
"""
import os
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias, overload

import pandas as pd

from ._job import Job, Progress
from ._words import listed, options_for
from .observers import Observer
from .results import Results

Path = str | os.PathLike[str]
Experiment = Path | Mapping[str, Any]
Model = Path | Mapping[str, Any] | Observer
Trials: TypeAlias = Path | pd.DataFrame | Sequence[Path | pd.DataFrame]


def command(*words: object) -> Results:
    """Runs any command line, without its first word."""
    return Job().run(list(map(str, words)), [], {})


def show(name: str) -> str:
    """The YAML of a preset or a built-in model."""
    return command("show", name).text


def run(
    experiment: Experiment,
    *,
    observers: int | None = None,
    seed: int | None = None,
    model: Model | None = None,
    progress: Progress | bool | None = None,
    **options: Any,
) -> Results:
    """Runs an experiment on simulated observers. The tables include `summary`, `observers` and `findings`."""
    job = Job(progress)
    chosen = {"model": None if model is None else job.model(model), "observers": observers, "seed": seed}
    return job.run(["run"], [job.experiment(experiment)], chosen | options)


def score(
    *models: Model | Sequence[Model],
    experiments: Experiment | Sequence[Experiment] | None = None,
    observers: int | None = None,
    seed: int | None = None,
    progress: Progress | bool | None = None,
    **options: Any,
) -> Results:
    """Scores models against people, by default in the twelve human experiments. The tables are `score` and `matrix`."""
    job = Job(progress)
    named = None if experiments is None else [job.experiment(one) for one in listed(experiments)] or ""
    chosen = {"experiments": named, "observers": observers, "seed": seed}
    each = [one for given in models for one in (given if isinstance(given, (list, tuple)) else [given])]
    return job.run(["score"], [job.model(one) for one in each], chosen | options)


def tune(
    *experiments: Experiment | Sequence[Experiment],
    model: Model,
    free: Mapping[str, tuple[float, float]] | Sequence[str],
    thresholds: Path | pd.DataFrame | None = None,
    progress: Progress | bool | None = None,
    **options: Any,
) -> Results:
    """Fits a model's parameters. The tables are `parameters`, `targets` and `trace`, and `model` is the tuned model."""
    job = Job(progress)
    chosen = {
        "model": job.model(model),
        "free": free,
        "thresholds": None if thresholds is None else job.trials(thresholds),
    }
    return job.run(
        ["tune"],
        [job.experiment(one) for given in experiments for one in listed(given)],
        options_for([thresholds], chosen | options),
    )


def analyse(name: str, frame: Trials, options: dict[str, Any]) -> Results:
    job, sources = Job(), listed(frame)
    return job.run([name], [job.trials(source) for source in sources], options_for(sources, options))


def noted(table: pd.DataFrame, results: Results) -> pd.DataFrame:
    table.attrs["notes"] = results.notes
    return table


def fit(frame: Trials, *, level: str, response: str | None = None, **options: Any) -> pd.DataFrame:
    """Fits psychometric curves, or averages staircases' reversals: a row for each group.

    `attrs["notes"]` says which rows and columns were used, and gives the formula.
    """
    if options.get("compare") is not None:
        raise TypeError("`compare` gives a second table; use percept.fit_report(...).comparisons")
    results = analyse("fit", frame, {"level": level, "response": response, "format": "csv"} | options)
    return noted(results.tables["fits" if "fits" in results.tables else "staircases"], results)


def fit_report(frame: Trials, *, level: str, response: str | None = None, **options: Any) -> Results:
    """The same with its figures. The tables are `fits` or `staircases` and, with `compare`, `comparisons`."""
    return analyse("fit", frame, {"level": level, "response": response} | options)


@overload
def curve(frame: Trials, *, table: str, **options: Any) -> pd.DataFrame:
    ...


@overload
def curve(frame: Trials, *, table: None = None, **options: Any) -> Results:
    ...


def curve(frame: Trials, *, table: str | None = None, **options: Any) -> pd.DataFrame | Results:
    """Measures learning curves: every table and figure or, more quickly, the one `table`, such as "group"."""
    results = analyse("curve", frame, {"table": table and table.replace("_", "-")} | options)
    return results if table is None else noted(results.tables[table.lower().replace("-", "_")], results)
