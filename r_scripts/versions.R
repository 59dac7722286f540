# Rscript versions.R PACKAGE...
# Prints name=version for R and for each package that loads.

cat("R=", R.version$major, ".", R.version$minor, "\n", sep = "")
for (package in commandArgs(trailingOnly = TRUE)) {
  if (requireNamespace(package, quietly = TRUE)) cat(package, "=", getNamespaceVersion(package), "\n", sep = "")
}
