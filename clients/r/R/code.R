# R's formulas as the text of the script language.

as_code <- function(x) {
  if (is.character(x)) {
    return(enc2utf8(x))
  }
  if (inherits(x, "formula")) {
    sides <- vapply(as.list(x)[-1], as_code, "")
    return(paste(sides, collapse = " ~ "))
  }
  lines <- deparse(translate(x), 500L, backtick = TRUE, control = "digits17")
  code <- paste(trimws(lines), collapse = " ")
  enc2utf8(gsub(".ips_list.[", "[", code, fixed = TRUE))
}

# ips writes c(a, b) as [a, b], a | b as a || b, and splines::ns as ns.
translate <- function(x) {
  if (!is.call(x)) {
    return(x)
  }
  parts <- lapply(as.list(x), translate)
  called <- if (is.name(x[[1]])) as.character(x[[1]]) else ""
  if (called == "::") {
    return(x[[3]])
  }
  head <- switch(called,
    "c" = list(as.name("["), as.name(".ips_list.")),
    "|" = list(as.name("||")),
    parts[1]
  )
  as.call(c(head, parts[-1]))
}
