# Fits, tables, scripts and the process.
source("support/setup.R")

# Starting the program leaves the user's random numbers alone.
invisible(ips_run(text = "data rows(1)"))
stopifnot(!exists(".Random.seed"))
ips_stop()
set.seed(1)
seed <- .Random.seed
invisible(ips_run(text = "data rows(1)"))
stopifnot(identical(.Random.seed, seed))

# One fit gives the command line's numbers.
m <- ips(formula, study, target = "treated", cluster = "firm")
effects <- rbind(
  effect(m, "att(wage)", adjust = ~ age + educ),
  effect(m, ~ qtt(wage), at = c(1 / 3, 0.5), bandwidth = "SJ")
)
line <- regress(m, wage ~ trained, among = "treated")
terms <- expected$models$coefficients[[1]]
saved <- read.csv(file.path(folder, "m.csv"))
script <- ips_run(file.path(folder, "reference.ips"))
stopifnot(
  identical(effects$estimate, expected$effects$estimate),
  identical(effects$se, expected$effects$se),
  identical(script$effects$se, expected$effects$se),
  identical(line$se, expected$regressions$se),
  identical(balance(m, by = "region")$smd_after, expected$balance$smd_after),
  identical(coef(m), setNames(terms$estimate, terms$term)),
  all.equal(weights(m), saved$weight, tolerance = 1e-15),
  all.equal(predict(m, study), fitted(m), tolerance = 1e-12),
  any(grepl("region: south", capture.output(summary(m)))),
  ipsclient:::current$server$fits == 1
)

# Levels, formulas and dropped rows are as in R's own logit.
data <- study
data$region <- factor(data$region, c("south", "north"))
data$age[c(3, 700)] <- NA
data[[odd]] <- data$region
wide <- trained ~ splines::ns(age, knots = c(30, 50)) + region +
  I(educ < 10 | educ > 16)
warned <- FALSE
logit <- withCallingHandlers(
  ips(wide, data, method = "mle"),
  ips_warning = function(w) {
    warned <<- TRUE
    invokeRestart("muffleWarning")
  }
)
own <- glm(wide, binomial, data, na.action = na.exclude)
stopifnot(
  warned,
  identical(which(is.na(weights(logit))), c(3L, 700L)),
  all.equal(fitted(logit), unname(fitted(own)), tolerance = 1e-6),
  "regionnorth" %in% names(coef(logit)),
  identical(effect(logit, "ate(wage)", by = odd)$group, c("south", "north"))
)

# A factor's labels say who is treated, whatever its order.
ate_of <- function(labels, levels = sort(labels), data = study, ...) {
  data$arm <- factor(ifelse(data$trained, labels[1], labels[2]), levels)
  effect(ips(arm ~ age + educ, data, method = "mle", ...), "ate(wage)")$estimate
}
plain <- effect(ips(trained ~ age + educ, study, method = "mle"), "ate(wage)")
pairs <- list(
  c("treated", "untreated"), c("case", "control"), c("drug", "placebo"),
  c("exposed", "unexposed"), c("Yes", "No"), c("1", "0")
)
for (pair in pairs) {
  stopifnot(
    identical(ate_of(pair, pair), plain$estimate),
    identical(ate_of(pair, rev(pair)), plain$estimate)
  )
}
stopifnot(
  identical(ate_of(c("A", "B"), treated = "A"), plain$estimate),
  tryCatch(ate_of(c("A", "B")), warning = function(w) w$code) ==
    "treated-assumed"
)

# Times are compared by their own clock, and labels in one normal form.
kept <- function(x, condition) {
  text <- c("data t", paste("keep", condition))
  row.names(ips_run(text = text, tables = list(t = data.frame(x)))$data)
}
midnights <- as.POSIXct("2020-01-02", tz = "Asia/Tokyo") + 86400 * 0:2
stopifnot(
  identical(kept(midnights, 'x <= "2020-01-03"'), c("1", "2")),
  identical(kept(midnights + 0.1, 'x == "2020-01-03 00:00:00.1"'), "2"),
  identical(kept(c("\u00e9", "e\u0301", "e"), 'x == "\u00e9"'), c("1", "2"))
)

# Results keep and print their question, notes and warnings.
result <- function(question, ...) {
  row <- list(estimate = 1, question = question, notes = list(...))
  ipsclient:::result_table(list(row, row))
}
both <- rbind(result("Why?", "One.", "Two."), result("How?"))
thin <- suppressWarnings(ips(trained ~ age + I(2 * age), study))
stopifnot(
  identical(attr(result("Why?", "One.", "Two."), "notes"), c("One.", "Two.")),
  grepl("^Why[?] How[?] +estimate .* 1 One[.] Two[.]$", shown(both)),
  !grepl("Why|One", shown(both[3, ])),
  identical(both$notes[2:3], c("One.\nTwo.", "")),
  length(attr(balance(m), "notes")) > 0,
  grepl("Warning: .*2 [*] age", shown(thin))
)

