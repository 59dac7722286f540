"""Clusters, threads and memory limits."""

import os
import signal
import subprocess
import sys
import threading
import time
import uuid

import numpy as np
import pytest
from distributed import Client, LocalCluster
from threadpoolctl import threadpool_info, threadpool_limits

import rglmnet_av as av
from rglmnet_av._base import memory
from rglmnet_av._base.workers import Workers
from rglmnet_av._solver import solution

from ..helpers import COMMAND, draw, run, wait_for

pytestmark = pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning")


@pytest.fixture(scope="module")
def client():
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50)
    with cluster, Client(cluster, set_as_default=False) as client:
        yield client


def test_a_cluster_gives_the_local_results(client, tmp_path):
    X, y = draw(520, 12, [1, -1])

    def everything(**where):
        av.report(X[:60], y[:60], tmp_path / "r.html", repeats=1, holdout=2, **where)
        return [
            av.evaluate(X, y, ["testing", "cv"], holdout=3, folds=3, **where).to_csv(),
            av.cross_predict(X, y, "refit", holdout=3, **where).to_csv(),
            av.stability(X, y, subsamples=4, **where).to_csv(),
            av.posterior(X, y, **where).probability.to_csv(),
            (tmp_path / "r.html").read_text(),
        ]

    assert everything(scheduler=client.scheduler.address) == everything()
    assert client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks) > 40


def _identity(shared):
    """The process, and what tells its copy from a later one."""
    time.sleep(0.01)  # long enough for both workers to be wanted
    return os.getpid(), (id(shared), shared.setdefault(os.getpid(), uuid.uuid4()))


def test_shared_data_reach_each_worker_once(client):
    found = []
    with Workers(scheduler=client).sharing({"X": np.zeros(10**6)}) as pool:
        for _ in range(3):
            found += pool.run(_identity, [()] * 40)
            client.amm.run_once()  # Dask's search for idle copies, which may come at any time
    assert len(set(found)) == len(dict(found)) == 2
    assert os.getpid() not in dict(found)
    del pool
    wait_for(lambda: not client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))


def test_results_survive_a_killed_worker(client):
    X, y = draw(60, 30, [2, -1])
    victim, before = (
        next(iter(client.run(os.getpid).values())),
        client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks),
    )

    def kill():
        wait_for(lambda: client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks) > before + 20)
        os.kill(victim, signal.SIGKILL)

    killer = threading.Thread(target=kill)
    killer.start()
    table = av.evaluate(X, y, "bic", holdout=10, repeats=8, scheduler=client)
    assert not killer.is_alive()
    assert table.equals(av.evaluate(X, y, "bic", holdout=10, repeats=8))


@pytest.mark.parametrize("reaped", [True, False])
def test_a_worker_ends_with_a_parent_that_getppid_does_not_follow(reaped):
    """As on Windows. Here the watched process is simply not the worker's real parent."""
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as parent:
        code = f"from rglmnet_av._base import workers; workers._exit_with({parent.pid}); print(flush=True); input()"
        with subprocess.Popen([sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as worker:
            worker.stdout.readline()
            with pytest.raises(subprocess.TimeoutExpired):
                worker.wait(timeout=1.5)
            parent.kill()
            if reaped:
                parent.wait()
            assert worker.wait(timeout=60) == 1


class TestNoWorkers:
    @pytest.fixture
    def empty(self):
        settings = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
        with LocalCluster(n_workers=0, threads_per_worker=1, silence_logs=50, **settings) as cluster:
            yield cluster

    def test_the_command_says_so_and_gives_up(self, empty, study, tmp_path):
        study.X.join(study.y).to_csv(file := tmp_path / "d.csv")
        arguments = ["evaluate", file, "--target", "class", "--method", "bic", "--scheduler", empty.scheduler_address]
        done = run(*COMMAND, *arguments, env=os.environ | {"RGLMNET_AV_WORKER_WAIT": "1"}, check=False)
        assert done.returncode == 2
        assert done.stderr.index("has no workers. Waiting") < done.stderr.index("error: The cluster failed (it had no")

    def test_losing_the_last_one(self, empty, monkeypatch, caplog):
        with Client(empty, set_as_default=False) as client, Workers(scheduler=client).sharing({}) as pool:
            empty.scale(1)
            results = pool.as_completed(_identity, [()] * 100, None)
            next(results)
            wait_for(lambda: sum(map(len, client.has_what().values())) > 3)  # results that go with the worker
            caplog.clear()
            monkeypatch.setenv("RGLMNET_AV_WORKER_WAIT", "1")
            empty.scale(0)
            wait_for(lambda: not client.nthreads())
            with pytest.raises(ChildProcessError, match="no workers for 1 seconds"):
                list(results)
        assert "has no workers" in caplog.text

    def test_a_cluster_that_grows_on_demand_is_waited_for(self, empty):
        empty.adapt(minimum=0, maximum=1, interval="1s")
        with Client(empty, set_as_default=False) as client:
            assert Workers(scheduler=client).run(max, 1, [(k,) for k in range(20)]) == [1, *range(1, 20)]


def test_fits_use_one_thread_and_leave_the_users_setting(monkeypatch):
    def threads():
        return {library["num_threads"] for library in threadpool_info() if "numpy" in library["filepath"]}

    seen, glmnet = [], solution.glmnet
    monkeypatch.setattr(solution, "glmnet", lambda *a, **k: seen.append(threads()) or glmnet(*a, **k))
    with threadpool_limits(2):
        av.select(*draw(30, 5, [2]), "refit")
        av.evaluate(*draw(30, 5, [2]), "bic", holdout=2)
        assert (set().union(*seen), threads()) == ({1}, {2})


@pytest.mark.parametrize(
    ("own", "file"), [("0::/a/b", "a/memory.max"), ("4:cpu,memory:/a", "memory/memory.limit_in_bytes")]
)
def test_a_containers_memory_limit_counts(tmp_path, monkeypatch, own, file):
    (tmp_path / file).parent.mkdir()
    (tmp_path / file).write_text(f"{2**30}\n")
    (tmp_path / "own").write_text(own)
    monkeypatch.setattr(memory, "_ROOT", tmp_path)
    monkeypatch.setattr(memory, "_OWN", tmp_path / "own")
    with pytest.raises(av.InputError, match=r"too large for this machine.*there are 1\b"):
        av.select(np.broadcast_to(0.0, (1000, 200_000)), np.arange(1000) % 2)
