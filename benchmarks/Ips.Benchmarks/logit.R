# What users compare ips with at scale: fread, and a plain logit with its weighted difference in means.
# Usage: Rscript logit.R read|fit|arms FILE
arguments <- commandArgs(trailingOnly = TRUE)
data <- data.table::fread(arguments[2], nThread = 2, data.table = FALSE)
if (arguments[1] == "fit") {
  score <- glm(d ~ . - y, binomial, data)$fitted.values
  treated <- weighted.mean(data$y, data$d / score)
  cat(treated - weighted.mean(data$y, (1 - data$d) / (1 - score)), "\n")
} else if (arguments[1] == "arms") {
  scores <- fitted(nnet::multinom(factor(d) ~ . - y, data, trace = FALSE))
  mean_of <- function(arm) weighted.mean(data$y, (data$d == arm) / scores[, arm + 1])
  cat(mean_of(1) - mean_of(0), "\n")
}
