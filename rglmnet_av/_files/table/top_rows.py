"""Which of the rows under a table's header are further headings, and which are data."""

import numpy as np

from ..._base.arrays import are_whole
from ..._base.numerals import looks_numeric
from ..._base.types import Floats
from ..lookup import picked
from ..names import (
    are_numbered,
    describes_samples,
    is_identifier,
    is_run,
    is_summary,
    is_title,
    may_be_identifier,
    names_traits,
    shape_of,
)
from ..read_options import ReadOptions
from ..samples.affixes import without_shared_ends
from ..text.cells import Cells
from ..text.codes import is_instrument_code
from ..text.delimited import MOST_HEADINGS

# These are judgements.
DENSE = 0.9  # the share of cells that are filled, in a row or column that is meant to be full
_JUDGED_ROWS = 100  # at most, from the table's lower half
_JUDGED_LABELS = 40  # columns of annotations
_MOST_BETWEEN = 8  # rows of numbers between two headings, which are then headings too
_FEW_SHAPES = 3  # of names that follow a pattern, as IDs do and the names of metabolites do not
_LEAST_IN_ORDER, _LEAST_SHUFFLED = 5, 10  # whole numbers that are consecutive by more than chance
_MOST_DOSES = 2  # different decimals that a heading may have among its words, as in `vehicle`, 0.5 and 2.5
_NO_ANNOTATION = ("na", "nan", "-", "-666")


