"""The generators, and a study that survives interruption."""

import json
import shutil
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import psutil
import pytest
from distributed import Client, LocalCluster
from filelock import FileLock

import rglmnet_av as av
from rglmnet_av._paper.replication import replicate
from rglmnet_av._paper.scenarios import METHODS, make_scenarios

from ..helpers import COMMAND, ROOT, wait_for

SMALL = [
    "reproduce",
    "simulations",
    "--p",
    "20",
    "--kappa",
    "0.5",
    "--s",
    "3",
    "--method",
    "testing",
    "--method",
    "bic",
]
LONG = [*SMALL, "--replications", "60"]


def results(folder):
    return pd.read_csv(folder / "results.csv").drop(columns="seconds")


def lines(folder):
    file = folder / "results.csv"
    return file.read_text().split("\n")[:-1] if file.exists() else []


@pytest.fixture(scope="module")
def undisturbed():
    (setting,) = make_scenarios(p=[20], kappa=[0.5], s=[3])
    return [row.hamming for replication in range(60) for row in replicate(setting, replication, ["testing", "bic"], 0)]


def test_generators_have_the_stated_laws():
    equal = av.simulate.equicorrelated(40_000, 5, 3, kappa=0.5)
    np.testing.assert_allclose(np.cov(equal.X.T), 0.5 + 0.5 * np.eye(5), atol=0.03)
    assert np.abs(equal.beta[equal.support]).tolist() == [1, 1, 1]
    np.testing.assert_allclose(av.fit_path(equal.X, equal.y, [1e-6]).coef.toarray().ravel(), equal.beta, atol=0.06)
    chain = av.simulate.autoregressive(40_000, 5, 2)
    np.testing.assert_allclose(np.cov(chain.X.T), 0.9 ** np.abs(np.subtract.outer(range(5), range(5))), atol=0.03)
    wide = av.simulate.autoregressive(2, 200_000, 5000, mu=5).beta  # its covariance would take 320 GB
    assert (wide[wide != 0].mean(), wide[wide != 0].std()) == pytest.approx((5, 1), abs=0.05)


def test_the_paper_has_eighty_settings_with_seeds_of_their_own():
    assert len({tuple(setting.seed(0, 0)) for setting in make_scenarios()}) == 80
    assert [len(make_scenarios(**given)) for given in ({"p": [3000]}, {"kappa": [0]}, {"mu": [5]})] == [20, 15, 10]


@pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning")
def test_rows_score_what_select_returns():
    (setting,) = make_scenarios("equicorrelated", [200], [0.25], s=[8])
    data = setting.draw(3, 0)
    for row in replicate(setting, 3, METHODS, 0):
        empty = row.method == "empty"
        found = set() if empty else set(av.select(data.X, data.y, row.method, grid="paper", seed=3).support)
        assert (row.false_positives, row.false_negatives) == (
            len(found - {*data.support}),
            len({*data.support} - found),
        )
        assert (row.seconds == 0) == empty


def test_a_subset_gives_the_same_rows_and_a_study_can_grow(cli, tmp_path):
    done = cli(*SMALL, "--s", 2, "--replications", 3, "--out", tmp_path / "all")
    assert "Hamming" in done.out
    assert {"summary.csv", "hamming_equicorrelated.png"} <= {path.name for path in (tmp_path / "all").iterdir()}
    for replications in (1, 3):
        cli(*SMALL, "--replications", replications, "--out", tmp_path / "part")
    assert results(tmp_path / "part").equals(results(tmp_path / "all").query("s == 3").reset_index(drop=True))


def heed_interrupts():
    """A shell has its background jobs ignore them, and the tests may be such a job."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT, "worker"])
def test_resumes_with_nothing_lost_or_doubled(cli, tmp_path, undisturbed, stop):
    command = [*COMMAND, *LONG, "--out", tmp_path, "--jobs", "2"]
    streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **streams, preexec_fn=heed_interrupts) as process:
        wait_for(lambda: len(lines(tmp_path)) > 6)
        if stop == "worker":
            next(c for c in psutil.Process(process.pid).children() if "popen_loky" in " ".join(c.cmdline())).kill()
        else:
            process.send_signal(stop)
        said = process.communicate(timeout=120)[1]  # returns only once no worker is left
    assert stop == signal.SIGKILL or "same command to resume" in said
    finished = lines(tmp_path)
    assert len(finished) < 121
    with (tmp_path / "results.csv").open("a") as file:
        file.write("equicorrelated,20,0.5,,3,59,bic,9,9,18,0.0")  # a line cut short
    assert cli(*LONG, "--out", tmp_path).status == 0
    assert set(finished) <= set(lines(tmp_path))  # their times show that they were not run again
    assert results(tmp_path)["hamming"].tolist() == undisturbed


def test_dask_survives_the_loss_of_a_worker(tmp_path, undisturbed):
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster, Client(cluster) as client:
        start = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--host", "127.0.0.1"]
        workers = [subprocess.Popen([*start, "--nthreads", "1", "--no-nanny", "--no-dashboard"]) for _ in range(2)]
        try:
            client.wait_for_workers(2, timeout=120)
            with subprocess.Popen(
                [*COMMAND, *LONG, "--out", tmp_path, "--scheduler", cluster.scheduler_address]
            ) as study:
                wait_for(lambda: len(lines(tmp_path)) > 10)
                workers[0].kill()
                assert len(lines(tmp_path)) < 121
                assert study.wait(timeout=200) == 0
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert results(tmp_path)["hamming"].tolist() == undisturbed


@pytest.mark.parametrize("change", [["--seed", 1], ["--p", 30], ["--replications", 1]])
def test_conflicting_settings_are_refused(cli, tmp_path, change):
    cli(*SMALL, "--replications", 2, "--out", tmp_path)
    before = lines(tmp_path), (tmp_path / "study.json").read_text()
    done = cli(*SMALL, "--replications", 2, "--out", tmp_path, *change)
    assert done.status == 2
    assert "conflicting" in done.err
    assert (lines(tmp_path), (tmp_path / "study.json").read_text()) == before


def test_foreign_busy_and_newer_folders_are_refused(cli, tmp_path):
    (tmp_path / "results.csv").write_text("mine")
    assert "no study.json" in cli(*SMALL, "--out", tmp_path).err
    (tmp_path / "study.json").write_text('{"format_version": 99}')
    assert "format version 99" in cli(*SMALL, "--out", tmp_path).err
    with FileLock(tmp_path / ".lock"):
        assert "Another run" in cli(*SMALL, "--out", tmp_path).err
    assert (tmp_path / "results.csv").read_text() == "mine"


def test_a_folder_of_format_1_resumes(cli, tmp_path, undisturbed):
    shutil.copytree(ROOT / "tests/stored/study-format-1", tmp_path, dirs_exist_ok=True)
    stored = lines(tmp_path)
    study = json.loads((tmp_path / "study.json").read_text())
    study["glmnet"] = av.fit_path([[0], [1], [2], [3]], [0, 1, 0, 1]).versions["glmnet"]
    (tmp_path / "study.json").write_text(json.dumps(study))
    assert cli(*SMALL, "--replications", 3, "--out", tmp_path).status == 0
    assert lines(tmp_path)[:5] == stored
    assert results(tmp_path)["hamming"].tolist() == undisturbed[:6]
