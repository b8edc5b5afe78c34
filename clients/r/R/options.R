# A call's options, as R's own models take them.

column_options <- c(
  "subset", "sampling", "cluster", "strata", "instrument", "competing", "by",
  "curve", "adjust", "observed", "balance", "numerator", "impute"
)

# The options in the dots of the function that calls this, and those of its own
# arguments that `also` names. They wait for the shape of the frame.
options_of <- function(also = NULL) {
  home <- parent.frame()
  env <- parent.frame(2)
  call <- match.call(
    sys.function(sys.parent()), sys.call(sys.parent()), FALSE, env
  )
  own <- intersect(also, names(call))
  given <- c(as.list(call$...), as.list(call)[own])
  places <- c(sprintf("..%d", seq_along(call$...)), own)
  function(shape) {
    options <- lapply(seq_along(given), function(i) {
      value <- function() eval(as.name(places[i]), home)
      if (!isTRUE(names(given)[i] %in% column_options)) {
        return(family_name(value()))
      }
      column_option(given[[i]], value, shape, env)
    })
    stats::setNames(options, names(given))
  }
}

# In subset = age > 25 a column comes before a variable, unless what is written
# gives names or a formula.
column_option <- function(written, value, shape, env) {
  names <- vapply(variables(written), column_name, "", list(shape = shape))
  if (!any(names %in% shape$columns)) {
    return(value())
  }
  found <- tryCatch(suppressWarnings(value()), error = function(error) NA)
  is_code <- is.character(found) || is.language(found) || is.null(found) ||
    identical(class(found), "list")
  if (is_code) found else eval(call("~", written), env)
}

# As glm() takes it: binomial, or binomial().
family_name <- function(value) {
  known <- c("gaussian", "binomial", "poisson", "quasibinomial", "quasipoisson")
  for (name in known) {
    maker <- getExportedValue("stats", name)
    if (identical(value, maker)) value <- maker()
  }
  if (!inherits(value, "family")) {
    return(value)
  }
  name <- sub("^quasi(.)", "\\1", value$family)
  links <- c(gaussian = "identity", binomial = "logit", poisson = "log")
  if (!isTRUE(links[name] == value$link)) {
    fail(paste(
      "The families are gaussian, binomial and poisson, each with its default",
      "link. For a risk ratio, give family = poisson."
    ))
  }
  name
}
