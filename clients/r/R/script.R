# Whole scripts.

ips_run <- function(file = NULL, text = NULL, params = list(),
                    tables = list()) {
  if (is.null(file) == is.null(text)) {
    fail("Give a script's file or its text, and not both.")
  }
  request <- list(
    do = "run",
    file = if (!is.null(file)) path.expand(file),
    text = if (!is.null(text)) paste(as_utf8(text), collapse = "\n"),
    folder = getwd(),
    parameters = encode_values(params),
    tables = encode_named(tables, encode_table)
  )
  answer <- signal_all(ask(running_server(), request), placed = TRUE)
  run <- lapply(answer$results, result_table)
  run$data <- if (!is.null(answer$data)) decode_table(answer$data, tables)
  run$text <- answer$text
  run$warnings <- messages_of(answer$warnings)
  structure(run, class = "ips_run")
}
