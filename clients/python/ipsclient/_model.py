"""A fitted score, and what can be asked of it."""

import uuid
import weakref

import pandas as pd

from . import _process
from ._conditions import Json, check, messages, warn, warning_lines
from ._results import results
from ._tables import encode_table, encode_values, records, unpack


class Model:
    """A fitted propensity score, or weights with none, made by `ips`.

    The program keeps the fit. If it has ended since, as after an interrupt
    or unpickling, the model is fitted again from its own copy of the data.
    Threads may share a model, and take turns. Methods raise IpsError.
    """

    def __init__(self, fit: Json, answer: Json, index: pd.Index) -> None:
        self._fit = fit
        facts = answer["results"]["models"][0]
        self.notes: list[str] = facts.get("notes", answer.get("notes", []))
        self.warnings: list[str] = messages(answer)
        self._text: str = answer["text"] + "".join(
            f"{line}\n" for line in warning_lines(self.warnings)
        )
        self.converged: bool = facts["converged"]
        self.nobs: int = facts["n"]
        #: Each term's estimate and standard error. Empty with no score.
        self.coefficients: pd.DataFrame = records(facts["coefficients"])
        #: On the caller's index, with NaN for the rows that were left out.
        self.weights: pd.Series = _series(answer, "weights", index)
        self.scores: pd.Series = _series(answer, "scores", index)
        weakref.finalize(self, _process.release, fit["model"])

    def __repr__(self) -> str:
        return self._text.rstrip()

    @property
    def coef(self) -> pd.Series:
        """The estimates by term, or by arm and term with several arms."""
        if self.coefficients.empty:
            return pd.Series(name="estimate", dtype=float)
        has_arms = self.coefficients["arm"].notna().any()
        keys = ["arm", "term"] if has_arms else ["term"]
        return self.coefficients.set_index(keys)["estimate"]

    def summary(self) -> str:
        """The coefficients and the facts of the fit, as text."""
        return self._text

    def effect(self, effect: str, **options: object) -> pd.DataFrame:
        """Estimates an effect such as "att(wage)", with its options."""
        request = {"do": "effect", "effect": effect}
        return _table(self._ask(request, options), "effects")

    def regress(self, formula: str, **options: object) -> pd.DataFrame:
        """Fits a regression such as "y ~ d * x" under the weights."""
        request = {"do": "regress", "formula": formula}
        return _table(self._ask(request, options), "regressions")

    def balance(self, by: str | None = None) -> pd.DataFrame:
        """Compares the arms before and after weighting."""
        return _table(self._ask({"do": "balance"}, {"by": by}), "balance")

    def predict(self, data: pd.DataFrame, arm: object = None) -> pd.Series:
        """Scores other rows. With several arms, name one."""
        request = {
            "do": "predict",
            "data": encode_table(data),
            "arm": None if arm is None else str(arm),
        }
        return _series(self._ask(request, {}), "scores", data.index)

    def _ask(self, request: Json, options: dict[str, object]) -> Json:
        name = self._fit["model"]
        request = {**request, "model": name, "options": encode_values(options)}
        with _process.lock:
            server = _process.server()
            if name not in server.models or name in server.unwanted:
                _fit(server, self._fit)
            answer = server.ask(request)
        check(answer)
        warn(answer, depth=1)
        return answer


def ips(formula: str, data: pd.DataFrame, **options: object) -> Model:
    """Fits a score such as "treat ~ age + educ", with a model's options.

    Raises IpsError if the formula or the data allow no fit.
    """
    fit = {
        "do": "fit",
        "model": uuid.uuid4().hex,
        "formula": formula,
        "data": encode_table(data),
        "options": encode_values(options),
    }
    with _process.lock:
        answer = _fit(_process.server(), fit)
    model = Model(fit, answer, data.index)
    warn(answer)
    return model


def _fit(server: _process.Server, fit: Json) -> Json:
    answer = server.ask(fit)
    check(answer)
    server.models.add(fit["model"])
    return answer


def _table(answer: Json, name: str) -> pd.DataFrame:
    notes = answer.get("notes", [])
    return results(answer["results"][name], notes, messages(answer))


def _series(answer: Json, name: str, index: pd.Index) -> pd.Series:
    return pd.Series(unpack(answer[name]), index=index, name=name)
