# R's text as UTF-8.

# In the C locale enc2utf8() would spell the bytes of other text as "<c3><a9>".
as_utf8 <- function(x) {
  x <- as.character(x)
  locale <- l10n_info()
  if (!locale[["UTF-8"]]) {
    native <- which(Encoding(x) == "unknown" & !is.na(x))
    foreign <- native[is.na(iconv(x[native], "", "UTF-8"))]
    if (!all(validUTF8(x[foreign]))) {
      fail("Some text has no known encoding. Convert it with iconv().")
    }
    Encoding(x[foreign]) <- "UTF-8"
  }
  enc2utf8(x)
}

# Outside a UTF-8 locale, R's parser and its symbols spell a letter "<U+00E9>".
unescaped <- function(x) {
  x <- as_utf8(x)
  if (l10n_info()[["UTF-8"]]) {
    return(x)
  }
  found <- gregexpr("<U[+][0-9A-F]{4,8}>", x)
  regmatches(x, found) <- lapply(regmatches(x, found), function(codes) {
    intToUtf8(strtoi(gsub("[<U+>]", "", codes), 16L), multiple = TRUE)
  })
  enc2utf8(x)
}

quoted <- function(x, mark) {
  escaped <- gsub(paste0("([\\\\", mark, "])"), "\\\\\\1", x)
  paste0(mark, escaped, mark)
}

as_name <- function(x) {
  plain <- grepl("^([A-Za-z]|[.][A-Za-z_])[A-Za-z0-9._]*$", x, perl = TRUE)
  taken <- x %in% c("true", "false", "TRUE", "FALSE", "NA", "Inf")
  ifelse(plain & !taken, x, quoted(x, "`"))
}

as_literal <- function(x) {
  if (is.numeric(x)) {
    short <- sprintf("%.15g", x)
    exact <- is.na(x) | suppressWarnings(as.double(short)) == x
    cells <- ifelse(exact, short, sprintf("%.17g", x))
  } else if (is.logical(x)) {
    cells <- as.character(x)
  } else {
    cells <- quoted(unescaped(simplest_form(x)), "\"")
  }
  cells[is.na(x)] <- "NA"
  if (length(x) != 1) {
    return(paste0("[", paste(cells, collapse = ", "), "]"))
  }
  if (startsWith(cells, "-")) paste0("(", cells, ")") else cells
}
