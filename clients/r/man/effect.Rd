\name{effect}
\alias{effect}
\alias{regress}
\alias{balance}
\alias{table_one}
\alias{specification_test}
\alias{sensitivity}
\title{Effects, Regressions and Checks Under a Model's Weights}
\description{Each uses the fit that \code{\link{ips}} made.
\code{specification_test} tests the score's form, and \code{sensitivity} bounds
an effect under a hidden confounder.}
\usage{
effect(object, effect, ..., outcome = NULL, data = NULL)
regress(object, formula, ..., terms = NULL, data = NULL)
balance(object, by = NULL, ..., data = NULL)
table_one(object, by = NULL, ..., data = NULL)
specification_test(object, ...)
sensitivity(object, ...)
}
\arguments{
\item{object}{A model. For \code{sensitivity}, an effect.}
\item{effect}{Such as \code{att(wage)} or \code{ate(c(y1, y2))}: bare, as text
  or as a one-sided formula.}
\item{formula}{An outcome on its regressors.}
\item{...}{The options of the program's statement, such as
  \code{at = c(0.25, 0.5)}, \code{adjust = ~ age + educ} or
  \code{adjust = c("age", "educ")}.}
\item{outcome}{Names of outcomes. \code{effect} is then only a name such as
  \code{"ate"}.}
\item{terms}{Names or expressions of regressors. \code{formula} is then only the
  outcome's name.}
\item{by}{A column or an expression, for results within groups: bare, as text or
  as a one-sided formula.}
\item{data}{A frame with new or changed columns. It must have the model's rows
  in their order, and the model's own columns unchanged. Without it, columns are
  as they were at the fit.}
}
\value{A data frame with the fields of the program's JSON, which prints as the
  program's table. It has the attributes \code{question}, \code{notes} and
  \code{warnings}, and any other lists in \code{details}. Effects and
  regressions have the \link[=ips-methods]{usual methods}. A result refers to
  its model, so \code{saveRDS} saves the data with it.}
\examples{
if (nzchar(Sys.getenv("IPS_PROGRAM"))) {
  m <- ips(induced > 0 ~ age + parity, data = infert, method = "mle")
  print(sensitivity(effect(m, ate(case)), gamma = 2))
}
}
