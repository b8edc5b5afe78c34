# What can be computed under a model's weights.

effect <- function(object, effect, ..., outcome = NULL, data = NULL) {
  if (missing(effect)) fail("Give an effect, such as ate(y).")
  given <- substitute(effect)
  called <- head_of(given)
  is_unknown <- nzchar(called) && !exists(called, parent.frame()) &&
    is.name(given[[1]])
  if (!called %in% estimands && !is_unknown) given <- effect
  env <- if (inherits(given, "formula")) environment(given) else parent.frame()
  options <- options_of()
  ask_table(object, "effects", options, data, function(shape) {
    list(
      do = "effect",
      effect = as_code(given, shape, env),
      outcome = encode_list(outcome, "outcome", shape)
    )
  })
}

regress <- function(object, formula, ..., terms = NULL, data = NULL) {
  options <- options_of()
  ask_table(object, "regressions", options, data, function(shape) {
    list(
      do = "regress",
      formula = as_code(formula, shape),
      terms = encode_list(terms, "terms", shape)
    )
  })
}

balance <- function(object, by = NULL, ..., data = NULL) {
  options <- options_of("by")
  ask_balance(object, options, data)
}

table_one <- function(object, by = NULL, ..., data = NULL) {
  options <- options_of("by")
  as_one <- function(shape) c(options(shape), layout = "table1")
  ask_balance(object, as_one, data)
}

ask_balance <- function(object, options, data) {
  ask_table(object, c("table1", "balance"), options, data, function(shape) {
    list(do = "balance")
  })
}

specification_test <- function(object, ...) {
  options <- options_of()
  ask_table(object, "tests", options, NULL, function(shape) list(do = "test"))
}

sensitivity <- function(object, ...) {
  if (!"estimand" %in% names(object)) fail("Give a result of effect().")
  request <- list(do = "sensitivity", options = encode_values(list(...)))
  source <- require_origin(object)$kept
  kept <- new_kept(request, list(result = source))
  kept$frame <- source$frame
  as_table(signal_all(make(running_server(), kept)), kept, "sensitivity")
}

encode_list <- function(items, name, shape) {
  if (!is.null(items)) {
    encode_values(stats::setNames(list(items), name), shape)[[1]]
  }
}

# `options` and `request_for` are functions of the shape of the frame.
ask_table <- function(object, lists, options, data, request_for) {
  fit <- fit_of(object)
  # A model that version 0.1 saved has only its request.
  frame <- if (is.null(fit$frame)) list(table = fit$request$data) else fit$frame
  if (!is.null(data)) {
    frame <- frame_of(data, labels_for(frame, data))
    require_same_rows(frame, fit$frame)
  }
  shape <- shape_of(frame$table)
  request <- request_for(shape)
  request$options <- encode_values(options(shape), shape)
  request$data <- if (!is.null(data)) frame$table
  kept <- new_kept(request, list(model = fit))
  kept$frame <- frame
  answer <- make(running_server(), kept)
  # A frame whose fitted columns differ is another one under the old name.
  changed <- changed_columns(frame, answer$columns)
  if (length(changed) > 0 &&
    length(changed_columns(frame, answer$fitted_columns)) == 0) {
    answer <- with_stale_warning(answer, frame, changed)
  }
  as_table(signal_all(answer), kept, lists)
}

# The frame is the first of `lists` that the answer has.
as_table <- function(answer, kept, lists) {
  name <- c(intersect(lists, names(answer$results)), lists)[1]
  table <- result_table(answer$results[[name]], answer$notes, answer$warnings)
  others <- answer$results[names(answer$results) != name]
  attr(table, "details") <- if (length(others) > 0) lapply(others, records)
  origin <- new_origin(answer, kept)
  origin$columns <- lapply(table, identity)
  structure(table, origin = origin)
}
