"""Needs IPS_PROGRAM, and in IPS_REFERENCE what clients/*.ips made."""

import contextlib
import json
import os
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

from ipsclient import _process

FOLDER = Path(os.environ["IPS_REFERENCE"])
EXPECTED = json.loads((FOLDER / "reference.json").read_text())
DESIGNS = json.loads((FOLDER / "designs.json").read_text())
FORMULA = "trained ~ age + educ + region"
ODD = 'né `a` "b" \\ | $(c), d'


def table(name: str) -> pd.DataFrame:
    return pd.read_csv(FOLDER / f"{name}.csv", float_precision="round_trip")


STUDY = table("study")


def expected(kind: str, field: str) -> list[object]:
    return [row[field] for row in EXPECTED[kind]]


def assert_matches(found: pd.DataFrame, name: str) -> None:
    """Against the effect of that name in designs.ips."""
    fields = ["estimate", "se", "lower", "upper"]
    rows = [row for row in DESIGNS["effects"] if row["name"] == name]
    wanted = pd.DataFrame(rows)[fields]
    np.testing.assert_allclose(found[fields], wanted, rtol=1e-11)


@contextlib.contextmanager
def no_new_fit() -> Iterator[None]:
    """Fails if a model is fitted within it."""
    server = _process.server()
    with mock.patch.object(server, "ask", wraps=server.ask) as ask:
        yield
    verbs = [call.args[0]["do"] for call in ask.call_args_list]
    assert verbs and "fit" not in verbs and server is _process.server()
