# The program's errors and warnings, as R's.

fail <- function(message, code = "failed") {
  stop(errorCondition(message, code = code, class = "ips_error"))
}

signal_all <- function(answer, placed = FALSE) {
  describe <- function(one) {
    has_place <- placed && !is.null(one$line)
    paste0(if (has_place) sprintf("%s:%d: ", one$file, one$line), one$message)
  }
  for (one in answer$warnings) {
    warning(
      warningCondition(describe(one), code = one$code, class = "ips_warning")
    )
  }
  if (length(answer$errors) > 0) {
    messages <- vapply(answer$errors, describe, "")
    fail(paste(messages, collapse = "\n"), answer$errors[[1]]$code)
  }
  answer
}
