"""Tables, plots and the report, which the program writes."""

import os
import tempfile
from collections.abc import Sequence
from pathlib import Path

from ._kept import Kept, ask_about
from ._tables import encode_values

File = str | os.PathLike[str]


class Keeps:
    """A model, or another result that the program can write."""

    def _whole(self) -> Kept:
        raise NotImplementedError


class Figure:
    """A plot. A notebook shows it, and `save` writes it."""

    def __init__(self, kept: list[Kept], options: dict[str, object]) -> None:
        self._kept, self._options = kept, options
        drawn: dict[str, object] = {**options, "dpi": None}
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "plot.svg")
            _write("plot", kept, file, drawn)
            self.svg: str = file.read_text(encoding="utf-8")

    def __repr__(self) -> str:
        return '<Figure: write it with .save("plot.png")>'

    def _repr_svg_(self) -> str:
        return self.svg

    def save(self, file: File, **options: object) -> None:
        """As .svg, .png or .pdf."""
        _write("plot", self._kept, file, {**self._options, **options})


def plot(
    results: Keeps | Sequence[Keeps],
    file: File | None = None,
    **options: object,
) -> Figure:
    """Draws a result, or several as one forest, and writes any file.

    kind="imputed" draws a model's imputed values.
    """
    figure = Figure(_kept(results), options)
    if file is not None:
        figure.save(file)
    return figure


def save(
    results: Keeps | Sequence[Keeps], file: File, **options: object
) -> None:
    """Writes a table as .docx, .xlsx, .tex, .md, .csv or .json."""
    _write("save", _kept(results), file, options)


def report(
    results: Keeps | Sequence[Keeps], file: File, **options: object
) -> None:
    """Writes some results and their models as .html or .docx."""
    _write("report", _kept(results), file, options)


def _kept(results: Keeps | Sequence[Keeps]) -> list[Kept]:
    items = results if isinstance(results, (list, tuple)) else [results]
    whole = [item._whole() for item in items if isinstance(item, Keeps)]
    if len(whole) < len(items):
        raise TypeError("Give a result of ips, or a list of them.")
    return whole


def _write(
    verb: str, kept: list[Kept], file: File, options: dict[str, object]
) -> None:
    imputed = verb == "plot" and options.get("kind") == "imputed"
    options = {**options, "kind": None} if imputed else options
    request = {
        "do": verb,
        "file": os.path.abspath(os.path.expanduser(file)),
        "imputed": imputed,
        "options": encode_values(options),
    }
    ask_about(request, {"results": kept})
