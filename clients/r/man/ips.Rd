\name{ips}
\alias{ips}
\alias{predict.ips_model}
\alias{update.ips_model}
\alias{*.ips_model}
\title{Fit a Propensity Score}
\description{
Fits a score, or other weights, with the program \command{ips}, which is found by
\code{options(ips.program = )}, the environment variable \env{IPS_PROGRAM} or
the path. Its errors have the class \code{ips_error}, and its warnings
\code{ips_warning}. Both have a \code{code}. \code{options(ips.progress = )}
turns the progress line of long calls on or off.
}
\usage{
ips(formula, data, ..., terms = NULL, name = NULL, labels = NULL)
\method{update}{ips_model}(object, formula = NULL, ..., data = NULL, name = NULL)
\method{predict}{ips_model}(object, newdata = NULL, arm = NULL, ..., type = "response")
\method{*}{ips_model}(e1, e2)
}
\arguments{
\item{formula}{The treatment on its covariates: a formula, or its text. Inside a
  function or a power, a name that is no column is a constant of the formula's
  environment. In \code{update}, a dot stands for that side of the old formula.}
\item{data}{A data frame; or imputed copies, as a list of frames or the result
  of \code{mice::mice}.}
\item{...}{The options of a model, such as \code{target = "treated"},
  \code{cluster = "firm"} or \code{subset = age > 25}. Also
  \code{panel = c("unit", "time")}; \code{impute = } terms, with
  \code{copies = } and \code{seed = }; or \code{copies = } the column that
  numbers stacked copies. \code{update} keeps those that are not given, and
  \code{NULL} removes one. \code{predict} takes none.}
\item{terms}{Names or expressions of covariates. \code{formula} is then only the
  treatment's name.}
\item{name}{What tables and messages call the model. By default it is numbered.}
\item{labels}{What tables and plots call the columns, as named text. By default
  it is each column's attribute \code{label}.}
\item{object}{A model.}
\item{newdata}{A data frame to score.}
\item{arm}{With more than two arms, the one whose probability is wanted.}
\item{type}{Only probabilities are predicted.}
\item{e1, e2}{Models of one panel, with the design \code{"sequential"} or
  \code{"dropout"}, whose weights are to be multiplied.}
}
\value{
A model, with the \link[=ips-methods]{usual methods}, and \code{formula},
\code{weights}, \code{fitted} and \code{predict}. The last three give a number
for each row of the data, and \code{NA} for a row that was left out. The weights
do not count sampling weights.

The methods \code{"entropy"}, \code{"kernel"} and \code{"none"} have no score:
\code{coef} is empty, \code{fitted} is all \code{NA}, and \code{predict} is an
error. Imputed copies and \code{design = "did"} have no one weight for a row.
}
\seealso{\code{\link{effect}}, \code{\link{ips_save}}, \code{\link{ips_run}}.
\code{demo("training", "ipsclient")} is a worked example.}
\examples{
if (nzchar(Sys.getenv("IPS_PROGRAM"))) {
  m <- ips(case ~ age + parity, data = infert, method = "mle")
  print(summary(m))
  print(coef(update(m, . ~ . + induced)))
}
}
