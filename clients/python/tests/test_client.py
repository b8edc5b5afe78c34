"""Needs IPS_PROGRAM, and in IPS_REFERENCE what clients/reference.ips made."""

import json
import os
import pickle
import signal
import threading
import unittest
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

from ipsclient import IpsError, IpsWarning, _process, ips, run, stop

FOLDER = Path(os.environ["IPS_REFERENCE"])
EXPECTED = json.loads((FOLDER / "reference.json").read_text())
STUDY = pd.read_csv(FOLDER / "study.csv", float_precision="round_trip")
FORMULA = "trained ~ age + educ + region"
ODD = 'né `a` "b" \\ | $(c), d'


def expected(kind: str, field: str) -> list[object]:
    return [row[field] for row in EXPECTED[kind]]


class ClientTests(unittest.TestCase):
    def test_one_fit_gives_the_command_line_s_numbers(self) -> None:
        m = ips(FORMULA, STUDY, target="treated", cluster="firm")
        with mock.patch("ipsclient._model._fit", side_effect=AssertionError):
            effects = pd.concat([
                m.effect("att(wage)", adjust="age + educ"),
                m.effect("qtt(wage)", at=[1 / 3, 0.5], bandwidth="SJ"),
            ])
            line = m.regress("wage ~ trained", among="treated")
            smd = m.balance(by="region")["smd_after"]
        for field in ("estimate", "se"):
            self.assertEqual(list(effects[field]), expected("effects", field))
            self.assertEqual(list(line[field]), expected("regressions", field))
        np.testing.assert_array_equal(
            smd, np.array(expected("balance", "smd_after"), dtype=float)
        )
        terms = EXPECTED["models"][0]["coefficients"]
        self.assertEqual(
            m.coef.to_dict(), {one["term"]: one["estimate"] for one in terms}
        )
        saved = pd.read_csv(FOLDER / "m.csv", float_precision="round_trip")
        self.assertEqual(list(m.weights), list(saved["weight"]))
        np.testing.assert_allclose(m.predict(STUDY), m.scores, rtol=1e-12)
        self.assertIn("region: south", m.summary())

    def test_weights_line_up_with_the_caller_s_rows(self) -> None:
        data = STUDY.iloc[::-1].astype({"age": "Int64"})
        data.loc[[3, 700], "age"] = pd.NA
        with self.assertWarns(IpsWarning) as caught:
            m = ips(FORMULA, data, method="mle", subset="educ > 9")
        self.assertEqual(caught.filename, __file__)
        kept = data[data["age"].notna() & (data["educ"] > 9)]
        alone = ips(FORMULA, kept, method="mle").weights
        pd.testing.assert_series_equal(m.weights, alone.reindex(data.index))

    def test_levels_keep_their_order_and_text_stays_text(self) -> None:
        data = STUDY.assign(arm=np.where(STUDY["trained"], ODD, "other"))
        data["region"] = pd.Categorical(data["region"], ["south", "north"])
        data[ODD] = data["region"]
        m = ips("arm ~ age + educ + region", data, method="mle", treated=ODD)
        self.assertEqual(m.coef.index[-1], "regionnorth")
        groups = m.effect("ate(wage)", by=ODD)["group"]
        self.assertEqual(list(groups), ["south", "north"])
        with self.assertRaises(IpsError):
            m.effect("ate(wage)", by="region, level=0.5")

    def test_a_table_survives_the_trip(self) -> None:
        data = pd.DataFrame({
            "x": [0.1 + 0.2, np.nan, 5e-324, 1.0],
            "s": ["NA", None, ODD + "\n", ""],
            "day": pd.to_datetime(["2024-02-29", None, "1960-01-01", None]),
            "id": [2**62 + 1, 2**62 + 2, 3, 4],
            "flag": pd.array([True, None, False, True]),
            "f": pd.Categorical(["b", None, "a", "a"], ["b", "z", "a"]),
            ODD: [[1], [2], [], None],
        }, index=list("pqrs"))
        copied = ["x", "s", "id", "flag", "f"]
        script = "param p = 1\ndata t\nkeep row() < 4\nlet y = year(day)\n"
        script += "let q = p\n"
        script += "".join(f"let {name}2 = {name}\n" for name in copied)
        back = run(text=script, params={"p": ODD}, tables={"t": data}).data
        assert back is not None
        sent = data.iloc[:3]
        pd.testing.assert_frame_equal(back[data.columns], sent)
        for name in ("x", "s", "flag", "f"):
            self.assertTrue(back[f"{name}2"].equals(sent[name]), name)
        self.assertEqual(back["id2"]["p"], str(2**62 + 1))
        self.assertEqual(list(back["y"].dropna()), [2024, 1960])
        self.assertEqual(back["q"]["p"], ODD)

    def test_errors_have_the_program_s_message(self) -> None:
        with self.assertRaisesRegex(IpsError, "agee"):
            ips("trained ~ agee", STUDY)
        with self.assertRaisesRegex(IpsError, "script:2: "):
            run(text="data rows(3)\nlet a = b")
        with self.assertRaisesRegex(IpsError, "absent"):
            run(text="data rows(3)", params={"absent": 1})

    def test_a_script_s_file_gives_the_command_line_s_numbers(self) -> None:
        effects = run(FOLDER / "reference.ips")["effects"]
        self.assertEqual(list(effects["se"]), expected("effects", "se"))

    def test_an_interrupt_stops_the_child_and_models_live_on(self) -> None:
        m = ips(FORMULA, STUDY, method="mle")
        before = m.effect("ate(wage)")
        child = _process.server().child
        signal.signal(signal.SIGINT, signal.default_int_handler)
        with self.assertRaises(KeyboardInterrupt):
            threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
            m.effect("ate(wage)", bootstrap=100_000)
        self.assertIsNotNone(child.poll())
        copy = pickle.loads(pickle.dumps(m))
        pd.testing.assert_frame_equal(copy.effect("ate(wage)"), before)

    def test_a_missing_program_is_explained(self) -> None:
        stop()
        with mock.patch.dict(os.environ, IPS_PROGRAM=str(FOLDER / "none")):
            with self.assertRaisesRegex(IpsError, "IPS_PROGRAM"):
                ips(FORMULA, STUDY)
