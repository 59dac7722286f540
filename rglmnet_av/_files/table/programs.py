"""The habits of programs that write plain tables. They settle choices that the structure leaves open.

Every name here is a pattern for a whole name, in any case. A point stands for a space too, since R writes it so.
"""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Flag:
    """Marks the rows that have this `value` in this `column`."""

    column: str
    value: str
    reason: str  # the names of the rows follow it
    named_by: str = ""  # the column of those names. By default the first
    unless: str = ""  # a column that knows better, if the table has it
    is_kept: bool = False  # whether they stay, with a warning


@dataclass(frozen=True)
class Unknown:
    """A column's code for a missing value, perhaps only `beside` just these other values."""

    column: str
    code: float
    beside: frozenset[float] | None = None


@dataclass(frozen=True)
class Program:
    name: str = ""
    signature: tuple[str, ...] = ()  # the table has each of these
    samples_in: Literal["rows", "columns", "long"] | None = None
    samples: tuple[str, ...] = ()  # the column of IDs, the first choice first. A + joins two
    features: tuple[str, ...] = ()  # the column or row of names, likewise
    symbols: str = ""
    kinds: tuple[str, ...] = ()  # of value, likewise
    aside: str = ""  # the columns that are no measurements
    missing: tuple[str, ...] = ()  # its codes among the measurements
    unknown: tuple[Unknown, ...] = ()
    flags: tuple[Flag, ...] = ()
    repeats_values: bool = False  # whether a protein's value stands in the row of each of its peptides
    note: str = ""
    caution: str = ""


_NO_FINDS = "Set aside as contaminants, decoys or identified only by site"
_ZERO_STAYS = "Its 0 for no signal stays 0, unless --missing 0 is given."
# Older files have no SampleType. A study's own "Control_1" is a sample, so only the kit's spellings count.
_OLINK_CONTROL = r"(control[ _]sample|(sample|plate|neg(ative)?)[ _](control|ctrl)|ipc\b).*"
_OLINK_CONTROLS = "Set aside as Olink's control samples"
_DIANN_ABOUT = (
    r"Protein\.(Group|Ids|Names)|Genes|First\.Protein\.Description|N\.(\w+\.)?Sequences|Proteotypic"
    r"|(Stripped|Modified)\.Sequence|Precursor\.(Charge|Id)"
)
_DIANN_KINDS = (r"PG\.MaxLFQ", r"PG\.Normalised", r"PG\.Quantity")
_SPECTRONAUT_FEATURES = (
    *(r"PG\.ProteinGroups", r"PG\.ProteinAccessions", r"PG\.UniProtIds", r"PG\.Genes"),
    *(r"PEP\.GroupingKey", r"PEP\.StrippedSequence", r"EG\.PrecursorId", r"EG\.ModifiedSequence"),
)
_SPECTRONAUT_KINDS = (r"PG\.Quantity", r".*(Quantity|MaxLFQ|IBAQ).*")
_SPECTRONAUT_RUNS = (r"R\.FileName", r"R\.Raw.File.Name", r"R\.Label")