# So does a real effect.
capped <- effect(m, "att(wage)", cap = 0.99)
notes <- attr(capped, "notes")
printed <- gsub(" +", " ", shown(capped[c("estimate", "question", "notes")]))
stopifnot(
  grepl("effect of trained on the mean of wage", attr(capped, "question")),
  identical(capped$question, attr(capped, "question")),
  grepl("0.99 quantile", tail(notes, 1)),
  identical(capped$notes, paste(notes, collapse = "\n")),
  startsWith(printed, capped$question),
  endsWith(printed, tail(notes, 1))
)

# Weights with no score serve all but predict().
treated <- study[study$trained, ]
for (method in c("entropy", "kernel", "none")) {
  direct <- ips(formula, study, method = method)
  w <- weights(direct)[study$trained]
  imitated <- if (method == "none") treated else study
  stopifnot(
    grepl(paste0("method=\"?", method), shown(direct)),
    !grepl("NaN|NA", shown(summary(direct))),
    identical(coef(direct), numeric()),
    identical(fitted(direct), rep(NA_real_, nrow(study))),
    all.equal(weighted.mean(treated$age, w), mean(imitated$age)),
    all.equal(
      effect(direct, "ate(wage)")$treated, weighted.mean(treated$wage, w)
    ),
    grepl("fits no score", error_of(predict(direct, study))),
    identical(error_of(predict(direct)), error_of(predict(direct, study)))
  )
}

# A date in a formula is not quietly taken as categories.
data <- transform(study, day = as.Date("2024-01-01") + educ)
trend <- ips(trained ~ date(day), data, method = "mle")
bare <- tryCatch(
  ips(trained ~ day, data, method = "mle"),
  ips_warning = conditionMessage
)
own <- glm(trained ~ day, binomial, data)
stopifnot(
  grepl("write date(day)", bare, fixed = TRUE),
  all.equal(fitted(trend), unname(fitted(own)), tolerance = 1e-6)
)

# A table survives the trip, even one that is larger than a pipe holds.
sent <- data.frame(
  x = c(0.1 + 0.2, NA, 5e-324, 1),
  s = c("NA", NA, paste0(odd, "\n"), ""),
  day = as.Date(c("2024-02-29", NA, "1960-01-01", NA)),
  time = as.POSIXct("2024-01-01 00:30:10", tz = "Asia/Tokyo"),
  flag = c(TRUE, NA, FALSE, TRUE),
  f = factor(c("b", NA, "a", "a"), c("b", "z", "a"))
)
sent[[odd]] <- list(1, 2, NULL, 4)
sent <- sent[rep(1:4, 5000), ]
copied <- c("x", "s", "flag", "f")
back <- ips_run(
  text = c(
    "param p = 1", "data t", "keep row() > 1", "let q = p", "let at = time",
    "let y = year(day)", sprintf("let %s2 = %s", copied, copied)
  ),
  params = list(p = odd), tables = list(t = sent)
)$data
stopifnot(
  identical(as.list(back[names(sent)]), as.list(sent[-1, ])),
  mapply(identical, back[paste0(copied, 2)], sent[-1, copied]),
  identical(back$y[1:4], c(NA, 1960, NA, 2024)),
  back$at == "2024-01-01 00:30:10",
  back$q == odd
)

# Errors have the program's message, and text cannot add an option.
stopifnot(
  grepl("agee", error_of(ips(trained ~ agee, study))),
  grepl("script:2: ", error_of(ips_run(text = "data rows(3)\nlet a = b"))),
  is.character(error_of(effect(m, "att(wage)", by = "region, level=0.5")))
)

# An interrupt stops the child, and models live on.
if (.Platform$OS.type == "unix") {
  child <- ipsclient:::current$server$child
  timer <- processx::process$new(
    "sh", c("-c", paste("sleep 0.5; kill -INT", Sys.getpid()))
  )
  stopped <- tryCatch(
    effect(m, "att(wage)", bootstrap = 100000),
    interrupt = function(condition) TRUE
  )
  copy <- unserialize(serialize(m, NULL))
  stopifnot(
    isTRUE(stopped),
    !child$is_alive(),
    identical(c(regress(copy, wage ~ trained, among = "treated")), c(line))
  )
}

ips_stop()
options(ips.program = file.path(folder, "none"))
stopifnot(grepl("IPS_PROGRAM", error_of(ips(formula, study))))
