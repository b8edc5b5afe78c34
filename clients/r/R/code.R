# R's formulas as the text of the script language.

estimands <- c(
  outer(c("at", "qt", "dt"), c("e", "t", "u", "o"), paste0), "late", "lqte",
  "ldte", "gini", "theil", "risk", "survival", "rmst", "response"
)
algebra <- c("+", "-", "*", "/", ":", "^", "(")
renamed <- c(
  "|" = "||", is.na = "missing", as.factor = "factor", plogis = "logistic"
)
surv_names <- c("time", "time2", "event")
summaries <- c("mean", "sd", "median", "sum", "min", "max", "quantile")

# Calls that stay as they are written, even when they name no column.
unevaluated <- c(
  setdiff(algebra, ":"), "c", "I", "!", "row", "date", "year", "month", "day"
)

# `shape` has the frame's columns and its number of rows. Other names are looked
# up in `env`. With no shape, nothing is.
as_code <- function(x, shape = NULL, env = environment(x), terms = FALSE) {
  if (is.character(x)) {
    return(as_utf8(x))
  }
  if (!is.language(x)) {
    fail(paste0("Give a formula or text, not a ", class(x)[1], "."))
  }
  scope <- list2env(list(shape = shape, env = env, leaves = character()))
  if (head_of(x) != "~") {
    return(written(x, scope, terms))
  }
  if (length(x) == 2) {
    return(written(x[[2]], scope, terms))
  }
  if (head_of(x[[2]]) == "~" || head_of(x[[3]]) == "|") {
    fail(paste(
      "A formula here has no second part after |. For an instrument, fit the",
      "treatment on the covariates with instrument = \"z\", and estimate",
      "late(y). For fixed effects, add factor(z) to the terms."
    ), "syntax")
  }
  left <- written(x[[2]], scope, is.name(x[[2]]))
  paste(left, "~", written(x[[3]], scope, TRUE))
}

head_of <- function(x) {
  called <- if (is.call(x)) x[[1]]
  if (is.call(called) && head_of(called) %in% c("::", ":::")) {
    called <- called[[3]]
  }
  if (is.name(called)) as.character(called) else ""
}

# deparse() sets the brackets. It sees only stand-ins for names and values,
# since its own escapes are not those of ips.
written <- function(x, scope, is_term) {
  lines <- deparse(translate(x, scope, is_term), 500L)
  code <- paste(trimws(lines), collapse = " ")
  code <- gsub(".ips_list.[", "[", code, fixed = TRUE)
  found <- gregexpr("[.]ips[0-9]+[.]", code)
  regmatches(code, found) <- lapply(regmatches(code, found), function(marks) {
    scope$leaves[as.integer(gsub("[^0-9]", "", marks))]
  })
  enc2utf8(code)
}

leaf <- function(text, scope) {
  force(text)
  scope$leaves <- c(scope$leaves, text)
  as.name(sprintf(".ips%d.", length(scope$leaves)))
}

translate <- function(x, scope, is_term = FALSE) {
  if (!is.language(x)) {
    return(leaf(as_literal(x), scope))
  }
  if (is_sum(x)) {
    return(translate_sum(x, scope, is_term))
  }
  called <- head_of(x)
  is_term <- is_term && (is.name(x) || called %in% algebra)
  value <- if (!is_term) local_value(x, scope)
  if (!is.null(value)) {
    return(leaf(as_literal(value), scope))
  }
  if (is.name(x)) {
    name <- column_name(x, scope)
    return(leaf(if (name == ".") name else as_name(name), scope))
  }
  refuse_other_meaning(x, called, is_term)
  head <- if (called == "c") {
    list(as.name("["), as.name(".ips_list."))
  } else {
    list(as.name(if (called %in% names(renamed)) renamed[[called]] else called))
  }
  as.call(c(head, arguments(x, called, scope, is_term)))
}

is_sum <- function(x) head_of(x) %in% c("+", "-") && length(x) == 3

