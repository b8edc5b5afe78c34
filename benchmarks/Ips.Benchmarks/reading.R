# Writes a million rows with haven, in the format that the file's name ends in, and times haven's reading of them.
# Usage: Rscript reading.R FILE RUNS    prints the median seconds, the median CPU seconds and the sum of x1
arguments <- commandArgs(trailingOnly = TRUE)
file <- arguments[1]
rows <- 1e6
set.seed(1)
data <- as.data.frame(matrix(rnorm(6 * rows), rows, dimnames = list(NULL, paste0("x", 1:6))))
data$d <- as.numeric(rbinom(rows, 1, 0.4))
data$age <- as.numeric(sample(18:90, rows, replace = TRUE))
data$site <- sample(c("north", "south", "east", "west"), rows, replace = TRUE)
data$day <- as.Date("2015-01-01") + sample(3000, rows, replace = TRUE)
format <- tools::file_ext(file)
invisible(switch(format,
  sas7bdat = haven::write_sas(data, file),
  xpt = haven::write_xpt(data, file),
  sav = haven::write_sav(data, file, compress = "byte"),
  zsav = haven::write_sav(data, file, compress = "zsav")
))
read <- switch(format, sas7bdat = haven::read_sas, xpt = haven::read_xpt, haven::read_sav)
times <- replicate(as.integer(arguments[2]), system.time(data <<- read(file)))
cat(median(times["elapsed", ]), median(times["user.self", ] + times["sys.self", ]), sprintf("%.17g\n", sum(data$x1)))
