"""Labels that plainly mean the control class."""

import re
from typing import Any

from .._base.errors import DataWarning, warn

# Words that mean a control wherever they stand, as in "Solid Tissue Normal" or "healthy_donor".
_WORDS = re.compile(
    r"\b(controls?|ctrls?|ctl|normals?|healthy|benign|wt|wild ?type|untreated|unaffected|uninfected|unexposed|placebo"
    r"|vehicle|sham|mock|non ?(tumou?r(al|ous)?|cancer(ous)?|malignant|case|diseased?|lesional))\b"
)
_WHOLE_LABELS = {"con", "hc", "neg", "negative", "none", "no", "reference"}  # but not "triple negative"
_DENIALS = ("non", "no", "not")  # before the other label, as in "diabetic" and "non-diabetic"
_CONTRARY = re.compile(r"\b(not|non|no|poor) (control|normal|healthy|benign|wt|wild)|\bnormal like\b|\bdisease control")


def note_positive_control(negative: Any, positive: Any) -> None:
    """The later label is the positive class, which turns every ratio round for "case" and "control"."""
    if not (isinstance(negative, str) and isinstance(positive, str)):
        return
    if (_denies(positive, negative) or _means_control(positive)) and not _means_control(negative):
        warn(
            f"The positive class is {positive!r}, the later of the two labels, so positive coefficients and "
            f"probabilities speak for it. If {negative!r} are the cases, give positive={negative!r} (--positive).",
            DataWarning,
        )


def _denies(label: str, other: str) -> bool:
    letters = _words(label).replace(" ", "")
    other_letters = _words(other).replace(" ", "")
    return any(letters == denial + other_letters for denial in _DENIALS)


def _means_control(label: str) -> bool:
    words = _words(label)
    if _CONTRARY.search(words):
        return False
    return words in _WHOLE_LABELS or bool(_WORDS.search(words))


def _words(label: str) -> str:
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label)  # as in HealthyControl
    return " ".join(re.findall(r"[a-z]+", parted.lower()))
