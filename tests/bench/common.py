"""What the two benchmarks share."""

import functools
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from ..helpers import ROOT

HERE = Path(__file__).parent


@functools.cache
def _worker(environment):
    command = [ROOT / environment / "bin/python", HERE / "rivals.py"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def ask_rival(name, **arrays):
    worker = _worker(".venv-adelie" if name == "adelie" else ".venv-rivals")
    with tempfile.NamedTemporaryFile(suffix=".npz") as file:
        np.savez(file.name, **arrays)
        print(json.dumps([name, file.name]), file=worker.stdin, flush=True)
        for line in worker.stdout:
            if line.startswith("reply "):
                return json.loads(line.removeprefix("reply "))
    raise RuntimeError(f"{name} failed; its error is above")


def mean_and_se(values, digits=2):
    return f"{np.mean(values):.{digits}f} ({np.std(values, ddof=1) / np.sqrt(len(values)):.{digits}f})"


def print_table(title, rows):
    """Rows of dicts, as Markdown."""
    print(f"\n{title}\n")
    for cells in [rows[0].keys(), ["---"] * len(rows[0]), *(row.values() for row in rows)]:
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)
