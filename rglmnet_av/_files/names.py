"""What a name says that its row or column holds: IDs, patients, symbols, annotations or a kind of value."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from .._base.arrays import are_whole
from .._base.types import Floats

_THING = "sample|patient|subject|participant|specimen|donor|case|record|row|obs|observation|array|animal|mouse"
_ID = re.compile(rf"(.* )?(id|identifier|bar ?code|mrn)|({_THING}|p|s|u|i|f) ?(id|name|no|nr|num|number|#)|unnamed \d+")
_SURE_ID = re.compile(rf"id|({_THING}) (id|name|no|nr|num|number|#)")
_MAYBE_ID = re.compile(rf"{_THING}|index|idx|rownames?|name|no|nr|num|number|#|level 0")
_R_ROW_NAMES = ("X", "X.1", "V1", "...1")
_ANNOTATION = re.compile(
    r"(.* )?(id|ids|symbol|name|names|description|annotation|accession|length|start|end|stop|strand|position|taxonomy)"
    r"|entrez.*|chr|chrom|chromosome|pos|width|gc( content)?|mass|score|gweight"
    r"|(row )?(m ?z|rt|ret(ention)? time) ?(med|min|max)?|n ?peaks"
    r"|(grand )?total|sum|(row )?(mean|median|average)|avg|sd|std ?dev|variance|cv|base mean|ave expr|log ?cpm"
    r"|(log ?2? ?)?(fc|fold ?change)|lfc ?se|stat|(adj |adjusted )?p ?(val|value|adj)|fdr|q ?val(ue)?"
)
_SYMBOL = re.compile(
    r"((entrez )?gene |hugo |hgnc |mgi )?symbols?|(external )?gene names?|(pg )?genes|identifier|description"
)
_OCCASION = re.compile(
    r"(.* )?(rep|replicate|repeat|visit|time ?point|time|batch|run|plate|lane|day|week|age|dose)( (no|nr|num|number|"
    r"id|#))?"
)
_TIME_OR_DOSE = re.compile(r"(.* )?(visit|time ?point|time|hour|day|week|month|year|age|dose)s?( .*)?")
_NUMBERED = r"( ?(id|no|nr|num|number|code|barcode|identifier|#))?"
_PATIENT = re.compile(
    rf"(x |bcr )?(patient|subject|participant|donor|individual){_NUMBERED}|cases? (submitter )?id|u?subjid"
)
_CATEGORY = re.compile(rf"(.* )?(batch|plate|run|lane|chip|slide|site|cent(er|re)|cohort|pair|block|cage){_NUMBERED}")
_SAMPLE_ID = re.compile(r"(sample|specimen|record)[ ._-]?(id|name|no|nr|number)?|id", re.IGNORECASE)
_PARTNER = re.compile(
    r"(.* )?(partner|twin|mate|sibling|mother|father|(matched|paired|match|pairs?) (to|with)|control (for|of))( .*)?"
    r"|(matched|paired) (sample|normal|control|case|id)( id)?"
)
_OF_SAMPLES = re.compile(
    r"(.* )?(class|group|label|condition|outcome|phenotype|diagnosis|treatment|sex|gender|order|position|well|rin"
    r"|volume|box|tray|rack|dilution|date|bmi|weight)s?"
)
_TRAIT = re.compile(r"(.* )?(age|sex|gender|bmi|weight|dose|time|day|week|volume|mass)s?")
_SUMMARY = re.compile(
    r"(grand )?totals?|sum|mean|median|average|sd|std( ?dev)?|cv|m ?z|rt|retention time|mass|units?"
    r"|((max|plate) ?)?[lu]?lo[dq]( .*)?|missing data freq|normali[sz]ation|assay warning|lowest quantifiable level"
)
_FEATURE = re.compile(
    r"gene|probe|feature|protein|peptide|transcript|metabolite|compound|analyte|lipid|otu|asv|tax", re.I
)
_TITLE = re.compile(
    rf"(({_FEATURE.pattern}on|{_THING}|target|assay|biochemical)s?( ?(id|name|symbol)s?)?)|id|names?|symbol|id ref"
)
_RUN_ORDER = re.compile(r"((run|injection|analysis|analytical|acquisition) ?)(order|no|nr|num|number|#)|order")
_RUN = re.compile(
    r"([._-]?Aligned)?([._]sorted(ByCoord)?)?(\.out)?\.(bam|sam|cram|cel)(\.gz)?$"
    r"|(\.(raw|d|mzml|mzxml|wiff2?|htrms|dia))+[/\\]?$",  # a mass spectrometer's
    re.IGNORECASE,
)
_HINT = re.compile(rf"id|{_THING}|code|mrn|name|n[or]|num|index|level|order|#|^[xv.]|^$", re.IGNORECASE)


def words_of(name: str) -> str:
    return re.sub(r"[^\w#]+|_", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)).strip().lower()


def file_stem(name: str) -> str:
    """/path/S1.bam as S1. A name that is no alignment's, array's or run's stays as it is."""
    stem = _RUN.sub("", name)
    return name if stem == name else re.split(r"[/\\]", stem)[-1]


