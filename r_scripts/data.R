# Data that only R can open, as plain vectors. Nothing is attached, and nothing enters the global environment.

load_table <- function(loader, ...) {
  tryCatch(get(loader)(...), lacking_package = function(e) list(lacks = conditionMessage(e)))
}

package_data <- function(package, name) {
  found <- new.env(parent = globalenv()) # a data set may be a script, which calls R's functions
  withCallingHandlers(
    utils::data(list = name, package = package, envir = found),
    # A missing data set is only a warning, and the script's own are not ours to pass on.
    warning = function(w) tryInvokeRestart("muffleWarning")
  )
  if (!length(found)) stop("package ", package, " has no data set named ", name)
  found
}

package_object <- function(package, name) {
  if (package == "multtest" && name == "golub") return(golub_from_multtest())
  found <- package_data(package, name)
  if (name %in% names(found)) return(describe(found[[name]]))
  describe_chosen(as.list(found, sorted = TRUE), is_workspace = TRUE)
}

file_object <- function(path, ...) {
  # Either suffix is used for either format, so the content decides.
  # R warns of any package that the file mentions and this machine lacks. If that matters, need() says so.
  saved <- tryCatch(list(object = suppressWarnings(readRDS(path))), error = function(e) NULL)
  if (!is.null(saved)) return(describe_chosen(saved$object, is_workspace = FALSE, ...))
  found <- new.env(parent = emptyenv())
  tryCatch(suppressWarnings(load(path, envir = found)),
           error = function(e) stop("it was written by neither saveRDS() nor save(), or it is damaged"))
  describe_chosen(as.list(found, sorted = TRUE), is_workspace = TRUE, ...)
}

# multtest keeps the values, their names and the classes as three objects.
golub_from_multtest <- function() {
  found <- package_data("multtest", "golub")
  describe_golub(found$golub, found$golub.gnames, is_aml = found$golub.cl == 1)
}

# plsgenomics has the same values with the samples in rows, and numbers the classes from 1.
golub_from_plsgenomics <- function() {
  found <- package_data("plsgenomics", "leukemia")$leukemia
  describe_golub(t(found$X), found$gene.names, is_aml = found$Y == 2)
}

describe_golub <- function(values, genes, is_aml) {
  rownames(values) <- genes[, 3] # the probes' names
  classes <- data.frame(class = factor(is_aml, c(FALSE, TRUE), c("ALL", "AML")))
  describe_experiment(values, classes, data.frame())
}

# Asking about an S4 object's class would attach its package, so go by the class's name.
class_of <- function(object) attr(object, "class", exact = TRUE)
is_frame <- function(object) !isS4(object) && is.data.frame(object)
is_list <- function(object) typeof(object) == "list" && !is_frame(object) && is.null(attr(object, "dim"))
is_matrix <- function(object) {
  if (isS4(object)) return("Dim" %in% names(attributes(object)))
  is.matrix(object)
}
is_experiment <- function(object) isS4(object) && any(c("assayData", "colData") %in% names(attributes(object)))
is_table <- function(object) {
  is_frame(object) || is_matrix(object) || is_experiment(object) || is_expression_list(object)
}

# edgeR's and limma's classes of list, and the item that holds their measurements. An RGList has two, of equal rank.
MEASUREMENTS <- list(DGEList = "counts", EList = "E", EListRaw = "E", MAList = "M", RGList = c("R", "G"))
is_expression_list <- function(object) is_list(object) && any(class_of(object) %in% names(MEASUREMENTS))

# A list's items, without calling a method of its class. One that has no name to itself goes by its position.
items_of <- function(object) {
  items <- object
  attributes(items) <- NULL
  items <- asS4(items, FALSE, complete = FALSE)
  labels <- attr(object, "names", exact = TRUE)
  if (is.null(labels)) labels <- character(length(items))
  by_position <- is.na(labels) | !nzchar(labels) | labels %in% labels[duplicated(labels)]
  labels[by_position] <- which(by_position)
  stats::setNames(items, labels)
}

part <- function(object, name) object[[match(name, tolower(names(object)))]]
is_xy <- function(object) {
  if (isS4(object) || !is.list(object) || is.data.frame(object)) return(FALSE)
  if (!all(c("x", "y") %in% tolower(names(object)))) return(FALSE)
  (is_matrix(part(object, "x")) || is.data.frame(part(object, "x"))) && !isS4(part(object, "y"))
}
is_list_of_tables <- function(object) is_list(object) && all(vapply(items_of(object), is_table, TRUE))

