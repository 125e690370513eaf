"""What a command gives: tables as DataFrames, and figures and a report that show in a notebook."""
import base64
import html
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from ._library import ffi, lib, text_of


@dataclass(frozen=True, repr=False)
class Figure:
    name: str
    svg: bytes
    pdf: bytes
    png: bytes

    def save(self, path: str | os.PathLike[str]) -> None:
        """In the format of the path's ending: .svg, .pdf or .png."""
        ending = Path(path).suffix.lower()
        if ending not in (".svg", ".pdf", ".png"):
            raise ValueError(f"{path}: a figure is saved as .svg, .pdf or .png")
        Path(path).write_bytes(getattr(self, ending[1:]))

    def __repr__(self) -> str:
        return f"<percept.Figure {self.name}>"

    def _repr_html_(self) -> str:
        # As an image, since the glyphs of two inline SVGs would clash.
        source = base64.b64encode(self.svg).decode()
        return f'<img alt="{html.escape(self.name)}" style="max-width: 100%" src="data:image/svg+xml;base64,{source}">'

    def _repr_png_(self) -> bytes:
        return self.png


def values_of(column: Any, rows: int) -> npt.NDArray[Any]:
    """With the type that pandas would give it from the CSV file."""
    numbers = np.frombuffer(ffi.buffer(column.numbers, 8 * rows) if rows else b"")
    if not column.texts:
        is_whole = rows == 0 or (float(numbers[0]).is_integer() and (numbers.round() == numbers).all())
        return numbers.astype(np.int64 if is_whole and np.abs(numbers).max(initial=0) < 1e15 else np.float64)
    addresses = np.frombuffer(ffi.buffer(column.texts, ffi.sizeof("char *") * rows), np.uintp).tolist()
    texts = {address: text_of(ffi.cast("char *", address)) for address in set(addresses) if address}
    return np.array([texts.get(address, number) for address, number in zip(addresses, numbers.tolist())], object)


def table_of(result: Any) -> pd.DataFrame:
    columns = ffi.unpack(result.columns, result.column_count)
    names, values = [text_of(column.name) for column in columns], [values_of(column, result.rows) for column in columns]
    if len(set(names)) == len(names):
        return pd.DataFrame(dict(zip(names, values)), copy=False)
    return pd.DataFrame(dict(enumerate(values)), copy=False).set_axis(names, axis=1)


def array_of(result: Any) -> npt.NDArray[np.float32]:
    shape = ffi.unpack(result.extents, result.rank)
    return np.frombuffer(ffi.buffer(result.values, 4 * int(np.prod(shape))), np.float32).reshape(shape).copy()


class Results:
    """Each table that the command would write as NAME.csv is the attribute NAME, such as `summary` or `findings`."""

    def __init__(self, job: Any, notes: list[str]) -> None:
        self.text = text_of(lib.percept_job_text(job))
        """What the command would print."""
        self.notes = "\n".join(notes)
        """What it would write to standard error."""
        self.tables: dict[str, pd.DataFrame] = {}
        self.arrays: dict[str, npt.NDArray[np.float32]] = {}
        self.files: dict[str, bytes] = {}
        index = 0
        while result := lib.percept_job_result(job, index):
            name = text_of(result.name)
            if result.columns:
                self.tables[name.removesuffix(".csv").replace("-", "_")] = table_of(result)
            elif result.values:
                self.arrays[name] = array_of(result)
            else:
                self.files[name] = ffi.unpack(result.bytes, result.size)
            index += 1

    def __getattr__(self, name: str) -> pd.DataFrame:
        tables = vars(self).get("tables", {})
        if name not in tables:
            raise AttributeError(f"these results have no table '{name}'; they have: {', '.join(tables)}")
        return tables[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.tables]

    @property
    def figures(self) -> dict[str, Figure]:
        stems = [name.removesuffix(".svg") for name in self.files if name.endswith(".svg")]
        return {
            Path(stem).name: Figure(Path(stem).name, *(self.files[f"{stem}.{end}"] for end in ("svg", "pdf", "png")))
            for stem in stems
        }

    @property
    def report(self) -> str:
        """One HTML page, which needs no other file."""
        return self.files.get("report.html", b"").decode()

    @property
    def model(self) -> str:
        """The YAML of a tuned model, which can be given as a model."""
        return self.files["model.yaml"].decode()

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        most_figures = 6
        figures = self.figures
        shown = "".join(figure._repr_html_() for figure in list(figures.values())[:most_figures])
        contents = f"Tables: {', '.join(self.tables)}. Figures: {', '.join(figures) or 'none'}."
        return f"<pre>{html.escape(self.text)}</pre>{shown}<p><small>{html.escape(contents)}</small></p>"
