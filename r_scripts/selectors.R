# Every selector in plain R, written the literal way. It is the check on the Python package and
# shares nothing with it: glmnet gets the whole raw matrix and does its own standardising.
#
#   Rscript selectors.R DATA.csv TARGET [auto|paper]
#
# or source() it and call select_all(x, y), with y coded 0 and 1. set_up() lists the other settings.
# With several classes, coded from 0, a vector of coefficients holds those of one class after another.

local({
  sourced <- unlist(lapply(sys.frames(), function(frame) frame$ofile))
  run <- gsub("~+~", " ", sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)), fixed = TRUE)
  for (name in c("families.R", "cox_cv.R")) {
    sys.source(file.path(dirname(c(rev(sourced), run)[1]), name), parent.env(environment()))
  }
})

# Each sample's TMM factor against the average of `rows`, over the geometric mean of theirs.
tmm_factors <- function(counts, rows) {
  counts[is.na(counts)] <- 0
  size <- rowSums(counts)
  common <- colMeans(counts[rows, , drop = FALSE] > 0) >= 0.25
  reference <- common * colMeans(counts[rows, , drop = FALSE] / size[rows]) * mean(size[rows])
  central <- function(v, trim) pmin(rank(v), rank(-v)) >= floor(length(v) * trim) + 1
  factors <- apply(counts, 1, function(sample) {
    seen <- sample > 0 & reference > 0
    p <- sample[seen] / sum(sample)
    q <- reference[seen] / sum(reference)
    variance <- (1 - p) / sample[seen] + (1 - q) / reference[seen]
    kept <- central(log2(p / q), 0.3) & central(log2(p) + log2(q), 0.05) & variance > 0
    if (any(kept)) 2^weighted.mean(log2(p / q)[kept], 1 / variance[kept]) else 1
  })
  factors / exp(mean(log(factors[rows])))
}

# All of x, transformed and filled in with what `rows` teach.
prepare <- function(x, features, rows, transform, impute) {
  values <- x[, features, drop = FALSE]
  if (transform == "log2") values <- log2(values + 1)
  if (transform %in% c("logcpm", "tmm")) {
    size <- rowSums(values, na.rm = TRUE)
    if (transform == "tmm") size <- size * tmm_factors(values, rows)
    prior <- 2 * size / mean(size[rows])
    values <- log2(1e6 * (values + prior) / (size + 2 * prior))
  }
  if (impute != "none") {
    filler <- switch(impute, median = median, minimum = min)
    values <- apply(values, 2, function(column) {
      seen <- na.omit(column[rows])
      replace(column, is.na(column), if (length(seen)) filler(seen) else 0)
    })
  }
  x[, features] <- values
  x
}

# free: the covariates, which are neither penalised nor prepared. factors: each column's share of the penalty.
# rows: the samples to fit on. unprepared: further columns that are no measurements, such as categories.
set_up <- function(x, y, family = "binomial", intercept = TRUE, free = integer(), weights = NULL, offset = NULL,
                   alpha = 1, factors = rep(1, ncol(x)), adaptive = FALSE, transform = "none", impute = "none",
                   rows = rep(TRUE, nrow(x)), unprepared = integer(), groups = NULL) {
  factors[free] <- 0
  weights <- if (identical(weights, "balanced")) 1 / ave(y[rows], y[rows], FUN = length) else weights[rows]
  o <- outcome(family, rows_of(y, rows), weights, offset[rows])
  everyone <- prepare(x, !seq_len(ncol(x)) %in% c(free, unprepared), which(rows)[o$w > 0], transform, impute)
  x <- everyone[rows, , drop = FALSE]
  varies <- apply(x[o$w > 0, , drop = FALSE], 2, function(column) any(column != column[1]))
  mean <- colSums(o$w * x) / o$n
  sd <- ifelse(varies, sqrt(colSums(o$w * sweep(x, 2, mean)^2) / o$n), 1)
  centre <- if (intercept || family == "cox") mean else 0 * mean
  intercept <- intercept && family != "cox"
  z <- sweep(sweep(x, 2, centre), 2, sd, "/")
  z[, !varies] <- 0
  free <- which(factors == 0 & varies)
  offered <- which(factors > 0 & is.finite(factors) & varies)
  base <- cbind(matrix(1, nrow(x), intercept), z[, free, drop = FALSE])
  alone <- family == "binomial" && intercept && !length(free) && !o$has_offset
  null_coef <- if (alone) qlogis(weighted.mean(o$y, o$w)) else unpenalised(o, base)
  d <- list(everyone = everyone, x = x, o = o, z = z, sd = sd, centre = centre, n = o$n, p = length(offered),
            offered = offered, intercept = intercept, penalised = which(factors > 0), free = free, base = base, null_coef = null_coef,
            null = local_fit(o, base %*% null_coef), alpha = alpha, factors = factors)
  d$effect <- if (is.null(groups)) 1 else group_effect(d, groups[rows])
  if (!adaptive) return(d)
  first <- replace(d, "alpha", 1)
  b <- lasso(first, lambda_max(first) * exp(seq(log(1.001), log(0.05), length.out = 40)))$b
  inverse <- 1 / sizes(d, b)[d$penalised, ncol(b)]
  d$factors[d$penalised] <- inverse / mean(inverse[is.finite(inverse)])
  d
}

