# Every call from Python goes through guarded(), so that R stays silent and the
# user's own session is left as found.

guarded <- function(.function, ...) {
  # Rcpp creates .Random.seed in the global environment on every call.
  seed <- globalenv()$.Random.seed
  on.exit(restore_seed(seed))
  warned <- character()
  outcome <- tryCatch(
    withCallingHandlers(
      list(value = get(.function, mode = "function")(...)),
      warning = function(w) {
        warned <<- c(warned, conditionMessage(w))
        tryInvokeRestart("muffleWarning")
      },
      message = function(m) tryInvokeRestart("muffleMessage")
    ),
    error = function(e) list(error = conditionMessage(e))
  )
  c(outcome, list(warnings = warned))
}

restore_seed <- function(seed) {
  if (!is.null(seed)) {
    assign(".Random.seed", seed, envir = globalenv())
  } else if (exists(".Random.seed", envir = globalenv(), inherits = FALSE)) {
    rm(".Random.seed", envir = globalenv())
  }
}

r_version <- function() paste(R.version$major, R.version$minor, sep = ".")

# The installed version, or "" for a package that is missing.
package_version_of <- function(package) {
  if (!nzchar(system.file(package = package))) return("")
  utils::packageDescription(package, fields = "Version")
}

load_glmnet <- function() requireNamespace("glmnet", quietly = TRUE)