# By a loop, since recursion would overflow the stack at about 100 terms.
translate_sum <- function(x, scope, is_term) {
  links <- list()
  while (is_sum(x)) {
    links[[length(links) + 1]] <- x
    x <- x[[2]]
  }
  total <- translate(x, scope, is_term)
  for (link in rev(links)) {
    total <- call(head_of(link), total, translate(link[[3]], scope, is_term))
  }
  total
}

arguments <- function(x, called, scope, is_term) {
  given <- as.list(x)[-1]
  if (called %in% summaries) {
    # Here they always leave out missing values.
    given$na.rm <- NULL
  }
  if (called == "Surv" && all(names(given) %in% c("", surv_names))) {
    template <- function(time, time2, event) NULL
    given <- unname(as.list(match.call(template, x))[-1])
  }
  parts <- lapply(seq_along(given), function(i) {
    is_power <- called == "^" && i == 2
    outcomes <- if (called %in% estimands) value_of(given[[i]], scope)
    if (is.character(outcomes)) {
      names <- paste(as_name(as_utf8(outcomes)), collapse = ", ")
      several <- length(outcomes) > 1
      return(leaf(if (several) paste0("[", names, "]") else names, scope))
    }
    translate(given[[i]], scope, is_term && !is_power)
  })
  stats::setNames(parts, names(given))
}

column_name <- function(x, scope) {
  name <- as_utf8(as.character(x))
  if (name %in% scope$shape$columns) name else unescaped(name)
}

# The value of a part that names no column, such as `degree` or `cuts[1]`.
local_value <- function(x, scope) {
  if (!head_of(x) %in% unevaluated) value_of(x, scope)
}

value_of <- function(x, scope) {
  if (is.null(scope$shape)) {
    return(NULL)
  }
  names <- vapply(variables(x), column_name, "", scope)
  if (any(names %in% c(".", scope$shape$columns))) {
    return(NULL)
  }
  value <- tryCatch(eval(x, scope$env), error = function(error) NULL)
  if (!is.atomic(value) || length(value) == 0) {
    return(NULL)
  }
  if (length(value) == scope$shape$rows) {
    fail(paste(
      deparse(x)[1], "has a value for each row, and is no column of the data.",
      "Make it one, and write its name alone."
    ))
  }
  value
}

# In settings$degree, degree is no variable.
variables <- function(x) {
  if (!any(c("$", "@") %in% all.names(x))) {
    return(lapply(all.vars(x), as.name))
  }
  parts <- as.list(x)[-1]
  if (head_of(x) %in% c("$", "@")) parts <- parts[1]
  unlist(lapply(parts, variables))
}

refuse_other_meaning <- function(x, called, is_term) {
  text <- deparse(x)[1]
  count <- length(x) - 1 - sum(names(x) %in% c("na.rm", "by"))
  if (called %in% c("min", "max") && count > 1) {
    fail(sprintf(
      "In R, %s is one number for all rows. For one in each row, use p%s().",
      text, called
    ))
  }
  if (called %in% c("", "$", "[", "[[", "@", "~")) {
    fail(paste(text, "is no column. Make it one, and write its name alone."))
  }
  if (called == ":" && !is_term) {
    fail(paste(text, "is a sequence in R. Write it with seq()."))
  }
  inner <- if (is_term && called == "(") x[[2]]
  if (head_of(inner) == "|" && is.numeric(inner[[2]])) {
    fail(paste(
      text, "looks like a random effect, and there are none. For groups, give",
      "cluster = \"g\", or add factor(g) to the terms."
    ))
  }
}

# The program's text as an R formula.
as_formula <- function(code, env) {
  outside <- "(\"(\\\\.|[^\"])*\"|`(\\\\.|[^`])*`)(*SKIP)(*FAIL)|"
  swaps <- c(
    "\\[" = "c(", "\\]" = ")", "\\|\\|" = "|", "\\bmissing\\(" = "is.na("
  )
  for (from in names(swaps)) {
    code <- gsub(paste0(outside, from), swaps[[from]], code, perl = TRUE)
  }
  stats::as.formula(str2lang(code), env)
}
