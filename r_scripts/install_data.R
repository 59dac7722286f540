# Rscript install_data.R PACKAGE...
# Installs Bioconductor data packages, from the repositories that the user's R is set up for.

packages <- commandArgs(trailingOnly = TRUE)

library_path <- .libPaths()[1]
if (file.access(library_path, 2) != 0) {
  library_path <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1])
  dir.create(library_path, recursive = TRUE, showWarnings = FALSE)
  .libPaths(c(library_path, .libPaths()))
}
if (identical(unname(getOption("repos")["CRAN"]), "@CRAN@")) utils::chooseCRANmirror(ind = 1, local.only = TRUE)
if (!requireNamespace("BiocManager", quietly = TRUE)) utils::install.packages("BiocManager", lib = library_path)

BiocManager::install(packages, lib = library_path, update = FALSE, ask = FALSE)

# A failed installation is only a warning in R.
missing <- packages[!nzchar(vapply(packages, function(name) system.file(package = name), ""))]
if (length(missing)) stop("could not install ", paste(missing, collapse = ", "), call. = FALSE)
