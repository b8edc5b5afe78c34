# Does training raise wages? The data are made up, and the true effect is 2.
library(ipsclient)
set.seed(1)
study <- data.frame(age = runif(1000, 20, 60), educ = sample(8:18, 1000, TRUE))
study$trained <- runif(1000) < plogis(0.2 * (study$educ - 13))
study$wage <- with(study, 5 + 2 * trained + educ / 2 + age / 10 + rnorm(1000))

m <- ips(trained ~ age + educ, study, target = "treated")
table_one(m)
specification_test(m)

gain <- effect(m, att(wage))
gain
confint(gain, level = 0.9)
sensitivity(gain, gamma = c(1.5, 2))

# A new outcome needs no second fit.
study$high <- study$wage > 18
high <- effect(m, att(high), contrast = "ratio", data = study)

plot(m, kind = "balance")
ips_save(list(gain, high), file.path(tempdir(), "effects.docx"))
ips_report(list(gain, high), file.path(tempdir(), "training.html"))
