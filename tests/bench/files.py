"""From a file to a list, beside an R script with fread and glmnet; and what reading alone costs."""

import multiprocessing
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

import rglmnet_av as av
from rglmnet_av._r.install import find_rscript

from ..helpers import COMMAND, run
from .common import HERE, peak_bytes, print_table, race, seconds_of

SPELLINGS = {
    "8.1234": lambda cells: cells,
    "8,1234": lambda cells: pc.replace_substring(cells, ".", ","),
    '"8.1234"': lambda cells: pc.binary_join_element_wise('"', cells, '"', ""),
    "8.123": lambda cells: pc.replace_substring_regex(cells, r"^.*(\d)\.(\d\d\d).*", r"1\1.\2"),
    "1,238.1234": lambda cells: pc.replace_substring_regex(cells, r"^.*(\d\.)", r"1,23\1"),
}


def write(folder, genes, samples, spelling="8.1234"):
    """An expression table with its genes in rows, and a sample sheet."""
    data = av.simulate.equicorrelated(samples, genes, s=10, kappa=0.25)
    names = [f"S{i}" for i in range(samples)]
    table, sheet = Path(folder, "table.tsv"), Path(folder, "sheet.csv")
    cells = pc.cast(
        pa.array(np.round(np.abs(data.X.T + 8), 4).ravel() + 0.00001).cast(pa.decimal128(8, 4), safe=False), pa.string()
    )
    rows = pc.binary_join(
        pa.FixedSizeListArray.from_arrays(SPELLINGS[spelling](cells), samples).cast(pa.list_(pa.string())), "\t"
    )
    with table.open("w") as file:
        print("gene", *names, sep="\t", file=file)
        file.writelines(f"G{j}\t{row}\n" for j, row in enumerate(rows.to_pylist()))
    pd.DataFrame({"sample": names, "group": data.y}).to_csv(sheet, index=False)
    return table, sheet


def command():
    rows = []
    for samples in (100, 1000):
        with tempfile.TemporaryDirectory() as folder:
            table, sheet = write(folder, 20_000, samples)
            ours = partial(seconds_of, run, *COMMAND, "select", table, "--labels", sheet)
            took = race(
                {"ours": ours, "R": partial(seconds_of, run, find_rscript(), HERE / "from_file.R", table, sheet)}, 25
            )
        rows.append(
            {"genes x samples": f"20,000 x {samples}", **{key: f"{value:.1f} s" for key, value in took.items()}}
        )
        rows[-1]["R over ours"] = f"{took['R'] / took['ours']:.2f}x"
    print_table("From a file to a list", rows)


def _read(small, large):
    av.read_data(small[0], labels=small[1])
    return peak_bytes(partial(av.read_data, large[0], labels=large[1], progress=False))


def reading():
    rows = []
    for spelling in SPELLINGS:
        row = {"numbers like": spelling}
        for shape in [(20_000, 100), (200_000, 100), (20_000, 1000)]:
            with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
                files = write(one, 50, 20, spelling), write(other, *shape, spelling)
                with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                    seconds, peak = pool.submit(_read, *files).result()
            row["{:,} x {}".format(*shape)] = f"{seconds:.2f} s, {peak / (8 * np.prod(shape)):.1f}x"
        rows.append(row)
    print_table("Reading: seconds, and peak memory over the matrix's size", rows)