class TopRows:
    """A table's first rows, compared with its lower half, where there are no headings."""

    def __init__(self, cells: Cells) -> None:
        count = len(cells.lines)
        self.cells = cells
        self.top = cells.take(np.arange(min(MOST_HEADINGS, count - 1)))
        self.lower = cells.take(np.arange(count // 2, count)[:_JUDGED_ROWS])
        self.measured = ~self.lower.mostly_text()
        self.values = 1 + np.flatnonzero(self.measured[1:])  # the first column may name its rows by numbers
        with_text = np.flatnonzero(self.lower.is_text.any(axis=0) & ~self.measured).tolist()
        labels = sorted({0, *with_text})[:_JUDGED_LABELS]
        self.above = {j: self.top.texts(j) for j in labels}
        self.below = {j: self.lower.texts(j) for j in labels}
        self.full = [j for j, texts in self.below.items() if sum(map(bool, texts)) >= DENSE * len(texts)]

    def count_headings(self, options: ReadOptions) -> int:
        """All rows above a sure heading are headings, since the measurements are one block."""
        if not len(self.values):
            return 0
        count = 0
        for i in range(len(self.top.lines)):
            if self._is_like_data(i) or self._is_a_sample(i, options):
                break
            between, following = i - count, len(self.cells.lines) - i - 1
            if self._is_surely_a_heading(i, options) and not self._is_among_measurements(i, count):
                if between < following:  # or else it is a row of labels at the foot
                    count = i + 1
            elif between >= _MOST_BETWEEN:
                break
            elif not between and self._may_be_a_heading(i, options):
                count = i + 1
        return count

    def _is_among_measurements(self, i: int, first: int) -> bool:
        """Whether it is a test with grades such as `neg` and `trace`, under rows like the data of a short panel."""
        if len(self.cells.lines) > _JUDGED_ROWS:
            return False
        words = self._words(i)
        words_repeat = bool(words) and 2 * len(words) <= len(self.values)
        if not words_repeat or self._lacks_an_annotation(i):
            return False
        rows_above = range(first, i)
        like_measurements = sum(self._is_like_a_measurement(k) for k in rows_above)
        return 2 * like_measurements > len(rows_above)

    def _is_like_a_measurement(self, i: int) -> bool:
        numbers = self._numbers(i)
        is_annotation = _names_an_annotation(self._label(i), numbers) or self._lacks_an_annotation(i)
        return not are_whole(numbers) and not is_annotation and not self._is_unnumbered(i)

    def is_declared_feature(self, i: int, options: ReadOptions) -> bool:
        """A row of numbers that --keep or a model names stays a measurement, if its name is in the usual place."""
        name = self.above[0][i]
        return bool(name) and bool(options.kept([name])[0]) and not self._words(i)

    def _is_surely_a_heading(self, i: int, options: ReadOptions) -> bool:
        if len(self._words(i)) > 1 or self._has_blank_corner(i) or self._numbers_the_columns(i):
            return True
        names = self._names_of_annotations(i)
        if names.count(False) > max(1, names.count(True)):
            return True
        numbers = self._numbers(i)
        if not are_whole(numbers):
            return False
        # `Gene` may head a row of numeric IDs, but `Protein` may as well be an analyte.
        if self._is_titled(i) and (not len(numbers) or not self._is_whole_below()):
            return True
        return self._is_in_use(i, options) and len(set(numbers.tolist())) <= len(self.values) / 2

    def _may_be_a_heading(self, i: int, options: ReadOptions) -> bool:
        """These signs are enough only directly under another heading."""
        label, numbers = self._label(i), self._numbers(i)
        if self._words(i) or self._is_in_use(i, options) or self._is_named_unlike_data(i, options):
            return True
        if (i > 0 or bool(self.cells.above)) and False in self._names_of_annotations(i):
            return True
        if not label:
            return not len(numbers)
        if is_title(label) and self._is_alone(i) and are_whole(numbers):
            return True
        lacks_outcome = self._outcome(i, options) == ""
        if lacks_outcome and i > 0 and self._stands_out(i):
            return True
        lacks_several = sum(not self.above[j][i] for j in self.full) > 1
        if i > 0 and lacks_several and self._is_oddly_whole(i):
            return True
        if not (self._is_alone(i) and _names_an_annotation(label, numbers)):
            return False
        # In a table of volumes, `Volume` is a measurement. So is `Age` in a short list of clinical variables.
        others = self.below[self._label_column(i)]
        if 4 * sum(_names_an_annotation(other, numbers) for other in others) > len(others):
            return False
        if not names_traits(label) or len(self.cells.lines) > _JUDGED_ROWS:
            return True
        return lacks_outcome or self._lacks_an_annotation(i) or self._is_unnumbered(i) or self._is_oddly_whole(i)

    def _is_titled(self, i: int) -> bool:
        return any(is_title(texts[i]) and texts.count(texts[i]) == 1 for texts in self.above.values())

    def _is_in_use(self, i: int, options: ReadOptions) -> bool:
        named = [*options.named, *filter(None, [options.id_column, options.feature_column])]
        return self._is_alone(i) and picked(named, [self._label(i)])[0]

    def _is_a_sample(self, i: int, options: ReadOptions) -> bool:
        """Whether it has numbers, and an ID that the sheet has or an outcome that the rows below have."""
        if self._words(i) or not len(self._numbers(i)):
            return False
        label = self._label(i)
        core = without_shared_ends([label, *self.below[self._label_column(i)]])[0]
        if options.known_ids & {label, core} and not self._is_in_use(i, options):
            return True
        outcome = self._outcome(i, options)
        if not outcome:
            return False
        later = (self._outcome(k, options) for k in range(i + 1, len(self.top.lines)))
        return looks_numeric(outcome) or outcome in later

    def _outcome(self, i: int, options: ReadOptions) -> str | None:
        """None unless the target is a column."""
        columns = self.cells.matches(options.target or "\0")
        return self.top.texts(columns[0])[i] if columns else None

    def _numbers(self, i: int) -> Floats:
        numbers = self.top.values[i, self.values]
        return np.asarray(numbers[np.isfinite(numbers)])

    def _is_whole_below(self) -> bool:
        return are_whole(self.lower.values[:, self.values])

    def _stands_out(self, i: int) -> bool:
        """Whether its label has another shape than those below, or it has whole numbers where they have not."""
        shapes = set(map(shape_of, self.below[self._label_column(i)]))
        return shape_of(self._label(i)) not in shapes or self._is_oddly_whole(i)

    def _is_oddly_whole(self, i: int) -> bool:
        return are_whole(self._numbers(i)) and not self._is_whole_below()

    def _is_unnumbered(self, i: int) -> bool:
        """Whether its label is words, where most rows of data have IDs that follow a pattern."""
        shapes = [shape_of(other) for other in self.below[self._label_column(i)] if other]
        follow_a_pattern = len(set(shapes)) <= _FEW_SHAPES and are_numbered(shapes)
        return follow_a_pattern and "0" not in shape_of(self._label(i))

    def _label_column(self, i: int) -> int:
        return next((j for j, texts in self.above.items() if texts[i]), 0)

    def _label(self, i: int) -> str:
        return self.above[self._label_column(i)][i]

    def _is_alone(self, i: int) -> bool:
        """A heading's label occurs once, where a class that is named in the first column repeats."""
        return self.above[self._label_column(i)].count(self._label(i)) == 1

    def _is_like_data(self, i: int) -> bool:
        """Whether its annotations are all there, and one is such as the rows below have."""
        if not all(self.above[j][i] for j in self.full):
            return False
        for j in self.full:
            text, others = self.above[j][i], self.below[j]
            shape = shape_of(text)
            if "0" in shape and 2 * sum(shape_of(other) == shape for other in others) > len(others):
                return True
            if text in others and text.casefold() not in _NO_ANNOTATION and i < len(self.cells.lines) // 2:
                return True
        return False

    def _words(self, i: int) -> set[str]:
        """Its text over the measurements, if that is most of it and no code for a missing value."""
        if self.top.is_text[i, self.values].sum() <= np.isfinite(self.top.values[i, self.values]).sum():
            return set()
        fractions = {number for number in self._numbers(i).tolist() if not number.is_integer()}
        if len(fractions) > _MOST_DOSES:  # the readings of an analyte that is mostly out of range
            return set()
        with_numbers = np.flatnonzero(np.isfinite(self.lower.values[:, self.values]).any(axis=1))
        codes = set(self.lower.words_at(with_numbers, self.values))
        words = set(self.top.words_at(np.array([i]), self.values))
        return set() if all(word in codes or is_instrument_code(word) for word in words) else words

    def _has_blank_corner(self, i: int) -> bool:
        """Whether it lacks the first of the annotations that every row of data has, and is no unnamed row of data."""
        blank = [j for j in self.full if not self.above[j][i]]
        if not blank or blank[0] != self.full[0]:
            return False
        # A metabolite may lack its accession numbers.
        label, numbers = self._label(i), self._numbers(i)
        if len(numbers) and not (_names_an_annotation(label, numbers) or self._stands_out(i)):
            return False
        values, is_text = self.top.values[i], self.top.is_text[i]
        first_value = int(np.argmax(np.isfinite(values) & self.measured))
        is_labelled = bool(is_text[: max(first_value, 1)].any())
        label_is_over_numbers = bool((is_text & self.measured)[:first_value].any())
        if is_labelled and (not self.cells.names[blank[0]] or label_is_over_numbers):
            return True
        last_blank = max((j for j in blank if j < self.values[-1]), default=0)
        has_numeric_id = bool(np.isfinite(values[:last_blank]).any())
        return len(blank) > 1 and 2 * len(blank) >= len(self.full) and not has_numeric_id

    def _is_named_unlike_data(self, i: int, options: ReadOptions) -> bool:
        """Whether it lacks an annotation beside the values, and has words where the rows of data have IDs."""
        shape = shape_of(self._label(i))
        others = self.below[self._label_column(i)]
        in_sheet = options.known_ids.intersection([*others, *without_shared_ends(others)])
        are_in_sheet = 2 * len(in_sheet) > len(others)
        if shape.count("a") < 2 or "0" in shape or not (self._is_unnumbered(i) or are_in_sheet):
            return False
        has_values = np.isfinite(self.top.values[i, self.values]).mean() > 0.5
        return bool(has_values) and self._lacks_an_annotation(i)

    def _lacks_an_annotation(self, i: int) -> bool:
        """A text that the rows of data all have, or a number at either end of them."""
        values = self.top.values[i]
        ends = [j for j in (1, len(values) - 1) if np.isfinite(self.lower.values[:, j]).all()]
        lacks_number = any(np.isnan(values[j]) and not self.top.is_text[i, j] for j in ends)
        lacks_text = not all(self.above[j][i] for j in self.full)
        return lacks_number or lacks_text

    def _numbers_the_columns(self, i: int) -> bool:
        """Whether it holds consecutive numbers, as IDs and the order of a run do, in a table that is not of ranks."""
        numbers = self._numbers(i)
        if len(numbers) < max(_LEAST_IN_ORDER, DENSE * len(self.values)) or not is_run(numbers):
            return False
        is_enough = len(numbers) >= _LEAST_SHUFFLED or bool((np.diff(numbers) == 1).all())
        are_ranks = is_run(self.lower.values[-1, self.values])
        return is_enough and not are_ranks

    def _names_of_annotations(self, i: int) -> list[bool]:
        """If it has no values: of each of its cells, whether the header names that column too."""
        if np.isfinite(self.top.values[i, self.values]).any():
            return []
        return [bool(self.cells.names[j]) for j in np.flatnonzero(self.top.is_text[i]).tolist()]


def _names_an_annotation(label: str, numbers: Floats) -> bool:
    """`NO` may number the samples, but with decimals it is nitric oxide."""
    if may_be_identifier(label) and not is_identifier(label, numbers):
        return False
    return bool(label) and (describes_samples(label) or is_summary(label))
