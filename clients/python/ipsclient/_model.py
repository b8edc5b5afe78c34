"""A fitted score, and what can be asked of it."""

import itertools
from collections.abc import Mapping, Sequence

import pandas as pd

from ._conditions import IpsError, Json, messages, warn
from ._frames import Data, Frame
from ._inference import Inference
from ._kept import Kept, ask_about
from ._output import Figure, File, plot
from ._results import Results, whole_results
from ._tables import encode_values, records, unpack

Names = str | Sequence[str]

_numbers = itertools.count(1)


class Model(Inference):
    """A fitted propensity score, or weights with none, made by `ips`.

    The program keeps the fit. If it has ended since, as after an interrupt
    or unpickling, the model is fitted again from its own copy of the data.
    Threads may share a model, and take turns. Methods raise IpsError.
    """

    def __init__(self, kept: Kept, frame: Frame, options: list[Json]) -> None:
        self._kept, self._frame, self._options = kept, frame, options
        answer = kept.answer
        facts = answer["results"]["models"][0]
        self.notes: list[str] = facts.get("notes", answer.get("notes", []))
        self.warnings: list[str] = messages(answer)
        self.converged: bool = answer["facts"][0]["converged"]
        #: Each term's estimate and standard error. Empty with no score.
        self.coefficients: pd.DataFrame = records(
            facts["coefficients"] if answer["estimates"] else []
        )

    def __setstate__(self, state: Json) -> None:
        """A model that version 0.1 pickled is fitted again at once."""
        if old := state.get("_fit"):
            request: Json = {"changes": [], **old}
            frame = Frame.of_table(old["data"], state["weights"].index)
            state = vars(Model(Kept(request, {}), frame, old["options"]))
        vars(self).update(state)

    def __repr__(self) -> str:
        return self.summary().rstrip()

    def _repr_html_(self) -> str:
        return str(self._kept.answer["html"])

    def __mul__(self, other: "Model") -> "Model":
        """The product of two sequential or dropout models' weights."""
        if not isinstance(other, Model):
            return NotImplemented
        factors = {"model": self._kept, "other": other._kept}
        return Model(Kept({"do": "times"}, factors), self._frame, [])

    @property
    def coef(self) -> pd.Series:
        """The estimates by term, or by arm and term with several arms."""
        if self.params.empty:
            return pd.Series(name="estimate", dtype=float)
        has_arms = self.coefficients["arm"].notna().any()
        keys = ["arm", "term"] if has_arms else ["term"]
        return self.coefficients.set_index(keys)["estimate"]

    @property
    def formula(self) -> str:
        """Without its options."""
        self._require_one_fit()
        return str(self._kept.answer["formula"])

    @property
    def weights(self) -> pd.Series:
        """On the caller's index, with NaN for the rows that were left out."""
        return _series(self._kept.answer, "weights", self._frame.index)

    @property
    def scores(self) -> pd.Series:
        """On the same rows as `weights`."""
        return _series(self._kept.answer, "scores", self._frame.index)

    @property
    def fittedvalues(self) -> pd.Series:
        """The scores."""
        return self.scores

    def update(
        self,
        formula: str | None = None,
        data: "Data | None" = None,
        *,
        name: str | None = None,
        **options: object,
    ) -> "Model":
        """Fits it again, with all that is not given as it was.

        A dot in ". ~ . + x" is that side of the old formula. An option of
        None is removed.
        """
        self._require_one_fit()
        old, frame = self._kept.request, self._frame
        change = {"formula": formula, "replaces": list(options)}
        kept = [one for one in self._options if one["name"] not in options]
        return _fit(
            {**old, "changes": [*old["changes"], change]},
            frame if data is None else Frame(data, frame.labels),
            kept + encode_values(options),
            name,
        )

    def effect(
        self,
        effect: str,
        outcome: Names | None = None,
        *,
        data: "Data | None" = None,
        **options: object,
    ) -> Results:
        """Estimates "att(wage)", or "att" of some outcomes.

        `data` has new or changed columns, on the model's rows. Without it,
        columns are as they were at the fit.
        """
        request = {"do": "effect", "effect": effect}
        lists = _lists(outcome=outcome)
        return self._table({**request, **lists}, options, data, "effects")

    def regress(
        self,
        formula: str,
        *,
        terms: Names | None = None,
        data: "Data | None" = None,
        **options: object,
    ) -> Results:
        """Fits "y ~ d * x", or "y" on some terms, under the weights."""
        request = {"do": "regress", "formula": formula, **_lists(terms=terms)}
        return self._table(request, options, data, "regressions")

    def balance(
        self,
        by: str | None = None,
        *,
        data: "Data | None" = None,
        **options: object,
    ) -> Results:
        """Compares the arms before and after weighting."""
        options = {**options, "by": by}
        request = {"do": "balance"}
        return self._table(request, options, data, "table1", "balance")

    def table_one(
        self, *, data: "Data | None" = None, **options: object
    ) -> Results:
        """Table 1, with any other `terms`, and some by their `median`."""
        options = {**options, "layout": "table1"}
        return self._table({"do": "balance"}, options, data, "table1")

    def specification_test(self, **options: object) -> Results:
        """Tests whether the score's form fits the data."""
        return self._table({"do": "test"}, options, None, "tests")

    def plot(self, file: File | None = None, **options: object) -> Figure:
        """Draws its overlap, or another `kind`."""
        return plot(self, file, **options)

    def predict(
        self, data: pd.DataFrame | None = None, arm: object = None
    ) -> pd.Series:
        """Scores its own rows, or others. With several arms, name one."""
        # Where there are no scores, the program says why.
        if data is None and arm is None and self.scores.notna().any():
            return self.scores
        frame = self._frame if data is None else Frame(data, {})
        request = {
            "do": "predict",
            "data": frame.table,
            "arm": None if arm is None else str(arm),
        }
        answer = ask_about(request, {"model": self._kept})
        return _series(answer, "scores", frame.index)

    def _whole(self) -> Kept:
        return self._kept

    def _require_one_fit(self) -> None:
        if self._kept.request["do"] != "fit":
            raise IpsError("Each model of a product has its own formula.")

    def _table(
        self,
        request: Json,
        options: dict[str, object],
        data: "Data | None",
        *lists: str,
    ) -> Results:
        frame = self._frame
        request = {**request, "options": encode_values(options)}
        if data is not None:
            frame = Frame(data, frame.labels)
            frame.require_rows_of(self._frame)
            request["data"] = frame.table
        kept = Kept(request, {"model": self._kept})
        return whole_results(kept, frame, *lists)