# The variance of a feature's score by group over that by sample, pooled over up to 500 features.
group_effect <- function(d, groups) {
  z <- d$z[, d$offered[seq(1, d$p, by = 1 + d$p %/% 500)], drop = FALSE]
  used <- d$o$w > 0
  residuals <- as.matrix(d$null$residual)[used, , drop = FALSE]
  model <- cbind(d$base[used, , drop = FALSE], residuals / d$o$w[used]) # a real effect is no likeness
  z <- as.matrix(lm.wfit(model, z[used, , drop = FALSE], d$o$w[used])$residuals)
  shares <- do.call(cbind, lapply(seq_len(ncol(residuals)), function(k) z * residuals[, k]))
  max(1, min(sum(rowsum(shares, groups[used])^2) / sum(shares^2), d$n / 3))
}

# Features x models: the Euclidean norm of each feature's coefficients.
sizes <- function(d, b) unname(sqrt(rowsum(b^2, rep(seq_len(ncol(d$x)), d$o$classes))))
# Samples x models, for one class after another.
predictor <- function(z, b, a) matrix(sweep(z %*% matrix(b, ncol(z)), 2, c(a), "+"), ncol = NCOL(b))

lambda_max <- function(d, residual = d$null$residual) {
  max(sizes(d, c(crossprod(d$z, residual)))[d$penalised] / d$factors[d$penalised]) / d$n / if (d$alpha) d$alpha else 1e-3
}

WIDE_MIN_RATIO <- c(binomial = 1e-4, multinomial = 0.01, gaussian = 0.01, poisson = 0.01, cox = 0.05)

make_grid <- function(d, grid) {
  if (is.numeric(grid)) return(sort(unique(grid), decreasing = TRUE))
  if (grid == "glmnet") return(NULL) # it chooses them itself
  top <- if (grid == "paper") 10 * log(d$p) / d$n else lambda_max(d) * if (length(d$free)) 1.001 else 1
  wide <- d$n < d$p * if (d$o$family == "multinomial") 10 * (d$o$classes - 1) else 1
  seq(top, top * if (wide) WIDE_MIN_RATIO[[d$o$family]] else 1e-4, length.out = 500)
}

# glmnet wants two columns, and rescales penalty factors to mean 1, which lambda has to undo.
factors_of <- function(d) c(d$factors, 1)[seq_len(max(2, ncol(d$x)))]
lambda_unit <- function(d) mean(ifelse(is.finite(factors_of(d)), factors_of(d), 1))

call_glmnet <- function(fitter, d, lambda, ...) {
  # Cox's likelihood cannot see a column's mean. glmnet 5 does not take it out, and then stops short of the optimum.
  x <- if (d$o$family == "cox") sweep(d$x, 2, d$centre) else d$x
  if (ncol(x) == 1) x <- cbind(x, 0)
  y <- d$o$y
  settings <- list(family = d$o$family, weights = d$o$given, alpha = d$alpha, penalty.factor = factors_of(d), ...)
  if (!is.null(lambda)) settings$lambda <- lambda * lambda_unit(d)
  if (d$o$has_offset) settings$offset <- d$o$offset
  if (d$o$family == "multinomial") settings$type.multinomial <- "grouped"
  if (d$o$family == "cox") {
    y <- survival::Surv(rank(y[, 1], ties.method = "max") + (1 - y[, 2]) / 2, y[, 2]) # the censored outlive a tied event
    if ("cox.ties" %in% names(formals(glmnet::glmnet))) settings$cox.ties <- "breslow"
  } else {
    settings$intercept <- d$intercept
  }
  suppressWarnings(do.call(fitter, c(list(quote(x), quote(y)), settings)))
}