# The first whose signature fits is the table's.
PROGRAMS = (
    Program(
        "featureCounts",
        ("Geneid", "Chr", "Start", "End", "Strand", "Length"),
        "columns",
        features=("Geneid",),
    ),
    Program(
        "DIA-NN",
        (r"Protein\.Group", r"Run|File\.Name", "|".join(_DIANN_KINDS), r"Precursor\.Id"),
        "long",
        samples=("Run", r"File\.Name"),
        features=(r"Protein\.Group",),
        kinds=_DIANN_KINDS,
        missing=("0",),
        repeats_values=True,
        caution="No protein of this report was filtered by its q-value. Prefer DIA-NN's pg_matrix.tsv, which is.",
    ),
    Program(
        "DIA-NN",
        (r"Protein\.Group", r"Run|File\.Name", "|".join(_DIANN_KINDS)),
        "long",
        samples=("Run", r"File\.Name"),
        features=(r"Protein\.Group",),
        kinds=_DIANN_KINDS,
        missing=("0",),
        repeats_values=True,
    ),
    Program(
        "DIA-NN",
        (r"Protein\.Group|Genes", r".*\.(raw|d|mzml|mzxml|wiff2?|dia)[/\\]?"),
        "columns",
        features=(r"Precursor\.Id", r"Protein\.Group", "Genes"),
        aside=_DIANN_ABOUT,
    ),
    Program(
        "Spectronaut",
        ("|".join(_SPECTRONAUT_FEATURES), r".+\.(PG|PEP|EG|FG)\.\w.*"),
        "columns",
        features=_SPECTRONAUT_FEATURES,
        kinds=_SPECTRONAUT_KINDS,
        missing=("Filtered",),
        repeats_values=True,
    ),
    Program(
        "Spectronaut",
        ("|".join(_SPECTRONAUT_FEATURES), "|".join(_SPECTRONAUT_RUNS)),
        "long",
        samples=_SPECTRONAUT_RUNS,
        features=_SPECTRONAUT_FEATURES,
        kinds=_SPECTRONAUT_KINDS,
        missing=("Filtered",),
        repeats_values=True,
    ),
    Program(
        "Olink",
        ("SampleID", "OlinkID", "NPX|Quantified_value"),
        "long",
        samples=("SampleID",),
        features=("OlinkID",),
        symbols="Assay",
        kinds=("NPX", "Quantified_value"),
        missing=("No Data",),
        flags=(
            Flag("Sample_?Type", ".*control.*", _OLINK_CONTROLS, "SampleID"),
            Flag("SampleID", _OLINK_CONTROL, _OLINK_CONTROLS, "SampleID", unless="Sample_?Type"),
            Flag("Assay_?Type", ".*_ctrl", "Set aside as Olink's control assays", "Assay"),
            Flag(
                "QC_?Warning|Sample_?QC",
                ".*(warn|fail).*",
                "Kept, though Olink's quality control flags them",
                "SampleID",
                is_kept=True,
            ),
        ),
    ),
    Program(
        "Olink",
        ("Panel", "Assay", "OlinkID"),
        "rows",
        samples=("Assay",),
        features=("OlinkID",),
        symbols="Assay",
        missing=("No Data",),
        flags=(Flag("Assay", _OLINK_CONTROL, _OLINK_CONTROLS),),
    ),
    Program(
        "MaxQuant",
        ("Potential.contaminant|Only.identified.by.site|(Majority.)?protein.IDs",),
        "columns",
        kinds=("LFQ.intensity", "Reporter.intensity.corrected", "Reporter.intensity", "Intensity", "iBAQ"),
        flags=(
            Flag("(Potential.)?contaminant|Reverse|Decoy|Only.identified.by.site", r"\+", _NO_FINDS),
            Flag("Protein.IDs|Majority.protein.IDs|Protein|gene|", "(CON|REV)__.*", _NO_FINDS),
        ),
        note=_ZERO_STAYS,
    ),
    Program(
        "FragPipe",
        ("Protein", "Protein.ID", "Protein.Probability|Entry.Name"),
        "columns",
        kinds=("MaxLFQ.Intensity", "Intensity"),
        flags=(Flag("Protein", "(contam|rev)_.*", "Set aside as contaminants or decoys"),),
        note=_ZERO_STAYS,
    ),
    Program(
        "PLINK",
        ("#?FID", "IID", "PAT", "MAT", "SEX", "PHENOTYPE"),
        "rows",
        samples=("IID", "#?FID+IID"),
        aside="#?FID|IID|PAT|MAT|SEX|PHENOTYPE",
        unknown=(Unknown("SEX", 0), Unknown("PHENOTYPE", -9), Unknown("PHENOTYPE", 0, beside=frozenset({1, 2}))),
        note="Its -9 is missing.",
    ),
    Program("Firehose", ("Hybridization.REF",), "columns", kinds=("read.count", "raw.counts?", "Beta.value")),
    Program(
        "NanoString",
        ("Code.?Class|Class.Name", "Accession.*"),
        "columns",
        features=("(Probe.|Gene.)?Name",),
        flags=(
            Flag(
                "Code.?Class|Class.Name",
                "Positive|Negative|Ligation|SpikeIn",
                "Set aside as NanoString's controls",
                "(Probe.|Gene.)?Name",
            ),
        ),
    ),
    Program("xPONENT", ("Location", "Sample", "Total.Events"), "rows", aside="Total.Events"),
    Program("pyradiomics", ("diagnostics_.*", "(original|wavelet|log).*_.*"), "rows", aside="diagnostics_.*"),
    Program("REDCap", ("redcap_.*|record_id", "redcap_.*|.*_complete"), "rows", aside="redcap_.*|.*_complete"),
)
