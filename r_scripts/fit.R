# The two fits that Python asks of R. Columns arrive already standardised.

lasso_path <- function(x, y, lambdas, penalty, intercept, thresh = NULL) {
  # glmnet.control() is shared with the user's code: fit with the factory values, then put theirs back.
  theirs <- glmnet::glmnet.control()
  on.exit(do.call(glmnet::glmnet.control, theirs))
  glmnet::glmnet.control(factory = TRUE)

  if (is.list(x)) {
    sparse <- methods::getClass("dgCMatrix", where = asNamespace("Matrix"))
    x <- methods::new(sparse, i = x$i, p = x$p, x = x$x, Dim = x$dim)
  }
  run <- function(...) {
    glmnet::glmnet(x, cbind(1 - y, y), family = "binomial", lambda = lambdas, penalty.factor = penalty,
                   intercept = intercept, standardize = FALSE, ...)
  }
  fit <- if (is.null(thresh)) {
    run()
  } else if ("control" %in% names(formals(glmnet::glmnet))) {
    run(control = list(thresh = thresh)) # glmnet 5 deprecates the plain argument
  } else {
    run(thresh = thresh)
  }
  list(
    solved = sum(is.finite(fit$lambda)), code = fit$jerr, intercept = as.vector(fit$a0),
    deviance = (1 - fit$dev.ratio) * fit$nulldev, i = fit$beta@i, p = fit$beta@p, x = fit$beta@x
  )
}

# Where glm.fit stops. Under separation that is not an optimum, and its warnings say only that.
unpenalised_fit <- function(x, y) {
  coef <- suppressWarnings(stats::glm.fit(x, y, family = stats::binomial()))$coefficients
  ifelse(is.na(coef), 0, coef)
}
