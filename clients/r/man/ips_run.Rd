\name{ips_run}
\alias{ips_run}
\alias{ips_stop}
\title{Run a Script, or End the Program}
\description{
\code{ips_run} runs a script. \code{ips_stop} ends the program, which starts
again when it is next needed.
}
\usage{
ips_run(file = NULL, text = NULL, params = list(), tables = list())
ips_stop()
}
\arguments{
\item{file, text}{The script's file, or its lines.}
\item{params}{A named list of values for its \code{param} statements. Wrap a
  list of one value in \code{I()}.}
\item{tables}{A named list of data frames for \code{data name}.}
}
\value{
A list with a data frame for each kind of result, such as \code{effects}; the
last table, \code{data}; and what the script printed, \code{text}.
}
\examples{
if (nzchar(Sys.getenv("IPS_PROGRAM"))) {
  print(ips_run(text = c("data cars", "describe"), tables = list(cars = mtcars)))
}
}
