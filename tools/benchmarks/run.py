"""Speed as ratios within one run, on one core, and peak memory: ``make bench``.

Each case runs in a process of its own, so that its peak memory is its own.
"""

import os
import platform
import resource
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import chain
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from paperlib import Layout, Scenario, compare, evaluate, optimize, predict_links, simulate
from paperlib_extensions.network.link_policy import positions_table
from paperlib_extensions.tradeoff.baselines import BUILT_IN
from tests.oracles.plain_search import plain_search
from tests.oracles.plain_simulator import plain_simulation
from tools.benchmarks.sites import BENCHMARKED, despite_jamming, scattered

ALWAYS_ON = (1, 1, 1)
# Its two groups differ in every block, which is the most work for the prediction.
ADAPTIVE = (0.5, 0.25, 0.75)
_QUIET: dict[str, Any] = {"workers": 1, "progress": False}
# A function followed by its arguments, and (what, value, relation, limit).
Call = tuple[Any, ...]
Row = tuple[str, float, str, float]


class Measured(NamedTuple):
    seconds: float
    peak_gb: float
    result: Any


def fast_simulation(links: int, blocks: int) -> None:
    simulate(BENCHMARKED.replace(blocks=blocks), ALWAYS_ON, links=links, replications=1, **_QUIET)


def pairwise_simulation(links: int, blocks: int) -> None:
    plain_simulation(BENCHMARKED.replace(blocks=blocks), ALWAYS_ON, links, np.random.default_rng(0))


def fast_search(step: float, blocks: int) -> Any:
    return optimize(BENCHMARKED.replace(grid_step=step, blocks=blocks)).to_numpy()[:, :3]


def full_search(step: float, blocks: int) -> Any:
    return plain_search(BENCHMARKED.replace(grid_step=step, blocks=blocks))[:, :3]


def evaluation(blocks: int) -> None:
    evaluate(BENCHMARKED.replace(blocks=blocks, equations="corrected"), (0.5, 0.25, 0.75))


@despite_jamming
def prediction(links: int, blocks: int) -> pd.DataFrame:
    return predict_links(BENCHMARKED.replace(blocks=blocks), ADAPTIVE, layout=scattered(links))


def site_simulation(links: int, blocks: int, replications: int) -> None:
    size = _QUIET | {"replications": replications}
    simulate(BENCHMARKED.replace(blocks=blocks), ADAPTIVE, layout=scattered(links), **size)


def under_policy(model: Callable[..., Any], reacts: bool) -> None:
    size = _QUIET | {"replications": 2} if model is simulate else {}
    policy = (lambda block, finished: ADAPTIVE) if reacts else [ADAPTIVE] * 400
    # One call is too short to time on a shared machine.
    for _ in range(20):
        model(BENCHMARKED, policy, **size)


def static_table() -> None:
    compare(Scenario.paper(), links=2000, **_QUIET)


def simulation_of_each() -> None:
    for search in BUILT_IN.values():
        simulate(Scenario.paper(), search(Scenario.paper()), **_QUIET)


def _timed(function: Callable[..., Any], arguments: tuple[Any, ...], repeats: int) -> Measured:
    started = time.perf_counter()
    for _ in range(repeats):
        result = function(*arguments)
    seconds = (time.perf_counter() - started) / repeats
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit
    return Measured(seconds, peak / 1e9, result)


def measure(function: Callable[..., Any], *arguments: Any, repeats: int = 1) -> Measured:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(_timed, function, arguments, repeats).result()


def time_ratio(slow: Call, fast: Call, repeats: int = 10) -> tuple[float, Measured, Measured]:
    """A machine's speed drifts, so the two take turns and the short one is timed several times."""
    rounds = [(measure(*slow), measure(*fast, repeats=repeats)) for _ in range(3)]
    return np.median([long.seconds / short.seconds for long, short in rounds]), *rounds[0]


