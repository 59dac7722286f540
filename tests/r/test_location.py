"""Which R is used, and whether the remedies fit it."""

import os
import sys
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest

import rglmnet_av as av
from rglmnet_av._r import remedies
from rglmnet_av._r.install import find_r
from rglmnet_av._r.location import locate_r, rinterface_for

from ..helpers import python, rscript

REAL = find_r()


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A Python in tmp_path/python that is offered no R."""
    (tmp_path / "python").mkdir()
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "python"))
    monkeypatch.delitem(sys.modules, "rpy2.rinterface_lib.openrlib", raising=False)
    monkeypatch.setenv("PATH", "")
    for variable in ("R_HOME", "CONDA_EXE", "MAMBA_EXE"):
        monkeypatch.delenv(variable, raising=False)
    return tmp_path / "python"


def put_r_in(prefix):
    (prefix / "lib").mkdir()
    (prefix / "lib/R").symlink_to(REAL.home)


def record_rpy2(prefix, installer, monkeypatch):
    """Makes rpy2 seem to have come from `installer`, and to have lost a file."""
    for half in ("rinterface", "robjects"):
        folder = prefix / f"rpy2_{half}-3.6.6.dist-info"
        folder.mkdir()
        (folder / "METADATA").write_text(f"Name: rpy2-{half}\nVersion: 3.6.6\n")
        (folder / "INSTALLER").write_text(installer)
        (folder / "RECORD").write_text(f"rpy2/{half}/__init__.py,,\n")
    monkeypatch.syspath_prepend(prefix)


def test_the_order_of_preference(machine, monkeypatch):
    with pytest.raises(av.RUnavailableError, match="R was not found"):
        find_r()
    put_r_in(machine)
    monkeypatch.setenv("PATH", f"{REAL.home / 'bin'}:{os.defpath}")
    assert find_r() == (REAL.home, "found on PATH")  # as for the Python in /usr, which also has a lib/R
    (machine / "conda-meta").mkdir()
    assert find_r() == (REAL.home, "in Python's conda environment")
    monkeypatch.setenv("R_HOME", str(REAL.home))
    assert find_r() == (REAL.home, "named by R_HOME")
    monkeypatch.setenv("R_HOME", str(machine))
    with pytest.raises(av.RUnavailableError, match=r"named by R_HOME, holds no R\. Unset R_HOME"):
        find_r()


def registry(user, machine):
    """Stands in for winreg. A key is a dict of its subkeys, and a release is its folder."""

    def open_key(key, name):
        if name not in key:
            raise FileNotFoundError(name)
        return nullcontext(key[name])

    return SimpleNamespace(
        HKEY_CURRENT_USER={r"Software\R-core\R": user} if user else {},
        HKEY_LOCAL_MACHINE={r"Software\R-core\R": machine},
        OpenKey=open_key,
        QueryInfoKey=lambda key: (len(key), 0, 0),
        EnumKey=lambda key, index: list(key)[index],
        QueryValueEx=lambda key, name: ({"InstallPath": key}[name], 1),
    )


@pytest.mark.parametrize(("user", "expected"), [({}, "new"), ({"4.2.0": "mine"}, "mine")])
def test_windows_registry_comes_last(machine, monkeypatch, user, expected):
    everyone = {"4.10.0": "new", "4.9.1": "old", "5.0.0 Pre-release": "draft"}
    monkeypatch.setitem(sys.modules, "winreg", registry(user, everyone))
    assert locate_r() == (Path(expected), "found in Windows' registry")
    monkeypatch.setenv("PATH", f"{REAL.home / 'bin'}:{os.defpath}")
    assert locate_r().home == REAL.home


def test_the_session_scripts_and_workers_share_the_r_beside_python(tmp_path):
    (tmp_path / "conda-meta").mkdir()
    put_r_in(tmp_path)
    (tmp_path / "R").write_text("#!/bin/sh\necho /another/R\n")
    (tmp_path / "R").chmod(0o755)
    done = python(
        f"""
        import sys
        from rglmnet_av._base.workers import Workers
        from rglmnet_av._r import session
        from rglmnet_av._r.rscript import run_script

        def version(shared):
            return session.versions()["R"]

        prefix, sys.prefix = sys.prefix, {str(tmp_path)!r}
        print(run_script("versions.R").strip().removeprefix("R="), version(None))
        sys.prefix = prefix
        print(*Workers(2).run(version, None, [(), ()]))
        """,
        env=os.environ | {"R_HOME": "", "PATH": f"{tmp_path}:{os.defpath}"},
    )
    assert done.stdout.split() == [rscript("cat(format(getRversion()))").stdout] * 4


def test_an_r_that_rpy2_has_loaded_stays_in_use():
    done = python(
        """
        import os
        import rpy2.rinterface
        from rglmnet_av._r.install import find_r
        os.environ["R_HOME"] = "/nowhere"
        print(*find_r())
        """,
        env=os.environ | {"R_HOME": str(REAL.home)},
    )
    assert done.stdout == f"{REAL.home} which rpy2 has loaded\n"


def test_the_version_is_read_without_running_r():
    assert "{}.{}".format(*REAL.version()) == rscript("cat(format(getRversion()[, 1:2]))").stdout


@pytest.mark.parametrize(("version", "limit"), [("4.2.2", "<3.6.6"), ("4.4.3", "<3.6.6"), ("4.5.0", "<3.7")])
def test_rpy2_is_held_back_only_for_an_old_r(machine, monkeypatch, version, limit):
    (machine / "library/base").mkdir(parents=True)
    (machine / "library/base/DESCRIPTION").write_text(f"Package: base\nVersion: {version}\n")
    monkeypatch.setenv("R_HOME", str(machine))
    assert rinterface_for(locate_r()).endswith(limit)
    (machine / "conda-meta").mkdir()  # pip mends what pip installed, even there
    record_rpy2(machine, "pip", monkeypatch)
    assert f"{limit}'`" in remedies.match_rpy2()


class TestRemedies:
    @pytest.mark.parametrize(("platform", "installer"), [("darwin", "brew install r"), ("win32", "R for Windows")])
    def test_other_systems(self, machine, monkeypatch, platform, installer):
        monkeypatch.setattr(sys, "platform", platform)
        assert installer in remedies.get_r()
        assert "apt-get" not in remedies.get_r()

    def test_apt_serves_only_debians_r(self, machine, monkeypatch):
        monkeypatch.setattr(remedies, "_has_apt", lambda: True)
        assert "apt-get install r-base-core" in remedies.get_r()
        monkeypatch.setenv("R_HOME", "/usr/lib/R")
        assert "apt-get install r-bioc-multtest" in remedies.how_to_get("multtest", "plsgenomics")
        monkeypatch.setenv("R_HOME", "/opt/R/lib/R")
        assert remedies.how_to_get("glmnet") == '`install.packages("glmnet")` in R'

    def test_conda(self, machine, monkeypatch):
        (machine / "conda-meta").mkdir()
        monkeypatch.setenv("MAMBA_EXE", "/somewhere/micromamba")
        install = f"micromamba install --prefix {machine} -c conda-forge"
        assert f"`{install} r-base r-glmnet`" in remedies.get_r()
        (machine / "lib/R/bin").mkdir(parents=True)
        assert remedies.how_to_get("multtest", "plsgenomics") == f"`{install} r-plsgenomics`"
        assert "conda-forge has no Bioconductor" in remedies.how_to_get("edgeR")
        record_rpy2(machine, "conda", monkeypatch)
        assert f"`{install} --force-reinstall rpy2`" in remedies.match_rpy2()
        assert f"`{install} --force-reinstall rpy2`" in remedies.rpy2_damage()
        monkeypatch.setenv("R_HOME", "/opt/R/lib/R")
        assert "Leave R_HOME unset" in remedies.match_rpy2()


def test_a_folder_with_rs_programs_but_not_its_packages_is_no_home(tmp_path, monkeypatch):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/Rscript").touch()
    monkeypatch.delitem(sys.modules, "rpy2.rinterface_lib.openrlib", raising=False)
    monkeypatch.setenv("R_HOME", str(tmp_path))
    with pytest.raises(av.RUnavailableError, match="holds no R"):
        find_r()
