"""The command line. Results go to stdout; progress, notes and warnings to stderr."""

import errno
import importlib
import io
import os
import stat
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from .._base import shell
from .._base.errors import DataWarning, RError
from .early import start_r
from .parser import build_parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = build_parser().parse_args(argv)
    arguments.command = shell.join(["rglmnet-av", *(sys.argv[1:] if argv is None else argv)])
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name that the terminal cannot show must not lose the result
        sys.stdout.reconfigure(errors="backslashreplace")
    module, function = arguments.run.split(".")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            if module in ("analysis", "univariate"):
                start_r()
            # Imported only now, so that --help is quick and doctor works when a library does not.
            status = getattr(importlib.import_module(f".{module}", __name__), function)(arguments)
        sys.stdout.flush()
        return int(status or 0)
    except (ValueError, RError, OSError, ImportError, MemoryError) as error:
        if _is_broken_pipe(error):  # the reader, such as `head`, has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        print(f"error: {str(error) or 'out of memory'}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        resume = " Run the same command to resume." if function == "simulations" else ""
        print(f"\nInterrupted.{resume}", file=sys.stderr)
        return 130


def _is_broken_pipe(error: Exception) -> bool:
    """Windows reports one as EINVAL (CPython's issue 79935). So it does a bad file name, but then with that name."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None and stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    return isinstance(error, BrokenPipeError)


def _show_warning(message: Warning | str, category: type[Warning], *details: Any, **more: Any) -> None:
    print(f"{'note' if category is DataWarning else 'warning'}: {message}", file=sys.stderr)
