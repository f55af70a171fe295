"""How many workers a run takes, and what a user hears when one is killed."""

import os
import signal
import time
from contextlib import contextmanager

import joblib
import pytest

from paperlib import Scenario, predict, simulate
from paperlib_extensions.network.cluster import on_cluster
from paperlib_extensions.network.parallel import MEMORY_BUDGET, in_order, worker_count
from paperlib_io.commands.exits import run_guarded

pytestmark = pytest.mark.tooling

KILLS = [(signal.SIGKILL,)] * 2


def test_the_workers_share_a_memory_budget_unless_their_number_is_given(monkeypatch):
    monkeypatch.setattr(joblib, "effective_n_jobs", lambda jobs: 64 if jobs == -1 else jobs)
    assert worker_count(None, 1000) == 64
    assert worker_count(None, MEMORY_BUDGET / 5) == worker_count(-1, MEMORY_BUDGET / 5) == 5
    assert worker_count(None, 2 * MEMORY_BUDGET) == 1
    assert worker_count(8, 2 * MEMORY_BUDGET) == 8
    with joblib.parallel_config(n_jobs=8):
        assert worker_count(None, 2 * MEMORY_BUDGET) == 8


@pytest.mark.parametrize("backend", ["threading", "multiprocessing"])
def test_the_other_local_backends_share_the_budget_and_keep_the_order(monkeypatch, backend):
    with joblib.parallel_config(backend=backend):
        assert list(in_order(pow, [(2, n) for n in range(4)], workers=2)) == [1, 2, 4, 8]
        monkeypatch.setattr(joblib, "effective_n_jobs", lambda jobs: 64)
        assert worker_count(None, MEMORY_BUDGET / 5) == 5


@pytest.mark.parametrize("backend", ["loky", "multiprocessing"])
def test_a_killed_worker_ends_in_one_short_line(capsys, backend):
    with joblib.parallel_config(backend=backend):
        assert run_guarded(lambda: list(in_order(signal.raise_signal, KILLS, workers=2))) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert "killed" in line
    assert "--workers 1" in line


@contextmanager
def cluster_of_one():
    """It gives up on a call as soon as that call has cost it a worker."""
    import dask
    from distributed import Client, LocalCluster

    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        LocalCluster(
            n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        Client(cluster),
    ):
        yield cluster


def test_a_cluster_that_loses_its_workers_gives_a_message():
    with cluster_of_one() as cluster:
        with joblib.parallel_config(backend="dask"):
            with pytest.raises(ZeroDivisionError):
                list(in_order(divmod, [(1, 0)], None))
            with pytest.raises(MemoryError, match=r"killed.*import"):
                list(in_order(signal.raise_signal, KILLS[:1], None))
        with joblib.parallel_config(backend="dask", wait_for_workers_timeout=0.1):
            backend, _ = joblib.parallel.get_active_backend()
            cluster.sync(cluster.scale_down, list(cluster.workers))
            with pytest.raises(MemoryError, match="no worker"):
                list(on_cluster(backend, pow, [(2, 2)]))


def test_a_cluster_gets_all_the_work_however_few_workers_it_has():
    from distributed import Client, LocalCluster

    scenario, size = Scenario(blocks=3), {"links": 100, "replications": 2, "progress": False}
    here = os.getpid()

    def elsewhere(block, finished):
        return 1, 0, finished * (os.getpid() != here)

    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=0, **options) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        cluster.adapt(minimum=0, maximum=1, interval="0.1s", wait_count=1000)
        with joblib.parallel_config(backend="dask", client=client, wait_for_workers_timeout=120):
            table = simulate(scenario, elsewhere, **size)
            done_before = cluster.scheduler.n_tasks
            predict(scenario, (1, 1, 1), **size | {"replications": 1})
            assert cluster.scheduler.n_tasks == done_before + 1
            # A result that is slow to arrive is still fetched.
            [slow] = in_order(slow_to_load(), [()], None)
    at_home = simulate(scenario, lambda block, finished: (1, 0, finished), **size, workers=1)
    assert (table.equals(at_home), slow) == (True, None)


def slow_to_load():
    class Slow:
        def __reduce__(self):
            return time.sleep, (1.5,)

    return lambda: Slow()
