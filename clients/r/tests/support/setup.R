# Needs IPS_PROGRAM, and in IPS_REFERENCE what the scripts in clients/ made.
library(ipsclient)
folder <- Sys.getenv("IPS_REFERENCE")
if (!nzchar(folder)) {
  message("Skipped: IPS_REFERENCE is not set. Run .ci/clients.")
  quit()
}
options(warn = 2)
expected <- jsonlite::fromJSON(file.path(folder, "reference.json"))
designs <- jsonlite::fromJSON(file.path(folder, "designs.json"))
study <- read.csv(file.path(folder, "study.csv"))
formula <- trained ~ age + educ + region
odd <- "n\u00e9 `a` \"b\" \\ | $(c), d"
error_of <- function(work) tryCatch(work, ips_error = conditionMessage)
says <- function(work, words) {
  found <- tryCatch(work, ips_error = identity, ips_warning = identity)
  inherits(found, "condition") && grepl(words, found$message, fixed = TRUE)
}
shown <- function(x) paste(capture.output(print(x)), collapse = " ")
fits <- function() ipsclient:::current$server$fits

# R's reader may round a last digit, so this is not identical().
matches <- function(result, name, list = "effects") {
  wanted <- designs[[list]][designs[[list]]$name == name, ]
  numbers <- function(x) c(x$estimate, x$se, x$lower, x$upper)
  nrow(wanted) > 0 &&
    isTRUE(all.equal(numbers(result), numbers(wanted), tolerance = 1e-11))
}
