# The one `ips serve` that this R process talks to.
current <- new.env(parent = emptyenv())

ips_stop <- function() {
  if (identical(current$server$owner, Sys.getpid())) {
    current$server$child$kill()
  }
  current$server <- NULL
  invisible(NULL)
}

find_program <- function() {
  name <- getOption("ips.program", Sys.getenv("IPS_PROGRAM"))
  name <- path.expand(if (nzchar(name)) name else "ips")
  # Sys.which() would hand the name to a shell.
  folders <- strsplit(Sys.getenv("PATH"), .Platform$path.sep)[[1]]
  places <- if (basename(name) == name) file.path(folders, name) else name
  places <- c(places, paste0(places, ".exe"))
  found <- places[file.access(places, 1) == 0 & !dir.exists(places)]
  if (length(found) == 0) {
    fail(paste(
      "The program", name, "was not found. Install ips as its README says",
      "under Install. Then put it on the PATH, or give its file in",
      "options(ips.program = ) or the environment variable IPS_PROGRAM."
    ), "no-program")
  }
  normalizePath(found[1])
}

# processx names each child with R's random numbers, which are the user's.
keeping_seed <- function(work) {
  home <- globalenv()
  seed <- home[[".Random.seed"]]
  on.exit(
    if (!is.null(seed)) {
      home[[".Random.seed"]] <- seed
    } else if (!is.null(home[[".Random.seed"]])) {
      rm(".Random.seed", envir = home)
    }
  )
  work
}

# A fork inherits its parent's pipes, and must not use them.
running_server <- function() {
  server <- current$server
  if (identical(server$owner, Sys.getpid()) && server$child$is_alive()) {
    return(server)
  }
  server <- new.env(parent = emptyenv())
  server$owner <- Sys.getpid()
  server$fits <- server$names <- 0
  server$child <- keeping_seed(processx::process$new(
    find_program(), "serve",
    # Once killed, it would leave a debugger's pipes behind.
    env = c("current", DOTNET_EnableDiagnostics = "0"),
    stdin = "|", stdout = "|", stderr = "|", encoding = "UTF-8"
  ))
  server$token <- paste(server$child$get_pid(), tempfile())
  current$server <- server
  server
}

ask <- function(server, request) {
  request$protocol <- 1L
  request$forget <- I(as.character(server$unwanted))
  server$unwanted <- NULL
  request$language <- "r"
  request$progress <- if (wants_progress()) 1000L
  line <- jsonlite::toJSON(
    request,
    auto_unbox = TRUE, na = "null", null = "null"
  )

  # After an interrupt the work would go on, and its answer would be taken for
  # that of the next request.
  answered <- FALSE
  on.exit(if (!answered) ips_stop())
  send(server$child, c(charToRaw(enc2utf8(line)), charToRaw("\n")))
  answer <- jsonlite::parse_json(receive(server$child))
  answered <- TRUE
  answer
}

# A write takes only what fits in the pipe, and returns the rest.
send <- function(child, bytes) {
  sent <- 0
  while (sent < length(bytes) && child$is_alive()) {
    piece <- bytes[seq(sent + 1, min(sent + 65536, length(bytes)))]
    left <- length(child$write_input(piece))
    sent <- sent + length(piece) - left
    if (left > 0) Sys.sleep(0.001)
  }
}

receive <- function(child) {
  pieces <- list()
  bar <- progress_bar()
  on.exit(bar(NULL))
  while (child$is_incomplete_output()) {
    child$poll_io(200)
    relay(child$read_error())
    piece <- child$read_output()
    pieces[[length(pieces) + 1]] <- piece
    if (endsWith(piece, "\n")) {
      lines <- strsplit(paste(pieces, collapse = ""), "\n", fixed = TRUE)[[1]]
      last <- lines[length(lines)]
      if (!startsWith(last, "{\"progress\"")) {
        return(last)
      }
      bar(jsonlite::parse_json(last)$progress)
      pieces <- list()
    }
  }
  relay(child$read_error())
  fail(paste(
    "ips stopped without an answer. It may have run out of memory,",
    "or be too old to have the command serve."
  ))
}

relay <- function(text) {
  if (nzchar(text)) message(text, appendLF = FALSE)
}
