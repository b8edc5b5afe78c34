# Data frames and values to the protocol's typed columns, and back.

pack <- function(x) {
  jsonlite::base64_enc(writeBin(as.double(x), raw(), endian = "little"))
}

unpack <- function(text) {
  bytes <- jsonlite::base64_dec(text)
  x <- readBin(bytes, "double", length(bytes) / 8, endian = "little")
  replace(x, is.na(x), NA)
}

texts <- function(x) I(as_utf8(x))

encode_column <- function(x) {
  if (is.factor(x)) {
    x <- with_named_levels(x)
    return(list(type = "text", values = texts(x), levels = texts(levels(x))))
  }
  x <- simplest_form(x)
  if (is.character(x) && NCOL(x) == 1) {
    return(list(type = "text", values = texts(x)))
  }
  if (!typeof(x) %in% c("double", "integer", "logical") || NCOL(x) != 1) {
    holds <- if (NCOL(x) == 1) paste(typeof(x), "values") else "several columns"
    return(list(type = "unusable", rows = NROW(x), holds = holds))
  }
  # is.na() knows the missing codes that haven reads from SPSS.
  numbers <- replace(as.double(unclass(x)), is.na(x), NA)
  type <- if (is.logical(x)) "logical" else "number"
  c(list(type = type, values = pack(numbers)), value_labels(x))
}

# addNA() makes the gaps a category, which R's models keep and call NA.
with_named_levels <- function(x) {
  if (anyNA(levels(x))) {
    labels <- make.unique(c(stats::na.omit(levels(x)), "NA"))
    attr(x, "levels")[is.na(levels(x))] <- labels[length(labels)]
  }
  x
}

simplest_form <- function(x) {
  if (inherits(x, "Date")) {
    return(format(x, "%Y-%m-%d"))
  }
  if (inherits(x, "POSIXt")) {
    # format() cuts the seconds short, and would make 0.1 into 0.099999.
    clock <- sub("[.]?0*$", "", format(x + 5e-7, "%Y-%m-%d %H:%M:%OS6"))
    return(sub(" 00:00:00$", "", clock))
  }
  if (inherits(x, "integer64")) {
    # A double would merge long identifiers that differ in their last digits.
    loadNamespace("bit64")
    digits <- as.character(x)
    numbers <- as.double(digits)
    return(if (any(abs(numbers) >= 2^53, na.rm = TRUE)) digits else numbers)
  }
  x
}

value_labels <- function(x) {
  labels <- attr(x, "labels", exact = TRUE)
  if (is.numeric(labels) && !is.null(names(labels))) {
    list(codes = pack(labels), labels = texts(names(labels)))
  }
}

encode_table <- function(data, labels = NULL) {
  if (!is.data.frame(data)) {
    fail(paste0("Give a data frame, not a ", class(data)[1], "."))
  }
  columns <- encode_named(as.list(data), encode_column)
  for (i in seq_along(columns)) {
    own <- attr(data[[i]], "label", exact = TRUE)
    title <- c(as.list(labels)[[names(data)[i]]], own)
    if (is.character(title)) columns[[i]]$title <- as_utf8(title[1])
  }
  list(rows = nrow(data), columns = columns)
}

# What a formula needs to know of an encoded table.
shape_of <- function(table) {
  list(rows = table$rows, columns = vapply(table$columns, `[[`, "", "name"))
}

encode_named <- function(items, encode) {
  if (length(items) > 0 && sum(nzchar(names(items))) < length(items)) {
    fail("Every column, option, parameter and table needs a name.")
  }
  lapply(seq_along(items), function(i) {
    c(list(name = as_utf8(names(items)[i])), encode(items[[i]]))
  })
}

# Options or parameters. NULL leaves one at its default.
encode_values <- function(values, shape = NULL) {
  values <- Filter(Negate(is.null), as.list(values))
  encode_named(values, function(value) {
    column <- encode_column(plain_value(value, shape))
    if (column$type == "unusable") {
      fail("An option or a parameter must be a vector or a formula.")
    }
    c(column, list = inherits(value, "AsIs"))
  })
}

# A formula's outer names are columns. A list of formulas is a list of terms.
plain_value <- function(value, shape) {
  if (is.language(value)) {
    env <- if (is.null(environment(value))) baseenv() else environment(value)
    return(as_code(value, shape, env, terms = TRUE))
  }
  is_code <- function(one) is.language(one) || is.character(one)
  if (is.list(value) && length(value) > 0 && all(vapply(value, is_code, NA))) {
    return(unlist(lapply(value, plain_value, shape), use.names = FALSE))
  }
  value
}

decode_table <- function(table, given) {
  rows <- as.integer(unpack(table$row_numbers))
  data <- data.frame(row.names = rows)
  for (column in table$columns) {
    data[[column$name]] <- if (column$type == "given") {
      as.data.frame(given[[column$table]])[rows, column$position]
    } else {
      decode_column(column)
    }
  }
  data
}

decode_column <- function(column) {
  if (column$type != "text") {
    numbers <- unpack(column$values)
    return(if (column$type == "logical") numbers != 0 else numbers)
  }
  cells <- as.character(simplify(column$values))
  if (is.null(column$levels)) {
    return(cells)
  }
  factor(cells, as.character(unlist(column$levels)))
}

# jsonlite's own simplification would read the text "NA" as missing.
simplify <- function(cells) {
  if (any(vapply(cells, is.list, TRUE))) {
    return(I(lapply(cells, nested)))
  }
  cells[lengths(cells) == 0] <- NA
  unlist(cells)
}

nested <- function(items) {
  if (length(items) > 0 && is.list(items[[1]])) {
    return(records(items))
  }
  simplify(as.list(items))
}

records <- function(rows) {
  fields <- unique(unlist(lapply(rows, names)))
  columns <- lapply(fields, function(name) simplify(lapply(rows, `[[`, name)))
  names(columns) <- fields
  list2DF(columns)
}
