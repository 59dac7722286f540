# Mends two faults of glmnet 5's Cox code in a test's own R, so that glmnet() and cv.glmnet() can serve as the reference.
# An earlier glmnet has neither, and is left alone. docs/from-r.md describes them.

# Its solver leaves the columns' means in, and then stops short of the optimum.
centre_cox <- function() {
  if (utils::packageVersion("glmnet") < "5") return(invisible())
  solver <- glmnet:::coxnet
  utils::assignInNamespace("coxnet", ns = "glmnet", function(x, is.sparse, y, weights, ...) {
    solver(sweep(x, 2, colSums(weights * x) / sum(weights)), is.sparse, y, weights, ...)
  })
}

# Its deviance is wrong for large scores. This is Breslow's, an event at a time.
mend_cox_deviance <- function() {
  if (utils::packageVersion("glmnet") < "5") return(invisible())
  utils::assignInNamespace("coxnet.deviance", ns = "glmnet", function(x, y, offset, weights, beta, std.weights) {
    if (std.weights) weights <- weights / mean(weights)
    events <- which(weights * y[, 2] > 0)
    tied <- tapply(weights[events], y[events, 1], sum)
    apply(as.matrix(x %*% beta) + if (is.null(offset)) 0 else offset, 2, function(score) {
      losses <- vapply(events, function(i) log(sum((weights * exp(score - score[i]))[y[, 1] >= y[i, 1]])), 0)
      2 * (sum(weights[events] * losses) - sum(tied * log(tied)))
    })
  })
}
