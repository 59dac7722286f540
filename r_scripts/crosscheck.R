# Rscript crosscheck.R FOLDER METHOD...
# Runs selectors.R on the arrays in FOLDER, each a file of doubles, and writes the models beside them.

# The user's profile may be what finds glmnet, so it runs. Its options and its functions must not take part.
rm(list = ls(all.names = TRUE))
options(warn = 0)
here <- dirname(gsub("~+~", " ", sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)), fixed = TRUE))
plain <- new.env(parent = asNamespace("stats"))
sys.source(file.path(here, "selectors.R"), plain)
arguments <- commandArgs(trailingOnly = TRUE)
read <- function(name) {
  file <- file.path(arguments[1], name)
  readBin(file, "double", file.size(file) / 8)
}

y <- read("y")
grid <- if (length(read("lambdas"))) read("lambdas") else if (read("paper_grid")) "paper" else "auto"
chosen <- plain$select_all(matrix(read("x"), length(y)), y, arguments[-1], grid, read("intercept") == 1, read("free"),
                           read("folds"), matrix(read("orders"), length(y)),
                           tabulate(read("draws")[-1], length(read("x")) / length(y)) / read("draws")[1])
writeBin(unlist(lapply(chosen, function(m) c(m$lambda, m$intercept, m$coef)), use.names = FALSE),
         file.path(arguments[1], "models"))
