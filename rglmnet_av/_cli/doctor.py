"""doctor. R is only ever started in a child process, because a mismatched R can crash the one it is in."""

import json
import platform
import subprocess
import sys
from argparse import Namespace
from importlib import metadata

from .._base.errors import RError, RUnavailableError
from .._base.version import __version__
from .._r.install import find_r
from .._r.remedies import get_r, how_to_get, match_rpy2, rpy2_damage
from .._r.rscript import run_script

Finding = tuple[str, str, str]  # state, subject, detail
_EXPLAINED = 3  # the status of a probe whose error names its own remedy


def doctor(arguments: Namespace) -> int:
    findings = [("ok", "rglmnet-av", f"{__version__} on Python {platform.python_version()}"), *_check_r()]
    working = all(state != "FAULT" for state, _, _ in findings)
    findings += _check_bridge(working)
    for state, subject, detail in findings:
        print(f"{state:<9}{subject:<16}{detail}")
    return int(any(state == "FAULT" for state, _, _ in findings))


def _check_r() -> list[Finding]:
    try:
        location = find_r()
        lines = run_script("versions.R", "glmnet").splitlines()
    except (RError, OSError) as error:
        detail = str(error) if isinstance(error, RUnavailableError) else f"{error}. {get_r()}"
        return [("FAULT", "R", detail), ("unknown", "glmnet", "It needs a working R.")]
    found = dict(line.split("=", 1) for line in lines if "=" in line)
    version = found.get("R", "0")
    detail = f"{version} at {location.home}, {location.reason}"
    if tuple(int(part) for part in version.split(".")[:2]) < (4, 2):
        detail += " (untested: upgrade to 4.2 or later if rpy2 fails)"
    if "glmnet" not in found:
        return [("ok", "R", detail), ("FAULT", "glmnet", f"It does not load. Run {how_to_get('glmnet')}.")]
    return [("ok", "R", detail), ("ok", "glmnet", found["glmnet"])]


def _check_bridge(r_works: bool) -> list[Finding]:
    try:
        version = f"{metadata.version('rpy2')} (rpy2-rinterface {metadata.version('rpy2-rinterface')})"
    except metadata.PackageNotFoundError:
        return [("FAULT", "rpy2", "It is not installed. Run `pip install .` in a clone of rglmnet-av.")]
    if damage := rpy2_damage():  # a fault even if our own fits run: it breaks the user's rpy2.robjects
        return [("FAULT", "rpy2", f"{version}: {damage}")]
    child = [sys.executable, "-m", __name__, *(["--fit"] if r_works else [])]
    done = subprocess.run(child, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    if done.returncode:
        cause = (done.stderr.strip().splitlines() or [f"R crashed with status {done.returncode}."])[-1]
        if done.returncode != _EXPLAINED:
            cause = f"{cause.strip().rstrip('.')}. {match_rpy2()}"
        return [("FAULT", "rpy2", f"{version}: {cause}")]
    bridge = ("ok", "rpy2", f"{version}; a small fit ran") if r_works else ("unknown", "rpy2", f"{version}; not tried")
    states = json.loads(done.stdout.splitlines()[-1])
    return [
        bridge,
        *(("ok" if found else "missing", name, detail) for name, (found, detail) in states.items()),
    ]


def _probe() -> None:
    from .._tasks.select import fit_path
    from .setup import dataset_states

    if "--fit" in sys.argv:
        fit_path([[0.0], [1.0], [2.0], [3.0]], [0, 1, 0, 1], [0.1])
    print(json.dumps(dataset_states()))


if __name__ == "__main__":
    try:
        _probe()
    except RUnavailableError as error:
        print(error, file=sys.stderr)
        sys.exit(_EXPLAINED)