empty <- function(d) {
  coef <- matrix(d$null_coef, ncol = d$o$classes)
  b <- matrix(0, ncol(d$x), d$o$classes)
  b[d$free, ] <- coef[d$intercept + seq_along(d$free), ]
  list(b = c(b), a = colSums(coef[seq_len(d$intercept), , drop = FALSE]))
}

# Coefficients and intercepts on the standardised scale.
lasso <- function(d, lambda, emptied = TRUE) {
  fit <- call_glmnet(glmnet::glmnet, d, lambda)
  beta <- do.call(rbind, lapply(c(fit$beta), function(own) as.matrix(own)[seq_len(ncol(d$x)), , drop = FALSE]))
  b <- beta * d$sd
  a <- if (d$o$family == "cox") numeric(ncol(b)) else c(fit$a0) + d$centre %*% matrix(beta, ncol(d$x))
  b[abs(b) < 1e-10 * standardised(d$o, d$intercept)$unit] <- 0
  if (is.null(lambda)) lambda <- fit$lambda / lambda_unit(d)
  path <- list(lambda = lambda[seq_len(ncol(b))], b = b, a = matrix(a, d$o$classes),
               deviance = deviance(fit) * d$n / sum(d$o$given))
  df <- function(b) colSums(sizes(d, b)[d$penalised, , drop = FALSE] != 0)
  # Down to lambda_max the model is empty, though glmnet's tolerance can let a feature in.
  for (k in which(emptied & d$alpha > 0 & path$lambda >= lambda_max(d) & df(b) > 0)) {
    path$b[, k] <- empty(d)$b
    path$a[, k] <- empty(d)$a
    path$deviance[k] <- d$null$deviance
  }
  c(path, list(df = df(path$b)))
}

model <- function(d, lambda, b, a) {
  coef <- b / d$sd
  list(lambda = lambda, coef = unname(coef), intercept = unname(a - colSums(matrix(coef * d$centre, ncol(d$x)))) * d$intercept)
}
model_at <- function(d, path, k) model(d, path$lambda[k], path$b[, k], path$a[, k])
largest_minimiser <- function(score, unit = 1) which(score <= min(score) + 1e-10 * max(unit, abs(min(score))))[1]

TESTING_FACTOR <- c(gaussian = 0.9, poisson = 0.9, cox = 2)

# Classes have the paper's constant. The others' falls until at most one noise feature would be listed.
testing <- function(d, path, C) {
  if (!is.na(C)) return(tested(d, path, C))
  if (d$o$family %in% c("binomial", "multinomial")) return(tested(d, path, 6))
  v <- sum(d$null$curvature) / d$n
  C <- TESTING_FACTOR[[d$o$family]] / v
  gradient <- abs(drop(crossprod(d$z, d$null$residual))) / ifelse(d$factors > 0, d$factors, Inf)
  rows <- cbind(d$z[, utils::head(order(-gradient), min(5, d$p)), drop = FALSE], d$o$y)
  original <- match(rows[, 1], rows[, 1]) # the copies of a sample count as one
  if (any(rows != rows[original, ])) original <- seq_along(original)
  informative <- d$o$w * switch(d$o$family, gaussian = 1, poisson = d$o$y, cox = d$o$y[, 2]) > 0
  counted <- min(length(unique(original[informative])), sum(informative) / d$effect)
  offered <- sum(is.finite(d$factors[d$penalised]) & colSums(d$z[, d$penalised, drop = FALSE] != 0) > 0)
  repeat {
    chosen <- tested(d, path, C)
    k <- match(chosen$lambda, path$lambda)
    threshold <- 3 * C * chosen$lambda
    residual <- local_fit(d$o, d$z %*% path$b[, k] + path$a[k])$residual
    gradient <- chosen$lambda * (d$alpha + (1 - d$alpha) * threshold) + v * max(1 - path$df[k] / counted, 0) * threshold
    noise <- 2 * offered * pnorm(-gradient * d$n / sqrt(max(sum(rowsum(residual, original)^2), d$effect * sum(residual^2))))
    if (k == 1 || noise <= 1 || (C * v < 1 / 3 && all(chosen$coef[d$penalised] == 0))) return(chosen)
    C <- 0.9 * C
  }
}

