# Rscript plain.R FOLDER REPEATS CALL...
# Median seconds of plain calls to glmnet, in a warm process, on the arrays in FOLDER.

suppressMessages(library(glmnet))
arguments <- commandArgs(trailingOnly = TRUE)
read <- function(name) {
  file <- file.path(arguments[1], name)
  readBin(file, "double", file.size(file) / 8)
}
y <- read("y")
lambdas <- read("lambdas")
folds <- read("folds")
x <- if (length(read("i"))) {
  sparseMatrix(i = read("i"), p = read("p"), x = read("x"), dims = c(length(y), length(read("p")) - 1), index1 = FALSE)
} else {
  matrix(read("x"), length(y))
}
calls <- list(
  glmnet = function(x) glmnet(x, y, "binomial", lambda = lambdas),
  pmax = function(x) glmnet(x, y, "binomial", lambda = lambdas, pmax = min(ncol(x), max(3 * nrow(x), 1000))),
  cv = function(x) cv.glmnet(x, y, family = "binomial", lambda = lambdas, foldid = folds)
)
for (name in arguments[-(1:2)]) {
  suppressWarnings(calls[[name]](x[, 1:5]))
  seconds <- replicate(as.integer(arguments[2]), {
    start <- Sys.time()
    fit <- calls[[name]](x)
    if (length(fit$lambda) < length(lambdas)) message(name, " solved only ", length(fit$lambda), " lambdas")
    as.numeric(Sys.time() - start, units = "secs")
  })
  cat(median(seconds), "\n")
}
