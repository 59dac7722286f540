"""The embedded R: started at first use, entered by one thread at a time."""

import atexit
import ctypes
import functools
import gc
import logging
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from .._base.errors import RError, RUnavailableError, RWarning, warn
from .install import SCRIPTS, find_r
from .remedies import how_to_get, is_foreign_to_rpy2, match_rpy2, rpy2_damage

_SOURCES = ("guard.R", "fit.R", "cox_cv.R", "data.R")
_starting = threading.Lock()


@dataclass(frozen=True)
class _Session:
    guarded: Any
    lock: Any
    pid: int


@contextmanager
def _process_left_as_found() -> Iterator[None]:
    """Keep rpy2 quiet while it starts, and undo what it does to the Python process."""
    log = logging.getLogger("rpy2")
    level, on_interrupt, libraries = log.level, signal.getsignal(signal.SIGINT), os.environ.get("LD_LIBRARY_PATH")
    log.setLevel(logging.CRITICAL)  # it announces its ABI mode, which serves us equally well
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "R is not initialized by the main thread")
            yield
    finally:
        log.setLevel(level)
        if on_interrupt is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, on_interrupt)
        # R's library path is too late for this process, and makes child Pythons load the system's libpython.
        os.environ.pop("LD_LIBRARY_PATH", None)
        if libraries is not None:
            os.environ["LD_LIBRARY_PATH"] = libraries


def _collect_for_reticulate() -> None:
    """Where R is the host, let it release its Python objects now, with Python's lock held.

    rpy2 gives that lock up while R runs, and an older reticulate crashes if R releases one then.
    """
    if "rpycall" in sys.modules:  # reticulate's own module
        # None stands for the process itself, but Windows finds a function only through its library's name.
        library = "R.dll" if sys.platform == "win32" else None
        ctypes.PyDLL(library).R_gc()


@functools.cache
def _start() -> _Session:
    location = find_r()
    os.environ["R_HOME"] = str(location.home)  # rpy2 reads it on import, and worker processes inherit it
    if is_foreign_to_rpy2(location):  # its compiled module would mix two Rs, which ends the process
        os.environ.setdefault("RPY2_CFFI_MODE", "ABI")
    _collect_for_reticulate()
    try:
        with _process_left_as_found():
            from rpy2 import rinterface
            from rpy2.rinterface_lib import embedded
            from rpy2.rinterface_lib.openrlib import rlock

        with rlock, _process_left_as_found():
            if not embedded.isinitialized():
                # A saved workspace in this folder is not ours to load. With room for glmnet's objects, and for the
                # vectors of one fit, R seldom stops for a full collection of garbage.
                options: Any = (*embedded.get_initoptions(), "--no-restore", "--min-nsize=3M", "--min-vsize=96M")
                embedded.set_initoptions(options)
            rinterface.initr()
            base = vars(rinterface)["baseenv"]
            # Its parent is base, so nothing in the user's global environment can mask a function.
            private = base["new.env"](parent=base)
            for name in _SOURCES:
                base["sys.source"](str(SCRIPTS / name), envir=private)
            guarded = private["guarded"]
            del private  # releasing an R object calls R, so it needs the lock too
            return _Session(guarded, rlock, os.getpid())
    except Exception as error:
        raise RUnavailableError(f"rpy2 could not start R ({error}). {rpy2_damage() or match_rpy2()}") from error


@contextmanager
def _interrupt_deferred() -> Iterator[None]:
    """Hold Ctrl-C until R returns. Raised inside one of rpy2's callbacks, it would be swallowed."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    received: list[Any] = []
    signal.signal(signal.SIGINT, lambda *details: received.append(details))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if received:
            handler(*received[0])


def start() -> _Session:
    with _starting:
        return _start()


@functools.cache
def leave_quickly() -> None:
    """For a process that ends with its one job: at exit, remove R's temporary folder and skip its last collection."""
    from rpy2.rinterface_lib import embedded, openrlib

    atexit.unregister(embedded.endr)
    atexit.register(openrlib.rlib.R_CleanTempDir)
    atexit.register(gc.freeze)


def evaluate(function: str) -> None:
    """Run a function from r_scripts/ for its effect alone, which needs no numpy."""
    session = start()
    with session.lock:
        session.guarded(function)


def call_quietly(function: str, **arguments: Any) -> tuple[Any, list[str]]:
    """Run a function from r_scripts/; return its value as Python data, and R's warnings."""
    session = start()
    if session.pid != os.getpid():
        raise RError(
            "This process was forked after R had started, which can hang R. Use n_jobs, or start "
            'your workers with multiprocessing.get_context("spawn").'
        )
    from .convert import from_r, to_r

    with session.lock, _interrupt_deferred():
        _collect_for_reticulate()
        outcome = from_r(session.guarded(function, **{key: to_r(item) for key, item in arguments.items()}))
    if "error" in outcome:
        raise RError(outcome["error"][0])
    return outcome["value"], outcome["warnings"]


def call(function: str, **arguments: Any) -> Any:
    """As `call_quietly`, with R's warnings raised as Python's."""
    value, messages = call_quietly(function, **arguments)
    for message in messages:
        warn(f"R warned: {message}", RWarning)
    return value


def package_version(package: str) -> str:
    """The version of an installed R package, or an empty string."""
    return str(call("package_version_of", package=package)[0])


def require(package: str) -> str:
    """The version of an R package that must be there."""
    version = package_version(package)
    if not version:
        raise RUnavailableError(f"The R package {package} is not installed. Run {how_to_get(package)}.")
    return version


@functools.cache
def versions() -> dict[str, str]:
    return {"R": call("r_version")[0], "glmnet": require("glmnet")}
