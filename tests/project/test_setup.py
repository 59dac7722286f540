"""How `make` chooses a stack. The scripts run on a PATH that holds only what each test puts there."""

import os
import shutil
import sys

import pytest
import yaml

from rglmnet_av._r.install import find_rscript

from ..helpers import ROOT, run


@pytest.fixture
def clone(tmp_path):
    """What make needs of a clone, on a machine with no R, apt or conda."""
    shutil.copytree(ROOT / ".ci", tmp_path / ".ci")
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "bin").mkdir()
    for name in ("sh", "make", "dirname", "paste", "grep", "ls", "sed", "cat", "uname", "rm"):
        (tmp_path / "bin" / name).symlink_to(shutil.which(name))
    (tmp_path / "bin/python3").symlink_to(sys.executable)
    return tmp_path


def add_program(file, code=""):
    file.write_text(f"#!/bin/sh\n{code}\n")
    file.chmod(0o755)


def on_machine(clone, *command, **variables):
    return run(*command, cwd=clone, env={"PATH": str(clone / "bin"), **variables}, check=False)


def plan(clone, *arguments, **variables):
    return on_machine(clone, "make", "--dry-run", "demo", *arguments, **variables).stdout


@pytest.mark.parametrize(
    ("programs", "stack"),
    [
        ({"conda": ""}, "conda"),
        ({"mamba": "", "apt-get": "", "id": "echo 1000"}, "conda"),
        ({"micromamba": "", "apt-get": "", "id": "echo 1000", "sudo": "exit 1"}, "conda"),
        ({"micromamba": "", "apt-get": "", "id": "echo 1000", "sudo": ""}, "system"),
        ({"micromamba": "", "apt-get": "", "id": "echo 0"}, "system"),
        ({"micromamba": "", "apt-get": "", "id": "echo 0", "python3": "exit 1"}, "conda"),
        ({}, "system"),
    ],
)
def test_conda_steps_in_where_apt_cannot(clone, programs, stack):
    for name, code in programs.items():
        (clone / "bin" / name).unlink(missing_ok=True)
        add_program(clone / "bin" / name, code)
    assert f"The {stack} stack" in plan(clone)


@pytest.mark.parametrize("variable", ["CONDA_EXE", "MAMBA_EXE"])
def test_a_tool_that_is_not_on_path(clone, variable):
    add_program(clone / "tool")
    assert "conda.sh install .venv\n" in plan(clone, **{variable: str(clone / "tool")})


def test_a_machine_that_lacks_nothing_needs_no_root(clone):
    add_program(clone / "bin/conda")
    (clone / "bin/Rscript").symlink_to(find_rscript())
    choose = ["sh", ".ci/stack.sh", "choose", ".venv"]
    assert on_machine(clone, *choose, "glmnet").stdout == "system\n"


@pytest.mark.parametrize(
    ("first", "mark", "second"), [("conda", "conda-meta/history", "system"), ("system", "pyvenv.cfg", "conda")]
)
def test_the_first_stack_keeps_venv_and_stays_the_default(clone, first, mark, second):
    if first == "system":  # so that a new choice would be the other one
        add_program(clone / "bin/conda")
    (clone / ".venv" / mark).parent.mkdir(parents=True)
    (clone / ".venv" / mark).touch()
    assert f"The {first} stack is ready. To use it in this shell: . .venv/bin/activate" in plan(clone)
    assert f"\n.venv-{second}/bin/rglmnet-av select" in plan(clone, f"STACK={second}")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ([], ["r-base-core r-cran-glmnet", "STACK=conda", "brew install"]),
        (["STACK=conda"], ["needs conda, mamba or micromamba"]),
        (["STACK=pip"], ["STACK must be system or conda, not 'pip'"]),
    ],
)
def test_what_cannot_be_set_up_says_why(clone, arguments, said):
    done = on_machine(clone, "make", "demo", *arguments)
    assert done.returncode
    assert [words for words in said if words not in done.stderr] == []


def test_conda_is_asked_for_the_environment_file_from_conda_forge_alone(clone):
    add_program(clone / "bin/conda", 'echo "$@"; exit 1')
    asked = on_machine(clone, "make", "demo").stderr
    packages = yaml.safe_load((clone / ".ci/environment.yml").read_text())["dependencies"]
    assert f"--override-channels --channel conda-forge {' '.join(packages)}\n" in asked


def test_a_folder_of_other_things_is_not_handed_to_conda(clone):
    add_program(clone / "bin/conda")
    done = on_machine(clone, "make", "demo", "STACK=conda", "VENV=bin")
    assert "bin exists, and is not a conda environment" in done.stderr


def test_a_path_with_a_space_is_not_handed_to_conda(clone):
    add_program(clone / "bin/conda", "echo installed")
    done = on_machine(clone, "sh", ".ci/conda.sh", "install", "my work/.venv")
    assert (done.returncode, "installed" in done.stderr) == (1, False)
    assert "with a space" in done.stderr


def test_a_conda_environment_is_activated_as_a_venv_is(clone):
    add_program(clone / "bin/conda")
    prefix = clone / "Ann's-env"
    (prefix / "conda-meta").mkdir(parents=True)
    (prefix / "bin").mkdir()
    assert on_machine(clone, "sh", ".ci/conda.sh", "install", prefix.name).returncode == 0
    show = 'echo "$PATH|${R_HOME:-}"'
    done = on_machine(
        clone, "sh", "-c", f'. "$0"; . "$0"; {show}; deactivate; {show}', prefix / "bin/activate", R_HOME="/R"
    )
    assert done.stdout.splitlines() == [f"{prefix / 'bin'}{os.pathsep}{clone / 'bin'}|", f"{clone / 'bin'}|/R"]


@pytest.mark.parametrize("has_conda", [True, False])
def test_ci_runs_both_stacks_or_says_that_it_did_not(clone, has_conda):
    (clone / "bin/make").unlink()
    add_program(clone / "bin/make", 'echo "$@"')
    if has_conda:
        add_program(clone / "bin/conda")
    done = on_machine(clone, shutil.which("bash"), ".ci/run")
    assert "STACK=system test\n" in done.stdout
    assert ("STACK=conda test-r\n" in done.stdout) == has_conda
    assert ("THE CONDA STACK WAS NOT TESTED" in done.stderr) != has_conda
