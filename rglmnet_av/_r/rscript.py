"""R as a separate program, for work that must not share the embedded R."""

import subprocess

from .._base.errors import RError
from .install import SCRIPTS, find_rscript


def run_script(name: str, *arguments: str) -> str:
    """Run a file of r_scripts/. Returns what it printed."""
    command = [find_rscript(), str(SCRIPTS / name), *arguments]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    if done.returncode:
        said = [line.strip() for line in done.stderr.splitlines() if line.strip() != "Execution halted"]
        raise RError(f"{name} failed: {' '.join(said[-8:])}")
    return done.stdout
