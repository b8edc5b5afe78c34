"""Results as frames that keep their question and their caveats."""

import html
from collections.abc import Iterable, Sequence

import pandas as pd

from ._conditions import Json, warning_lines
from ._tables import records


class Results(pd.DataFrame):  # type: ignore[misc]
    """A frame whose `attrs` hold its question, notes and warnings.

    Each row has its own question and notes too, so that joined and filtered
    frames stay true.
    """

    @property
    def _constructor(self) -> type["Results"]:
        return Results

    def __repr__(self) -> str:
        table = repr(self._numbers())
        return "\n".join([*self._lines("question"), table, *self._caveats()])

    def _repr_html_(self) -> str | None:
        table: str | None = self._numbers()._repr_html_()
        if table is None:
            return None
        return _html(self._lines("question")) + table + _html(self._caveats())

    def _numbers(self) -> pd.DataFrame:
        wordy = [name for name in ("question", "notes") if name in list(self)]
        return pd.DataFrame(self).drop(columns=wordy)

    def _lines(self, name: str) -> list[str]:
        texts = self[name] if name in list(self) else self.attrs.get(name, [])
        return _distinct_lines(texts)

    def _caveats(self) -> list[str]:
        warnings = self.attrs.get("warnings", [])
        return self._lines("notes") + warning_lines(warnings)


def results(
    rows: list[Json], notes: Sequence[str] = (), warnings: Sequence[str] = ()
) -> Results:
    """`notes` serve rows that have none of their own."""
    frame = Results(records([_join_notes(row) for row in rows]))
    frame.attrs = {
        "question": _distinct_lines(frame.get("question", [])),
        "notes": _distinct_lines(frame.get("notes", notes)),
        "warnings": list(warnings),
    }
    return frame


def _join_notes(row: Json) -> Json:
    """Lists in cells would break drop_duplicates() and to_stata()."""
    notes = row.get("notes")
    is_list = isinstance(notes, list)
    return {**row, "notes": "\n".join(row["notes"])} if is_list else row


def _distinct_lines(texts: Iterable[object]) -> list[str]:
    present = [text for text in texts if isinstance(text, str)]
    lines = [line for text in present for line in text.splitlines()]
    return list(dict.fromkeys(lines))


def _html(lines: list[str]) -> str:
    return "".join(f"<p>{html.escape(line)}</p>" for line in lines)
