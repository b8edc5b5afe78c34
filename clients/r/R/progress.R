# A line that shows how a long call is getting on.

wants_progress <- function() {
  watched <- interactive() || isTRUE(getOption("jupyter.in_kernel"))
  isTRUE(getOption("ips.progress", watched))
}

# Gives a function that draws a report in place, or with NULL clears the line.
progress_bar <- function() {
  drawn <- 0
  function(report) {
    if (is.null(report) && drawn == 0) {
      return(invisible())
    }
    share <- sprintf("%3.0f%% ", 100 * as.double(report$share))
    line <- strtrim(paste0("", share, report$step), getOption("width") - 1)
    blank <- strrep(" ", max(drawn - nchar(line), 0))
    drawn <<- nchar(line)
    condition <- simpleMessage(paste0("\r", line, blank, if (drawn == 0) "\r"))
    class(condition) <- c("ips_progress", class(condition))
    message(condition)
  }
}
