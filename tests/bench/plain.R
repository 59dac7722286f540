# Rscript plain.R FOLDER SECONDS CALL...
# Median seconds of plain calls to glmnet, each repeated for SECONDS, on the arrays in FOLDER.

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
  pmax = function(x) glmnet(x, y, "binomial", lambda = lambdas, pmax = min(ncol(x), room)),
  cv = function(x) cv.glmnet(x, y, family = "binomial", lambda = lambdas, foldid = folds)
)
cut_short <- function(fit) length(fit$lambda) < length(lambdas)

# An expert's pmax, found before the clock starts: the least of 2n, 4n, ... that gives the whole path.
room <- 2 * nrow(x)
while (room < ncol(x) && cut_short(suppressWarnings(calls$pmax(x)))) room <- 2 * room
message("pmax = ", min(ncol(x), room))

for (name in arguments[-(1:2)]) {
  suppressWarnings(calls[[name]](x[, 1:5]))
  seconds <- c()
  while (sum(seconds) <= as.numeric(arguments[2])) {
    start <- Sys.time()
    fit <- calls[[name]](x)
    seconds <- c(seconds, as.numeric(Sys.time() - start, units = "secs"))
  }
  if (cut_short(fit)) message(name, " solved only ", length(fit$lambda), " lambdas")
  cat(median(seconds), "\n")
}
