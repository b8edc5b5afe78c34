# Tables, plots and the report, which the program writes.

ips_save <- function(x, file, ...) write_out("save", x, file, list(...))

ips_report <- function(x, file, ...) write_out("report", x, file, list(...))

ips_plot <- function(x, file = NULL, ...) {
  options <- list(...)
  own <- c(main = "title", xlab = "xtitle", ylab = "ytitle")
  is_r <- names(options) %in% names(own)
  names(options)[is_r] <- own[names(options)[is_r]]
  imputed <- identical(options[["kind"]], "imputed")
  if (imputed) options$kind <- NULL
  if (!is.null(file)) {
    return(write_out("plot", x, file, options, imputed))
  }
  if (!requireNamespace("png", quietly = TRUE)) {
    fail("To draw on the screen, install the package png. Or give file = .")
  }
  file <- tempfile(fileext = ".png")
  on.exit(unlink(file))
  write_out("plot", x, file, options, imputed)
  grid::grid.newpage()
  grid::grid.raster(png::readPNG(file, native = TRUE))
  invisible(x)
}

plot.ips_model <- function(x, ...) ips_plot(x, ...)

plot.ips_table <- function(x, ...) {
  if (is.null(origin_of(x))) NextMethod() else ips_plot(x, ...)
}

write_out <- function(verb, x, file, options, imputed = FALSE) {
  items <- if (identical(class(x), "list")) unname(x) else list(x)
  if (length(items) == 0 || !is.character(file) || length(file) != 1) {
    fail("Give a result or a list of them, and then the name of one file.")
  }
  kept <- lapply(items, function(item) require_origin(item)$kept)
  request <- list(
    do = verb,
    file = as_utf8(path.expand(file)),
    folder = as_utf8(getwd()),
    imputed = imputed,
    options = encode_values(options, shape_of(kept[[1]]$frame$table))
  )
  ask_about(request, list(results = kept))
  invisible(file)
}
