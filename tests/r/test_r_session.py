"""The embedded R is a good guest. What needs a fresh R runs in a process of its own."""

import json
import multiprocessing
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata

import numpy as np
import pytest

import rglmnet_av as av
from rglmnet_av._model.families import FAMILIES
from rglmnet_av._model.outcome import Classes
from rglmnet_av._r import fits, remedies, session
from rglmnet_av._r.install import find_r

from ..helpers import COMMAND, draw, python, run


def test_r_starts_late_prints_nothing_and_leaves_no_trace():
    done = python("""
        import os, signal, sys
        libraries = os.environ.get("LD_LIBRARY_PATH")
        import rglmnet_av as av
        data = av.simulate.equicorrelated(60, 20, 2)
        select, datasets = av.select, av.datasets
        assert "rpy2" not in sys.modules
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        select(data.X, data.y, "cv")
        datasets.load("golub_multtest")
        assert not {"sklearn", "matplotlib", "distributed"} & set(sys.modules)
        assert signal.getsignal(signal.SIGINT) is signal.SIG_IGN
        assert os.environ.get("LD_LIBRARY_PATH") == libraries
        from rpy2.robjects import r
        assert len(r("ls(globalenv(), all.names = TRUE)")) == 0
        assert not r("any(grepl('glmnet|Matrix|Biobase|multtest', search()))")[0]
    """)
    assert (done.stdout, done.stderr) == ("", "")


def test_the_users_r_session_neither_matters_nor_changes():
    done = python("""
        import numpy as np
        import rglmnet_av as av
        data = av.simulate.equicorrelated(60, 20, 2)
        expected = av.fit_path(data.X, data.y).coef
        from rpy2 import robjects
        from rpy2.robjects import conversion, numpy2ri, r
        r('''set.seed(1); x <- 1; cbind <- function(...) stop("masked"); options(warn = 2)
             glmnet::glmnet.control(pmin = 0.01, itrace = 1, fdev = 0)''')
        state = "deparse(list(.Random.seed, glmnet::glmnet.control(), ls(all.names = TRUE), search()))"
        before = list(r(state))
        with (robjects.default_converter + numpy2ri.converter).context():
            theirs = conversion.get_conversion()
            assert (av.fit_path(data.X, data.y).coef != expected).nnz == 0
            assert conversion.get_conversion() is theirs
        assert list(r(state)) == before
    """)
    assert (done.stdout, done.stderr) == ("", "")


def test_r_may_start_on_several_threads_at_once():
    done = python("""
        from concurrent.futures import ThreadPoolExecutor
        import rglmnet_av as av
        data, select = av.simulate.equicorrelated(60, 20, 2), av.select
        print(len(set(ThreadPoolExecutor(4).map(lambda _: select(data.X, data.y, "bic").lambda_, range(8)))))
    """)
    assert (done.stdout, done.stderr) == ("1\n", "")


def test_ctrl_c_is_never_swallowed():
    done = python("""
        import os, signal, threading
        import rglmnet_av as av
        signal.signal(signal.SIGINT, signal.default_int_handler)
        data = av.simulate.equicorrelated(60, 30, 3)
        av.fit_path(data.X, data.y)
        for delay in range(1, 21):
            try:
                threading.Timer(delay / 1000, os.kill, (os.getpid(), signal.SIGINT)).start()
                for _ in range(1000):
                    av.fit_path(data.X, data.y, [0.2, 0.1])
                print("lost")
            except KeyboardInterrupt:
                pass
    """)
    assert (done.stdout, done.stderr) == ("", "")


def test_threads_get_their_own_answers():
    def fit(seed):
        return av.select(*draw(50, 1000, [3], seed), "bic").coef

    with ThreadPoolExecutor(6) as pool:
        np.testing.assert_array_equal(list(pool.map(fit, range(18))), [fit(seed) for seed in range(18)])


