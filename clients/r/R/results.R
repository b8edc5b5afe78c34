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

print.ips_table <- function(x, ...) {
  say(distinct_lines(column_or(x, "question")))
  print(as.data.frame(x)[!names(x) %in% c("question", "notes")], ...)
  say(distinct_lines(column_or(x, "notes")))
  say_warnings(attr(x, "warnings"))
  invisible(x)
}
