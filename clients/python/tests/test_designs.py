"""Lists, panels, imputation and the words of messages."""

import unittest

from numpy.testing import assert_allclose, assert_array_equal

from ipsclient import IpsError, IpsWarning, ips, split_time
from support import FORMULA, ODD, STUDY, assert_matches, table


class DesignTests(unittest.TestCase):
    def test_lists_stand_for_terms_and_outcomes(self) -> None:
        data = STUDY.assign(**{ODD: STUDY["educ"]})
        m = ips("trained", data, terms=["age", ODD, "region"], method="mle")
        both = m.effect("ate", ["wage", "survey"])
        assert_matches(both.head(1), "plain")
        assert_array_equal(both.bse, m.effect("ate([wage, survey])").bse)
        assert_array_equal(
            m.effect("ate(wage)", adjust=["age", ODD]).bse,
            m.effect("ate(wage)", adjust="age + educ").bse,
        )
        self.assertEqual(len(m.regress("wage", terms=["trained", ODD])), 3)
        with self.assertRaises(IpsError):
            m.effect("ate(wage)", adjust=["age", "educ | level=0.5"])

    def test_a_dose(self) -> None:
        m = ips("educ ~ age + region", STUDY, dose=True)
        found = m.effect("response(wage)", at=[11, 14], adjust="age")
        assert_matches(found, "dose")
        self.assertTrue(found.pvalues.isna().all())

    def test_difference_in_differences(self) -> None:
        data = table("counties")
        m = ips(
            "first ~ size", data.sample(frac=1, random_state=1),
            design="did", method="mle", panel=("county", "year"),
        )
        events = m.effect("att(jobs)", adjust="size")
        assert_matches(events, "events")
        psi = events.influence().sort_index()
        ordered = m.update(data=data).effect("att(jobs)", adjust="size")
        assert_allclose(psi, ordered.influence().sort_index(), atol=1e-9)
        assert_allclose(psi.cov() / 300, events.cov_params(), atol=1e-14)
        with self.assertRaisesRegex(IpsError, r'panel=\("id", "year"\)'):
            m.update(panel=None)

    def test_a_product_of_weights_over_time(self) -> None:
        long = split_time(table("patients"), "months", every=6, event="died")
        treat = ips(
            "drug ~ frail", long, design="sequential", method="mle",
            panel=("unit", "period"), subset="period == 1",
        )
        stay = treat.update(
            "lost ~ . + drug",
            design="dropout", subset="died == 0 & period < 4",
        )
        assert_matches((treat * stay).effect("risk(died)"), "risks")
        assert_allclose((treat * stay).weights, treat.weights * stay.weights)

    def test_imputation_here_and_copies_from_elsewhere(self) -> None:
        filled = ips(
            "trained ~ age + educ", table("gaps"), method="mle",
            impute=["age", "educ", "trained", "wage"], copies=10, seed=3,
        )
        assert_matches(filled.effect("ate(wage)"), "pooled")
        with self.assertRaisesRegex(IpsError, "10 imputed copies"):
            filled.weights
        copies = [copy for _, copy in table("copies").groupby(".imp")]
        listed = ips("trained ~ age + educ", copies, method="mle")
        later = [copy.assign(z=copy["wage"]) for copy in copies]
        assert_matches(listed.effect("ate(z)", data=later), "pooled")
        assert_array_equal(listed.cov_params(), filled.cov_params())

    def test_messages_give_their_fix_in_python(self) -> None:
        with self.assertWarnsRegex(IpsWarning, r'dropna\(subset=\["educ"\]'):
            ips(FORMULA, table("gaps"), method="mle")
        with self.assertRaisesRegex(IpsError, 'instrument="z"'):
            ips("wage ~ trained | offered", STUDY)
        with self.assertRaisesRegex(IpsError, 'write method="mle"'):
            ips(FORMULA, STUDY, method="glm")
