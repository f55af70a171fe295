"""The one route to other cores or to a cluster: joblib."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from typing import Any, TypeVar

import joblib
from joblib.parallel import BACKENDS
from tqdm import tqdm

from paperlib.base.validation import flag, whole
from paperlib_extensions.network.cluster import on_cluster
from paperlib_io.commands.exits import WorkerKilledError

Result = TypeVar("Result")
# Unless a number of workers is asked for, they share about this many bytes between them.
MEMORY_BUDGET = 3e9
_LOCAL_BACKENDS = tuple(BACKENDS[name] for name in ("loky", "multiprocessing", "threading"))


def progress_bar(
    total: int, unit: str, shown: bool, items: Iterable[Any] | None = None
) -> "tqdm[Any]":
    """A bar on standard error that appears only once a run has proved long."""
    hidden = not flag("progress", shown)
    return tqdm(
        items, total=total, unit=unit, delay=2, mininterval=0.5, leave=False, disable=hidden
    )


def on_a_cluster(workers: int | None) -> bool:
    """However few threads it has just now, a Dask cluster gets the work unless ``workers`` is 1."""
    backend, _ = joblib.parallel.get_active_backend()
    return type(backend).__name__ == "DaskDistributedBackend" and workers != 1


def worker_count(workers: int | None, bytes_each: float = 0) -> int:
    """As asked, or as ``joblib.parallel_config`` says; else one a core, within the budget."""
    if workers is not None and workers != -1:
        return whole("workers", workers)
    if on_a_cluster(workers):
        # The cluster decides, and joblib would wait for its first worker to find out.
        return sys.maxsize
    backend, configured = joblib.parallel.get_active_backend()
    available = int(joblib.effective_n_jobs(workers or configured or -1))
    if not isinstance(backend, _LOCAL_BACKENDS) or (configured or -1) > 0 or not bytes_each:
        return available
    return max(1, min(available, int(MEMORY_BUDGET / bytes_each)))


def in_order(
    function: Callable[..., Result],
    calls: Sequence[tuple[Any, ...]],
    workers: int | None,
    bytes_each: float = 0,
) -> Iterator[Result]:
    """The results of ``function(*call)``, in the order of the calls whatever ran them."""
    backend, _ = joblib.parallel.get_active_backend()
    count = min(worker_count(workers, bytes_each), max(len(calls), 1))
    if on_a_cluster(workers):
        yield from on_cluster(backend, function, calls)
        return
    # Both of these start local processes, but multiprocessing never notices that one was killed.
    if isinstance(backend, BACKENDS["multiprocessing"]):
        backend = BACKENDS["loky"](nesting_level=backend.nesting_level)
    as_they_come = "generator" if backend.supports_return_generator else "list"
    parallel = joblib.Parallel(count, backend, return_as=as_they_come, max_nbytes=None)
    try:
        yield from parallel(joblib.delayed(function)(*call) for call in calls)
    except BrokenExecutor:
        raise WorkerKilledError(
            "a worker was killed, most likely for lack of memory; use fewer workers (--workers 1) "
            "or fewer links"
        ) from None
