# A fitted score, or other weights.

ips <- function(formula, data, ..., terms = NULL, name = NULL, labels = NULL) {
  options <- options_of()
  source <- source_of(substitute(data), parent.frame())
  frame <- frame_of(data, labels, source)
  shape <- shape_of(frame$table)
  fit_model(frame, name, list(
    formula = as_code(formula, shape),
    terms = encode_list(terms, "terms", shape),
    options = model_options(options(shape), shape),
    changes = list()
  ), formula)
}

update.ips_model <- function(object, formula = NULL, ..., data = NULL,
                             name = NULL) {
  request <- object$fit$request
  require_origin(object)
  if (request$do != "fit") {
    fail("Update each model of a product, and multiply them again.")
  }
  frame <- object$fit$frame
  if (!is.null(data)) {
    source <- source_of(substitute(data), parent.frame())
    frame <- frame_of(data, labels_for(frame, data), source)
  }
  shape <- shape_of(frame$table)
  given <- options_of()(shape)
  options <- model_options(given, shape)
  kept <- Filter(function(one) !one$name %in% names(given), object$fit$options)
  change <- list(replaces = I(as.character(names(given))))
  if (!is.null(formula)) {
    if (inherits(formula, "formula") && length(formula) == 2) {
      formula[2:3] <- list(quote(.), formula[[2]])
    }
    change$formula <- as_code(formula, shape)
  }
  fit_model(frame, name, list(
    formula = request$formula,
    terms = request$terms,
    options = c(kept, options),
    changes = c(request$changes, list(change))
  ), if (is.null(formula)) object$formula)
}

model_options <- function(options, shape) {
  if (inherits(options[["panel"]], "formula")) {
    options$panel <- all.vars(options$panel)
  }
  encode_values(options, shape)
}

fit_model <- function(frame, name, request, formula) {
  own <- request$options
  request$options <- c(own, encode_values(list(copies = frame$copies)))
  current$models <- sum(current$models, 1)
  fit <- new_kept(c(request, list(
    do = "fit",
    data = frame$table,
    name = if (is.null(name)) paste0("#", current$models) else as_utf8(name),
    title = if (!is.null(name)) as_utf8(name)
  )))
  fit$frame <- frame
  fit$options <- own
  answer <- make(running_server(), fit)
  if (length(request$changes) > 0) {
    changed <- changed_columns(frame, answer$fitted_columns)
    answer <- with_stale_warning(answer, frame, changed)
  }
  model <- as_model(signal_all(answer), fit)
  model$formula <- if (length(formula) == 3) formula else answer$formula
  warn_of_dates(model$coefficients$term, frame$dates)
  model
}

as_model <- function(answer, fit) {
  facts <- answer$results$models[[1]]
  own <- if (!is.null(answer$estimates)) facts$coefficients
  model <- list(
    coefficients = records(own),
    weights = if (!is.null(answer[["weights"]])) unpack(answer$weights),
    scores = if (!is.null(answer[["scores"]])) unpack(answer$scores),
    n = facts$n,
    converged = answer$facts[[1]]$converged,
    text = answer$text,
    notes = distinct_lines(column_or(facts, "notes", answer$notes)),
    warnings = messages_of(answer$warnings),
    fit = fit,
    origin = new_origin(answer, fit)
  )
  structure(model, class = "ips_model")
}

`*.ips_model` <- function(e1, e2) {
  sources <- list(model = fit_of(e1), other = fit_of(e2))
  fit <- new_kept(list(do = "times"), sources)
  fit$frame <- e1$fit$frame
  as_model(signal_all(make(running_server(), fit)), fit)
}

fit_of <- function(object) {
  if (!inherits(object, "ips_model")) {
    fail("The first argument must be a model from ips().")
  }
  object$fit
}

# R's own models take a bare date as a number, and ips takes it as categories.
warn_of_dates <- function(terms, dates) {
  parts <- unlist(strsplit(gsub("`", "", terms), ":"))
  stems <- sub("[0-9]{4}-[0-9]{2}-[0-9]{2}.*", "", parts)
  for (name in intersect(dates, stems)) {
    text <- sprintf(
      "Each date in %1$s is a category. For a trend, write date(%1$s).", name
    )
    warning(warningCondition(text, code = "dates", class = "ips_warning"))
  }
}

predict.ips_model <- function(object, newdata = NULL, arm = NULL, ...,
                              type = "response") {
  if (!identical(type, "response") || "data" %in% ...names()) {
    fail("predict() gives probabilities, for the rows of newdata = .")
  }
  chkDots(...)
  # Where there are no scores, the program says why.
  if (is.null(newdata) && is.null(arm) && !all(is.na(object$scores))) {
    return(object$scores)
  }
  request <- list(
    do = "predict",
    data = if (is.null(newdata)) {
      object$fit$request$data
    } else {
      encode_table(newdata)
    },
    arm = if (!is.null(arm)) as_utf8(arm)
  )
  unpack(ask_about(request, list(model = object$fit))$scores)
}

on_rows <- function(object, name) {
  if (is.null(object[[name]])) fail(object$origin$no_weights)
  object[[name]]
}

weights.ips_model <- function(object, ...) on_rows(object, "weights")

fitted.ips_model <- function(object, ...) on_rows(object, "scores")

nobs.ips_model <- function(object, ...) object$n

formula.ips_model <- function(x, ...) {
  if (is.null(x$formula)) fail("Each model of a product has its own formula.")
  if (is.character(x$formula)) as_formula(x$formula, globalenv()) else x$formula
}

summary.ips_model <- function(object, ...) {
  shown <- c("coefficients", "n", "converged", "text", "notes", "warnings")
  structure(unclass(object)[shown], class = "ips_summary")
}
