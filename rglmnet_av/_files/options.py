"""The reader's settings, declared once. The command line takes them from here, and a test holds `read_data` to them."""

from dataclasses import dataclass
from typing import Any

from .._model.options import Group, choice, setting


def _text(flag: str, metavar: str, meaning: str, **parse: Any) -> Any:
    return setting(None, meaning, flags=flag, metavar=metavar, **parse)


def _names(flag: str, meaning: str, metavar: str = "NAME") -> Any:
    return setting((), meaning, flags=flag, metavar=metavar, action="extend", nargs="+")


@dataclass(frozen=True, kw_only=True)
class SampleOptions(Group):
    """Which samples and columns the user means."""

    classes: Any = setting(
        None,
        "keep two classes of several, the positive one last; one of them may be rest, for all others",
        flags="--classes",
        nargs=2,
        metavar=("NEGATIVE", "POSITIVE"),
    )
    where: Any = _text(
        "--where", "COLUMN=VALUE", "keep the samples with this value; != keeps the rest", action="append"
    )
    keep: Any = _names("--keep", "columns to use, though they would be set aside or are in the sheet; or patterns")
    drop: Any = _names("--drop", "features or columns to leave out; or patterns, such as 'diagnostics_*'")
    missing: Any = _names("--missing", "further codes for a missing value, such as 999, Undetermined or '<*'", "VALUE")
    replicates: str | None = choice(None, ("mean",), "average the measurements that share a sample ID", "--replicates")
    categorical: Any = _names("--categorical", "covariates whose numbers stand for categories, such as batches")
    time: Any = _text("--time", "COLUMN", "survival times; if repeated, the first with a value counts", action="append")
    event: Any = _text("--event", "VALUE", "the target's value for an event, such as Dead; any other is censored")
    weights: str | None = _text("--weights", "COLUMN", "the column of sample weights, or balanced")
    offset: str | None = _text("--offset", "COLUMN", "the column that is added to the linear predictor")
    groups: str | None = _text("--groups", "COLUMN", "says which samples stay together, such as a patient's")
    strata: str | None = _text("--strata", "COLUMN", "names the matched sets, or for survival the centres")
    drop_incomplete: bool = setting(
        False,
        "leave out samples that lack a label or a covariate, and then features with gaps",
        flags="--drop-incomplete",
        action="store_true",
    )
    max_missing: float | None = _text(
        "--max-missing", "SHARE", "leave out features that over this share of the samples lack, such as 0.2", type=float
    )


@dataclass(frozen=True, kw_only=True)
class Layout(Group):
    """What is otherwise detected."""

    id_column: str | None = _text(
        "--id-column", "COLUMN", "the sample IDs, in the sheet or table; or SHEET=TABLE, or A+B"
    )
    feature_column: str | None = _text("--feature-column", "NAME", "the column that names the features")
    samples_in: str | None = choice(None, ("rows", "columns"), "where the table has its samples", "--samples-in")
    row_names: str | None = choice(
        None, ("yes", "no"), "whether each row starts with a name that the header lacks", "--row-names"
    )
    sep: str | None = _text("--sep", "SEP", "the field separator: one character, or tab")
    decimal: str | None = _text("--decimal", "MARK", "the decimal mark: . or ,", choices=(".", ","))
    encoding: str | None = _text("--encoding", "ENCODING", "such as cp1251")
    header_row: int | None = _text("--header-row", "N", "the row that holds the column names, from 1", type=int)
    sheet: str | None = _text("--sheet", "SHEET", "the worksheet of a workbook")
    labels_sheet: str | None = _text("--labels-sheet", "SHEET", "the worksheet of a sample sheet's workbook")
    object: str | None = _text("--object", "NAME", "the object in an .RData file or in a saved list")
    labels_object: str | None = _text("--labels-object", "NAME", "the same, for a sample sheet in an R file")
    layer: str | None = _text("--layer", "NAME", "the layer, assay, kind of value or column of values to read")
    files: str | None = _text("--files", "PATTERN", "which of a folder's files to read, such as '*.isoforms.results'")
    id_sheet: Any = _text("--id-sheet", "SHEET", "says whose each sample or file is, as the GDC's sample sheet does")
