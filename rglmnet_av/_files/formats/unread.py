"""Formats that are not read, but are named, with the way on."""

import re
import zipfile
from pathlib import Path
from typing import NoReturn

from ..._base.errors import InputError
from ..folders.listing import files_in, inputs_in
from ..read_options import ReadOptions
from ..text.source import Source

TEN_X = (
    "Load it with Scanpy's read_10x_mtx or read_10x_h5, or with DropletUtils' read10xCounts. Sum each sample's cells, "
    "since cells are no independent samples, and save that as .h5ad or .rds."
)
_UNPACK = "Unpack it, and give the folder or the table in it."
_FROM_NSOLVER = "Import the RCC files into nSolver, export their normalized data as one CSV table, and give that."


def _export(function: str) -> str:
    return f'Export it as CSV, or in R: write.csv(haven::as_factor(haven::{function}("FILE")), "sheet.csv").'


# By their first bytes. Before version 117, Stata's are the version, the byte order, 1 and 0.
_FILES = {
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00": ("a Stata file", _export("read_dta")),
    rb"\$FL[23]@": ("an SPSS file", _export("read_sav")),
    rb".{40}ASCII SPSS PORT FILE": ("an SPSS portable file", _export("read_por")),
    rb"\0{12}\xc2\xea\x81\x60": ("a SAS data set", _export("read_sas")),
    rb"HEADER RECORD\*{7}LIB": ("a SAS transport file", _export("read_xpt")),
    rb"%%MatrixMarket": ("a Matrix Market file, as 10x Genomics' Cell Ranger writes", TEN_X),
    rb"(\xef\xbb\xbf)?\s*<Header>[,\s]*(File|Software)Version,": ("a NanoString RCC file", _FROM_NSOLVER),
    rb".{257}ustar[\0 ]": ("a tar archive", _UNPACK),
}
# By a file in them.
_FOLDERS = {
    "*matrix.mtx*": ("a folder of 10x Genomics' Cell Ranger", TEN_X),
    "filtered_feature_bc_matrix*": ("a folder of 10x Genomics' Cell Ranger", TEN_X),
    "data_clinical_patient.txt": (
        "a cBioPortal study",
        "Give its table of measurements, such as data_mrna_seq_v2_rsem.txt, with --labels data_clinical_patient.txt.",
    ),
}


def recognises(source: Source, options: ReadOptions) -> bool:
    return _identify(source, options) is not None


def read(source: Source, options: ReadOptions) -> NoReturn:
    what, way_on = _identify(source, options) or ("", "")
    raise InputError(f"{source.path} is {what}, which is not read as it is. {way_on}")


def _identify(source: Source, options: ReadOptions) -> tuple[str, str] | None:
    if source.path.is_dir():
        if options.is_sheet:
            return "a folder", "Give the sample sheet in it, such as clinical.tsv."
        if _holds_rcc_files(source.path, options.files):
            return "a folder of NanoString RCC files", _FROM_NSOLVER
        return next((said for name, said in _FOLDERS.items() if any(source.path.glob(name))), None)
    if source.start.startswith(b"PK\x03\x04") and not _may_be_workbook(source):
        return "a zip archive", _UNPACK
    return next((said for mark, said in _FILES.items() if re.match(mark, source.start, re.DOTALL)), None)


def _holds_rcc_files(folder: Path, pattern: str | None) -> bool:
    """And no other files of samples, such as tables that were made from them."""
    if pattern is not None:
        asked = [path for path in files_in(folder) if path.match(pattern or "*")]
        return bool(asked) and all(map(_is_rcc, asked))
    if not any(map(_is_rcc, files_in(folder))):
        return False
    others = [path for path in inputs_in(folder) if not _is_rcc(path)]
    return len(others) < 2  # a lone table is the sample sheet


def _is_rcc(path: Path) -> bool:
    return path.name.lower().endswith((".rcc", ".rcc.gz", ".rcc.bz2", ".rcc.xz"))


def _may_be_workbook(source: Source) -> bool:
    try:
        with zipfile.ZipFile(source.path) as archive:
            return any(name.startswith("xl/") or name == "content.xml" for name in archive.namelist())
    except zipfile.BadZipFile:
        return True
