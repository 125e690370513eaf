"""From Python's values to the words of a command line, and the texts that stand in for files."""
import csv
import io
import json
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

# Flags that are given once for each item of a list or a dict. Other lists are joined by commas.
REPEATED = {"set", "vary", "only", "free", "where", "missing", "map", "experiments"}


def is_list(value: object) -> bool:
    is_one_value = isinstance(value, np.ndarray) and value.ndim == 0
    return (
        not is_one_value and isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping, pd.DataFrame))
    )


def listed(value: Any) -> list[Any]:
    return list(value) if is_list(value) else [value]


def plain(value: Any) -> Any:
    """For what JSON cannot write."""
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    if is_list(value):
        return list(value)
    raise TypeError(f"Percept cannot take {value!r} as a setting")


def document(tree: object, indent: int | None = 1) -> str:
    """JSON is YAML."""
    return json.dumps(tree, default=plain, ensure_ascii=False, indent=indent)


def word(value: Any) -> str:
    if is_list(value):
        return ",".join(map(word, value))
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    return document(value, None) if isinstance(value, (Mapping, bool, np.bool_)) else str(value)


def assignment(flag: str, key: object, value: Any) -> str:
    if flag == "free" and is_list(value):
        return f"{key}={'..'.join(map(word, value))}"
    if flag == "set" and (is_list(value) or value is None):
        return f"{key}={document(value, None)}"
    if flag == "vary" and is_list(value):
        return f"{key}={','.join(document(one, None) if is_list(one) else word(one) for one in value)}"
    if flag == "where" and is_list(value):
        raise TypeError("`where` takes one value for each column; for several, select the DataFrame's rows first")
    return f"{key}={word(value)}"


def flags(options: Mapping[str, Any]) -> list[str]:
    """None and False leave a flag out, and True is a switch."""
    words = []
    for name, value in options.items():
        flag = name.replace("_", "-")
        is_switch = isinstance(value, (bool, np.bool_)) and flag != "yes"
        if value is None or is_switch:
            words += [f"--{flag}"] if value else []
        elif flag in REPEATED and isinstance(value, Mapping):
            words += [f"--{flag}={assignment(flag, key, item)}" for key, item in value.items()]
        else:
            words += [f"--{flag}={word(item)}" for item in (listed(value) if flag in REPEATED else [value])]
    return words


# What need not be guessed of a DataFrame's text.
FRAME_OPTIONS = {"encoding": "utf-8", "separator": "comma", "decimal": "point", "header": 1, "trials_in": "rows"}


def order_of(frame: pd.DataFrame, session: object) -> list[str] | None:
    """Of the sessions, if their column's type has one that its text might not show."""
    if (
        not isinstance(session, str)
        or session not in frame.columns
        or not isinstance(column := frame[session], pd.Series)
    ):
        return None
    is_ordered = (
        getattr(column.dtype, "ordered", False) or column.dtype.kind == "m" or isinstance(column.dtype, pd.PeriodDtype)
    )
    if not is_ordered:
        return None
    labels = list(map(str, cells_of(column.dropna().drop_duplicates().sort_values())))
    if any("," in label for label in labels):
        raise TypeError(f"the ordered sessions of '{session}' have commas in them; give them other labels")
    return labels


def options_for(frames: list[Any], options: Mapping[str, Any]) -> dict[str, Any]:
    """With what need not be guessed, if all the trials are in DataFrames."""
    if not frames or not all(isinstance(frame, pd.DataFrame) for frame in frames):
        return dict(options)
    session = options.get("session")
    order = order_of(frames[0] if len(frames) == 1 else pd.concat(frames), session) if session else None
    return {**FRAME_OPTIONS, "order": order, **options}


def key_at(text: str, line: int) -> str:
    """The path of the key on a line of a document, from 1."""
    keys, depth = [], len(text)
    for row in reversed(text.split("\n")[:line]):
        if (indent := len(row) - len(row.lstrip())) < depth:
            depth = indent
            keys += re.findall(r'^ *"(.*?)":', row)
    return ".".join(reversed(keys))


def cells_of(column: pd.Series) -> list[Any]:
    """With None for no value. This takes a fifth of the time of `to_csv` on a small table."""
    values = column.to_numpy()
    if values.dtype.kind in "iub" or (values.dtype == np.float64 and not np.isnan(values).any()):
        return list(values.tolist())
    texts = values.astype(str) if values.dtype.kind == "f" else column.astype(str)
    return list(np.where(column.isna(), np.array(None), texts).tolist())


def frame_text(frame: pd.DataFrame) -> str:
    """A named index, as after groupby, gives columns too."""
    if frame.columns.nlevels > 1:
        raise TypeError("a DataFrame's columns must have one level of names")
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(named) if named else frame
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(frame.columns)
    writer.writerows(zip(*(cells_of(column) for _, column in frame.items())))
    return text.getvalue()
