"""Lays a study out as rows of cells: its table, wide or long, and its sample sheet."""

import itertools
from dataclasses import dataclass

import numpy as np

from . import fields
from .fields import Field
from .traits import COLUMNS, ROWS

DIGITS = {"counts": 0, "decimals": 2, "intensities": 1}


@dataclass
class Margins:
    """All that the table says beside its values."""

    ids: Field
    id_fields: list  # the IDs and any second ID, in the file's order
    about_samples: list
    names: Field
    classes: list
    about_features: list


def draw_margins(traits, study, rng):
    ids, second = fields.draw_ids("table", traits, study, rng)
    return Margins(
        ids=ids,
        id_fields=fields.in_order(ids, second, traits),
        about_samples=fields.draw_sample_annotations(traits, study, rng),
        names=fields.draw_names(study, rng),
        classes=fields.draw_class(traits, study, rng),
        about_features=fields.draw_feature_annotations(traits, study, rng),
    )


def table_rows(traits, study, margins, rng):
    if traits.shape == COLUMNS:
        return _samples_in_columns(traits, study, margins, rng)
    if traits.shape == ROWS:
        return _samples_in_rows(traits, study, margins)
    return _long(traits, study, margins, rng)


def sheet_rows(traits, study, ids, second, rng):
    count = len(ids.cells)
    spare_labels = rng.choices(study.labels, k=count - len(study.labels))
    described = [Field(study.target, study.labels + spare_labels)]
    if traits.sheet_extra_columns:
        described.append(Field("age", [str(rng.randint(30, 85)) for _ in range(count)]))
        described.append(Field("site", rng.choices(["north", "south"], k=count)))
        rng.shuffle(described)
    order = list(range(count))
    if traits.sheet_shuffled:
        rng.shuffle(order)
    columns = fields.in_order(ids, second, traits) + described
    lines = [[column.title, *column.take(order).cells] for column in columns]
    if traits.sheet == COLUMNS:
        return lines
    return _turned(lines)


def _turned(lines):
    return [list(cells) for cells in zip(*lines, strict=True)]


def _cells(values, traits):
    cells = []
    for value in values:
        if np.isnan(value):
            cells.append(traits.missing_code)
        else:
            cells.append(fields.decimal(value, DIGITS[traits.values], traits))
    return cells


def _runs(traits, study):
    """The replicate and the sample of each measurement, in the file's order."""
    replicates = range(len(study.kinds[study.kind]))
    samples = range(len(study.ids))
    if traits.replicates == "in blocks":
        return list(itertools.product(replicates, samples))
    return [(replicate, sample) for sample in samples for replicate in replicates]


def _samples_in_columns(traits, study, margins, rng):
    runs = _runs(traits, study)
    if traits.kinds_order == "interleaved":
        columns = [(kind, run) for run in runs for kind in study.kinds]
    else:
        columns = list(itertools.product(study.kinds, runs))
    kinds = [kind for kind, _ in columns]
    samples = [sample for _, (_, sample) in columns]
    values = _turned([_cells(study.kinds[kind][run], traits) for kind, run in columns])

    second_ids = [field for field in margins.id_fields if field is not margins.ids]
    annotations = [field.take(samples) for field in second_ids + margins.about_samples]
    above, header, under = _sample_header(traits, margins.ids.take(samples), kinds, rng)
    if traits.annotation_rows == "above":
        above = annotations + above
    else:
        under = under + annotations

    leading = [*margins.classes, margins.names]
    return _wide(traits, values, (above, header, under), leading, margins.names, margins.about_features)


def _sample_header(traits, ids, kinds, rng):
    """The rows above the header, the header's cells and the rows under it, which give each column's ID and kind."""
    joint = rng.choice([" ", "_", ".", ": "])
    pairs = list(zip(kinds, ids.cells, strict=True))
    if traits.kinds == "prefix":
        return [], [kind + joint + sample for kind, sample in pairs], []
    if traits.kinds == "ending":
        return [], [sample + joint + kind for kind, sample in pairs], []
    if traits.kinds_merged:
        first_of_block = [""] * len(kinds)
        for kind in dict.fromkeys(kinds):
            first_of_block[kinds.index(kind)] = kind
        return [Field("", first_of_block)], ids.cells, []
    if traits.kinds == "row above":
        return [Field("", kinds)], ids.cells, []
    if traits.split_header:
        return [ids], kinds, []
    if traits.kinds == "row below":
        return [], ids.cells, [Field("", kinds)]
    return [], ids.cells, []


def _samples_in_rows(traits, study, margins):
    runs = _runs(traits, study)
    samples = [sample for _, sample in runs]
    values = [_cells(study.kinds[study.kind][run], traits) for run in runs]

    annotations = margins.classes + margins.about_features
    if traits.split_header:
        block = [*margins.classes, margins.names, *margins.about_features]
        top = (block, [""] * len(study.names), [])
    elif traits.annotation_rows == "above":
        top = (annotations, study.names, [])
    else:
        top = ([], study.names, annotations)

    leading = [field.take(samples) for field in margins.id_fields]
    described = [field.take(samples) for field in margins.about_samples]
    return _wide(traits, values, top, leading, margins.ids, described)


def _wide(traits, values, top, leading, key, annotations):
    """The values in their frame. `key` is the leading column that names the rows."""
    above, header, under = top
    before = list(leading)
    after = []
    if traits.annotation_columns == "after":
        after += annotations
    else:
        before += annotations
    if traits.row_titles == "own column":
        before.append(Field("", [""] * len(values)))
    titles = [field.title for field in before]

    def annotation_row(field, title_position):
        corner = [""] * len(before)
        corner[title_position] = field.title
        return corner + field.cells + [""] * len(after)

    position_above = 0
    if traits.row_titles in ("beside the values", "own column"):
        position_above = len(before) - 1

    rows = [annotation_row(field, position_above) for field in above]
    rows.append(titles + header + [field.title for field in after])
    rows += [annotation_row(field, titles.index(key.title)) for field in under]
    for position, cells in enumerate(values):
        left = [field.cells[position] for field in before]
        right = [field.cells[position] for field in after]
        rows.append(left + cells + right)
    return rows


def _long(traits, study, margins, rng):
    runs = _runs(traits, study)
    features = range(len(study.names))
    if rng.random() < 0.5:
        records = list(itertools.product(runs, features))
    else:
        records = [(run, feature) for feature in features for run in runs]
    record_samples = [sample for (_, sample), _ in records]
    record_features = [feature for _, feature in records]

    sample_fields = margins.id_fields + margins.about_samples
    feature_fields = [*margins.classes, margins.names, *margins.about_features]
    columns = [field.take(record_samples) for field in sample_fields]
    columns += [field.take(record_features) for field in feature_fields]
    for kind, values in study.kinds.items():
        measured = [values[run][feature] for run, feature in records]
        columns.append(Field(kind, _cells(measured, traits)))
    return _turned([[column.title, *column.cells] for column in columns])
