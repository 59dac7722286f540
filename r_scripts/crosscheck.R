# Rscript crosscheck.R FOLDER FAMILY TRANSFORM IMPUTE GRID METHOD...
# Runs selectors.R on the arrays in FOLDER, each a file of doubles, and writes the models beside them.

# The user's profile may be what finds glmnet, so it runs. Its options and its functions must not take part.
rm(list = ls(all.names = TRUE))
options(warn = 0)
here <- dirname(gsub("~+~", " ", sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)), fixed = TRUE))
plain <- new.env(parent = asNamespace("stats"))
source(file.path(here, "selectors.R"), plain)
arguments <- commandArgs(trailingOnly = TRUE)
read <- function(name) {
  file <- file.path(arguments[1], name)
  if (file.size(file)) readBin(file, "double", file.size(file) / 8)
}

n <- read("n")
x <- matrix(read("x"), n)
chosen <- plain$select_all(
  x, drop(matrix(read("y"), n)), arguments[-(1:5)],
  grid = if (length(read("lambdas"))) read("lambdas") else arguments[5],
  folds = read("folds"), orders = matrix(read("orders"), n),
  probability = tabulate(read("draws")[-1], ncol(x)) / read("draws")[1],
  family = arguments[2], transform = arguments[3], impute = arguments[4], intercept = read("intercept") == 1,
  weights = if (read("balanced") == 1) "balanced" else read("weights"), groups = read("groups"),
  offset = read("offset"), alpha = read("alpha"), factors = read("factors"),
  unprepared = read("unprepared"), adaptive = read("adaptive") == 1
)
writeBin(unlist(lapply(chosen, function(m) c(m$lambda, m$intercept, m$coef)), use.names = FALSE),
         file.path(arguments[1], "models"))
