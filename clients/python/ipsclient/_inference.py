"""What models, effects and regressions share, under statsmodels' names."""

import os

import numpy as np
import pandas as pd

from ._conditions import IpsError, Json, messages, warning_lines
from ._kept import Kept, ask_about
from ._output import Keeps, report, save
from ._tables import pack, records, unpack


class Summary(str):
    """A table in full, which prints without quotes."""

    def __repr__(self) -> str:
        return self.rstrip()


class Inference(Keeps):
    """Every number is the program's. The methods raise IpsError."""

    @property
    def params(self) -> pd.Series:
        """A ratio is a ratio. A coefficient is not exponentiated."""
        return self.summary_frame()["estimate"]

    @property
    def bse(self) -> pd.Series:
        """The standard errors, on the scale of `params`."""
        return self.summary_frame()["se"]

    @property
    def tvalues(self) -> pd.Series:
        """For a ratio, those of its logarithm."""
        return self.summary_frame()["statistic"]

    @property
    def pvalues(self) -> pd.Series:
        return self.summary_frame()["p"]

    @property
    def nobs(self) -> int:
        """The rows that count. For difference in differences, the units."""
        counts = set(self.glance()["nobs"])
        if len(counts) > 1:
            raise IpsError("Each outcome has its own count. See glance().")
        return int(counts.pop())

    def conf_int(self, alpha: float | None = None) -> pd.DataFrame:
        """The limits, in columns 0 and 1. By default, the result's own.

        Any alpha keeps the result's degrees of freedom, its uniform band,
        and a ratio's log scale.
        """
        limits = self.summary_frame(alpha)[["lower", "upper"]]
        return limits.set_axis([0, 1], axis="columns")

    def cov_params(self) -> pd.DataFrame:
        """The covariance of `params`."""
        terms = self.params.index
        answer = ask_about({"do": "covariance"}, {"result": self._whole()})
        cells = unpack(answer["covariance"]).reshape(len(terms), len(terms))
        return pd.DataFrame(cells, index=terms, columns=terms)

    def summary_frame(
        self, alpha: float | None = None, exponentiate: bool = False
    ) -> pd.DataFrame:
        """A row for each estimate, with its error, test and interval."""
        rows = _estimates(self._whole(), alpha, exponentiate)
        fields = ["estimate", "se", "statistic", "df", "p", "lower", "upper"]
        terms = pd.Index([row["term"] for row in rows], dtype=object)
        table = pd.DataFrame(rows, index=terms, columns=fields, dtype=float)
        return table.fillna({"df": np.inf})

    def glance(self) -> pd.DataFrame:
        """The facts of the whole result."""
        answer = self._whole().answer
        if "facts" not in answer:
            raise IpsError("This is no model, effect or regression.")
        return records(answer["facts"])

    def summary(self) -> Summary:
        """The table in full, with its notes and warnings."""
        answer = self._whole().answer
        lines = warning_lines(messages(answer))
        return Summary(answer["text"] + "".join(f"{one}\n" for one in lines))

    def save(self, file: str | os.PathLike[str], **options: object) -> None:
        """Writes its table, as the function `save` does."""
        save(self, file, **options)

    def report(self, file: str | os.PathLike[str], **options: object) -> None:
        """Writes its report, as the function `report` does."""
        report(self, file, **options)


def _estimates(
    kept: Kept, alpha: float | None, exponentiate: bool
) -> list[Json]:
    rows: list[Json] | None = kept.answer.get("estimates")
    if rows is not None and alpha is None and not exponentiate:
        return rows
    if alpha is not None and not 0 < alpha <= 0.5:
        raise IpsError("alpha is 1 less the confidence level, such as 0.05.")
    request = {
        "do": "estimates",
        "level": None if alpha is None else pack([1 - alpha]),
        "exponentiate": exponentiate,
    }
    return list(ask_about(request, {"result": kept})["estimates"])
