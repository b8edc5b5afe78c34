"""Fits, tables, scripts and the process."""

import os
import pickle
import signal
import threading
import unittest
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd

from ipsclient import IpsError, IpsWarning, _process, ips, run, stop
from ipsclient._results import results
from support import (
    EXPECTED, FOLDER, FORMULA, ODD, STUDY, expected, no_new_fit
)


def kept(column: object, condition: str) -> list[int]:
    table = pd.DataFrame({"x": column})
    data = run(text=f"data t\nkeep {condition}", tables={"t": table}).data
    assert data is not None
    return list(data.index)


def ate(data: pd.DataFrame, **options: Any) -> float:
    m = ips("trained ~ age + educ", data, method="mle", **options)
    return float(m.effect("ate(wage)")["estimate"][0])


def labelled(yes: object, no: object, order: list[object]) -> pd.DataFrame:
    cells = [yes if trained else no for trained in STUDY["trained"]]
    return STUDY.assign(trained=pd.Categorical(cells, order))


class ClientTests(unittest.TestCase):
    def test_one_fit_gives_the_command_line_s_numbers(self) -> None:
        m = ips(FORMULA, STUDY, target="treated", cluster="firm")
        with no_new_fit():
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
        used = data[data["age"].notna() & (data["educ"] > 9)]
        alone = ips(FORMULA, used, method="mle").weights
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

    def test_labels_say_who_is_treated_whatever_their_order(self) -> None:
        plain = ate(STUDY)
        pairs: list[tuple[object, object]] = [
            ("treated", "untreated"), ("case", "control"), ("Yes", "No"),
            ("drug", "placebo"), (1, 0), (1.0, 0.0), (True, False),
        ]
        for yes, no in pairs:
            self.assertEqual(ate(labelled(yes, no, [yes, no])), plain, yes)
            self.assertEqual(ate(labelled(yes, no, [no, yes])), plain, yes)
        silent = labelled("A", "B", ["A", "B"])
        self.assertEqual(ate(silent, treated="A"), plain)
        with self.assertWarns(IpsWarning) as caught:
            self.assertAlmostEqual(ate(silent), -plain, places=4)
        self.assertEqual(getattr(caught.warning, "code"), "treated-assumed")

    def test_a_stata_file_gives_the_same_through_pandas(self) -> None:
        path = FOLDER / "labelled.dta"
        labelled("Yes", "No", ["Yes", "No"]).to_stata(path, write_index=False)
        direct = run(text=(
            f'data "{path}"\nmodel m = trained ~ age + educ | method=mle\n'
            "effect e = ate(wage) using m"
        ))["effects"]["estimate"][0]
        self.assertEqual([direct, ate(pd.read_stata(path))], [ate(STUDY)] * 2)

    def test_narrow_numbers_are_the_decimals_that_they_show(self) -> None:
        single = pd.Series([0.1, 0.2, 0.3, None], dtype="float32")
        for kind in ("float32", "Float32", "Sparse[float32]"):
            self.assertEqual(kept(single.astype(kind), "x <= 0.2"), [0, 1])
        self.assertEqual(kept(single.astype("float16"), "x == 0.3"), [2])

    def test_times_are_compared_by_their_own_clock(self) -> None:
        days = pd.date_range("2020-01-02", periods=3, tz="Asia/Tokyo")
        for column in (days, days.astype(object), days.tz_localize(None)):
            self.assertEqual(kept(column, 'x <= "2020-01-03"'), [0, 1])
        self.assertEqual(kept(pd.Categorical(days), 'x == "2020-01-03"'), [1])
        later = days + pd.Timedelta("100ms")
        self.assertEqual(kept(later, 'x == "2020-01-03 00:00:00.1"'), [1])

    def test_labels_in_two_normal_forms_are_one(self) -> None:
        column = pd.Categorical(["\u00e9", "e\u0301", "e"])
        self.assertEqual(kept(column, 'x == "\u00e9"'), [0, 1])

    def test_results_keep_and_print_their_caveats(self) -> None:
        why = results([{"p": 1, "question": "Why?", "notes": ["A<B.", "C."]}])
        how = results([{"p": 2, "question": "How?", "notes": []}])
        self.assertEqual(why.attrs["notes"], ["A<B.", "C."])
        both = pd.concat([why, how], ignore_index=True)
        self.assertEqual(repr(both), "Why?\nHow?\n   p\n0  1\n1  2\nA<B.\nC.")
        self.assertEqual(repr(both[both["p"] == 2]), "How?\n   p\n1  2")
        self.assertIn("<p>A&lt;B.</p>", both._repr_html_())
        with self.assertWarns(IpsWarning) as caught:
            m = ips("trained ~ age + I(2 * age)", STUDY)
        self.assertIn(f"Warning: {caught.warning}", repr(m))
        balance = ips(FORMULA, STUDY).balance()
        printed = " ".join(repr(balance).split())
        self.assertIn(balance.attrs["notes"][0], printed)

    def test_an_effect_keeps_and_prints_its_question_and_notes(self) -> None:
        m = ips(FORMULA, STUDY, method="mle")
        found = m.effect("ate(wage)", cap=0.99)
        [question] = found.attrs["question"]
        self.assertIn("effect of trained on the mean of wage", question)
        self.assertEqual(list(found["question"]), [question])
        self.assertIn("0.99 quantile", found.attrs["notes"][-1])
        self.assertEqual(found["notes"][0].splitlines(), found.attrs["notes"])
        lines = repr(found.copy()).splitlines()
        self.assertEqual(lines[0], question)
        self.assertEqual(lines[-1], found.attrs["notes"][-1])

    def test_weights_with_no_score_serve_all_but_predict(self) -> None:
        treated = STUDY[STUDY["trained"]]
        for method in ("entropy", "kernel", "none"):
            m = ips(FORMULA, STUDY, method=method)
            self.assertIn(f"method={method}", repr(m).replace('"', ""))
            self.assertNotIn("nan", m.summary().lower())
            self.assertTrue(m.coef.empty and m.scores.isna().all())
            weights = m.weights[treated.index]
            self.assertAlmostEqual(
                np.average(treated["age"], weights=weights),
                (treated if method == "none" else STUDY)["age"].mean(),
            )
            self.assertAlmostEqual(
                m.effect("ate(wage)")["treated"][0],
                np.average(treated["wage"], weights=weights),
            )
            with self.assertRaisesRegex(IpsError, "fits no score"):
                m.predict(STUDY)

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
