"""Monte Carlo checkers. They import nothing from this package and draw everything literally."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd


class Estimate(NamedTuple):
    mean: float
    error: float


def estimate(samples: Any) -> Estimate:
    values = np.asarray(samples, dtype=float)
    if len(values) < 2:
        return Estimate(math.nan, math.nan)
    return Estimate(float(values.mean()), float(values.std(ddof=1) / math.sqrt(len(values))))


def sinr_success(scenario: Any, active: float, trials: int, rng: np.random.Generator) -> Estimate:
    return estimate(sinr_arrivals(scenario, active, trials, rng))


def sinr_arrivals(scenario: Any, active: float, trials: int, rng: np.random.Generator) -> Any:
    """Eq. (2) itself: a new Poisson layout each trial, and a fading draw for every link in it.

    The disc holds 200 controllers on average; those beyond it add their mean power.
    """
    s, alpha, expected = scenario, scenario.path_loss_exponent, 200
    watts, radius = (
        10 ** (s.transmit_power_dbm / 10) / 1000,
        math.sqrt(expected / math.pi / s.density),
    )
    # The counts have 64 bits, which np.repeat refuses on a 32-bit build.
    trial = np.repeat(np.arange(trials), rng.poisson(expected, trials).astype(np.intp))
    trial = trial[rng.random(len(trial)) < active]
    distance = radius * np.sqrt(1 - rng.random(len(trial)))
    near = np.bincount(trial, watts * rng.exponential(size=len(trial)) * distance**-alpha, trials)
    far = 2 * math.pi * s.density * active * watts * radius ** (2 - alpha) / (alpha - 2)
    signal = watts * rng.exponential(size=trials) * s.link_distance**-alpha
    return signal / (s.noise_power_w + near + far) > s.sinr_threshold


def has_run(slots: Any, run_length: int) -> Any:
    """Along the last axis."""
    return np.lib.stride_tricks.sliding_window_view(slots, run_length, axis=-1).all(-1).any(-1)


def protocol_traces(
    policy: Sequence[Sequence[Any]],
    slot_success: Sequence[float] | Callable[[float], float],
    block_length: int,
    run_length: int,
    trials: int,
    rng: np.random.Generator,
) -> Any:
    """Arrivals by (trial, block, slot) for controllers whose packets arrive independently.

    ``slot_success`` lists ϱ for each block. Or it is a function of the share on air, and then the
    controllers are one crowd, whose own sending sets ϱ.
    """
    blocks, ever = [], np.zeros(trials, bool)
    listed = [] if callable(slot_success) else list(slot_success)
    for k, row in enumerate(policy):
        block, slot, post = map(float, row)
        access = np.where(ever, post, np.where(rng.random(trials) < block, 1.0, slot))
        sends = rng.random((trials, block_length)) < access[:, None]
        rho = slot_success(sends.mean()) if callable(slot_success) else listed[k]
        blocks.append(sends & (rng.random((trials, block_length)) < rho))
        ever |= has_run(blocks[-1], run_length)
    return np.stack(blocks, axis=1)


def last_block_samples(traces: Any, run_length: int) -> dict[str, Any]:
    """Each metric at the last block, from every trace in which it is defined."""
    trials, k, T = traces.shape
    runs = has_run(traces, run_length)
    heard, now, before = traces[:, -1].any(axis=1), runs[:, -1], runs[:, :-1]
    # Block 0 is the paper's virtual block, in which everything arrives.
    earlier = np.hstack([np.ones((trials, T), bool), traces[:, :-1].reshape(trials, -1)])
    previous = k * T - 1 - earlier[heard, ::-1].argmax(axis=1)
    waited = traces[heard, -1].argmax(axis=1)
    return {
        "first_controllable": now[~before.any(axis=1)],
        "ever_controllable": runs.any(axis=1),
        "controllable": now,
        "block_success": heard,
        "current_latency": waited,
        "peak_latency": k * T + waited - previous,
        "peak_age": k * T + waited + 1 - previous // T * T,
        "control_latency": k - (before[now] * np.arange(1, k)).max(axis=1, initial=0),
    }


def measure_traces(traces: Any, run_length: int) -> pd.DataFrame:
    """Each metric by block, and its standard error under the suffix ``_se``."""
    rows: dict[int, dict[str, float]] = {}
    for k in range(1, traces.shape[1] + 1):
        row = rows[k] = {}
        for name, values in last_block_samples(traces[:, :k], run_length).items():
            row[name], row[f"{name}_se"] = estimate(values)
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("block")
