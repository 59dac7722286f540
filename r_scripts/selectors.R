# Every selector in plain R, written the literal way. It is the check on the Python package and
# shares nothing with it: glmnet gets the whole raw matrix and does its own standardising.
#
#   Rscript selectors.R DATA.csv TARGET [auto|paper]
#
# or source() it and call select_all(x, y), with y coded 0 and 1.

column_sd <- function(x) sqrt(colMeans(sweep(x, 2, colMeans(x))^2))

# free: the unpenalised columns.
set_up <- function(x, y, intercept = TRUE, free = integer()) {
  varies <- apply(x, 2, function(column) any(column != column[1]))
  sd <- ifelse(varies, column_sd(x), 1)
  centre <- if (intercept) colMeans(x) else numeric(ncol(x))
  z <- sweep(sweep(x, 2, centre), 2, sd, "/")
  z[, !varies] <- 0
  penalised <- setdiff(seq_len(ncol(x)), free)
  free <- free[varies[free]]
  base <- cbind(matrix(1, nrow(x), intercept), z[, free, drop = FALSE])
  null_coef <- if (length(free)) glm.fit(base, y, family = binomial())$coefficients else rep(qlogis(mean(y)), intercept)
  null_coef[is.na(null_coef)] <- 0
  null_fit <- plogis(drop(base %*% null_coef))
  list(x = x, y = y, z = z, sd = sd, centre = centre, n = nrow(x), p = length(penalised), intercept = intercept,
       penalised = penalised, free = free, base = base, null_coef = null_coef, residual = y - null_fit)
}

lambda_max <- function(d, residual = d$residual) max(abs(crossprod(d$z[, d$penalised], residual))) / d$n

make_grid <- function(d, grid) {
  if (is.numeric(grid)) return(sort(unique(grid), decreasing = TRUE))
  top <- if (grid == "paper") 10 * log(d$p) / d$n else lambda_max(d) * if (length(d$free)) 1.001 else 1
  seq(top, 1e-4 * top, length.out = 500)
}

# glmnet wants two columns, and rescales penalty factors to mean 1, which lambda has to undo.
call_glmnet <- function(fitter, d, lambda, ...) {
  x <- if (ncol(d$x) == 1) cbind(d$x, 0) else d$x
  factors <- as.numeric(seq_len(ncol(x)) %in% d$penalised | seq_len(ncol(x)) > ncol(d$x))
  suppressWarnings(fitter(x, d$y, family = "binomial", lambda = lambda * mean(factors),
                          penalty.factor = factors, intercept = d$intercept, ...))
}

# Coefficients and intercepts on the standardised scale.
lasso <- function(d, lambda) {
  fit <- call_glmnet(glmnet::glmnet, d, lambda)
  beta <- as.matrix(fit$beta)[seq_len(ncol(d$x)), , drop = FALSE]
  b <- beta * d$sd
  b[abs(b) < 1e-10] <- 0
  path <- list(lambda = lambda[seq_len(ncol(b))], b = b, a = fit$a0 + drop(d$centre %*% beta), deviance = deviance(fit))
  # Down to lambda_max the model is empty, though glmnet's tolerance can let a feature in.
  for (k in which(path$lambda >= lambda_max(d) & colSums(b[d$penalised, , drop = FALSE] != 0) > 0)) {
    path$b[, k] <- replace(numeric(nrow(b)), d$free, utils::tail(d$null_coef, length(d$free)))
    path$a[k] <- if (d$intercept) d$null_coef[1] else 0
    path$deviance[k] <- -2 * sum(log1p(-abs(d$residual)))
  }
  c(path, list(df = colSums(path$b[d$penalised, , drop = FALSE] != 0)))
}

model <- function(d, lambda, b, a) {
  coef <- b / d$sd
  list(lambda = lambda, coef = unname(coef), intercept = unname(a - sum(coef * d$centre)))
}
model_at <- function(d, path, k) model(d, path$lambda[k], path$b[, k], path$a[k])
largest_minimiser <- function(score) which(score <= min(score) + 1e-10 * max(1, abs(min(score))))[1]

testing <- function(d, path, C) {
  b <- path$b[d$penalised, , drop = FALSE]
  b <- rbind(0, b[rowSums(b != 0) > 0, , drop = FALSE])
  passes <- function(i, j) max(abs(b[, i] - b[, j])) <= C * (path$lambda[i] + path$lambda[j])
  k <- 1
  while (k < ncol(b) && all(vapply(seq_len(k), passes, TRUE, j = k + 1))) k <- k + 1
  chosen <- path$b[, k]
  small <- d$penalised[abs(chosen[d$penalised]) < 3 * C * path$lambda[k]]
  chosen[small] <- 0
  model(d, path$lambda[k], chosen, path$a[k])
}