tested <- function(d, path, C) {
  feature <- rep(seq_len(ncol(d$x)), d$o$classes)
  used <- feature %in% d$penalised & rowSums(path$b != 0) > 0
  b <- rbind(0, path$b[used, , drop = FALSE])
  passes <- function(i, j) {
    distance <- sqrt(rowsum((b[, i, drop = FALSE] - b[, j])^2, c(0, feature[used])))
    all(t(distance) <= C * (path$lambda[i] + path$lambda[j]))
  }
  k <- 1
  while (k < ncol(b) && passes(seq_len(k), k + 1)) k <- k + 1
  chosen <- path$b[, k]
  small <- d$penalised[sizes(d, chosen)[d$penalised] < 3 * C * path$lambda[k]]
  chosen[feature %in% small] <- 0
  model(d, path$lambda[k], chosen, path$a[, k])
}

# The degrees of freedom beyond one for each feature.
further_df <- function(k, d, path) {
  if (d$o$classes < 3) return(0)
  b <- matrix(path$b[, k], ncol = d$o$classes)
  used <- which(rowSums(b != 0) > 0)
  mean <- probabilities(sweep(d$z[, used, drop = FALSE] %*% b[used, , drop = FALSE], 2, path$a[, k], "+"))
  used <- intersect(used, d$penalised)
  pull <- sum(d$o$w * mean * (1 - mean)) / d$n / (d$o$classes - 1) * sqrt(rowSums(b^2))[used]
  (d$o$classes - 2) * sum(pull / (pull + path$lambda[k] * d$alpha * d$factors[used]))
}

criterion <- function(d, path, price, further = price) {
  score <- neg2_loglik(d$o, path$deviance) / d$effect + price * path$df +
    further * vapply(seq_along(path$df), further_df, 0, d, path)
  n <- round(d$n / d$effect)
  if (d$o$family == "gaussian" && d$p + length(d$free) >= n - 1) score[path$df > max(n %/% 2, path$df[1])] <- Inf
  model_at(d, path, largest_minimiser(score))
}

# cv.glmnet, unless `on_rows` is given to set each fold up. That is for folds that must first learn something of their
# own, and for Cox models, whose deviance glmnet 5 gets wrong for large scores.
cross_validation <- function(d, path, lambda, folds, on_rows = NULL) {
  cv <- if (is.null(on_rows)) call_glmnet(glmnet::cv.glmnet, d, lambda, foldid = folds) else {
    scored <- lapply(sort(unique(folds)), function(fold) {
      own <- on_rows(folds != fold)
      fit <- lasso(own, lambda, emptied = FALSE)
      eta <- predictor(sweep(own$everyone, 2, own$centre), fit$b / own$sd, fit$a)
      if (ncol(eta) > 1) eta <- do.call(rbind, lapply(asplit(eta, 1), function(row) approx(fit$lambda, row, path$lambda, rule = 2)$y))
      scored <- held_out(d$o, eta[, pmin(seq_along(path$lambda), ncol(eta)), drop = FALSE], folds == fold)
      if (length(folds) < 3 * max(folds)) return(scored)
      list(loss = scored$weight %*% scored$loss / max(sum(scored$weight), 1e-300), weight = sum(scored$weight))
    })
    loss <- do.call(rbind, lapply(scored, `[[`, "loss"))
    weight <- unlist(lapply(scored, `[[`, "weight"))
    cvm <- drop(weight %*% loss) / sum(weight)
    list(cvm = cvm, cvup = cvm + sqrt(drop(weight %*% sweep(loss, 2, cvm)^2) / sum(weight) / (nrow(loss) - 1)))
  }
  best <- largest_minimiser(cv$cvm, min(1, abs(cv$cvm[1]))) # lambda.min, but for rounding among empty models
  list(min = model_at(d, path, best), `1se` = model_at(d, path, which(cv$cvm <= cv$cvup[best])[1]))
}

permutation <- function(d, lambda, orders) {
  chosen <- median(apply(orders, 2, function(order) {
    shuffled <- rows_of(d$null$residual, order)
    if (d$o$family == "cox") shuffled <- shuffled - d$o$w * sum(shuffled) / d$n
    if (ncol(d$base)) {
      coef <- lm.wfit(d$base, shuffled / pmax(d$o$w, 1e-300), d$o$w)$coefficients
      shuffled <- shuffled - d$o$w * drop(d$base %*% ifelse(is.na(coef), 0, coef))
    }
    lambda_max(d, shuffled)
  }))
  path <- lasso(d, c(lambda[lambda > chosen], chosen))
  model_at(d, path, length(path$lambda))
}