# Every table in `object`, at any depth, with a path such as "results/counts". A list that is read as a whole is the
# `owner` of the tables in it.
tables_in <- function(object, path = "", owner = NULL) {
  found <- list()
  if (is_table(object) || is_xy(object)) {
    found <- list(list(path = path, object = object, owner = owner))
    owner <- found[[1]][c("path", "object")]
  }
  if (!is_list(object)) return(found)
  items <- items_of(object)
  paths <- names(items)
  if (nzchar(path)) paths <- sprintf("%s/%s", path, paths)
  inner <- lapply(seq_along(items), function(k) tables_in(items[[k]], paths[k], owner))
  c(found, unlist(inner, recursive = FALSE))
}

paths_of <- function(tables) vapply(tables, function(table) table$path, "")

list_paths <- function(tables, most = 20) {
  paths <- Filter(nzchar, paths_of(tables))
  if (length(paths) > most) paths <- c(paths[seq_len(most)], paste("and", length(paths) - most, "more"))
  toString(paths)
}

# The tables at or below `name`. That is a path from the top or, failing that, a part of one, with / or R's own $.
named <- function(tables, name) {
  paths <- sprintf("/%s/", paths_of(tables))
  for (spelling in sprintf("/%s/", c(name, chartr("$", "/", name)))) {
    found <- startsWith(paths, spelling)
    if (!any(found)) found <- grepl(spelling, paths, fixed = TRUE)
    if (any(found)) return(tables[found])
  }
  list()
}

# The tables that pass `test`, or all of them if none does.
prefer <- function(tables, test) {
  if (length(tables) < 2) return(tables)
  passed <- Filter(test, tables)
  if (length(passed)) passed else tables
}

outermost <- function(tables) {
  paths <- paths_of(tables)
  Filter(function(table) !isTRUE(table$owner$path %in% paths), tables)
}

has_column <- function(table, name) is_frame(table$object) && any(tolower(names(table$object)) == tolower(name))

# Whether this is the sample sheet that has been read already, and whose cells are `cells`.
is_the_sheet <- function(table, cells) {
  if (!is_frame(table$object)) return(FALSE)
  digits <- 10 # R may parse the last digits of a number otherwise than Python wrote them
  numbers <- signif(suppressWarnings(as.double(cells)), digits)
  for (j in seq_along(table$object)) {
    for (column in flatten(table$object[[j]], "")) {
      values <- stats::na.omit(describe_column(column)$values)
      known <- if (is.character(values)) trimws(values) %in% c("", cells) else signif(values, digits) %in% numbers
      if (!all(known)) return(FALSE)
    }
  }
  TRUE
}

# Beside its data a workspace holds results, such as fitted models, which have tables in them among other things.
is_data <- function(table, workspace) {
  top <- items_of(workspace)[[sub("/.*", "", table$path)]]
  table$path %in% names(workspace) || is_list_of_tables(top)
}

# The one table that is asked for, with its `path` and those of the `others` that it was preferred to.
describe_chosen <- function(saved, is_workspace, name = NULL, layer = NULL, flag = "--object", is_sheet = FALSE,
                            target = NULL, sheet_cells = NULL) {
  tables <- tables_in(saved)
  if (!length(tables)) {
    if (is_workspace && length(saved) == 1) saved <- saved[[1]]
    if (is_list(saved) && !length(items_of(saved))) stop("it is empty")
    if (is_list(saved)) stop("it holds no data frame or matrix, only: ", toString(names(items_of(saved)), width = 200))
    return(describe(saved))
  }
  if (!is.null(name) && is_list(saved)) {
    found <- named(tables, name)
    if (!length(found)) stop("it holds no table named ", name, "; ", flag, " takes one of: ", list_paths(tables))
    tables <- found
  }
  if (is_sheet) tables <- prefer(tables, function(table) is_frame(table$object))
  tables <- outermost(tables)
  if (length(tables) > 1 && !is.null(layer) && length(named(tables, layer))) {
    tables <- named(tables, layer)
    layer <- NULL
  }
  offered <- tables
  if (is_sheet && !is.null(target)) tables <- prefer(tables, function(table) has_column(table, target))
  if (length(sheet_cells)) tables <- prefer(tables, function(table) !is_the_sheet(table, sheet_cells))
  if (is_workspace) tables <- prefer(tables, function(table) is_data(table, saved))
  if (length(tables) > 1) stop("it holds several tables (", list_paths(offered), "); name one with ", flag)
  chosen <- tables[[1]]
  others <- Filter(function(table) table$path != chosen$path, offered)
  c(describe_table(chosen, layer), list(path = as_text(chosen$path), others = as_text(paths_of(others))))
}

