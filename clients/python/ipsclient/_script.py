"""Whole scripts."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from . import _process
from ._conditions import check, messages, warn, warning_lines
from ._results import results
from ._tables import decode_table, encode_table, encode_values


@dataclass(frozen=True, eq=False)
class Run:
    """A script's lists of results, its last table and what it printed."""

    results: Mapping[str, pd.DataFrame]
    data: pd.DataFrame | None
    text: str
    warnings: Sequence[str] = ()

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.results[name]

    def __repr__(self) -> str:
        return "\n".join([self.text.rstrip(), *warning_lines(self.warnings)])


def run(
    file: str | os.PathLike[str] | None = None,
    *,
    text: str | None = None,
    params: Mapping[str, object] | None = None,
    tables: Mapping[str, pd.DataFrame] | None = None,
) -> Run:
    """Runs a script's file or text. `data name` takes one of the tables.

    Raises IpsError if the script fails.
    """
    if (file is None) == (text is None):
        raise TypeError("Give a script's file or its text, and not both.")
    tables = tables or {}
    request = {
        "do": "run",
        "file": None if file is None else os.fspath(file),
        "text": text,
        "folder": os.getcwd(),
        "parameters": encode_values(params or {}),
        "tables": [
            {"name": name, **encode_table(frame)}
            for name, frame in tables.items()
        ],
    }
    with _process.lock:
        answer = _process.server().ask(request)
    warn(answer, placed=True)
    check(answer, placed=True)
    return Run(
        {name: results(rows) for name, rows in answer["results"].items()},
        decode_table(answer["data"], tables) if answer["data"] else None,
        answer["text"],
        messages(answer),
    )
