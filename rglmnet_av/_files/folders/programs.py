"""What the programs that quantify one sample write, told from a file's first lines."""

from dataclasses import dataclass
from itertools import dropwhile
from pathlib import Path

from ..._base.errors import InputError
from ..._base.numerals import looks_numeric
from ..._validation.wording import some
from ..lookup import matches
from ..text.delimited import find_separator, sample_rows
from ..text.numbers import MISSING
from ..text.source import Source

_MOST_COLUMNS = 20


@dataclass(frozen=True)
class Program:
    name: str
    header: str  # how it starts. The first column names the features
    layer: str | None  # what is read unasked: the counts. None is the last column


_STRANDS = "unstranded stranded_first stranded_second"
_RSEM = "length effective_length expected_count TPM FPKM"
STAR = Program("STAR", f"gene_id {_STRANDS}", "unstranded")  # it writes no header; these are the GDC's names
_PROGRAMS = (
    Program(
        "the GDC's STAR",
        f"gene_id gene_name gene_type {_STRANDS} tpm_unstranded fpkm_unstranded fpkm_uq_unstranded",
        "unstranded",
    ),
    Program("the GDC's STAR", f"#gene {_STRANDS}", "unstranded"),
    Program(
        "the GDC's miRNA pipeline", "miRNA_ID read_count reads_per_million_miRNA_mapped cross-mapped", "read_count"
    ),
    Program("RSEM", f"gene_id transcript_id(s) {_RSEM}", "expected_count"),
    Program("RSEM", f"transcript_id gene_id {_RSEM} IsoPct", "expected_count"),
    Program("salmon", "Name Length EffectiveLength TPM NumReads", "NumReads"),
    Program("kallisto", "target_id length eff_length est_counts tpm", "est_counts"),
    Program("featureCounts", "Geneid Chr Start End Strand Length", None),
)


@dataclass(frozen=True)
class SampleFile:
    """Without a `program`, it is htseq-count's, or any other table of features with their values."""

    path: Path
    program: Program | None
    names: list[str]
    header: int  # the last line before the features, from 1
    has_header: bool
    sep: str
    first: list[str]  # its first features
    numeric: list[int]  # the columns that hold numbers

    def column(self, layer: str | None) -> int:
        """The one to read. `layer` is a name, or a position from 1."""
        offered = some((self.names[j] for j in self.numeric), 12)
        if layer is None and self.program is None and len(self.numeric) > 1:
            raise InputError(f"{self.path} has several columns of numbers. Name one with --layer: {offered}.")
        if layer is None and self.program and self.program.layer is None:
            if len(self.numeric) > 1 and self.names[self.numeric[-2]] != "Length":
                raise InputError(f"{self.path} holds several samples. Give that file itself, not its folder.")
        elif layer is None and self.program:
            layer = self.program.layer
        if layer is None:
            return self.numeric[-1]
        for j in matches(self.names, layer) or [int(layer) - 1 if layer.isdecimal() else 0]:
            if j in self.numeric:
                return j
        raise InputError(f"--layer {layer!r} is no column of numbers in {self.path}, which has {offered}.")


def identify(source: Source) -> SampleFile | None:
    """None for a text that is something else, such as a log."""
    head = source.head[:30]
    # Comments, but for the header of the GDC's first STAR files.
    body = list(dropwhile(lambda line: line.startswith("#") and not line.startswith("#gene\t"), head))
    if len(body) < 2 or len(body[0]) > 2000:
        return None
    sep = find_separator(body)
    lines = sample_rows([""] * (len(head) - len(body)) + body, sep)
    if len(lines) < 2 or not 2 <= len(lines[0][1]) <= _MOST_COLUMNS:
        return None
    line, top = lines[0]
    program = next((known for known in _PROGRAMS if f"{' '.join(top)} ".startswith(f"{known.header} ")), None)
    has_header = bool(program) or not top[0] or not (looks_numeric(top[-1]) or top[-1].lower() in MISSING)
    rows = [row for _, row in lines[has_header:]]
    names = top if has_header else ["feature", *map(str, range(2, len(top) + 1))]
    if top[0] == "N_unmapped" and len(top) == 4:
        program, names = STAR, STAR.header.split()
    if has_header and program is None and all(len(row) == len(top) + 1 for row in rows):  # as R writes row names
        names = ["", *top]
    numeric = [j for j in range(1, len(names)) if _holds_numbers([row[j] for row in rows if j < len(row)])]
    if not numeric:
        return None
    return SampleFile(
        source.path, program, names, line - 1 + has_header, has_header, sep, [x[0] for x in rows], numeric
    )


def _holds_numbers(cells: list[str]) -> bool:
    present = [cell for cell in cells if cell.lower() not in MISSING]
    return 2 * sum(map(looks_numeric, present)) > len(present)
