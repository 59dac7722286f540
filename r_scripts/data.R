# Data that only R can open, as plain vectors. Nothing is attached, and nothing enters the global environment.

package_object <- function(package, name) {
  found <- new.env(parent = globalenv()) # a data set may be a script, which calls R's functions
  withCallingHandlers(
    utils::data(list = name, package = package, envir = found),
    # A missing data set is only a warning, and the script's own are not ours to pass on.
    warning = function(w) tryInvokeRestart("muffleWarning")
  )
  if (!length(found)) stop("package ", package, " has no data set named ", name)
  describe(pick(as.list(found), if (name %in% names(found)) name else NULL))
}

file_object <- function(path, name = NULL) {
  # Either suffix is used for either format, so the content decides.
  objects <- tryCatch(list(data = readRDS(path)), error = function(e) NULL)
  if (!is.null(objects)) return(describe(objects$data))
  found <- new.env(parent = emptyenv())
  tryCatch(suppressWarnings(load(path, envir = found)),
           error = function(e) stop("it was written by neither saveRDS() nor save(), or it is damaged"))
  describe(pick(as.list(found), name))
}

multtest_golub <- function() {
  found <- new.env(parent = emptyenv())
  utils::data(list = "golub", package = "multtest", envir = found)
  values <- found$golub
  rownames(values) <- found$golub.gnames[, 3]
  classes <- data.frame(class = factor(found$golub.cl, 0:1, c("ALL", "AML")))
  list(assay = describe_matrix(values), frame = describe_frame(classes))
}

# Asking about an S4 object's class would attach its package, so go by the class's name.
class_of <- function(object) attr(object, "class", exact = TRUE)
is_table <- function(object) {
  if (isS4(object)) "assayData" %in% names(attributes(object)) else is.data.frame(object) || is.matrix(object)
}

pick <- function(objects, name) {
  listed <- paste(sort(names(objects)), collapse = ", ")
  if (!is.null(name)) {
    if (!name %in% names(objects)) stop("it holds no object named ", name, ", only: ", listed)
    return(objects[[name]])
  }
  tables <- Filter(is_table, objects)
  if (length(objects) == 1) return(objects[[1]])
  if (length(tables) != 1) stop("it holds several objects (", listed, "); name one with --object")
  tables[[1]]
}

describe <- function(object) {
  if (!is_table(object)) {
    stop("it holds a ", c(class_of(object), typeof(object))[1], ", not a data frame, matrix or ExpressionSet")
  }
  if (isS4(object)) {
    if (!requireNamespace("Biobase", quietly = TRUE)) stop("an ExpressionSet needs the R package Biobase")
    list(assay = describe_matrix(Biobase::exprs(object)), frame = describe_frame(Biobase::pData(object)))
  } else if (is.matrix(object) && is.numeric(object)) {
    list(matrix = describe_matrix(object))
  } else {
    list(frame = describe_frame(as.data.frame(object, optional = TRUE)))
  }
}

as_text <- function(values) if (is.null(values)) NULL else enc2utf8(as.character(values))

describe_matrix <- function(values) {
  list(values = as.double(values), dim = dim(values), rows = as_text(rownames(values)),
       columns = as_text(colnames(values)))
}

# Plain vectors, by name. A column that is itself a table becomes several, as write.csv would write it.
flatten <- function(column, name) {
  if (length(dim(column)) == 2) {
    inner <- if (is.null(colnames(column))) seq_len(ncol(column)) else colnames(column)
    inner <- if (ncol(column) == 1) name else paste(name, inner, sep = ".")
    parts <- if (is.data.frame(column)) as.list(column) else asplit(unclass(column), 2)
    return(do.call(c, unname(Map(flatten, parts, inner))))
  }
  if (length(dim(column)) > 2) column <- apply(column, 1, toString)
  if (is.list(column) && !inherits(column, "POSIXlt")) {
    column <- vapply(column, function(item) if (is.atomic(item)) toString(item) else class(item)[1], "")
  }
  stats::setNames(list(column), name)
}

describe_column <- function(column) {
  if (is.numeric(column) || is.logical(column)) return(list(values = as.double(column)))
  levels <- unique(as_text(levels(column)))
  list(values = as_text(column), levels = levels[!is.na(levels)]) # addNA() makes NA a level, but it is no category
}

describe_frame <- function(frame) {
  columns <- do.call(c, unname(Map(flatten, as.list(frame), names(frame))))
  list(names = as_text(names(columns)), rows = as_text(rownames(frame)),
       has_row_names = as.integer(.row_names_info(frame) > 0),
       columns = stats::setNames(lapply(columns, describe_column), seq_along(columns))) # names may repeat
}