# The refit selector of docs/method.md, one factor at a time.
inclusion <- function(d, proposed) {
  a <- cbind(d$base, d$z[, proposed, drop = FALSE])
  m <- length(proposed)
  own <- ncol(d$base) + seq_len(m)
  o <- tempered(standardised(d$o, d$intercept), d$effect)
  pool <- m + 0.7 * (d$p - m) + 30
  share <- 5 / pool
  tau <- first_sites(o)$tau
  nu <- first_sites(o)$nu
  prior_var <- replace(rep(100, ncol(a)), own, min(1, share * d$p / m))
  prior_mean <- numeric(ncol(a))
  probability <- numeric(m)
  for (sweep in 1:25) {
    sigma <- solve(crossprod(a, tau * a) + diag(1 / prior_var, ncol(a)))
    mu <- drop(sigma %*% (crossprod(a, nu) + prior_mean / prior_var))
    new <- sites(o, drop(a %*% mu), rowSums((a %*% sigma) * a), tau, nu)
    tau <- (tau + new$tau) / 2
    nu <- (nu + new$nu) / 2
    for (k in seq_len(m)) {
      j <- own[k]
      q <- max(1 / sigma[j, j] - 1 / prior_var[j], 1e-8)
      h <- mu[j] / sigma[j, j] - prior_mean[j] / prior_var[j]
      probability[k] <- plogis(qlogis(share) + h^2 / (q + 1) / 2 - log(q + 1) / 2)
      first <- probability[k] * h / (q + 1)
      second <- probability[k] * (1 / (q + 1) + (h / (q + 1))^2)
      precision <- max(1 / (second - first^2 + 1e-10) - q, 0.3)
      prior_var[j] <- (prior_var[j] + 1 / precision) / 2
      prior_mean[j] <- (prior_mean[j] + (first * (precision + q) - h) / precision) / 2
    }
    share <- min(0.5, (sum(probability) + 4) / pool)
  }
  probability
}

ridge <- function(d, features, base_precision = 1e-6, slab = 1) {
  a <- cbind(d$base, d$z[, features, drop = FALSE])
  o <- tempered(standardised(d$o, d$intercept), d$effect)
  precision <- c(rep(base_precision, ncol(d$base)), rep(slab^-2, length(features)))
  coef <- numeric(ncol(a))
  for (step in 1:100) {
    fit <- local_fit(o, a %*% coef, a)
    hessian <- fit$hessian / dispersion(o, fit$deviance) + diag(precision, ncol(a))
    move <- if (ncol(a)) drop(solve(hessian, crossprod(a, fit$residual) / dispersion(o, fit$deviance) - precision * coef))
    if (max(0, abs(c(0, move))) < 1e-12) break
    coef <- coef + move / max(1, abs(move))
  }
  list(coef = o$unit * coef + o$origin * (seq_along(coef) == 1),
       evidence = -(neg2_loglik(o, fit$deviance) + sum(precision * coef^2) + determinant(hessian)$modulus[1]) / 2 -
         lchoose(d$p, length(features)))
}

entries <- function(path) apply(path$b != 0, 1, function(used) c(which(used), Inf)[1])

refitted <- function(d, lambda, chosen, coef) {
  b <- replace(numeric(ncol(d$x)), c(d$free, chosen), if (d$intercept) coef[-1] else coef)
  model(d, lambda, b, if (d$intercept) coef[1] else 0)
}

refit <- function(d, path) {
  entry <- entries(path)
  entry[-d$penalised] <- Inf
  last <- min(which(path$lambda <= 0.03 * lambda_max(d)), sort(entry)[500], length(path$lambda), na.rm = TRUE)
  proposed <- unname(which(entry <= last))
  probability <- if (length(proposed)) inclusion(d, proposed) else numeric()
  ranked <- proposed[order(-probability)]
  chosen <- utils::head(ranked, sum(probability > 0.5))
  runners_up <- utils::head(setdiff(ranked, chosen), 10)
  heads <- vapply(seq_along(chosen), function(k) ridge(d, chosen[1:k])$evidence, 0)
  if (length(chosen) && max(heads) < ridge(d, integer())$evidence - log(3)) chosen <- runners_up <- integer()
  for (j in runners_up) {
    gain <- ridge(d, c(chosen, j))$evidence - ridge(d, chosen)$evidence
    if (gain > if (length(chosen)) log(100) else 0) chosen <- c(chosen, j)
  }
  refitted(d, path$lambda[max(1, entry[chosen])], chosen, ridge(d, chosen)$coef)
}

