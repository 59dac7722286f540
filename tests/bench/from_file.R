# Rscript from_file.R TABLE SHEET
# What an R user would write: read, fit the same 500 lambdas, and list the genes at the lambda that BIC picks.

arguments <- commandArgs(trailingOnly = TRUE)
x <- t(as.matrix(data.table::fread(arguments[1]), rownames = 1))
sheet <- data.table::fread(arguments[2])
y <- sheet$group[match(rownames(x), sheet$sample)]
spread <- sqrt(colMeans(x^2) - colMeans(x)^2)
top <- max(abs(crossprod(x, y - mean(y))) / spread) / nrow(x)
fit <- glmnet::glmnet(x, y, "binomial", lambda = seq(top, top / 1e4, length.out = 500))
best <- which.min(deviance(fit) + log(nrow(x)) * fit$df)
cat(colnames(x)[fit$beta[, best] != 0], "\n")
