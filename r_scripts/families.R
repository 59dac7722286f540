# What selectors.R needs to know of each kind of outcome, in plain R.
# `o` is an outcome: list(family, y, w, offset), with w summing to the number of samples that have any weight.

outcome <- function(family, y, weights, offset) {
  given <- if (is.null(weights)) rep(1, NROW(y)) else weights
  # With several classes, y is each sample's number from 0, and a predictor is samples x classes.
  list(family = family, y = y, classes = if (family == "multinomial") max(y) + 1 else 1, given = given, w = given * sum(given > 0) / sum(given), n = sum(given > 0),
       offset = if (is.null(offset)) numeric(NROW(y)) else offset, has_offset = !is.null(offset))
}
rows_of <- function(y, rows) if (is.matrix(y)) y[rows, , drop = FALSE] else y[rows]
probabilities <- function(eta) proportions(exp(eta - apply(eta, 1, max)), 1)
at_risk <- function(o) outer(o$y[, 1], o$y[, 1], "<=") # [i, j]: j is at risk at i's time

# Residuals and curvature for each sample, the deviance, and the Hessian for columns `a`.
local_fit <- function(o, eta, a = NULL) {
  eta <- drop(eta) + o$offset
  if (o$family == "multinomial") {
    mean <- probabilities(matrix(eta, ncol = o$classes))
    block <- function(k, l) crossprod(a, o$w * mean[, k] * ((k == l) - mean[, l]) * a)
    each <- seq_len(o$classes)
    return(list(residual = o$w * (diag(o$classes)[o$y + 1, ] - mean),
                deviance = -2 * sum((o$w * log(mean[cbind(seq_along(o$y), o$y + 1)]))[o$w > 0]),
                hessian = if (!is.null(a)) do.call(rbind, lapply(each, function(k) do.call(cbind, lapply(each, block, k))))))
  }
  if (o$family != "cox") {
    family <- get(o$family, asNamespace("stats"))()
    mean <- if (o$family == "binomial") plogis(eta) else family$linkinv(eta)
    curvature <- o$w * family$variance(mean)
    deviance <- if (o$family == "binomial") -2 * o$w * plogis((2 * o$y - 1) * eta, log.p = TRUE) else family$dev.resids(o$y, mean, o$w)
    return(list(residual = o$w * (o$y - mean), curvature = curvature, deviance = sum(deviance),
                hessian = if (!is.null(a)) crossprod(a, curvature * a)))
  }
  died <- which(o$w * o$y[, 2] > 0)
  log_risks <- sweep(log(at_risk(o)[died, , drop = FALSE]), 2, log(o$w) + eta, "+")
  largest <- log_risks[cbind(seq_along(died), max.col(log_risks, "first"))] # taken out, so that exp() cannot overflow
  risks <- exp(log_risks - largest)
  shares <- risks / rowSums(risks)
  expected <- colSums(o$w[died] * shares)
  tied <- tapply(o$w[died], o$y[died, 1], sum)
  list(residual = o$w * o$y[, 2] - expected, curvature = expected,
       deviance = 2 * (sum(o$w[died] * (largest + log(rowSums(risks)) - eta[died])) - sum(tied * log(tied))),
       hessian = if (!is.null(a)) crossprod(a, expected * a) - crossprod(sqrt(o$w[died]) * shares %*% a))
}

unpenalised <- function(o, a) {
  if (o$family == "multinomial") {
    coef <- matrix(0, ncol(a), o$classes)
    for (step in seq_len(100 * (ncol(a) > 0))) {
      fit <- local_fit(o, a %*% coef, a)
      move <- solve(fit$hessian + diag(1e-8, length(coef)), c(crossprod(a, fit$residual) - 1e-8 * coef))
      coef <- coef + move / max(1, abs(move))
    }
    return(coef - rowMeans(coef))
  }
  if (!ncol(a)) return(numeric())
  fit <- suppressWarnings(if (o$family == "cox") {
    survival::coxph(survival::Surv(o$y[, 1], o$y[, 2]) ~ a + offset(o$offset), weights = o$w, subset = o$w > 0,
                    ties = "breslow", timefix = FALSE)
  } else {
    glm.fit(a, o$y, o$w, offset = o$offset, family = get(o$family, asNamespace("stats"))(), intercept = FALSE)
  })
  unname(ifelse(is.na(fit$coefficients), 0, fit$coefficients))
}

