"""Frames and values to the protocol's typed columns, and back."""

import base64
import datetime
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from ._conditions import Json

LARGEST_EXACT = 2**53
NARROW = (np.float32, np.float16)
NUMBERS = ("floating", "integer", "mixed-integer-float", "decimal", "empty")
TEXTS = ("string", "date", "datetime", "datetime64", "time", "period")


def encode_table(frame: pd.DataFrame) -> Json:
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"Give a DataFrame, not a {type(frame).__name__}.")
    columns = [
        {"name": str(name), **encode_column(column)}
        for name, column in frame.items()
    ]
    return {"rows": len(frame), "columns": columns}


def encode_values(values: Mapping[str, object]) -> list[Json]:
    """Options or parameters. None leaves one at its default."""
    encoded = []
    for name, value in values.items():
        if value is None:
            continue
        is_list = pd.api.types.is_list_like(value)
        cells = [value]
        if is_list and isinstance(value, Iterable):
            cells = list(value)
        column = encode_column(pd.Series(cells, dtype=object))
        if column["type"] == "unusable" or isinstance(value, Mapping):
            raise TypeError(f"{name} must be numbers, text or booleans.")
        encoded.append({"name": name, "list": is_list, **column})
    return encoded


def decode_table(
    table: Json, given: Mapping[str, pd.DataFrame]
) -> pd.DataFrame:
    rows = unpack(table["row_numbers"]).astype(int) - 1
    index = pd.Index(rows)
    columns = {}
    for column in table["columns"]:
        if column["type"] == "given":
            own = given[column["table"]].iloc[rows, column["position"] - 1]
            columns[column["name"]], index = own.array, own.index
        else:
            columns[column["name"]] = decode_column(column)
    return pd.DataFrame(columns, index=index)


def records(rows: list[Json]) -> pd.DataFrame:
    """A list of results, with NaN for a number that does not exist."""
    frame = pd.DataFrame(rows)
    empty = [name for name in frame if frame[name].isna().all()]
    return frame.astype(dict.fromkeys(empty, float))


def pack(numbers: npt.ArrayLike) -> str:
    return base64.b64encode(np.asarray(numbers, "<f8").tobytes()).decode()


def unpack(packed: str) -> npt.NDArray[np.float64]:
    return np.frombuffer(base64.b64decode(packed), dtype="<f8").copy()


def encode_column(column: pd.Series) -> Json:
    if isinstance(column.dtype, pd.CategoricalDtype):
        levels = [_text(level) for level in _cells(column.cat.categories)]
        if len(set(levels)) < len(levels):
            return _unusable(column, "categories that print alike")
        cells = [None if i < 0 else levels[i] for i in column.cat.codes]
        return {"type": "text", "values": cells, "levels": levels}

    present = column.dropna()
    kind = pd.api.types.infer_dtype(present) if len(present) else "empty"
    # A double would merge long identifiers that differ in their last digits.
    is_long = kind == "integer" and (
        max(int(present.max()), -int(present.min())) > LARGEST_EXACT
    )
    if kind in TEXTS or is_long:
        cells = [
            None if missing else _text(cell)
            for cell, missing in zip(column, column.isna())
        ]
        return {"type": "text", "values": cells}
    if kind in NUMBERS or kind == "boolean":
        numbers = np.full(len(column), np.nan, dtype="<f8")
        numbers[column.notna().to_numpy()] = _widen(present)
        return {
            "type": "logical" if kind == "boolean" else "number",
            "values": pack(numbers),
        }
    return _unusable(column, f"{kind} values")


def _cells(values: pd.Series | pd.Index) -> Any:
    """Each value in its own precision, which iterating would widen."""
    dtype = getattr(values.dtype, "numpy_dtype", values.dtype)
    dtype = dtype.subtype if isinstance(dtype, pd.SparseDtype) else dtype
    return values.to_numpy(dtype=dtype if dtype in NARROW else object)


def _widen(present: pd.Series) -> npt.NDArray[np.float64]:
    """A float32 is the shortest decimal that rounds to it, as from a file."""
    if present.dtype == np.float64 or present.dtype.kind in "biu":
        return np.asarray(present, dtype=float)
    cells = [
        float(str(cell)) if isinstance(cell, NARROW) else cell
        for cell in _cells(present)
    ]
    return np.array(cells, dtype=float)


def _text(cell: object) -> str:
    """A time is written as ips writes it, since times are compared as text.

    That is by its own clock, with no zone, no trailing zeros and no midnight.
    """
    if isinstance(cell, np.datetime64):
        cell = pd.Timestamp(cell)
    if not isinstance(cell, (datetime.datetime, datetime.time)):
        return str(cell)
    text = str(cell.replace(tzinfo=None))
    return text.rstrip("0") if "." in text else text.removesuffix(" 00:00:00")


def _unusable(column: pd.Series, holds: str) -> Json:
    return {"type": "unusable", "rows": len(column), "holds": holds}


def decode_column(column: Json) -> Any:
    if "levels" in column:
        return pd.Categorical(column["values"], categories=column["levels"])
    if column["type"] == "text":
        return np.array(column["values"], dtype=object)
    numbers = unpack(column["values"])
    if column["type"] == "logical":
        return pd.array(numbers, dtype="boolean")
    return numbers
