"""Results as frames that keep their question and their caveats."""

import html
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ._conditions import IpsError, Json, messages, warn, warning_lines
from ._frames import Frame
from ._inference import Inference
from ._kept import Kept, ask_about
from ._output import plot
from ._tables import encode_values, records, unpack


@dataclass(frozen=True, eq=False)
class _Origin:
    """A result as the program gave it."""

    kept: Kept
    frame: Frame
    table: pd.DataFrame


class _Plots(pd.plotting.PlotAccessor):  # type: ignore[misc]
    """The program's plot. A call that names a column or axes is pandas'."""

    def __call__(self, *args: Any, **options: Any) -> Any:
        table = self._parent
        if (
            table._unchanged() is None
            or options.keys() & {"x", "y", "ax"}
            or options.get("kind") in self._all_kinds
            or (args and str(args[0]) in table.columns)
        ):
            return super().__call__(*args, **options)
        return plot(table, *args, **options)


class Results(Inference, pd.DataFrame):  # type: ignore[misc]
    """A frame whose `attrs` hold its question, notes and warnings.

    Each row has its own question and notes too, so that joined and filtered
    frames stay true. Only a result as it was returned prints as the
    program's table, and has `params` and the like.
    """

    # pandas does not hand it on to the frames that it makes from this one.
    _internal_names_set = pd.DataFrame._internal_names_set | {"_origin"}
    _origin: _Origin | None = None

    @property
    def _constructor(self) -> type["Results"]:
        return Results

    @property
    def plot(self) -> _Plots:
        """`plot(file, **options)` draws it as the program does."""
        return _Plots(self)

    @property
    def details(self) -> dict[str, pd.DataFrame]:
        """All its lists, such as a balance's balance_overall."""
        lists = self._whole().answer["results"]
        return {name: results(rows) for name, rows in lists.items()}

    def influence(self) -> pd.DataFrame:
        """A column for each estimate, on the index of the caller's rows.

        An estimate's error is about the mean of its column, under any
        sampling weights. A row that the model left out is NaN. Difference
        in differences has a row for each unit.
        """
        origin, terms = self._require_origin(), self.params.index
        answer = ask_about({"do": "influence"}, {"result": origin.kept})
        cells = unpack(answer["influence"]).reshape(len(terms), -1).T
        index = origin.frame.index
        if "units" in answer:
            index = origin.frame.labels_at(answer["unit"], answer["units"])
        return pd.DataFrame(cells, index=index, columns=terms)

    def sensitivity(self, **options: object) -> "Results":
        """Bounds an effect under a hidden confounder of each `gamma`."""
        origin = self._require_origin()
        if origin.kept.request["do"] != "effect":
            raise IpsError("Only an effect has a sensitivity.")
        request = {"do": "sensitivity", "options": encode_values(options)}
        kept = Kept(request, {"result": origin.kept})
        return whole_results(kept, origin.frame, "sensitivity")

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "_origin": self._origin}

    def __repr__(self) -> str:
        if answer := self._shown():
            lines = warning_lines(messages(answer))
            return "\n".join([answer["brief"].rstrip(), *lines])
        table = repr(self._numbers())
        return "\n".join([*self._lines("question"), table, *self._caveats()])

    def _repr_html_(self) -> str | None:
        if answer := self._shown():
            return str(answer["html"])
        table: str | None = self._numbers()._repr_html_()
        if table is None:
            return None
        return _html(self._lines("question")) + table + _html(self._caveats())

    def _unchanged(self) -> _Origin | None:
        """None once its rows or numbers have been changed in place."""
        if self._origin is None or not self.columns.is_unique:
            return None
        table = self._origin.table
        now = pd.DataFrame(self).reindex(columns=table.columns)
        return self._origin if now.equals(table) else None

    def _shown(self) -> Json | None:
        origin = self._unchanged()
        if origin is None or origin.table.shape != self.shape:
            return None
        return origin.kept.answer

    def _require_origin(self) -> _Origin:
        origin = self._unchanged()
        if origin is None:
            raise IpsError(
                "This needs a whole result, as effect() and the like return "
                "it. This one was copied, filtered, joined or changed, or is "
                "from a script."
            )
        return origin

    def _whole(self) -> Kept:
        return self._require_origin().kept

    def _numbers(self) -> pd.DataFrame:
        wordy = [name for name in ("question", "notes") if name in list(self)]
        table = pd.DataFrame(self).drop(columns=wordy)
        if "question" in wordy and len(table) > 0:
            return table.dropna(axis="columns", how="all")
        return table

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


def whole_results(kept: Kept, frame: Frame, *lists: str) -> Results:
    """The first of some lists that a kept result has."""
    answer = kept.answer
    frame.warn_of_changes(answer, answer["columns"])
    warn(answer)
    found = [answer["results"].get(name) for name in lists]
    rows: list[Json] = next(filter(None, found), [])
    table = results(rows, answer["notes"], messages(answer))
    table._origin = _Origin(kept, frame, pd.DataFrame(table).copy())
    return table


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
