# Results in Jupyter, R Markdown and Quarto.

html_warnings <- function(messages) {
  safe <- gsub("<", "&lt;", gsub("&", "&amp;", messages))
  paste(sprintf("<p>Warning: %s</p>", safe), collapse = "")
}

# NULL leaves the result to its text.
html_of <- function(obj, ...) {
  if (is.data.frame(obj)) shown_of(obj)$html else obj$origin$html
}

text_of <- function(obj, ...) {
  paste(utils::capture.output(print(obj)), collapse = "\n")
}

# These would show the bare frame, without its caveats.
no_markup <- function(obj, ...) NULL

knit_result <- function(x, ...) {
  html <- if (knitr::is_html_output(excludes = c("markdown", "gfm"))) html_of(x)
  if (is.null(html)) {
    return(knitr::normal_print(x))
  }
  knitr::asis_output(paste0("\n```{=html}\n", html, "\n```\n"))
}
