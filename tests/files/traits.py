"""Draws the layout and the blemishes of a case. Only mixes that a careful person could read, or see to be ambiguous."""

from dataclasses import dataclass

COLUMNS = "samples in columns"
ROWS = "samples in rows"
LONG = "long"
ANNOTATIONS = ["text", "numeric", "text and numeric"]


@dataclass
class Traits:
    """None and False mean that the case lacks the trait, or that it does not apply."""

    shape: str = COLUMNS
    values: str = "decimals"
    ids: str = "padded"
    separator: str = "comma"
    decimal_comma: bool = False
    title: bool = False
    footnote: bool = False

    sheet: str | None = None  # without one, the outcome is in the table
    sheet_shuffled: bool = False
    sheet_extra_rows: bool = False
    sheet_extra_columns: bool = False

    about_features: str | None = None
    about_samples: str | None = None
    class_first: bool = False  # a much-repeated class comes before the features' names
    annotation_columns: str | None = None
    annotation_rows: str | None = None
    row_titles: str | None = None  # where the rows above the header have their own names
    split_header: bool = False  # the value columns are named in a row above the other columns' names

    kinds: str | None = None
    kinds_order: str | None = None
    kinds_merged: bool = False  # a kind is named over the first column of its block only

    decorated: str | None = None
    second_id: str | None = None
    second_id_in: str | None = None
    second_id_first: bool = False
    typo: str | None = None
    missing_code: str | None = None
    gaps: str | None = None
    replicates: str | None = None
    names: str | None = None

    def tags(self):
        """Such as "kinds: prefix" and "title", for the traits that the case has."""
        tags = []
        for name, value in vars(self).items():
            if value is True:
                tags.append(name)
            elif value:
                tags.append(f"{name}: {value}")
        if not self.sheet:
            tags.append("sheet: none")
        return tags


def draw_traits(rng):
    traits = Traits()
    _draw_file(traits, rng)
    _draw_sheet(traits, rng)
    _draw_blemishes(traits, rng)
    _draw_kinds(traits, rng)
    _draw_annotations(traits, rng)
    if traits.shape != LONG:
        _place_annotations(traits, rng)
    return traits


def _sometimes(rng, share, choices):
    if rng.random() < share:
        return rng.choice(choices)
    return None


def _draw_file(traits, rng):
    traits.shape = rng.choices([COLUMNS, ROWS, LONG], weights=[55, 33, 12])[0]
    traits.values = rng.choice(["counts", "decimals", "intensities"])
    traits.ids = rng.choice(["padded", "numbers", "nested", "hyphens", "words"])
    traits.separator = rng.choice(["comma", "tab", "semicolon"])
    if traits.separator == "semicolon":
        traits.decimal_comma = rng.random() < 0.5
    traits.title = rng.random() < 0.2
    traits.footnote = rng.random() < 0.15


def _draw_sheet(traits, rng):
    traits.sheet = rng.choices([ROWS, COLUMNS, None], weights=[60, 12, 28])[0]
    if traits.sheet:
        traits.sheet_shuffled = rng.random() < 0.6
        traits.sheet_extra_rows = rng.random() < 0.2
        traits.sheet_extra_columns = rng.random() < 0.4


def _draw_blemishes(traits, rng):
    files = ["table"]
    if traits.sheet:
        files.append("sheet")
        traits.typo = _sometimes(rng, 0.2, files)
    traits.decorated = _sometimes(rng, 0.2, files)

    traits.second_id = _sometimes(rng, 0.25, ["partner", "patient", "run number"])
    if traits.second_id:
        traits.second_id_in = rng.choice(files)
        traits.second_id_first = rng.random() < 0.3

    codes = ["< LOD", "n.d.", "-999"]
    if traits.values == "decimals":  # 999 could be a true count or intensity
        codes.append("999")
    traits.missing_code = _sometimes(rng, 0.2, codes)
    if traits.missing_code:
        traits.gaps = rng.choice(["scattered", "scattered", "most of one feature"])

    traits.replicates = _sometimes(rng, 0.1, ["adjacent", "in blocks"])
    if traits.shape != LONG:  # there, features that share a name could not be told from replicates
        traits.names = _sometimes(rng, 0.12, ["blank", "repeated"])


def _draw_kinds(traits, rng):
    if traits.shape == LONG:
        traits.kinds = _sometimes(rng, 0.3, ["value columns"])
    if traits.shape != COLUMNS:
        return
    traits.kinds = _sometimes(rng, 0.3, ["prefix", "ending", "row above", "row below"])
    if traits.kinds:
        traits.kinds_order = rng.choice(["interleaved", "in blocks"])
    if traits.kinds == "row above" and traits.kinds_order == "in blocks":
        traits.kinds_merged = rng.random() < 0.4
    if traits.kinds == "row below":
        traits.split_header = rng.random() < 0.5


def _draw_annotations(traits, rng):
    traits.about_features = _sometimes(rng, 0.35, ANNOTATIONS)
    traits.about_samples = _sometimes(rng, 0.3, ANNOTATIONS)
    traits.class_first = rng.random() < 0.12


def _place_annotations(traits, rng):
    features_described = bool(traits.about_features or traits.class_first)
    samples_described = bool(traits.about_samples or not traits.sheet or traits.second_id_in == "table")
    if traits.shape == COLUMNS:
        has_rows = samples_described
        has_columns = bool(traits.about_features)
    else:
        has_rows = features_described
        has_columns = bool(traits.about_samples or not traits.sheet)

    if has_columns:
        traits.annotation_columns = rng.choice(["before", "before", "after"])
    if has_rows:
        traits.annotation_rows = rng.choice(["above", "under"])
    if traits.annotation_rows == "above":
        traits.row_titles = rng.choice(["first column", "beside the values", "own column"])
    if traits.annotation_rows == "above" and traits.shape == ROWS:
        traits.split_header = rng.random() < 0.3

    # Numbers about the samples differ from a feature only by a blank corner, or by a row of text that follows them.
    if traits.about_samples and not features_described:
        if traits.shape == ROWS:
            traits.about_samples = "text"
        elif traits.annotation_rows == "under" and traits.about_samples == "numeric":
            traits.about_samples = "text and numeric"
