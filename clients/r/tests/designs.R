# Formulas, panels and imputation.
source("support/setup.R")
logit <- function(formula, data = study, ...) {
  ips(formula, data, method = "mle", ...)
}
is_as_in_r <- function(formula, data = study) {
  own <- unname(fitted(glm(formula, binomial, data)))
  isTRUE(all.equal(fitted(logit(formula, data)), own, tolerance = 1e-6))
}

# A formula sees local constants, and a column comes before one.
local({
  degree <- 2
  age <- 7
  shift <- -3
  settings <- list(cuts = c(0, 35, Inf), place = "south")
  stopifnot(
    is_as_in_r(trained ~ poly(age, degree) + I(educ - shift^2 > 3)),
    is_as_in_r(trained ~ cut(age, settings$cuts) + I(region == settings$place)),
    is_as_in_r(trained ~ I(age^degree) + I(educ %in% 10:12)),
    is_as_in_r(trained ~ I(age > mean(age, na.rm = TRUE)) + I(educ %in% 12))
  )
})

# What means something else here is translated or refused.
outside <- study$age
study$kind <- addNA(factor(ifelse(study$educ > 15, NA, study$region)))
study$place <- ifelse(study$age > 40, odd, "other")
stopifnot(
  length(coef(logit(reformulate(rep("age", 1000), "trained")))) == 2,
  is_as_in_r(trained ~ kind), is_as_in_r(trained ~ I(place == odd)),
  says(logit(trained ~ max(age, educ)), "use pmax()"),
  says(logit(trained ~ log(outside)), "a value for each row"),
  says(logit(trained ~ study$age), "a value for each row"),
  says(logit(trained ~ age + (1 | firm)), "random effect"),
  says(logit(wage ~ trained | offered), "instrument = \"z\""),
  says(logit("wage ~ trained | offered"), "instrument = \"z\""),
  says(regress(logit(formula), wage ~ 1 | trained ~ offered), "instrument")
)

# So is text in the C locale, whether R has escaped it or left its bytes.
accent <- "\u00e9"
bytes <- rawToChar(charToRaw(accent))
study$mark <- ifelse(study$age > 40, accent, "e")
wanted <- fitted(logit(trained ~ I(age > 40)))
invisible(Sys.setlocale("LC_CTYPE", "C"))
stopifnot(
  identical(fitted(logit(trained ~ I(mark == "\u00e9"))), wanted),
  identical(fitted(logit(trained ~ I(mark == bytes))), wanted),
  identical(fitted(logit(trained ~ I(mark == "<U+00E9>"))), wanted)
)
invisible(Sys.setlocale("LC_CTYPE", ""))

# Lists stand for terms and outcomes, and their names stay names.
study[[odd]] <- study$educ
m <- logit("trained", terms = c("age", odd, "region"))
outcomes <- c("wage", "survey")
both <- effect(m, ate(c(wage, survey)))
stopifnot(
  matches(both[1, ], "plain"),
  identical(effect(m, ate(outcomes))$se, both$se),
  identical(effect(m, "ate", outcome = outcomes)$se, both$se),
  identical(effect(m, paste0("ate(", "wage)"))$se, both$se[1]),
  identical(
    effect(m, ate(wage), adjust = c("age", odd))$se,
    effect(m, ate(wage), adjust = ~ age + educ)$se
  ),
  nrow(effect(m, ate(wage), by = c("region", "age > 40"))) == 4,
  nrow(regress(m, "wage", terms = list(~trained, "age"))) == 3,
  says(vcov(both), "several outcomes"),
  says(effect(m, ate(wage), by = study$region), "1,000 values")
)

# A dose, difference in differences, and a product of weights over time.
table_of <- function(name) read.csv(file.path(folder, paste0(name, ".csv")))
amount <- ips(educ ~ age + region, study, dose = TRUE)
counties <- table_of("counties")[1200:1, ]
adopted <- logit(first ~ size, counties,
  design = "did", panel = ~ county + year
)
curve <- effect(amount, response(wage), at = c(11, 14), adjust = ~age)
events <- effect(adopted, att(jobs), adjust = ~size)
long <- split_time(table_of("patients"), "months", every = 6, event = "died")
treat <- logit(drug ~ frail, long,
  design = "sequential", panel = c("unit", "period"), subset = ~ period == 1
)
stay <- update(treat, lost ~ . + drug,
  design = "dropout", subset = ~ died == 0 & period < 4
)
stopifnot(
  matches(curve, "dose"),
  matches(events, "events"), nobs(events) == 300,
  all.equal(cov(influence(events)) / 300, vcov(events)),
  setequal(rownames(influence(events)), counties$county),
  says(weights(adopted), "design = \"did\""),
  says(logit(first ~ size, counties, design = "did"), "panel = c(\"id\", "),
  matches(effect(treat * stay, risk(died)), "risks"),
  all.equal(weights(treat * stay), weights(treat) * weights(stay)),
  says(coef(treat * stay), "Only a fitted model"),
  says(m * treat, "can be multiplied")
)

# Imputation here, and copies from elsewhere.
gaps <- table_of("gaps")
filled <- logit(trained ~ age + educ, gaps,
  impute = ~ age + educ + trained + wage, copies = 10, seed = 3
)
stacked <- logit(trained ~ age + educ, table_of("copies"), copies = ".imp")
twice <- transform(gaps, z = 2 * wage)
doubled <- suppressWarnings(effect(filled, ate(z), data = twice))
pooled <- effect(filled, ate(wage))
stopifnot(
  matches(pooled, "pooled"), matches(effect(stacked, ate(wage)), "pooled"),
  all.equal(doubled$se, 2 * pooled$se),
  grepl("did not use z", attr(doubled, "warnings")),
  says(effect(filled, ate(z), data = transform(twice, wage = z)), "'wage'"),
  all.equal(unname(sqrt(diag(vcov(filled)))), filled$coefficients$se),
  says(weights(filled), "10 imputed copies"),
  says(influence(pooled), "10 imputed copies"),
  says(logit(trained ~ age + educ, table_of("copies")), "copies = \".imp\""),
  says(logit(formula, gaps), "subset(data, !is.na(educ))"),
  file.exists(plot(filled, tempfile(fileext = ".svg"), kind = "imputed"))
)

columns <- gaps[c("trained", "age", "educ", "wage")]
made <- mice::mice(columns, m = 12, maxit = 2, printFlag = FALSE, seed = 1)
each <- do.call(rbind, lapply(1:12, function(i) {
  effect(logit(trained ~ age + educ, mice::complete(made, i)), ate(wage))
}))
rubin <- mice::pool.scalar(each$estimate, each$se^2)
pooled <- effect(logit(trained ~ age + educ, made), ate(wage))
stopifnot(
  all.equal(c(pooled$estimate, vcov(pooled)), c(rubin$qbar, rubin$t)),
  all.equal(
    c(confint(pooled, level = 0.8)),
    rubin$qbar + qt(c(0.1, 0.9), rubin$df) * sqrt(rubin$t)
  )
)