def may_be_identifier(name: str) -> bool:
    """A quick first look, since most names in a wide table are not."""
    return bool(_HINT.search(name)) and is_identifier(name, None)


def is_annotation(name: str) -> bool:
    """Whether a column of an expression matrix describes its features, by its name."""
    return bool(_ANNOTATION.fullmatch(words_of(name).lstrip("# ")))


def names_rows(name: str) -> bool:
    """Whether a first column's name says that it holds names."""
    return is_annotation(name) or is_identifier(name, None) or names_features(name)


def names_features(name: str) -> bool:
    return bool(_FEATURE.match(name.lstrip("# ")))


def is_title(name: str) -> bool:
    """Such as `Gene` or `Sample ID`, which head a list of names and are none themselves."""
    return bool(_TITLE.fullmatch(words_of(name).lstrip("# ")))


def names_samples(name: str) -> bool:
    return bool(_SAMPLE_ID.fullmatch(name))


def names_partners(name: str) -> bool:
    """Such as `matched_to`, which holds the ID of some other sample."""
    return bool(_PARTNER.fullmatch(words_of(name)))


def describes_samples(name: str) -> bool:
    """Such as `Injection order` or `Batch`, at the start of a row."""
    if may_be_identifier(name) or numbers_occasions(name) or names_categories(name) or names_partners(name):
        return True
    return bool(_OF_SAMPLES.fullmatch(words_of(name)))


def names_traits(name: str) -> bool:
    """Such as `Age`, which may describe the samples of an assay, or be one of a clinic's own measurements."""
    return bool(_TRAIT.fullmatch(words_of(name)))


def is_summary(name: str) -> bool:
    """Such as `LOD` or `Mean`, in the place of a sample's ID."""
    return bool(_SUMMARY.fullmatch(words_of(name)))


def shape_of(name: str) -> str:
    """S01 and T117 have one shape, as the names of a study's samples or of a platform's features tend to."""
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d_]+", "a", name))


def are_numbered(shapes: list[str]) -> bool:
    """Whether most of the names with these shapes have a number in them, as IDs do."""
    return 2 * sum("0" in shape for shape in shapes) > len(shapes)


def numbers_occasions(name: str) -> bool:
    return bool(_OCCASION.fullmatch(words_of(name)))


def names_time_or_dose(name: str) -> bool:
    """Such as `Day`, whose numbers tell conditions apart, where those of `Run` only count replicates."""
    return bool(_TIME_OR_DOSE.fullmatch(words_of(name)))


def numbers_runs(name: str) -> bool:
    return bool(_RUN_ORDER.fullmatch(words_of(name)))


def names_patients(name: str) -> bool:
    return bool(_HINT.search(name) and _PATIENT.fullmatch(words_of(name)))


def names_categories(name: str) -> bool:
    return names_patients(name) or bool(_CATEGORY.fullmatch(words_of(name)))


def find_symbols(names: list[str], texts: Callable[[int], list[str]]) -> list[str] | None:
    """The first of the features' annotations that holds gene symbols. A description counts if it is one word."""
    for k in sorted(
        (k for k, name in enumerate(names) if _SYMBOL.fullmatch(words_of(name))),
        key=lambda k: "symbol" not in names[k].lower(),
    ):
        found = ["" if text.lower() in ("na", "nan", "---", "-666") else text for text in texts(k)]
        if len(set(found)) > 2 and sum(" " in text.replace(" /// ", "") for text in found) < len(found) / 2:
            return found
    return None


def symbols_in(annotations: pd.DataFrame) -> list[str] | None:
    def texts(k: int) -> list[str]:
        return ["" if pd.isna(value) else str(value) for value in annotations.iloc[:, k].tolist()]

    return find_symbols([str(name) for name in annotations.columns], texts)


def is_identifier(name: str, values: Floats | None) -> bool:
    """By its name. `values` is None for a column of text."""
    words = words_of(name)
    whole = values is None or are_whole(values)
    if name in _R_ROW_NAMES:
        return whole and (values is None or is_run(values))
    # PID is also a gene and glcm_Id a texture, so decimals are IDs only under a name that leaves no doubt.
    if not whole:
        return bool(_SURE_ID.fullmatch(words))
    return not name or bool(_ID.fullmatch(words) or _MAYBE_ID.fullmatch(words) or numbers_runs(name))


def is_run(values: Floats) -> bool:
    return bool((np.diff(np.sort(values)) == 1).all())
