"""A line that shows how a long call is getting on."""

import os
import sys

from ._conditions import Json

QUIET_MILLISECONDS = 1000
WIDTH = 79


def is_wanted() -> bool:
    """On a terminal or in a notebook, unless IPS_PROGRESS is 0 or 1."""
    if sys.stderr is None:
        return False
    watched = sys.stderr.isatty() or "ipykernel" in sys.modules
    return os.environ.get("IPS_PROGRESS", "1" if watched else "0") != "0"


class Line:
    """Is drawn in place, on standard error."""

    def __init__(self) -> None:
        self._drawn = 0

    def show(self, report: Json) -> None:
        share = "" if report["share"] is None else f"{report['share']:4.0%} "
        self._write(f"{share}{report['step']}"[:WIDTH], "")

    def clear(self) -> None:
        if self._drawn:
            self._write("", "\r")

    def _write(self, text: str, end: str) -> None:
        line = "\r" + text.ljust(self._drawn)
        print(line, end=end, file=sys.stderr, flush=True)
        self._drawn = len(text)
