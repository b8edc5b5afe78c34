"""The program's errors and warnings, as Python's."""

import inspect
import warnings
from collections.abc import Iterable
from typing import Any

Json = dict[str, Any]


class IpsError(Exception):
    """A mistake in a formula, a script or the data, or a lost program."""

    def __init__(self, message: str, code: str = "failed") -> None:
        super().__init__(message)
        self.code = code


class IpsWarning(UserWarning):
    """A trouble with a result. Its code is a word such as "overlap"."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


def warn(answer: Json, placed: bool = False) -> None:
    """Blames the nearest line outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for one in answer["warnings"]:
        warning = IpsWarning(_describe(one, placed), one["code"])
        warnings.warn(warning, stacklevel=level)


def check(answer: Json, placed: bool = False) -> None:
    errors = answer["errors"]
    if errors:
        message = "\n".join(_describe(one, placed) for one in errors)
        raise IpsError(message, errors[0]["code"])


def messages(answer: Json) -> list[str]:
    """The text of an answer's warnings."""
    return [one["message"] for one in answer["warnings"]]


def warning_lines(texts: Iterable[str]) -> list[str]:
    return [f"Warning: {text}" for text in texts]


def _describe(one: Json, placed: bool) -> str:
    place = f"{one['file']}:{one['line']}: " if placed and one["line"] else ""
    return f"{place}{one['message']}"