criterion <- function(d, path, price) model_at(d, path, largest_minimiser(path$deviance + price * path$df))

cross_validation <- function(d, path, lambda, folds) {
  cv <- call_glmnet(glmnet::cv.glmnet, d, lambda, foldid = folds)
  best <- largest_minimiser(cv$cvm) # lambda.min, but for rounding among empty models
  list(min = model_at(d, path, best), `1se` = model_at(d, path, which(cv$cvm <= cv$cvup[best])[1]))
}

permutation <- function(d, lambda, orders) {
  chosen <- median(apply(orders, 2, function(order) {
    shuffled <- d$residual[order]
    lambda_max(d, if (length(d$free)) lm.fit(d$base, shuffled)$residuals else shuffled)
  }))
  path <- lasso(d, c(lambda[lambda > chosen], chosen))
  model_at(d, path, length(path$lambda))
}

# The refit selector of docs/method.md, one factor at a time.
inclusion <- function(d, proposed) {
  a <- cbind(d$base, d$z[, proposed, drop = FALSE])
  m <- length(proposed)
  own <- ncol(d$base) + seq_len(m)
  sign <- 2 * d$y - 1
  pool <- m + 0.7 * (d$p - m) + 30
  share <- 5 / pool
  tau <- rep(0.2, d$n)
  nu <- 0.45 * sign
  prior_var <- replace(rep(100, ncol(a)), own, min(1, share * d$p / m))
  prior_mean <- numeric(ncol(a))
  probability <- numeric(m)
  for (sweep in 1:25) {
    sigma <- solve(crossprod(a, tau * a) + diag(1 / prior_var, ncol(a)))
    mu <- drop(sigma %*% (crossprod(a, nu) + prior_mean / prior_var))
    eta_var <- rowSums((a %*% sigma) * a)
    v <- 1 / (1 / eta_var - tau)
    centre <- v * (drop(a %*% mu) / eta_var - nu)
    t <- sign * centre / sqrt(v + 1.7^2)
    ratio <- exp(dnorm(t, log = TRUE) - pnorm(t, log.p = TRUE))
    tilted_mean <- centre + sign * v * ratio / sqrt(v + 1.7^2)
    tilted_var <- v - v^2 * ratio * (t + ratio) / (v + 1.7^2)
    tau <- (tau + 1 / tilted_var - 1 / v) / 2
    nu <- (nu + tilted_mean / tilted_var - centre / v) / 2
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
  if (!ncol(a)) return(list(coef = numeric(), evidence = -d$n * log(2)))
  precision <- c(rep(base_precision, ncol(d$base)), rep(slab^-2, length(features)))
  coef <- numeric(ncol(a))
  for (step in 1:60) {
    fitted <- plogis(drop(a %*% coef))
    hessian <- crossprod(a, fitted * (1 - fitted) * a) + diag(precision, ncol(a))
    move <- drop(solve(hessian, crossprod(a, d$y - fitted) - precision * coef))
    coef <- coef + move / max(1, abs(move))
  }
  log_likelihood <- sum(plogis((2 * d$y - 1) * drop(a %*% coef), log.p = TRUE))
  list(coef = coef, evidence = log_likelihood - sum(precision * coef^2) / 2 -
         determinant(hessian)$modulus[1] / 2 - lchoose(d$p, length(features)))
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
select_all <- function(x, y, methods = ALL_METHODS, grid = "auto", intercept = TRUE, free = integer(),
                       folds = sample(rep_len(1:10, nrow(x))), orders = replicate(100, sample(nrow(x))),
                       probability = stop("fdr needs each feature's probability")) {
  theirs <- glmnet::glmnet.control()
  on.exit(do.call(glmnet::glmnet.control, theirs))
  glmnet::glmnet.control(factory = TRUE)
  d <- set_up(x, y, intercept, free)
  lambda <- make_grid(d, grid)
  path <- lasso(d, lambda)
  delayedAssign("cv", cross_validation(d, path, lambda, folds))
  sapply(methods, simplify = FALSE, function(method) {
    parts <- strsplit(method, "_")[[1]]
    option <- function(default) if (is.na(parts[2])) default else parts[2]
    switch(parts[1],
      testing = testing(d, path, as.numeric(option(6))),
      refit = refit(d, path),
      aic = criterion(d, path, 2),
      bic = criterion(d, path, log(d$n)),
      ebic = criterion(d, path, log(d$n) + 2 * as.numeric(option(0.5)) * log(d$p)),
      gic = criterion(d, path, log(log(d$n)) * log(max(d$n, d$p))),
      permutation = permutation(d, lambda, orders),
      cv = cv[[option("min")]],
      fdr = false_discovery(d, path, probability, as.numeric(option(0.1))),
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
