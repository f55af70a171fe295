"""Count what the links of one network did, and pool the counts of several into estimates."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from paperlib.base.arrays import FloatArray, ratio
from paperlib.base.columns import METRICS
from paperlib_extensions.network.protocol import Outcome

# What is counted in each block.
COUNTS = (
    "links",
    "sent",  # packets
    "arrived",  # packets
    "never",  # links with no run before this block
    "first",  # links with their first run in it
    "ever",  # links with a run in it or before it
    "controllable",  # links with a run in it
    "heard",  # links with any arrival in it
    "leading_failures",  # this and the next two are summed over the links that were heard
    "peak_latency",
    "peak_age",
    "control_latency",  # summed over the links with a run
)
# Each metric is one count over another.
RATIOS = {name: counts for name, counts in METRICS.items() if counts}


def _by_link(outcome: Outcome) -> dict[str, np.ndarray]:
    """What each link adds to each of ``COUNTS``. A peak adds 0 where it is not defined."""
    measured, had_run = outcome.measured, outcome.was_controllable
    heard, run = measured.block_success, measured.controllable
    # Products with a mask, because np.where is several times slower on random masks.
    return {
        "links": np.ones(len(had_run), bool),
        "sent": outcome.sent,
        "arrived": outcome.arrived,
        "never": ~had_run,
        "first": run & ~had_run,
        "ever": run | had_run,
        "controllable": run,
        "heard": heard,
        "leading_failures": measured.leading_failures * heard,
        "peak_latency": measured.peak_latency * heard,
        "peak_age": measured.peak_age * heard,
        "control_latency": measured.control_latency * run,
    }


def block_counts(outcome: Outcome) -> list[int]:
    """``COUNTS``, summed over a tile."""
    added = _by_link(outcome)
    return [_total(added[name]) for name in COUNTS]


def _total(values: np.ndarray) -> int:
    # Counting a mask is much faster than adding it up.
    if values.dtype == bool:
        return int(np.count_nonzero(values))
    return int(np.add.reduce(values, dtype=np.int64))


def link_counts(outcome: Outcome) -> list[np.ndarray]:
    """``COUNTS``, by link."""
    added = _by_link(outcome)
    # These two have a row for each slot.
    added |= {name: added[name].sum(axis=0) for name in ("sent", "arrived")}
    return [added[name] for name in COUNTS]


def pooled_ratio(numerator: FloatArray, denominator: FloatArray) -> tuple[FloatArray, FloatArray]:
    """A ratio of totals over the replications on axis 0, and its delta-method standard error.

    The error is NaN unless two replications have something to count.
    """
    replications, total = len(numerator), denominator.sum(axis=0)
    estimate = ratio(numerator.sum(axis=0), total)
    spread = ((numerator - estimate * denominator) ** 2).sum(axis=0)
    error = ratio(np.sqrt(ratio(spread * replications, replications - 1)), total)
    return estimate, np.where((denominator > 0).sum(axis=0) > 1, error, np.nan)


def estimates(counts: FloatArray) -> pd.DataFrame:
    """From counts by (replication, block, count) to each metric and its error by block."""
    columns = {}
    for name, parts in RATIOS.items():
        numerator, denominator = (counts[..., COUNTS.index(part)] for part in parts)
        columns[name], columns[f"{name}_se"] = pooled_ratio(numerator, denominator)
    return pd.DataFrame(columns, pd.RangeIndex(1, counts.shape[1] + 1, name="block"))


def link_table(
    totals: FloatArray, actuators: FloatArray, names: Sequence[str] | None = None
) -> pd.DataFrame:
    """From ``COUNTS`` by link, summed over the blocks, to each link's means."""
    total = dict(zip(COUNTS, totals, strict=True))
    means = {
        name: ratio(total[numerator], total[denominator])
        for name, (numerator, denominator) in RATIOS.items()
        if name not in ("first_controllable", "ever_controllable")
    }
    # A link counts as "never" in each block up to and including that of its first run.
    first = np.where(total["first"] > 0, total["never"], np.nan)
    place = {"x": actuators[:, 0], "y": actuators[:, 1], "first_controllable_block": first}
    table = pd.DataFrame(place | means)
    if names:
        table.insert(0, "name", list(names))
    return table.rename_axis("link")
