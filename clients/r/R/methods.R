# The methods that R's models have. Every number is the program's.

estimates_of <- function(x, level = NULL, exponentiate = FALSE) {
  origin <- require_origin(x)
  if (!is.null(origin$estimates) && is.null(level) && !exponentiate) {
    return(origin$estimates)
  }
  request <- list(
    do = "estimates",
    level = if (!is.null(level)) pack(level),
    exponentiate = exponentiate
  )
  records(ask_about(request, list(result = origin$kept))$estimates)
}

coef.ips_table <- function(object, ...) {
  chkDots(...)
  rows <- estimates_of(object)
  stats::setNames(as.double(rows$estimate), rows$term)
}

coef.ips_model <- function(object, ...) {
  table <- object$coefficients
  if (identical(object$fit$request$do, "times")) estimates_of(object)
  if (nrow(table) == 0) {
    return(numeric())
  }
  prefix <- ifelse(is.na(table$arm), "", paste0(table$arm, ":"))
  structure(table$estimate, names = paste0(prefix, table$term))
}

vcov_of <- function(object, ...) {
  chkDots(...)
  terms <- estimates_of(object)$term
  about <- list(result = require_origin(object)$kept)
  cells <- unpack(ask_about(list(do = "covariance"), about)$covariance)
  matrix(cells, length(terms), length(terms), dimnames = list(terms, terms))
}

confint_of <- function(object, parm, level = NULL, ...) {
  chkDots(...)
  rows <- estimates_of(object, level)
  level <- c(rows$level, level, 0.95)[1]
  ends <- format(50 * (1 + c(-1, 1) * level), trim = TRUE, digits = 4)
  limits <- matrix(
    as.double(c(rows$lower, rows$upper)),
    ncol = 2, dimnames = list(rows$term, paste(ends, "%"))
  )
  if (missing(parm)) limits else limits[parm, , drop = FALSE]
}

nobs.ips_table <- function(object, ...) {
  counts <- glance_of(object)$nobs
  if (all(counts == counts[1])) counts[1] else counts
}

# nolint start: object_name_linter. The names are broom's.
tidy_of <- function(x, conf.int = TRUE, conf.level = NULL, exponentiate = FALSE,
                    ...) {
  # nolint end
  rows <- estimates_of(x, conf.level, exponentiate)
  fields <- c(
    estimate = "estimate", std.error = "se", statistic = "statistic",
    p.value = "p", if (conf.int) c(conf.low = "lower", conf.high = "upper"),
    if (!all(is.na(rows$df))) c(df = "df")
  )
  keys <- if (is.data.frame(x)) as.list(x)[c("group", "arm", "at")]
  list2DF(c(
    list(term = as.character(rows$term)),
    Filter(function(key) !all(is.na(key)), keys),
    lapply(fields, function(field) as.double(rows[[field]]))
  ))
}

glance_of <- function(x, ...) {
  facts <- require_origin(x)$facts
  if (nrow(facts) == 0) fail("Give a model, an effect or a regression.")
  facts
}

influence_of <- function(model, ...) {
  chkDots(...)
  kept <- require_origin(model)$kept
  answer <- ask_about(list(do = "influence"), list(result = kept))
  terms <- estimates_of(model)$term
  rows <- if (is.null(answer$labels)) kept$frame$row_names else answer$labels
  matrix(
    unpack(answer$influence),
    ncol = length(terms), dimnames = list(unlist(rows), terms)
  )
}
