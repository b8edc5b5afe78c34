"""The user's data: a frame, or imputed copies of one."""

import html
import weakref
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd

from ._conditions import IpsError, Json
from ._kept import ask_about
from ._tables import (
    decode_column, decode_table, encode_column, encode_table, encode_values
)

Data: TypeAlias = "pd.DataFrame | Sequence[pd.DataFrame]"


class Frame:
    """The data as they were when a call was made."""

    def __init__(self, data: Data, labels: Mapping[str, str]) -> None:
        #: The column that numbers the copies, if they came as a list.
        self.copies = ".imp" if _is_copies(data) else None
        frame: pd.DataFrame = data
        if self.copies:
            frame = pd.concat([
                copy.assign(**{self.copies: number})
                for number, copy in enumerate(data, 1)
            ])
        self.table = encode_table(frame)
        self.index: pd.Index = frame.index
        self.labels = dict(labels)
        self.columns = {one["name"]: one for one in self.table["columns"]}
        for name in self.columns.keys() & labels.keys():
            self.columns[name]["title"] = labels[name]
        self._source: weakref.ref[pd.DataFrame] | None = weakref.ref(frame)

    @staticmethod
    def of_table(table: Json, index: pd.Index) -> "Frame":
        frame = Frame(pd.DataFrame(index=index), {})
        frame.table = table
        frame.columns = {one["name"]: one for one in table["columns"]}
        return frame

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_source": None}

    def require_rows_of(self, fitted: "Frame") -> None:
        """The program checks the values. A default index says nothing."""
        count = len(self.index)
        if count == len(fitted.index) and not self.copies and not (
            self.index.equals(fitted.index)
            or self.index.equals(pd.RangeIndex(count))
        ):
            raise IpsError(
                "data has another index than the model's data. Give a frame "
                "with the model's rows in their order, or fit the model again."
            )

    def refuse_index_names(self, options: Mapping[str, object]) -> None:
        """Panels are often indexed by unit and time, which are not sent."""
        for option in ("panel", "cluster", "strata"):
            given = options.get(option)
            for name in given if isinstance(given, (list, tuple)) else [given]:
                if (
                    isinstance(name, str)
                    and name in self.index.names
                    and name not in self.columns
                ):
                    raise IpsError(
                        f"{name!r} is in the index. To make it a column, "
                        "give data.reset_index()."
                    )

    def labels_at(self, name: str, rows: list[int]) -> pd.Index:
        """A column's values in some rows, which count from 1."""
        cells = pd.Series(decode_column(self.columns[name]), name=name)
        return pd.Index(cells.iloc[[row - 1 for row in rows]])

    def warn_of_changes(self, answer: Json, used: list[str]) -> None:
        """Adds a warning if some columns differ now in the caller's frame."""
        now = self._source() if self._source else None
        if now is None or not now.columns.is_unique:
            return
        changed = [
            name
            for name in used
            if name in self.columns and name in now.columns
            and encode_column(now[name]).get("values")
            != self.columns[name].get("values")
        ]
        if changed:
            verb = "have" if len(changed) > 1 else "has"
            text = (
                f"{', '.join(changed)} {verb} changed since the fit, and this "
                "result has the old values. For the new ones, give data=."
            )
            answer["warnings"].append({"code": "stale-data", "message": text})
            answer["html"] += f"<p>Warning: {html.escape(text)}</p>"


def split_time(
    data: pd.DataFrame, time: str, every: float, event: str
) -> pd.DataFrame:
    """A row for each unit and period of its time.

    It adds the columns unit, period, start, stop and lost. The event is 1
    only on the last row of a unit that had it.
    """
    request = {
        "do": "split",
        "data": encode_table(data),
        "time": time,
        "options": encode_values({"every": every, "event": event}),
    }
    added = decode_table(ask_about(request, {})["data"], {})
    long = data.iloc[added["unit"].astype(int) - 1].reset_index(drop=True)
    return long.assign(**{name: added[name].to_numpy() for name in added})


def _is_copies(data: Data) -> bool:
    return isinstance(data, (list, tuple)) and len(data) > 0 and all(
        isinstance(copy, pd.DataFrame) for copy in data
    )
