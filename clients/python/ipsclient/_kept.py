"""Results that the program keeps, so that later requests can name them."""

import uuid
import weakref
from collections.abc import Mapping, Sequence
from typing import Union

import numpy as np

from . import _process
from ._conditions import IpsError, Json, check, warn

Sources = Mapping[str, Union["Kept", Sequence["Kept"]]]


class Kept:
    """A request, the results that it names, and its answer.

    If the program has ended since, as after an interrupt or unpickling, the
    result is made again at its next use.
    """

    def __init__(self, request: Json, sources: Sources) -> None:
        self.name = uuid.uuid4().hex
        self.request = request
        self._sources = sources
        with _process.lock:
            self.answer = self._make(_process.server())
        weakref.finalize(self, _process.release, self.name)

    def name_on(self, server: _process.Server) -> str:
        if self.name not in server.kept or self.name in server.unwanted:
            self._require_same_numbers(self._make(server), server)
        return self.name

    def _require_same_numbers(
        self, answer: Json, server: _process.Server
    ) -> None:
        """Another version's tables and intervals would not be the frame's."""
        old, new = (
            np.array(
                [(row["estimate"], row["se"]) for row in rows or []], float
            )
            for rows in (self.answer.get("estimates"), answer.get("estimates"))
        )
        if old.shape != new.shape or not np.allclose(
            old, new, rtol=1e-6, atol=1e-12, equal_nan=True
        ):
            server.unwanted.append(self.name)
            raise IpsError(
                "This ips gives other numbers than the one that made this "
                "result or its model. Fit the model again."
            )

    def _make(self, server: _process.Server) -> Json:
        field = "model" if self.request["do"] == "fit" else "keep"
        names = _names(server, self._sources)
        answer = server.ask({**self.request, **names, field: self.name})
        check(answer)
        server.kept.add(self.name)
        return answer


def ask_about(request: Json, sources: Sources) -> Json:
    with _process.lock:
        server = _process.server()
        answer = server.ask({**request, **_names(server, sources)})
    check(answer)
    warn(answer)
    return answer


def _names(server: _process.Server, sources: Sources) -> Json:
    return {
        field: (
            source.name_on(server)
            if isinstance(source, Kept)
            else [one.name_on(server) for one in source]
        )
        for field, source in sources.items()
    }
