"""A built wheel, installed plainly in a new environment, does the main job."""

import json
import os
import sys

from rglmnet_av._r.install import find_r

from ..helpers import ROOT, run


def test_wheel_runs_outside_the_checkout(tmp_path):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT)  # by way of the sdist
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "env")
    (wheel,) = tmp_path.glob("*.whl")
    clean = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    clean["R_HOME"] = str(find_r().home)  # the wheel was built for this R, which may not be on PATH
    pip = [sys.executable, "-m", "pip", "--python", tmp_path / "env/bin/python"]
    run(*pip, "install", "--no-compile", wheel, env=clean)
    command = [tmp_path / "env/bin/rglmnet-av", "select", "--dataset", "golub_multtest"]
    result = json.loads(run(*command, "--json", cwd=tmp_path, env=clean).stdout)
    assert "M27891_at" in result["features"]
    assert result["versions"]["rglmnet-av"] == wheel.name.split("-")[1]
    assert '".[plot]"' in run(*command, "--plot", "p.png", cwd=tmp_path, env=clean, check=False).stderr


def test_a_plain_install_leaves_a_working_rpy2_alone():
    done = run(sys.executable, "-m", "pip", "install", "--dry-run", "--quiet", "--report", "-", ROOT)
    changed = [entry["metadata"]["name"] for entry in json.loads(done.stdout)["install"]]
    assert changed == ["rglmnet-av"]