# The outcome on the scale where the priors apply, with the origin and the unit of its predictor.
standardised <- function(o, intercept) {
  origin <- if (!intercept) 0 else switch(o$family,
    binomial = , multinomial = -weighted.mean(o$offset, o$w),
    gaussian = weighted.mean(o$y - o$offset, o$w),
    poisson = log(sum(o$w * o$y) / sum(o$w * exp(o$offset))))
  o$offset <- o$offset + origin
  unit <- 1
  if (o$family == "gaussian") {
    rest <- o$y - o$offset
    unit <- sqrt(weighted.mean((rest - weighted.mean(rest, o$w))^2, o$w))
    o$y <- rest / unit
    o$offset <- 0 * o$offset
  }
  modifyList(o, list(origin = origin, unit = unit))
}

# Weights over the groups' design effect and their own, which is taken at the model with only an intercept.
tempered <- function(o, group_effect) {
  start <- if (o$family == "binomial" && !o$has_offset) qlogis(weighted.mean(o$y, o$w)) else 0
  if (o$family %in% c("gaussian", "poisson")) start <- standardised(o, TRUE)$origin
  r <- (local_fit(o, start + 0 * o$w)$residual / o$w)[o$w > 0]
  effect <- group_effect * max(1, weighted.mean(o$w[o$w > 0], o$w[o$w > 0] * r^2), na.rm = TRUE)
  modifyList(o, list(w = o$w / effect, n = o$n / effect))
}

dispersion <- function(o, deviance) if (o$family == "gaussian") deviance / o$n + 1e-12 * standardised(o, TRUE)$unit^2 else 1
neg2_loglik <- function(o, deviance) if (o$family == "gaussian") o$n * log(dispersion(o, deviance)) else deviance

# Gaussian stand-ins for the samples' likelihoods, for the refit selector: precisions tau, and nu = tau * mean.
sites <- function(o, mean, variance, tau, nu) {
  if (o$family != "binomial") {
    fit <- local_fit(o, mean)
    phi <- dispersion(o, fit$deviance + sum(variance * fit$curvature))
    step <- if (o$family == "gaussian") fit$residual else pmax(pmin(fit$residual, 3 * fit$curvature), -3 * fit$curvature)
    return(list(tau = fit$curvature / phi, nu = (fit$curvature * mean + step) / phi))
  }
  sign <- 2 * o$y - 1
  copies <- pmax(o$w, 1)
  v <- 1 / (1 / variance - tau / copies)
  centre <- v * (mean / variance - nu / copies)
  t <- sign * (centre + o$offset) / sqrt(v + 1.7^2)
  ratio <- o$w / copies * exp(dnorm(t, log = TRUE) - pnorm(t, log.p = TRUE))
  tilted_mean <- centre + sign * v * ratio / sqrt(v + 1.7^2)
  tilted_var <- v - v^2 * ratio * (t + exp(dnorm(t, log = TRUE) - pnorm(t, log.p = TRUE))) / (v + 1.7^2)
  list(tau = copies * (1 / tilted_var - 1 / v), nu = copies * (tilted_mean / tilted_var - centre / v))
}

first_sites <- function(o) {
  if (o$family != "binomial") return(sites(o, 0 * o$w, 0, 0, 0))
  list(tau = 0.2 * o$w, nu = o$w * (0.45 * (2 * o$y - 1) - 0.2 * o$offset))
}

# As cv.glmnet scores one fold: a loss for each unit and lambda, and the units' weights. `eta` covers all samples,
# for one class after another.
held_out <- function(o, eta, held) {
  if (o$family == "multinomial") {
    own <- apply(eta, 2, function(score) probabilities(matrix(score, ncol = o$classes))[cbind(seq_along(o$y), o$y + 1)])
    return(list(weight = o$w[held], loss = -2 * log(pmin(pmax(own[held, , drop = FALSE], 1e-5), 1 - 1e-5))))
  }
  eta <- eta + o$offset
  if (o$family == "cox") {
    rules <- cox_cv_rules()
    deviance <- function(rows) {
      own <- outcome("cox", o$y[rows, ], o$given[rows], NULL)
      total <- if (rules$rescales) sum(rows) else sum(own$given)
      apply(eta[rows, , drop = FALSE], 2, function(score) local_fit(own, score)$deviance) * total / own$n
    }
    weight <- sum((o$given * if (rules$per_event) o$y[, 2] else 1)[held])
    return(list(loss = rbind((deviance(held | TRUE) - deviance(!held)) / if (weight) weight else Inf), weight = weight))
  }
  y <- o$y[held]
  eta <- eta[held, , drop = FALSE]
  list(weight = o$w[held], loss = switch(o$family,
    binomial = -2 * log(pmin(pmax(plogis((2 * y - 1) * eta), 1e-5), 1 - 1e-5)),
    gaussian = (y - eta)^2,
    poisson = 2 * (ifelse(y > 0, y * log(y), 0) - y - y * eta + exp(eta))))
}
