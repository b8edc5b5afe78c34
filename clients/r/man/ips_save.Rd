\name{ips_save}
\alias{ips_save}
\alias{ips_plot}
\alias{ips_report}
\title{Tables, Plots and the Report}
\description{The file's ending chooses the format. The report also has the
models of its results.}
\usage{
ips_save(x, file, ...)
ips_plot(x, file = NULL, ...)
ips_report(x, file, ...)
}
\arguments{
\item{x}{A model or another result, or a list of them.}
\item{file}{For a table, \file{.docx}, \file{.xlsx}, \file{.tex}, \file{.md},
  \file{.csv} or \file{.json}. For the report, \file{.html} or \file{.docx}. For
  a plot, \file{.svg}, \file{.png} or \file{.pdf}; with none it is drawn on the
  current device, which needs the package \pkg{png}.}
\item{...}{The options of the program's statement, such as
  \code{layout = "economics"}, \code{kind = "balance"} or \code{title}.
  \code{kind = "imputed"} draws a model's imputed values.}
}
\value{The file's name, or \code{x} if there is none, invisibly.}
\examples{
if (nzchar(Sys.getenv("IPS_PROGRAM"))) {
  m <- ips(case ~ age + parity, data = infert, method = "mle")
  ips_save(table_one(m), tempfile(fileext = ".md"))
}
}