# A DGEList's counts keep their samples' descriptions, also where they are asked for by name.
describe_table <- function(table, layer) {
  owner <- table$owner$object
  item <- sub(".*/", "", table$path)
  if (is_expression_list(owner) && item %in% names(layers_of(owner))) return(describe(owner, item))
  describe(table$object, layer)
}

describe <- function(object, layer = NULL) {
  if (is_xy(object)) return(describe_xy(object))
  if (is_expression_list(object)) return(describe_expression_list(object, layer))
  if (!is_table(object)) {
    stop("it holds a ", c(class_of(object), typeof(object))[1],
         ", not a data frame, matrix, list of them, ExpressionSet or SummarizedExperiment")
  }
  if (!isS4(object)) {
    if (is.matrix(object) && is.numeric(object)) return(list(matrix = describe_matrix(object)))
    return(list(frame = describe_frame(as.data.frame(object, optional = TRUE))))
  }
  if (is_matrix(object)) {
    need("Matrix")
    return(list(matrix = describe_matrix(Matrix::as.matrix(object)))) # a plain table's cells are dense
  }
  if ("assayData" %in% names(attributes(object))) return(describe_expression_set(object, layer))
  need("SummarizedExperiment")
  # A subclass, such as SingleCellExperiment, is understood only with its own package.
  need(attr(class_of(object), "package"))
  assays <- as.list(SummarizedExperiment::assays(object))
  if (is.null(names(assays))) names(assays) <- seq_along(assays)
  describe_experiment(assays[[pick_layer(names(assays), layer)]], plain_frame(SummarizedExperiment::colData(object)),
                      plain_frame(SummarizedExperiment::rowData(object)))
}

# Read from its slots, so that Biobase, which conda-forge lacks, need not be installed.
describe_expression_set <- function(object, layer) {
  assays <- as.list(attr(object, "assayData"), sorted = TRUE) # an environment or a list
  values <- assays[[pick_layer(names(assays), c(layer, "exprs")[1])]]
  frame_in <- function(slot) as.data.frame(attr(attr(object, slot), "data"))
  describe_experiment(values, frame_in("phenoData"), frame_in("featureData"))
}

measurements_of <- function(object) MEASUREMENTS[[intersect(class_of(object), names(MEASUREMENTS))[1]]]

# The matrices that are shaped as the measurements are, which a design matrix is not.
layers_of <- function(object) {
  items <- items_of(object)
  shape <- dim(items[[measurements_of(object)[1]]])
  Filter(function(item) is_matrix(item) && identical(dim(item), shape), items)
}

describe_expression_list <- function(object, layer) {
  items <- items_of(object)
  layers <- layers_of(object)
  if (!length(layers)) stop("its ", class_of(object)[1], " has no matrix named ", measurements_of(object)[1])
  if (is.null(layer)) layer <- measurements_of(object)
  values <- layers[[pick_layer(names(layers), layer)]]
  samples <- annotations_in(items, c("samples", "targets"), ncol(values), "samples")
  genes <- annotations_in(items, "genes", nrow(values), "features")
  if (is.null(colnames(values))) colnames(values) <- rownames(samples)
  # limma's readers leave the rows without names, and edgeR numbers them.
  if (is.null(rownames(values)) || identical(rownames(values), as.character(seq_len(nrow(values))))) {
    ids <- Find(function(column) !is.numeric(column) && !anyNA(column) && !anyDuplicated(column), genes)
    rownames(values) <- as_text(ids)
  }
  describe_experiment(values, samples, genes)
}

# The first of these `labels` that a list has, as a data frame with a row for each of `count` samples or features.
annotations_in <- function(items, labels, count, noun) {
  label <- intersect(labels, names(Filter(length, items)))[1]
  if (is.na(label)) return(as_frame(list(), count))
  frame <- as.data.frame(items[[label]])
  if (nrow(frame) != count) stop("it has ", count, " ", noun, ", but ", nrow(frame), " rows in `", label, "`")
  frame
}

as_frame <- function(columns, n) structure(columns, class = "data.frame", row.names = .set_row_names(n))

# Bioconductor's own conversion fails on a Surv column, so it gets only the columns of its own classes.
plain_frame <- function(frame) {
  columns <- as.list(frame)
  for (j in which(vapply(columns, isS4, TRUE))) {
    columns[[j]] <- BiocGenerics::as.data.frame(frame[, j, drop = FALSE], optional = TRUE)
  }
  as_frame(columns, nrow(frame))
}

