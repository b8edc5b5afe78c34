# A fitted score, and what can be asked of it.

ips <- function(formula, data, ...) {
  fit <- new.env(parent = emptyenv())
  fit$request <- list(
    do = "fit",
    formula = as_code(formula),
    data = encode_table(data),
    options = encode_values(list(...))
  )
  reg.finalizer(fit, release)
  answer <- signal_all(fit_on(running_server(), fit))
  facts <- answer$results$models[[1]]
  model <- list(
    coefficients = records(facts$coefficients),
    weights = unpack(answer$weights),
    scores = unpack(answer$scores),
    n = facts$n,
    converged = facts$converged,
    text = answer$text,
    notes = distinct_lines(column_or(facts, "notes", answer$notes)),
    warnings = messages_of(answer$warnings),
    fit = fit
  )
  warn_of_dates(model$coefficients$term, data)
  structure(model, class = "ips_model")
}

# R's own models take a bare date as a number, and ips takes it as categories.
warn_of_dates <- function(terms, data) {
  dates <- names(Filter(
    function(x) inherits(x, c("Date", "POSIXt")), as.list(data)
  ))
  parts <- unlist(strsplit(gsub("`", "", terms), ":"))
  stems <- sub("[0-9]{4}-[0-9]{2}-[0-9]{2}.*", "", parts)
  for (name in intersect(dates, stems)) {
    text <- sprintf(
      "Each date in %1$s is a category. For a trend, write date(%1$s).", name
    )
    warning(warningCondition(text, code = "dates", class = "ips_warning"))
  }
}

fit_on <- function(server, fit) {
  server$fits <- server$fits + 1
  name <- as.character(server$fits)
  answer <- ask(server, c(fit$request, model = name))
  if (length(answer$errors) == 0) {
    fit$name <- name
    fit$token <- server$token
    server$kept <- c(server$kept, name)
  }
  answer
}

is_kept <- function(server, fit) {
  identical(fit$token, server$token) && isTRUE(fit$name %in% server$kept)
}

# Has the next request drop a model that R has collected.
release <- function(fit) {
  server <- current$server
  if (is_kept(server, fit)) {
    server$kept <- setdiff(server$kept, fit$name)
    server$unwanted <- c(server$unwanted, fit$name)
  }
}

# A model outlives the program, as after an interrupt or readRDS(). It is then
# fitted again, without repeating its warnings.
ask_model <- function(object, request, options = list()) {
  if (!inherits(object, "ips_model")) {
    fail("The first argument must be a model from ips().")
  }
  request$options <- encode_values(options)
  server <- running_server()
  if (!is_kept(server, object$fit)) {
    signal_all(fit_on(server, object$fit)["errors"])
  }
  signal_all(ask(server, c(request, model = object$fit$name)))
}

ask_table <- function(object, request, options, name) {
  answer <- ask_model(object, request, options)
  result_table(answer$results[[name]], answer$notes, answer$warnings)
}

effect <- function(object, effect, ...) {
  request <- list(do = "effect", effect = as_code(effect))
  ask_table(object, request, list(...), "effects")
}

regress <- function(object, formula, ...) {
  request <- list(do = "regress", formula = as_code(formula))
  ask_table(object, request, list(...), "regressions")
}

balance <- function(object, by = NULL) {
  ask_table(object, list(do = "balance"), list(by = by), "balance")
}

predict.ips_model <- function(object, newdata = NULL, arm = NULL, ...) {
  chkDots(...)
  # Without a score there are no coefficients, and the program says why.
  if (is.null(newdata) && is.null(arm) && nrow(object$coefficients) > 0) {
    return(object$scores)
  }
  request <- list(
    do = "predict",
    data = if (is.null(newdata)) {
      object$fit$request$data
    } else {
      encode_table(newdata)
    },
    arm = if (!is.null(arm)) as.character(arm)
  )
  unpack(ask_model(object, request)$scores)
}

coef.ips_model <- function(object, ...) {
  table <- object$coefficients
  if (nrow(table) == 0) {
    return(numeric())
  }
  prefix <- ifelse(is.na(table$arm), "", paste0(table$arm, ":"))
  structure(table$estimate, names = paste0(prefix, table$term))
}

weights.ips_model <- function(object, ...) object$weights

fitted.ips_model <- function(object, ...) object$scores

nobs.ips_model <- function(object, ...) object$n

summary.ips_model <- function(object, ...) {
  shown <- c("coefficients", "n", "converged", "text", "notes", "warnings")
  structure(unclass(object)[shown], class = "ips_summary")
}

print.ips_model <- function(x, ...) {
  cat(x$text)
  say_warnings(x$warnings)
  invisible(x)
}

print.ips_summary <- print.ips_model
