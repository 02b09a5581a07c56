# Reference values from R for the examples whose subject data are not in this folder.
# Usage: Rscript independent.R FOLDER > data/independent.csv, where FOLDER has montana.csv and framingham_dupont.csv.
folder <- commandArgs(TRUE)[1]
tight <- list(epsilon = 1e-14, maxit = 100)
say <- function(example, quantity, value) cat(sprintf('%s,"%s",%.8g\n', example, quantity, value), sep = "")
cat("example,quantity,recomputed\n")

m <- subset(read.csv(file.path(folder, "montana.csv")), starting == 2)
fit <- glm(respdeath ~ factor(agegr) + factor(period), poisson, m, offset = log(personyrs), control = tight)
fit <- update(fit, start = coef(fit))
title <- "Poisson deaths ~ age + period, hired before 1925"
terms <- c("intercept", paste("age", c("50-59", "60-69", "70-79")), paste("period", c("1950-1959", "1960-1969", "1970-1977")))
values <- cbind(coef(summary(fit))[, 1:2], confint.default(fit))
labels <- c("coef", "SE of coef", "lower 95%", "upper 95%")
for (i in 1:4) say("montana", paste0(title, ", ", terms, ": ", labels[i]), values[, i])
say("montana", paste0(title, ": log likelihood"), logLik(fit))
null <- logLik(update(fit, . ~ 1, start = NULL))
say("montana", paste0(title, ": LR chi2(6)"), 2 * (logLik(fit) - null))
say("montana", paste0(title, ": McFadden pseudo R2"), 1 - logLik(fit) / null)

rates <- read.csv("data/montana_reference_rates.csv")$rate_per_1000
expected <- tapply(rates[(m$agegr - 1) * 4 + m$period] * m$personyrs / 1000, m$arsenic, sum)
smr <- tapply(m$respdeath, m$arsenic, sum) / expected
exposure <- paste(c("<1", "1-4", "5-14", "15+"), "years of exposure")
say("montana", paste("log SMR, external standard:", exposure), log(smr))
say("montana", paste("expected deaths, external standard:", exposure[2]), expected[2])

f <- read.csv(file.path(folder, "framingham_dupont.csv"))
fit <- glm(event ~ fac_sex, poisson, f, offset = log(time / 365.25), control = tight)
say("framingham_glm", "Poisson events ~ sex, one row per subject: Pearson chi2", sum(resid(fit, "pearson")^2))
