# What users of glm(), survival, WeightIt and mice write.
source("support/setup.R")
logit <- function(...) ips(..., method = "mle")
m <- logit(formula, study)

# A bare option sees columns before variables, unless it gives names.
local({
  age <- 70
  least <- 30
  older <- ips(formula, study, method = "mle", subset = age > least)
  region <- "offered"
  stopifnot(
    nobs(older) == sum(study$age > 30),
    nobs(update(m, subset = age > least)) == nobs(older),
    vcov(update(m, cluster = firm)) == vcov(update(m, cluster = "firm")),
    suppressWarnings(identical(
      coef(effect(m, ate(wage), adjust = age + educ, by = age > least)),
      coef(effect(m, ate(wage), adjust = ~ age + educ, by = ~ age > 30))
    )),
    identical(balance(m, age > least)$group, balance(m, "age > 30")$group),
    shown(table_one(m, age > least)) == shown(table_one(m, "age > 30")),
    identical(unique(balance(m, region)$group), c("FALSE", "TRUE")),
    says(update(m, subset = study$age > 30), "Give a column's name")
  )
})

# Families, Surv's names and predictions.
odds <- coef(regress(m, wage > 15 ~ trained, family = "binomial"))
study$high <- study$wage > 15
study$days <- seq_len(nrow(study)) %% 97 + 1
timed <- logit(formula, study)
stopifnot(
  identical(coef(regress(m, wage > 15 ~ trained, family = binomial)), odds),
  identical(
    coef(regress(m, wage > 15 ~ trained, family = quasibinomial())), odds
  ),
  says(regress(m, wage > 15 ~ trained, family = binomial("log")), "link"),
  identical(
    coef(regress(timed, Surv(event = high, time = days) ~ trained)),
    coef(regress(timed, Surv(days, high) ~ trained))
  ),
  identical(predict(m, type = "response"), fitted(m)),
  grepl("probabilities", error_of(predict(m, type = "link"))),
  grepl("newdata", error_of(predict(m, data = study[1:2, ]))),
  says(effect(m, ATE(wage)), "ate"),
  says(effect(m, ate(high)), "made after the fit, give data="),
  says(logit(formula, study, s.weights = "survey"), "sampling="),
  says(logit(formula, study, idname = "firm"), "panel = c(")
)

# The treatment's own lag belongs in a sequential score.
long <- data.frame(id = rep(1:9, each = 2), t = 1:2, d = rep(c(0, 1, 1), 6))
stopifnot(says(
  logit(d ~ lag(d), long, design = "sequential", panel = c("id", "t")),
  "For its earlier value, make a column in the data frame"
))

# Labels follow a model to data that lack one of their columns.
named <- logit(formula, study, labels = c(high = "High", age = "Years"))
stopifnot(grepl("Years", shown(update(named, data = study[all.vars(formula)]))))

# mice's copy 0 is no copy. Printed p-values have Rubin's degrees of freedom.
gaps <- study[c("trained", "age", "educ", "wage")]
gaps$educ[seq_len(nrow(gaps)) %% 10 != 0] <- NA
gaps$educ[1] <- study$educ[1]
made <- mice::mice(gaps, m = 3, maxit = 2, printFlag = FALSE, seed = 1)
pool <- function(data) suppressWarnings(logit(trained ~ age + educ, data))
pooled <- pool(made)
rows <- generics::tidy(pooled)
told_apart <- abs(rows$p.value - 2 * pnorm(-abs(rows$statistic))) > 0.002
gaps$graduate <- gaps$educ > 12
filled <- suppressWarnings(
  ips(trained ~ age, gaps, method = "mle", impute = ~ educ + age, copies = 2)
)
stopifnot(
  identical(coef(pool(mice::complete(made, "all", TRUE))), coef(pooled)),
  any(told_apart),
  vapply(sprintf("%.3f", rows$p.value[told_apart]), grepl, NA, shown(pooled)),
  says(effect(filled, ate(wage), by = graduate), "write its expression")
)

# The report's advice is for R.
file <- tempfile(fileext = ".docx")
ips_report(m, file)
paper <- unzip(file, "word/document.xml", exdir = tempdir())
stopifnot(any(grepl("a name, as in name = ", readLines(paper, warn = FALSE))))

# A saved result that is made again with other numbers is refused.
saved <- unserialize(serialize(effect(m, ate(wage)), NULL))
kept <- attr(saved, "origin")$kept
kept$numbers[[1]]$se <- 2 * kept$numbers[[1]]$se
ips_stop()
for (attempt in 1:2) stopifnot(says(vcov(saved), "other numbers"))
