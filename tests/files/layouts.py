"""Makes a case from a seed: a known study, written with a random mix of layouts and blemishes."""

import csv
import random
from dataclasses import dataclass
from pathlib import Path

from . import fields, tables
from .studies import Study, draw_study
from .traits import COLUMNS, LONG, ROWS, Traits, draw_traits

SEPARATORS = {"comma": ",", "tab": "\t", "semicolon": ";"}
TITLES = [
    [["Exported by Quantiscope 3.1"]],
    [["Table S2. Measurements, by sample"], []],
    [["# program: tallyho"], ["# date: 2021-03-15"]],
    [["Project", "Orchard"], ["Operator", "lab 7"], []],
]
FOOTNOTES = [
    [["End of export"]],
    [[], ["* Values are as measured, without correction."]],
    [["# written in 12 s"]],
]


@dataclass
class Case:
    traits: Traits
    study: Study
    arguments: dict  # of the plain call to read_data
    flags: dict  # the further arguments that declare the truth
    annotations: list  # the titles of all that describes the samples or the features
    has_accessions: bool


def make_case(seed, folder):
    """Writes the seed's files to the folder."""
    rng = random.Random(seed)
    traits = draw_traits(rng)
    study = draw_study(traits, rng)
    margins = tables.draw_margins(traits, study, rng)

    table = _with_title_and_footnote(tables.table_rows(traits, study, margins, rng), traits, rng)
    path = _write(table, Path(folder, "table.txt"), traits)
    arguments = {"path": path, "target": study.target, "allow_missing": True, "progress": False}

    id_column = None
    if traits.sheet:
        ids, second = fields.draw_ids("sheet", traits, study, rng)
        sheet = tables.sheet_rows(traits, study, ids, second, rng)
        arguments["labels"] = _write(sheet, Path(folder, "sheet.txt"), traits)
        id_column = ids.title
    elif traits.shape != COLUMNS:
        id_column = margins.ids.title

    described = margins.id_fields + margins.about_samples + margins.classes + margins.about_features
    annotations = [field.title for field in described if field.title != study.target]
    has_accessions = fields.ACCESSION in annotations
    name_column = margins.names.title
    if traits.names and has_accessions:
        name_column = fields.ACCESSION
    flags = _flags(traits, study, id_column, name_column)
    return Case(traits, study, arguments, flags, annotations, has_accessions)


def _flags(traits, study, id_column, name_column):
    flags = {}
    if traits.shape == COLUMNS:
        flags["samples_in"] = "columns"
    if traits.shape == ROWS:
        flags["samples_in"] = "rows"
    if id_column:
        flags["id_column"] = id_column
    # With the samples in rows, the header's names have no title by which to declare them.
    if traits.shape != ROWS or traits.split_header or name_column == fields.ACCESSION:
        flags["feature_column"] = name_column
    if traits.kinds or traits.shape == LONG:
        flags["layer"] = study.kind
    if traits.missing_code:
        flags["missing"] = traits.missing_code
    if traits.replicates:
        flags["replicates"] = "mean"
    return flags


def _with_title_and_footnote(rows, traits, rng):
    lines = list(rows)
    if traits.title:
        lines = rng.choice(TITLES) + lines
    if traits.footnote:
        lines = lines + rng.choice(FOOTNOTES)
    if rng.random() < 0.5:  # a spreadsheet pads short lines
        width = len(rows[0])
        return [line + [""] * (width - len(line)) for line in lines]
    return lines


def _write(rows, path, traits):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=SEPARATORS[traits.separator], lineterminator="\n").writerows(rows)
    return str(path)
