# Printing, the methods of models, and what is written to files.
source("support/setup.R")
m <- ips(formula, study, method = "mle")
e <- effect(m, ate(wage))

# A result prints as the terminal's table only while it is that result.
doubled <- e
doubled$estimate <- 2 * e$estimate
stopifnot(
  is.data.frame(e), matches(e, "plain"),
  grepl("^effect: ate[(]wage[)].* 95% interval .*as they were", shown(e)),
  grepl("treated", summary(e)$text), nchar(shown(summary(e))) > nchar(shown(e)),
  !grepl("95% interval|pretrend_p", shown(doubled)),
  grepl(format(doubled$estimate), shown(doubled), fixed = TRUE),
  says(vcov(doubled), "whole result"), says(coef(rbind(e, e)), "whole result"),
  grepl("<td class=\"number\">", repr::repr_html(e)),
  grepl("<table", repr::repr_html(m)),
  is.null(repr::repr_html(doubled)),
  grepl("95% interval", repr::repr_text(e)),
  grepl("## +95% interval", knitr::knit(text = "```{r}\ne\n```", quiet = TRUE))
)

knitr::opts_knit$set(rmarkdown.pandoc.to = "html")
stopifnot(grepl("<table", knitr::knit(text = "```{r}\ne\n```", quiet = TRUE)))

# A logit's methods agree with R's own, whose errors are not robust.
own <- glm(formula, binomial, study, control = list(epsilon = 1e-14))
scores <- model.matrix(own) * residuals(own, "response")
robust <- vcov(own) %*% crossprod(scores) %*% vcov(own) * 1000 / 999
stopifnot(
  all.equal(coef(m), coef(own), tolerance = 1e-6),
  all.equal(vcov(m), robust, tolerance = 1e-5),
  all.equal(confint(m, level = 0.8), confint.default(m, level = 0.8)),
  identical(formula(m), formula),
  identical(generics::tidy(m)$std.error, m$coefficients$se),
  generics::glance(m)$nobs == 1000
)

# At another level an interval keeps its log scale, its band and its t.
ratio <- effect(m, ate(wage > 15), contrast = "ratio", by = "region")
band <- effect(m, qte(wage), band = "uniform")
survey <- update(m, ~ . - region,
  sampling = "survey", cluster = "firm", strata = "region"
)
results <- list(
  ratio90 = ratio, band90 = band, survey90 = effect(survey, ate(wage))
)
for (name in names(results)) {
  x <- results[[name]]
  tidied <- generics::tidy(x, conf.level = 0.9)
  stopifnot(
    matches(with(tidied, list(
      estimate = estimate, se = std.error, lower = conf.low, upper = conf.high
    )), name),
    identical(tidied$p.value, x$p),
    identical(c(confint(x)), c(x$lower, x$upper)),
    identical(c(confint(x, level = 0.9)), c(tidied$conf.low, tidied$conf.high)),
    all.equal(unname(sqrt(diag(vcov(x)))), x$se),
    identical(rownames(vcov(x)), names(coef(x))), !anyDuplicated(tidied$term)
  )
}
narrow <- effect(m, ate(wage), level = 0.9)
logit <- regress(m, wage > 15 ~ trained, family = "binomial")
part <- regress(m, wage ~ trained * educ, subset = ~ age > 40)
odds <- generics::tidy(logit, exponentiate = TRUE)
stopifnot(
  identical(colnames(confint(narrow)), c("5 %", "95 %")),
  identical(names(coef(ratio))[2], "ate(wage > 15), region = south"),
  says(confint(e, level = 95), "between 0 and 1"),
  all.equal(odds$conf.low, exp(logit$lower)),
  says(generics::tidy(ratio, exponentiate = TRUE), "contrast = \"ratio\""),
  nobs(e) == 1000, nobs(part) == sum(study$age > 40),
  identical(rownames(confint(part, "educ")), "educ"),
  says(coef(balance(m)), "Only a fitted model")
)

# Influence functions are on the user's rows, and give the covariance.
turned <- study[1000:1, ]
some <- update(m, data = turned, subset = ~ age > 30)
ratio <- effect(some, ate(wage), contrast = "ratio", by = "region")
psi <- influence(ratio)
used <- turned$age > 30
crude <- effect(update(some, method = "none"), ate(wage))
treated <- used & turned$trained
stopifnot(
  identical(rownames(psi), rownames(turned)),
  identical(unname(!is.na(psi[, 1])), used),
  all.equal(cov(psi[used, ]) / sum(used), vcov(ratio)),
  all.equal(
    unname(influence(crude)[treated, 1]),
    (turned$wage[treated] - crude$treated) * sum(used) / sum(treated)
  )
)

