\name{split_time}
\alias{split_time}
\title{A Row for Each Unit and Period}
\description{Makes a panel of follow-up times, for the designs
\code{"sequential"} and \code{"dropout"}.}
\usage{split_time(data, time, every, event)}
\arguments{
\item{data}{A data frame with a row for each unit.}
\item{time, event}{The columns of the time, and of whether it ended in the event.}
\item{every}{The length of a period.}
}
\value{The rows repeated, with the columns \code{unit}, \code{period},
\code{start}, \code{stop} and \code{lost}. The event is 1 only on the last row of
a unit that had it.}
\examples{
if (nzchar(Sys.getenv("IPS_PROGRAM"))) {
  print(split_time(data.frame(days = c(30, 90), died = 1:0), "days", 30, "died"))
}
}
