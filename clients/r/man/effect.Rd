\name{effect}
\alias{effect}
\alias{regress}
\alias{balance}
\title{Effects, Regressions and Balance Under a Model's Weights}
\description{Each uses the fit that \code{\link{ips}} made.}
\usage{
effect(object, effect, ...)
regress(object, formula, ...)
balance(object, by = NULL)
}
\arguments{
\item{object}{A model.}
\item{effect}{Text such as \code{"att(wage)"}, or a one-sided formula.}
\item{formula}{An outcome on its regressors.}
\item{...}{The options of the statement of the same name, such as
  \code{at = c(0.25, 0.5)} or \code{adjust = ~ age + educ}.}
\item{by}{A column's name or a one-sided formula, for results within groups.}
}
\value{A data frame with the fields of the program's JSON. Its attributes
  \code{question}, \code{notes} and \code{warnings} are printed with it.}
\examples{
\dontrun{
m <- ips(am ~ wt, data = mtcars, method = "mle")
effect(m, "ate(mpg)")
}
}
