# Results as data frames that keep their question and their caveats.

# Each row has its own question and notes, so rbind() and subsets stay true.
result_table <- function(rows, notes = NULL, warnings = NULL) {
  table <- records(lapply(rows, join_notes))
  structure(
    table,
    question = distinct_lines(table[["question"]]),
    notes = distinct_lines(column_or(table, "notes", notes)),
    warnings = messages_of(warnings),
    class = c("ips_table", "data.frame")
  )
}

# write.csv() cannot write a column of lists.
join_notes <- function(row) {
  if (is.list(row[["notes"]])) {
    row$notes <- paste(unlist(row$notes), collapse = "\n")
  }
  row
}

column_or <- function(table, name, otherwise = attr(table, name)) {
  if (name %in% names(table)) table[[name]] else otherwise
}

distinct_lines <- function(texts) {
  lines <- unlist(strsplit(as.character(unlist(texts)), "\n", fixed = TRUE))
  unique(as.character(lines[!is.na(lines)]))
}

messages_of <- function(warnings) vapply(warnings, `[[`, "", "message")

say <- function(texts) writeLines(strwrap(texts, exdent = 2))

say_warnings <- function(messages) say(sprintf("Warning: %s", messages))

# What the program printed for a result, or NULL once its rows or numbers have
# changed. R keeps attributes through rbind(), subsets and assignments.
origin_of <- function(x) {
  origin <- attr(x, "origin", exact = TRUE)
  same <- function(name) identical(x[[name]], origin$columns[[name]])
  if (!is.null(origin) && all(vapply(names(origin$columns), same, NA))) origin
}

# The same, unless there are other columns to show.
shown_of <- function(x) {
  origin <- origin_of(x)
  if (length(origin$columns) == length(x)) origin
}

numbers_of <- function(x) {
  table <- as.data.frame(x)
  is_empty <- vapply(table, function(one) all(is.na(one)), NA) & nrow(x) > 0
  is_whole <- "question" %in% names(x)
  table[!names(x) %in% c("question", "notes") & !(is_whole & is_empty)]
}

print_text <- function(x, ...) {
  cat(x$text)
  say_warnings(x$warnings)
  invisible(x)
}

print.ips_table <- function(x, ...) {
  if (!is.null(shown_of(x)) && ...length() == 0) {
    cat(shown_of(x)$brief)
  } else {
    say(distinct_lines(column_or(x, "question")))
    print(numbers_of(x), ...)
    say(distinct_lines(column_or(x, "notes")))
  }
  say_warnings(attr(x, "warnings"))
  invisible(x)
}

summary.ips_table <- function(object, ...) {
  origin <- origin_of(object)
  if (is.null(origin)) {
    return(NextMethod())
  }
  shown <- list(
    coefficients = if (!is.null(origin$estimates)) tidy_of(object),
    text = origin$text,
    warnings = attr(object, "warnings")
  )
  structure(shown, class = "ips_summary")
}