# update() keeps the options, also those in a formula's text.
first <- ips("trained ~ age | link=probit, method=mle", study, cluster = "firm")
later <- update(update(first, . ~ . + educ), target = "treated")
whole <- ips(trained ~ age + educ, study,
  link = "probit", method = "mle", cluster = "firm", target = "treated"
)
plain <- update(later, . ~ . + region, link = NULL, cluster = NULL)
stopifnot(
  identical(vcov(later), vcov(whole)),
  identical(weights(later), weights(whole)),
  identical(deparse(formula(later)), "trained ~ age + educ"),
  identical(vcov(plain), vcov(m)),
  length(coef(update(later, . ~ . * region))) == 6
)

# New columns come only from a frame with the model's rows.
later <- transform(study, wage = 2 * wage, z = wage)
shuffled <- later[order(later$z), ]
renumbered <- data.frame(shuffled, row.names = NULL)
stopifnot(
  all.equal(effect(m, ate(wage), data = later)$estimate, 2 * e$estimate),
  identical(effect(m, ate(z), data = later)$se, e$se),
  identical(effect(m, ate(wage))$estimate, e$estimate),
  !grepl("as they were", shown(effect(m, ate(z), data = later))),
  says(effect(m, ate(z)), "no column"),
  says(effect(m, ate(z), data = shuffled), "row names"),
  says(effect(m, ate(z), data = renumbered), "not what the model was fitted"),
  says(effect(m, ate(z), data = later[1:999, ]), "999 rows"),
  says(effect(m, ate(z), data = later["z"]), "cannot be checked"),
  says(effect(m, ate(z - wage), data = within(later, rm(wage))), "'wage'")
)
study$wage <- later$wage
stopifnot(says(effect(m, ate(wage)), "give data = study"))
study$wage <- later$z
study$age <- later$age + 1
stopifnot(says(update(m), "age has changed in study"))
study$age <- later$age

# Tests, bounds, Table 1, files and plots need no second fit.
before <- fits()
out <- function(name) file.path(tempdir(), name)
read <- function(name) paste(readLines(out(name)), collapse = "\n")
one <- table_one(m, terms = c("wage", "survey"), median = "wage")
ips_save(e, out("plain.md"), digits = 2)
ips_save(list(e, crude), out("both.tex"), layout = "economics", title = odd)
ips_save(one, out("one.docx"))
ips_report(list(sensitivity(e), one), out("study.html"), title = "Wages")
plot(m, out("balance.svg"), kind = "balance", main = "A, b | c")
ips_plot(list(e, crude), out("forest.pdf"))
later$half <- later$age / 2
along <- suppressWarnings(effect(m, ate(z), curve = "half", data = later))
grDevices::pdf(out("device.pdf"))
plot(along)
invisible(grDevices::dev.off())
stopifnot(
  all.equal(sensitivity(e, gamma = c(1.5, 2))$low, designs$sensitivity$low),
  all.equal(specification_test(m, draws = 200)$ks_p, designs$tests$ks_p),
  all(c("wage", "survey") %in% one$variable), grepl("median", shown(one)),
  readLines(out("plain.md")) == readLines(file.path(folder, "plain.md")),
  grepl("Crude", read("both.tex")),
  grepl("A, b | c", read("balance.svg"), fixed = TRUE),
  grepl("hidden confounder", read("study.html")),
  file.size(out(c("one.docx", "forest.pdf"))) > 2000,
  file.size(out("device.pdf")) > 20000,
  fits() == before
)

# A result outlives the program.
copy <- unserialize(serialize(band, NULL))
ips_stop()
stopifnot(identical(vcov(copy), vcov(band)))

# A long call shows its progress.
options(ips.progress = TRUE)
heard <- character()
try(silent = TRUE, withCallingHandlers(
  effect(m, ate(wage), bootstrap = 100000),
  ips_progress = function(report) {
    heard <<- c(heard, report$message)
    if (length(heard) == 1) stop("enough") else invokeRestart("muffleMessage")
  }
))
stopifnot(grepl("[0-9]% .*ate", heard[1]), grepl("^\r +\r$", heard[2]))
