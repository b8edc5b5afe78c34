# Results that the program keeps, so that later requests can name them.

# `sources` are the kept results that the request names, under their fields.
new_kept <- function(request, sources = list()) {
  kept <- new.env(parent = emptyenv())
  kept$request <- request
  kept$sources <- sources
  reg.finalizer(kept, release)
  kept
}

make <- function(server, kept) {
  is_fit <- kept$request$do == "fit"
  request <- c(kept$request, names_of(server, kept$sources))
  server$fits <- server$fits + is_fit
  server$names <- server$names + 1
  name <- as.character(server$names)
  request[[if (is_fit) "model" else "keep"]] <- name
  answer <- ask(server, request)
  if (length(answer$errors) == 0) {
    require_same_numbers(kept, answer)
    kept$name <- name
    kept$token <- server$token
    server$kept <- c(server$kept, name)
  }
  answer
}

# Another version of the program might make a saved result again with other
# numbers, and its tables and intervals would then not be those of the frame.
require_same_numbers <- function(kept, answer) {
  numbers <- lapply(answer$estimates, `[`, c("estimate", "se"))
  if (!is.null(kept$numbers) &&
    !isTRUE(all.equal(kept$numbers, numbers, tolerance = 1e-6))) {
    fail(paste(
      "This ips gives other numbers than the one that made this result or its",
      "model. Fit the model again."
    ))
  }
  kept$numbers <- numbers
}

# A result outlives the program, as after an interrupt or readRDS(). It is then
# made again, without repeating its warnings.
names_of <- function(server, sources) {
  lapply(sources, function(kept) {
    if (is.list(kept)) {
      return(I(unlist(names_of(server, kept), use.names = FALSE)))
    }
    if (!is_kept(server, kept)) signal_all(make(server, kept)["errors"])
    kept$name
  })
}

ask_about <- function(request, sources) {
  force(request)
  force(sources)
  server <- running_server()
  request <- c(request, names_of(server, sources))
  signal_all(ask(server, request))
}

is_kept <- function(server, kept) {
  identical(kept$token, server$token) && isTRUE(kept$name %in% server$kept)
}

# Has the next request drop a result that R has collected.
release <- function(kept) {
  server <- current$server
  if (is_kept(server, kept)) {
    server$kept <- setdiff(server$kept, kept$name)
    server$unwanted <- c(server$unwanted, kept$name)
  }
}

# What a model or a table needs to print itself and to answer its methods.
new_origin <- function(answer, kept) {
  list(
    kept = kept,
    text = answer$text,
    brief = answer$brief,
    html = answer$html,
    estimates = if (!is.null(answer$estimates)) records(answer$estimates),
    facts = records(answer$facts),
    no_weights = answer$no_weights
  )
}

require_origin <- function(x) {
  if (!inherits(x, c("ips_model", "ips_table"))) {
    fail(paste0("Give a result of ips, not a ", class(x)[1], "."))
  }
  origin <- if (is.data.frame(x)) origin_of(x) else x$origin
  if (is.null(origin)) {
    fail(paste(
      "This needs a whole result, as effect() and the like return it. This one",
      "was filtered, joined or changed, or is from a script or an old version."
    ))
  }
  origin
}
