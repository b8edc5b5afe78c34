"""Printing, statsmodels' names, new columns, files and progress."""

import contextlib
import io
import os
import pickle
import tempfile
import unittest
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose, assert_array_equal

from ipsclient import (
    IpsError, IpsWarning, Model, _progress, ips, plot, report, save, stop
)
from ipsclient._tables import encode_table, encode_values
from support import (
    DESIGNS, FOLDER, FORMULA, ODD, STUDY, assert_matches, no_new_fit
)


class ResultTests(unittest.TestCase):
    def setUp(self) -> None:
        self.m = ips(FORMULA, STUDY, method="mle")
        self.e = self.m.effect("ate(wage)")

    def test_only_a_whole_result_prints_as_the_terminal_s_table(self) -> None:
        e = self.e
        assert_matches(e, "plain")
        self.assertRegex(repr(e), r"(?s)^effect: ate.*95% interval.*they were")
        self.assertIn('<td class="number">', e._repr_html_() or "")
        self.assertIn("<table", self.m._repr_html_())
        self.assertGreater(len(e.summary()), len(repr(e)))
        joined = pd.concat([e, e])
        e["estimate"] *= 2
        for other in (e, joined):
            self.assertNotRegex(repr(other), "95% interval|pretrend_p")
            with self.assertRaisesRegex(IpsError, "whole result"):
                other.cov_params()

    def test_a_logit_has_the_sandwich_covariance(self) -> None:
        m = self.m
        south = STUDY["region"] == "south"
        x = np.column_stack([np.ones(1000), STUDY[["age", "educ"]], south])
        p = m.fittedvalues.to_numpy()
        bread = np.linalg.inv(x.T * (p * (1 - p)) @ x)
        meat = x.T * (STUDY["trained"].to_numpy() - p) ** 2 @ x * 1000 / 999
        assert_allclose(m.cov_params(), bread @ meat @ bread, rtol=1e-6)
        assert_allclose(m.conf_int(0.1)[1], m.params + 1.644853627 * m.bse)
        assert_array_equal(m.tvalues, m.params / m.bse)
        self.assertEqual(m.params.to_dict(), m.coef.to_dict())
        self.assertEqual((m.nobs, m.formula), (1000, FORMULA))

    def test_another_level_keeps_the_log_scale_the_band_and_t(self) -> None:
        m = self.m
        survey = m.update(
            "~ . - region", sampling="survey", cluster="firm", strata="region"
        )
        ratio = m.effect("ate(wage > 15)", contrast="ratio", by="region")
        for name, found in {
            "ratio90": ratio,
            "band90": m.effect("qte(wage)", band="uniform"),
            "survey90": survey.effect("ate(wage)"),
        }.items():
            assert_matches(found.summary_frame(alpha=0.1), name)
            assert_array_equal(found.conf_int(), found[["lower", "upper"]])
            assert_array_equal(found.pvalues, found["p"])
            assert_allclose(np.diag(found.cov_params()), found["se"] ** 2)
        with self.assertRaisesRegex(IpsError, "0.05"):
            ratio.conf_int(0.95)
        part = m.regress("wage ~ trained", subset="age > 40")
        self.assertEqual(part.nobs, (STUDY["age"] > 40).sum())

    def test_influence_is_on_the_caller_s_rows(self) -> None:
        data = STUDY.iloc[::-1]
        crude = self.m.update(data=data, method="none", subset="age > 30")
        found = crude.effect("ate(wage)")
        psi = found.influence()["ate(wage)"]
        used = data["age"] > 30
        treated = data["wage"][used & data["trained"]]
        self.assertTrue(psi.notna().equals(used))
        assert_allclose(
            psi[treated.index],
            (treated - treated.mean()) * used.sum() / len(treated),
        )

    def test_update_keeps_the_options_also_those_in_the_text(self) -> None:
        text = "trained ~ age | link=probit, method=mle"
        later = ips(text, STUDY, cluster="firm").update(". ~ . + educ")
        whole = ips(
            "trained ~ age + educ", STUDY,
            link="probit", method="mle", cluster="firm",
        )
        plain = later.update(". ~ . + region", link=None, cluster=None)
        assert_array_equal(later.cov_params(), whole.cov_params())
        assert_array_equal(plain.cov_params(), self.m.cov_params())

    def test_new_columns_come_only_with_the_model_s_rows(self) -> None:
        data = STUDY.copy()
        m = ips(FORMULA, data, method="mle")
        data["z"] = data["wage"]
        data["wage"] *= 2
        with no_new_fit():
            assert_matches(m.effect("ate(z)", data=data), "plain")
            doubled = m.effect("ate(wage)", data=data)
            with self.assertWarnsRegex(IpsWarning, "wage has changed"):
                assert_matches(m.effect("ate(wage)"), "plain")
        assert_allclose(doubled.params, 2 * self.e.params)
        shuffled = data.sort_values("z")
        for other, words in [
            (shuffled, "another index"),
            (shuffled.reset_index(), "not what the model was fitted to"),
            (data.head(999), "999 rows"),
            (data[["z"]], "cannot be checked"),
        ]:
            with self.assertRaisesRegex(IpsError, words):
                m.effect("ate(z)", data=other)
        data["age"] += 1
        with self.assertWarnsRegex(IpsWarning, "age has changed"):
            m.update(link="probit")

    def test_checks_and_files_need_no_second_fit(self) -> None:
        m, e = self.m, self.e
        named = ips(FORMULA, STUDY, name="Balanced", labels={"wage": "Pay"})
        with no_new_fit(), tempfile.TemporaryDirectory() as folder:
            out = Path(folder)
            bounds = e.sensitivity(gamma=[1.5, 2])
            test = m.specification_test(draws=200)
            one = m.table_one(terms=["wage", "survey"], median="wage")
            both = [e, named.effect("ate(wage)")]
            e.save(out / "plain.md", digits=2)
            save(both, out / "both.md", layout="economics", title=ODD)
            report([bounds, one], out / "study.html")
            plot(both, out / "forest.pdf", width=6)
            self.assertIn("A, b | c", e.plot(title="A, b | c")._repr_svg_())
            texts = {file.name: file.read_bytes() for file in out.iterdir()}
        self.assertEqual(texts["plain.md"], (FOLDER / "plain.md").read_bytes())
        self.assertRegex(texts["both.md"].decode(), "Pay.*Balanced")
        self.assertIn(b"hidden confounder", texts["study.html"])
        self.assertTrue(texts["forest.pdf"].startswith(b"%PDF"))
        self.assertEqual(bounds["low"][1], DESIGNS["sensitivity"][1]["low"])
        self.assertEqual(test["ks_p"][0], DESIGNS["tests"][0]["ks_p"])
        self.assertIn("survey", list(one["variable"]))
        self.assertIn("balance_overall", m.balance().details)

    def test_a_plot_of_columns_is_still_pandas_own(self) -> None:
        with mock.patch.object(pd.plotting.PlotAccessor, "__call__") as own:
            self.e.plot(x="at", y="estimate")
            self.e.plot.scatter("se", "estimate")
        self.assertEqual(own.call_count, 2)

    def test_results_outlive_the_program(self) -> None:
        copy = pickle.loads(pickle.dumps(self.e))
        stop()
        assert_array_equal(copy.cov_params(), self.e.cov_params())

    def test_a_result_made_again_with_other_numbers_is_refused(self) -> None:
        copy = pickle.loads(pickle.dumps(self.e))
        copy._whole().answer["estimates"][0]["se"] *= 2
        stop()
        for _ in range(2):
            with self.assertRaisesRegex(IpsError, "other numbers"):
                copy.cov_params()

    def test_scaling_the_weights_in_place_leaves_the_model_s(self) -> None:
        weights, before = self.m.weights, self.m.weights.copy()
        weights *= STUDY["age"]
        assert_array_equal(self.m.weights, before)
        assert_array_equal(self.m.predict(), self.m.scores)

    def test_python_s_habits_are_told_their_fix(self) -> None:
        for subset, fix in {
            "age > 30 and educ > 9": "write &",
            "np.log(age) > 3": r"Use log\(x\)",
            "(age > 30) == True": "Write true or false",
        }.items():
            with self.assertRaisesRegex(IpsError, fix):
                self.m.update(subset=subset)
        with self.assertRaisesRegex(IpsError, "reset_index"):
            ips(FORMULA, STUDY.set_index("firm"), cluster="firm")
        with self.assertRaisesRegex(IpsError, "after the fit, give data="):
            self.m.effect("ate(later)")

    def test_a_fit_s_answer_grows_only_as_its_levels_do(self) -> None:
        rows = np.arange(8000)
        data = pd.DataFrame({"g": rows // 4, "d": rows % 2, "y": rows % 2})
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", IpsWarning)
            m = ips("d ~ factor(g)", data, method="mle")
            assert_allclose(m.effect("ate(y)").params, 1)
        self.assertEqual(m.conf_int(0.1).shape, (2000, 2))
        # The covariance alone would take 32 MB.
        self.assertLess(len(pickle.dumps(m)), 3_000_000)

    def test_a_model_from_the_first_release_still_works(self) -> None:
        old = Model.__new__(Model)
        old.__setstate__({"weights": self.m.weights, "_fit": {
            "do": "fit",
            "model": "old",
            "formula": FORMULA,
            "data": encode_table(STUDY),
            "options": encode_values({"method": "mle"}),
        }})
        assert_matches(old.effect("ate(wage)"), "plain")

    def test_progress_is_shown_and_then_cleared(self) -> None:
        with (
            mock.patch.dict(os.environ, IPS_PROGRESS="1"),
            mock.patch.object(_progress, "QUIET_MILLISECONDS", 0),
            contextlib.redirect_stderr(io.StringIO()) as screen,
        ):
            self.m.effect("ate(wage)", bootstrap=200)
        self.assertRegex(screen.getvalue(), r"^\r.*ate\(wage\).*\r +\r$")
