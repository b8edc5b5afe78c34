\name{ips-methods}
\alias{ips-methods}
\title{Methods of Models, Effects and Regressions}
\description{
\describe{
\item{\code{coef}, \code{vcov}}{On the scale of the column \code{estimate}: a
  ratio is a ratio, and a regression's coefficient is not exponentiated. An
  effect with several outcomes or groupings has no \code{vcov}.}
\item{\code{confint(object, parm, level)}}{By default at the result's own level.
  At any level it keeps the result's degrees of freedom, its uniform band, and a
  ratio's log scale.}
\item{\code{tidy(x, conf.int = TRUE, conf.level, exponentiate = FALSE)},
  \code{glance}}{For \pkg{broom}. A ratio's \code{statistic} is that of its
  logarithm.}
\item{\code{nobs}}{The rows that count, or for difference in differences the
  units.}
\item{\code{influence}}{For an effect or a regression, a matrix with a column
  for each estimate and a row for each of the data's, \code{NA} where the model
  left one out. An estimate's error is about the mean of its column, under any
  sampling weights. Difference in differences has a row for each unit.}
\item{\code{summary}, \code{plot}}{The table in full, and
  \code{\link{ips_plot}}.}
}
A result that has been filtered, joined or changed is an ordinary data frame, and
the methods that give numbers refuse it.
}
