# Times R's IPS package on a CSV whose columns are d, y and the covariates: a fit and its ATE, without reading the file.
# Usage: Rscript peer.R WEIGHT FILE RUNS    prints the median seconds and the ATE
#        Rscript peer.R product             prints the GFlop/s of R's BLAS
arguments <- commandArgs(trailingOnly = TRUE)
seconds <- function(work) system.time(work())[["elapsed"]]
if (arguments[1] == "product") {
  a <- matrix(runif(5000 * 5000), 5000)
  b <- matrix(runif(5000 * 60), 5000)
  options(matprod = "blas")
  cat(2 * 5000 * 5000 * 60 / min(replicate(10, seconds(function() crossprod(a, b)))) / 1e9, "\n")
} else {
  data <- read.csv(arguments[2])
  x <- cbind(1, as.matrix(data[, -(1:2)]))
  fit <- getExportedValue("IPS", paste0("IPS_", arguments[1]))
  effect <- NULL
  work <- function() {
    score <- fit(data$d, x)
    effect <<- IPS::ATE(data$y, data$d, x, score$fitted.values, score$lin.rep)
  }
  cat(median(replicate(as.integer(arguments[3]), seconds(work))), effect$ate, "\n")
}
