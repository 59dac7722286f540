"""Several samples of one patient are never silently several patients."""

from collections import Counter
from typing import Any

import pandas as pd

from ..._base import shell
from ..._validation.wording import some
from ..assay import Assay
from ..barcodes import Sample, parse_barcode
from ..lookup import name_key
from ..names import names_patients
from ..notes import Kind
from ..read_options import ReadOptions
from .labels import ABSENT, label_key


def noting_repeated_patients(assay: Assay, y: pd.Series, options: ReadOptions) -> Assay:
    """A tumour and its normal tissue are an ordinary pair of classes. With one outcome, it would count twice."""
    name, repeated = _repeated(assay, y.name, [None] * len(y) if options.time else y.tolist())
    who = f"{len(repeated)} patients have more than one sample ({some(repeated, 3)} in {name!r})"
    barcodes = [parse_barcode(sample) for sample in assay.samples or []]
    normal = sum(barcode.is_normal for barcode in barcodes if barcode)
    is_mixed = 0 < normal < len(barcodes) - barcodes.count(None)
    mixed = f"{normal} samples are normal tissue, by their barcodes."
    if options.time:
        findings = [f"{who}, so their survival counts more than once."] * bool(repeated) + [mixed] * is_mixed
        return assay.noting(" ".join([*findings, _remedy(assay, barcodes)]), kind=Kind.CAUTION) if findings else assay
    if not repeated or options.groups or options.strata or name_key(name) in map(name_key, options.keep):
        return assay
    said = f"{who}. To hold each patient's samples out together, give --groups {shell.quote(name)}."
    tissues = {(x.patient, label, x.is_normal) for x, label in zip(barcodes, y.tolist(), strict=False) if x}
    if len(tissues) > len({tissue[:2] for tissue in tissues}):  # normal tissue has its tumour's outcome
        return assay.noting(f"{said} {mixed} {_remedy(assay, barcodes)}", kind=Kind.CAUTION)
    return assay.noting(said, kind=Kind.CAUTION)


def _remedy(assay: Assay, barcodes: list[Sample | None]) -> str:
    kinds, known = assay.annotation("sample_type"), [barcode for barcode in barcodes if barcode]
    if kinds is None or not known:
        return "Keep one sample of each patient, with --where or by removing the others from the sheet."
    tumours = Counter(kind for kind, x in zip(kinds.texts, barcodes, strict=True) if x and not x.is_normal)
    conditions = [f"sample_type={kind}" for kind, _ in tumours.most_common(len(set(kinds.texts)) > 1)]
    conditions += ["aliquot=1"] * (len(set(known)) < len(known) or not conditions)
    return f"Keep one tumour of each patient with {' '.join(f'--where {shell.quote(text)}' for text in conditions)}."


def _repeated(assay: Assay, target: str, outcomes: list[Any]) -> tuple[str, list[str]]:
    """The first column of patients in which some repeat with one outcome, and those."""
    for table in assay.about:
        for j, name in enumerate(table.names):
            if names_patients(name) and name_key(name) != name_key(target):
                pairs = zip(table.make(j).texts, outcomes, strict=True)
                counts = Counter(pair for pair in pairs if label_key(pair[0]) not in ABSENT)
                repeated = dict.fromkeys(patient for (patient, _), count in counts.items() if count > 1)
                if repeated and len({patient for patient, _ in counts}) > 2:  # two values are yes and no
                    return name, list(repeated)
    return "", []