def prediction_rows() -> Iterator[Row]:
    ever = prediction(1000, 400)["ever_controllable"]
    # A link's P_O is a coin toss in each run. The time is linear in the runs, so 8 stand for all.
    needed = (ever * (1 - ever)).max() / 0.01**2
    gain, *_ = time_ratio((site_simulation, 1000, 400, 8), (prediction, 1000, 400), repeats=2)
    yield (
        f"speed, predict over {needed:,.0f} runs of simulate, 1,000 links",
        gain * needed / 8,
        "≥",
        30,
    )
    for links in (10**3, 10**4):
        growth, large, _ = time_ratio((prediction, 10 * links, 40), (prediction, links, 40), 3)
        yield f"predict time, {10 * links:,} over {links:,} links, 40 blocks", growth, "≤", 13
    yield "predict peak GB, 100,000 links", large.peak_gb, "≤", 4


def comparison_rows() -> Iterator[Row]:
    for model in (evaluate, simulate):
        cost, *_ = time_ratio((under_policy, model, True), (under_policy, model, False), repeats=1)
        yield f"time, {model.__name__} of a function over the same table", cost, "≤", 1.25
    cost, *_ = time_ratio((static_table,), (simulation_of_each,), repeats=1)
    yield "time, compare with 2,000 links over simulating its six policies", cost, "≤", 1


def table_rows() -> Iterator[Row]:
    site = scattered(200_000)
    table = positions_table(site).round(2)
    table.insert(0, "name", [f"link {link}" for link in table.index])
    with TemporaryDirectory() as folder:
        path = Path(folder, "site.csv")
        table.to_csv(path, index=False)
        slower, *_ = time_ratio((Layout.from_file, path), (pd.read_csv, path))
    yield "time, reading a layout over pandas.read_csv, 200,000 links", slower, "≤", 30


def rows() -> Iterator[Row]:
    gain, *_ = time_ratio((pairwise_simulation, 1000, 400), (fast_simulation, 1000, 400))
    yield "speed, static over per-pair fading, 1,000 links, 400 blocks", gain, "≥", 60
    for links in (10**3, 10**4, 10**5):
        growth, large, _ = time_ratio(
            (fast_simulation, 10 * links, 40), (fast_simulation, links, 40)
        )
        yield f"time, {10 * links:,} over {links:,} links, 40 blocks", growth, "≤", 13
    yield "peak GB, 1,000,000 links", large.peak_gb, "≤", 4
    long, short = (measure(fast_simulation, 10**5, blocks).peak_gb for blocks in (400, 40))
    yield "peak memory, 400 over 40 blocks, 100,000 links", long / short, "≤", 1.1

    gain, plain, fast = time_ratio((full_search, 0.01, 400), (fast_search, 0.01, 400))
    yield "speed, optimize over plain search, step 0.01, 400 blocks", gain, "≥", 20
    differences = (fast.result != plain.result).sum()
    yield "access probabilities on which those two searches differ", differences, "≤", 0
    yield "peak GB, step 0.002, 40 blocks", measure(fast_search, 0.002, 40).peak_gb, "≤", 1
    growth, *_ = time_ratio((fast_search, 0.01, 4000), (fast_search, 0.01, 400))
    yield "optimize time, 4,000 over 400 blocks", growth, "≤", 12
    growth, *_ = time_ratio((evaluation, 20_000), (evaluation, 2000))
    yield "evaluate time, 20,000 over 2,000 blocks", growth, "≤", 12


def main() -> None:
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    print(f"{platform.machine()}, Python {platform.python_version()}, NumPy {np.__version__}")
    for what, value, relation, target in chain(
        rows(), prediction_rows(), comparison_rows(), table_rows()
    ):
        met = value >= target if relation == "≥" else value <= target
        print(
            f"{what:<62}{value:8.3g}  limit {relation} {target:<4}{'' if met else ' MISSED'}",
            flush=True,
        )


if __name__ == "__main__":
    main()
