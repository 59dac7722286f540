# Rscript plain.R FOLDER
# Times plain calls to glmnet on the arrays in FOLDER. Each line of stdin names one; each reply is its seconds.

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
for (call in calls) suppressWarnings(call(x[, 1:5]))
cat(min(ncol(x), room), "\n")

requests <- file("stdin", "r")
while (length(name <- readLines(requests, 1))) {
  start <- Sys.time()
  fit <- calls[[name]](x)
  cat(as.numeric(Sys.time() - start, units = "secs"), "\n")
  if (cut_short(fit)) message(name, " solved only ", length(fit$lambda), " lambdas")
}
