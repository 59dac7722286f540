"""Loading glmnet while Python imports its libraries and reads the file: each takes about a second."""

import os
import sys
import threading
from contextlib import redirect_stdout, suppress

from .._base.errors import RError
from .._r import session


def start_r() -> None:
    """Whatever the user's .Rprofile prints goes to stderr, so that stdout holds only the result."""
    stdout = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            session.start()  # here, since it changes the environment, which another thread could be reading
    finally:
        os.dup2(stdout, 1)
        os.close(stdout)
    session.leave_quickly()
    threading.Thread(target=_load_glmnet).start()


def _load_glmnet() -> None:
    with suppress(RError):  # the fit will say what is wrong
        session.evaluate("load_glmnet")