# From the sampler's probabilities on: those are random, so they are given, as CV's folds are.
false_discovery <- function(d, path, probability, rate) {
  sampled <- intersect(d$penalised, which(probability > 0))
  chosen <- Filter(function(j) mean(1 - probability[sampled][probability[sampled] >= probability[j]]) <= rate, sampled)
  entered <- max(1, entries(path)[chosen])
  last <- min(entered, which(path$lambda <= 0.03 * lambda_max(d)), length(path$lambda))
  refitted(d, path$lambda[last], chosen, ridge(d, chosen, 0.01, 2.5)$coef)
}

ALL_METHODS <- c("testing", "refit", "aic", "bic", "ebic", "gic", "permutation", "cv", "cv_1se")

# A suffix sets a method's main option, as in "testing_1.5", "ebic_1" or "cv_1se".
select_all <- function(x, y, methods = ALL_METHODS, grid = "auto", folds = sample(rep_len(1:10, nrow(x))),
                       orders = replicate(100, sample(nrow(x))),
                       probability = stop("fdr needs each feature's probability"), ...) {
  theirs <- glmnet::glmnet.control()
  on.exit(do.call(glmnet::glmnet.control, theirs))
  glmnet::glmnet.control(factory = TRUE)
  d <- set_up(x, y, ...)
  lambda <- make_grid(d, grid)
  path <- lasso(d, lambda)
  n <- d$n / d$effect
  given <- list(...)
  learns <- isTRUE(given$adaptive) || any(given$transform %in% c("logcpm", "tmm")) || identical(given$weights, "balanced") || anyNA(x)
  on_rows <- if (learns || d$o$family == "cox") function(rows) set_up(x, y, ..., rows = rows)
  delayedAssign("cv", cross_validation(d, path, lambda, folds, on_rows))
  sapply(methods, simplify = FALSE, function(method) {
    parts <- strsplit(method, "_(?=[0-9]|min$)", perl = TRUE)[[1]]
    option <- function(default) if (is.na(parts[2])) default else parts[2]
    switch(parts[1],
      testing = testing(d, path, as.numeric(option(NA))),
      refit = refit(d, path),
      aic = criterion(d, path, 2),
      bic = criterion(d, path, log(n)),
      ebic = criterion(d, path, log(n) + 2 * as.numeric(option(0.5)) * log(d$p), log(n)),
      gic = criterion(d, path, log(log(n)) * log(max(n, d$p)), log(log(n)) * log(n)),
      permutation = permutation(d, if (is.null(lambda)) path$lambda else lambda, orders),
      cv = cv[[option("min")]],
      fdr = false_discovery(d, path, probability, as.numeric(option(0.1))),
      baseline = model(d, lambda_max(d), empty(d)$b, empty(d)$a),
      stop("unknown method ", method)
    )
  })
}

# Table 1's columns: every fold selects anew, and glm.fit refits on what was selected.
leave_one_out <- function(x, y, methods, ...) {
  folds <- sapply(seq_len(nrow(x)), simplify = "array", function(i) {
    sapply(select_all(x[-i, ], y[-i], methods, ...), function(chosen) {
      a <- cbind(1, x[, chosen$coef != 0, drop = FALSE])
      refitted <- suppressWarnings(glm.fit(a[-i, , drop = FALSE], y[-i], family = binomial()))$coefficients
      odds <- c(chosen$intercept + sum(x[i, ] * chosen$coef), sum(a[i, ] * refitted, na.rm = TRUE))
      setNames(c(ncol(a) - 1, (odds > 0) != y[i]), c("size", "error", "error_refit"))
    })
  })
  t(apply(folds, 1:2, mean))
}

if (sys.nframe() == 0) {
  arguments <- commandArgs(trailingOnly = TRUE)
  if (length(arguments) < 2) stop("usage: Rscript selectors.R DATA.csv TARGET [auto|paper]", call. = FALSE)
  table <- read.csv(arguments[1], check.names = FALSE)
  classes <- factor(table[[arguments[2]]])
  if (nlevels(classes) != 2) stop("TARGET must name a column with two classes", call. = FALSE)
  x <- as.matrix(table[names(table) != arguments[2]])
  if (!is.numeric(x)) stop("every other column must be numeric", call. = FALSE)
  set.seed(0)
  chosen <- select_all(x, as.integer(classes) - 1, grid = c(arguments, "auto")[3])
  for (method in names(chosen)) {
    cat(sprintf("%-12s lambda %-10.4g", method, chosen[[method]]$lambda), colnames(x)[chosen[[method]]$coef != 0], "\n")
  }
}
