"""Run calls on a Dask cluster. joblib's own route waits for ever once a worker has been lost."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from paperlib_io.commands.exits import WorkerKilledError

Result = TypeVar("Result")


def on_cluster(
    backend: Any, function: Callable[..., Result], calls: Sequence[tuple[Any, ...]]
) -> Iterator[Result]:
    """The results in order. ``backend`` is joblib's, which holds the client and its options."""
    from distributed import KilledWorker

    options = {"pure": False} | backend.submit_kwargs
    futures = [backend.client.submit(function, *call, **options) for call in calls]
    try:
        for future in futures:
            yield _result(future, backend.client, backend.wait_for_workers_timeout)
    except KilledWorker:
        raise WorkerKilledError(
            "the cluster's workers were killed again and again. Check that they can import this "
            "version of paperlib; if they can, give them more memory, or use fewer links"
        ) from None
    finally:
        backend.client.cancel(futures)


def _result(future: Any, client: Any, patience: float) -> Any:
    """Dask gives a lost call to another worker. If there is none, it too would wait for ever."""
    last_seen = time.monotonic()
    while not future.done():
        # A time-out on the result itself would also cut off its download.
        with suppress(TimeoutError):
            future.exception(timeout=1)
        if future.done() or client.nthreads():
            last_seen = time.monotonic()
        elif patience and time.monotonic() - last_seen > patience:
            raise WorkerKilledError(
                f"the cluster has had no worker for {patience:g} s. If they start slowly, raise "
                "joblib's wait_for_workers_timeout; if they died, check their memory and that they "
                "can import paperlib"
            )
    return future.result()
