# The user's data: a frame, or imputed copies of one.

# Only a plain name is looked at again, since a call could do anything.
source_of <- function(given, env) {
  if (is.name(given)) list(name = as.character(given), env = env)
}

are_copies <- function(data) {
  !is.data.frame(data) && is.list(data) && length(data) > 0 &&
    all(vapply(data, is.data.frame, NA))
}

frame_of <- function(data, labels = NULL, source = NULL) {
  if (inherits(data, "mids")) data <- mice::complete(data, "all")
  is_copies <- are_copies(data)
  if (is_copies) {
    # mice's complete(include = TRUE) puts the data with their gaps first.
    if (inherits(data, "mild")) data[["0"]] <- NULL
    numbers <- rep(seq_along(data), vapply(data, nrow, 0L))
    data <- do.call(rbind, unname(as.list(data)))
    data$.imp <- numbers
  }
  table <- encode_table(data, labels)
  unknown <- setdiff(names(labels), names(data))
  if (length(unknown) > 0 || length(labels) > length(names(labels))) {
    fail("Each of the labels needs the name of a column.")
  }
  is_date <- function(x) inherits(x, c("Date", "POSIXt"))
  list(
    table = table,
    labels = labels,
    copies = if (is_copies) ".imp",
    row_names = if (!is_copies) attr(data, "row.names"),
    dates = names(Filter(is_date, as.list(data))),
    source = if (!is_copies) source
  )
}

# Those of a model's labels that other data can have.
labels_for <- function(frame, data) {
  if (inherits(data, "mids")) data <- data$data
  if (are_copies(data)) data <- data[[1]]
  frame$labels[names(frame$labels) %in% names(data)]
}

# The program checks the values. Names that count the rows say nothing.
require_same_rows <- function(fresh, fitted) {
  names <- as.character(fresh$row_names)
  if (length(names) == length(fitted$row_names) &&
    !identical(names, as.character(seq_along(names))) &&
    !identical(names, as.character(fitted$row_names))) {
    fail(paste(
      "data has other row names than the model's data. Give a frame with the",
      "model's rows in their order, or fit the model again."
    ))
  }
}

# Those of some columns that are now different in the user's frame.
changed_columns <- function(frame, used) {
  now <- if (!is.null(frame$source)) get0(frame$source$name, frame$source$env)
  columns <- shape_of(frame$table)$columns
  has_changed <- function(name) {
    old <- frame$table$columns[[match(name, columns)]]
    !identical(encode_column(now[[name]])$values, old$values)
  }
  present <- if (is.data.frame(now)) intersect(names(now), columns)
  Filter(has_changed, intersect(present, unlist(used)))
}

with_stale_warning <- function(answer, frame, changed) {
  if (length(changed) > 0) {
    verb <- if (length(changed) > 1) "have" else "has"
    text <- sprintf(paste(
      "%1$s %3$s changed in %2$s since the fit, and this result has the old",
      "values. For the new ones, give data = %2$s."
    ), toString(changed), frame$source$name, verb)
    stale <- list(code = "stale-data", message = text)
    answer$warnings <- c(answer$warnings, list(stale))
    answer$html <- paste0(answer$html, html_warnings(text))
  }
  answer
}

split_time <- function(data, time, every, event) {
  table <- encode_table(data)
  shape <- shape_of(table)
  request <- list(
    do = "split", data = table, time = plain_value(time, shape),
    options = encode_values(list(every = every, event = event), shape)
  )
  added <- decode_table(ask_about(request, list())$data, list())
  long <- data[added$unit, , drop = FALSE]
  long[names(added)] <- added
  row.names(long) <- NULL
  long
}