describe_xy <- function(object) {
  x <- part(object, "x")
  y <- part(object, "y")
  if (isS4(x)) need("Matrix")
  n <- NROW(unclass_surv(y))
  if (nrow(x) != n && ncol(x) == n) x <- if (isS4(x)) Matrix::t(x) else t(x) # as pamr and samr have it
  if (nrow(x) != n) stop("its x is ", nrow(x), " by ", ncol(x), ", but its y has ", n, " values")
  ids <- if (is.null(dim(y))) names(y) else if (is.matrix(y) || .row_names_info(y) > 0) rownames(y)
  if (length(ids) && setequal(ids, rownames(x)) && !identical(ids, rownames(x))) {
    stop("its x and y name the same samples in different orders; put them in one order")
  }
  if (length(dim(y)) == 2 && ncol(y) == 2 && identical(tolower(colnames(y)), c("time", "event"))) {
    colnames(y) <- c("time", "status")
  }
  others <- object[!tolower(names(object)) %in% c("x", "y", "")]
  others <- Filter(function(item) (is.atomic(item) || is.data.frame(item)) && NROW(unclass_surv(item)) == n, others)
  list(x = if (is.data.frame(x)) describe_frame(x) else describe_matrix(x),
       features = if (is.null(colnames(x))) paste0("V", seq_len(ncol(x))) else as_text(colnames(x)),
       about = describe_frame(as_frame(c(list(y = y), others), n)))
}

# A Surv is a matrix of time and status. Other kinds of censoring must not pass for right-censoring.
unclass_surv <- function(column) {
  if (!inherits(column, "Surv")) return(column)
  column <- unclass(column)
  if (identical(attr(column, "type"), "left")) colnames(column)[1] <- "left_censored_time"
  column
}

# bit64's integers, which fread makes of large counts, are stored in the bits of doubles. That package may be absent.
from_integer64 <- function(values) {
  if (!inherits(values, "integer64")) return(values)
  values <- unclass(values)
  bytes <- writeBin(as.vector(values), raw(), endian = "little")
  digits <- matrix(readBin(bytes, "integer", 4 * length(values), size = 2, signed = FALSE, endian = "little"), 4)
  high <- digits[4, ] - 65536 * (digits[4, ] >= 32768)
  values[] <- ((high * 65536 + digits[3, ]) * 65536 + digits[2, ]) * 65536 + digits[1, ]
  replace(values, values == -2^63, NA)
}

need <- function(package) {
  if (!requireNamespace(package, quietly = TRUE)) stop(errorCondition(package, class = "lacking_package"))
}

pick_layer <- function(known, layer) {
  if (is.null(layer) && length(known) == 1) return(known)
  if (!isTRUE(layer %in% known)) stop("its assays are ", toString(known), "; name one with --layer")
  layer
}

describe_experiment <- function(values, samples, features) {
  list(assay = describe_matrix(values), frame = describe_frame(samples), features = describe_frame(features))
}

as_text <- function(values) if (is.null(values)) NULL else enc2utf8(as.character(values))

describe_matrix <- function(values) {
  if (!isS4(values)) values <- from_integer64(values)
  if (isS4(values) && methods::is(values, "sparseMatrix")) {
    values <- methods::as(methods::as(values, "CsparseMatrix"), "generalMatrix")
    entries <- list(values = as.double(values@x), i = values@i, p = values@p)
  } else {
    entries <- list(values = as.double(if (isS4(values)) BiocGenerics::as.vector(values) else as.matrix(values)))
  }
  c(entries, list(dim = dim(values), rows = as_text(rownames(values)), columns = as_text(colnames(values))))
}

# Plain vectors, by name. A column that is itself a table becomes several, as write.csv would write it.
flatten <- function(column, name) {
  column <- from_integer64(unclass_surv(column))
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

# Formatting is slow and a long table repeats its dates, so each is formatted once.
iso_dates <- function(dates) {
  if (inherits(dates, "POSIXlt")) dates <- as.POSIXct(dates)
  numbers <- as.double(dates)
  first <- !duplicated(numbers)
  as_text(dates[first])[match(numbers, numbers[first])]
}

describe_column <- function(column) {
  if (is.numeric(column) || is.logical(column)) return(list(values = as.double(column)))
  if (inherits(column, c("Date", "POSIXt"))) return(list(values = iso_dates(column)))
  levels <- unique(as_text(levels(column)))
  list(values = as_text(column), levels = levels[!is.na(levels)]) # addNA() makes NA a level, but it is no category
}

describe_frame <- function(frame) {
  columns <- do.call(c, unname(Map(flatten, as.list(frame), names(frame))))
  rows <- if (.row_names_info(frame) > 0) rownames(frame)
  list(names = as_text(names(columns)), rows = as_text(rows), height = nrow(frame),
       columns = stats::setNames(lapply(columns, describe_column), seq_along(columns))) # names may repeat
}
