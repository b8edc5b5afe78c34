\name{ips}
\alias{ips}
\alias{predict.ips_model}
\title{Fit a Propensity Score}
\description{
Fits a score with the program \command{ips}, which is found by
\code{options(ips.program = )}, the environment variable \env{IPS_PROGRAM} or
the path. Its errors have the class \code{ips_error}, and its warnings
\code{ips_warning}. Both have a \code{code}.
}
\usage{
ips(formula, data, ...)
\method{predict}{ips_model}(object, newdata = NULL, arm = NULL, ...)
}
\arguments{
\item{formula}{The treatment on its covariates: a formula, or its text.}
\item{data, newdata}{A data frame that holds every variable.}
\item{...}{The options of a \code{model} statement, such as
  \code{target = "treated"}, \code{cluster = "firm"} or
  \code{subset = ~ age > 25}. \code{predict} takes none.}
\item{object}{A model.}
\item{arm}{With more than two arms, the one whose probability is wanted.}
}
\value{
A model, with methods for \code{summary}, \code{coef}, \code{nobs},
\code{weights}, \code{fitted} and \code{predict}. The last three give a number
for each row of the data, and \code{NA} for a row that was left out. The weights
do not count sampling weights.

The methods \code{"entropy"}, \code{"kernel"} and \code{"none"} have no score:
\code{coef} is empty, \code{fitted} is all \code{NA}, and \code{predict} is an
error.
}
\seealso{\code{\link{effect}}, \code{\link{ips_run}}}
\examples{
\dontrun{
m <- ips(am ~ wt, data = mtcars, method = "mle")
summary(m)
weights(m)
}
}