def ips(
    formula: str,
    data: Data,
    *,
    terms: Names | None = None,
    name: str | None = None,
    labels: Mapping[str, str] | None = None,
    **options: object,
) -> Model:
    """Fits a score such as "treat ~ age + educ", or "treat" on some terms.

    `data` is a frame, or a list of imputed copies. Beside a model's options
    it takes `panel=(unit, time)`, and `impute=` with `copies=` and `seed=`.
    Tables call the model by its `name`, and columns by their `labels`.

    Raises IpsError if the formula or the data allow no fit.
    """
    frame = Frame(data, labels or {})
    if unknown := frame.labels.keys() - frame.columns.keys():
        raise IpsError(f"There is no column {min(unknown)!r} to label.")
    frame.refuse_index_names(options)
    request = {"formula": formula, "changes": [], **_lists(terms=terms)}
    return _fit(request, frame, encode_values(options), name)


def _fit(
    request: Json, frame: Frame, options: list[Json], name: str | None
) -> Model:
    request = {
        **request,
        "do": "fit",
        "data": frame.table,
        "options": options + encode_values({"copies": frame.copies}),
        "name": name or f"#{next(_numbers)}",
        "title": name,
    }
    kept = Kept(request, {})
    if request["changes"]:
        frame.warn_of_changes(kept.answer, kept.answer["fitted_columns"])
    warn(kept.answer)
    return Model(kept, frame, options)


def _lists(**lists: Names | None) -> Json:
    return {one["name"]: one for one in encode_values(lists)}


def _series(answer: Json, name: str, index: pd.Index) -> pd.Series:
    if name not in answer:
        raise IpsError(answer["no_weights"])
    return pd.Series(unpack(answer[name]), index=index, name=name)