def test_r_errors_and_warnings_become_pythons():
    outcome = FAMILIES["binomial"].for_r(Classes(np.array([0.0, 1, 0, 1])))
    with pytest.raises(av.RError, match=r"glmnet could not fit these data: .*missing values"):
        fits.glmnet(
            np.full((4, 2), np.nan), np.ones(1), np.ones(2), 1, alpha=1.0, intercept=True, width=2, room=2, **outcome
        )
    with pytest.warns(av.RWarning, match="NaNs produced"):
        assert np.isnan(session.call("log", x=-1.0)[0])
    with pytest.raises(av.RUnavailableError, match="BiocManager::install"):
        session.require("noSuchPackage")


def _fit_in_child(queue):
    try:
        av.fit_path(*draw(20, 3))
        queue.put("ran")
    except av.RError as error:
        queue.put(str(error))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_is_refused_rather_than_hung():
    av.fit_path(*draw(20, 3))
    context = multiprocessing.get_context("fork")
    queue = context.Queue()
    child = context.Process(target=_fit_in_child, args=(queue,))
    child.start()
    assert "forked" in queue.get(timeout=60)
    child.join()


class TestDoctor:
    def test_healthy(self, cli):
        done = cli("doctor")
        assert done.status == 0
        assert all(word in done.out for word in ("glmnet", "a small fit ran", *av.datasets.NAMES))
        assert f"at {find_r().home}, {find_r().reason}" in done.out

    @pytest.mark.parametrize("broken", [{"PATH": "", "R_HOME": ""}, {"R_HOME": "/nowhere"}])
    def test_without_r(self, broken, tmp_path):
        # A Python with no R beside it, on either stack.
        start = f"import sys; sys.prefix = {str(tmp_path)!r}; from rglmnet_av._cli import main; sys.exit(main())"
        command = [sys.executable, "-c", start]
        doctor = run(*command, "doctor", env=os.environ | broken, check=False)
        select = run(*command, "select", "--dataset", "golub_multtest", env=os.environ | broken, check=False)
        assert (doctor.returncode, select.returncode) == (1, 2)
        assert "To get R and glmnet" in doctor.stdout
        assert "To get R and glmnet" in select.stderr
        assert "Traceback" not in doctor.stderr + select.stderr

    @pytest.mark.parametrize("failure", ["raise ImportError('symbol R_getVar not found')", "import os; os.abort()"])
    def test_with_an_rpy2_that_does_not_match(self, cli, tmp_path, monkeypatch, failure):
        (tmp_path / "rpy2.py").write_text(failure)
        monkeypatch.setenv("PYTHONPATH", str(tmp_path))
        monkeypatch.chdir(tmp_path)
        done = cli("doctor")
        assert done.status == 1
        assert remedies.match_rpy2() in done.out

    def test_with_files_that_an_upgrade_deleted(self, cli, tmp_path, monkeypatch):
        found = tmp_path / "rpy2_robjects-3.6.4.dist-info"
        found.mkdir()
        (found / "METADATA").write_text("Name: rpy2-robjects\nVersion: 3.6.4\n")
        (found / "RECORD").write_text("rpy2/robjects/vectors.py,,\n")
        monkeypatch.syspath_prepend(tmp_path)
        done = cli("doctor")
        assert done.status == 1
        assert "rpy2/robjects/vectors.py" in done.out
        rinterface = metadata.version("rpy2-rinterface")
        assert f"--force-reinstall --no-deps rpy2-rinterface=={rinterface} rpy2-robjects==3.6.4" in done.out


def test_a_workspace_and_a_chatty_profile_do_not_spoil_the_output(tmp_path):
    (tmp_path / ".RData").write_text("damaged")
    (tmp_path / ".Rprofile").write_text('cat("Welcome\\n")\n')
    done = run(*COMMAND, "select", "--dataset", "golub_multtest", "--json", cwd=tmp_path)
    assert json.loads(done.stdout)["features"]
