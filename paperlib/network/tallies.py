"""Count what the links of one network did, and pool the counts of several into estimates."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from paperlib.base.arrays import FloatArray, ratio
from paperlib.network.protocol import Outcome

COUNTS = (
    *("links", "sent", "arrived", "never", "first", "ever", "controllable", "heard"),
    *("leading_failures", "peak_latency", "peak_age", "control_latency"),
)
# Each metric is one count over another.
RATIOS = {
    "slot_success": ("arrived", "sent"),
    "first_controllable": ("first", "never"),
    "ever_controllable": ("ever", "links"),
    "controllable": ("controllable", "links"),
    "block_success": ("heard", "links"),
    "current_latency": ("leading_failures", "heard"),
    "peak_latency": ("peak_latency", "heard"),
    "peak_age": ("peak_age", "heard"),
    "control_latency": ("control_latency", "controllable"),
}


def _sums(outcome: Outcome) -> list[np.ndarray]:
    """By link, the last four ``COUNTS``: each peak where it is defined, and 0 elsewhere."""
    reading, heard = outcome.reading, outcome.reading.block_success
    peaks = reading.leading_failures, reading.peak_latency, reading.peak_age
    return [*(peak * heard for peak in peaks), reading.control_latency * reading.controllable]


def block_counts(outcome: Outcome) -> list[object]:
    """``COUNTS``, summed over a tile."""
    count, reading, was = np.count_nonzero, outcome.reading, outcome.was_controllable
    before, after = count(was), count(was | reading.controllable)
    return [
        *(len(was), count(outcome.sent), count(outcome.arrived), len(was) - before),
        *(after - before, after, count(reading.controllable), count(reading.block_success)),
        *(np.add.reduce(values, dtype=np.int64) for values in _sums(outcome)),
    ]


def link_counts(outcome: Outcome) -> list[np.ndarray]:
    """``COUNTS``, by link."""
    reading, was = outcome.reading, outcome.was_controllable
    return [
        *(np.ones(len(was)), outcome.sent.sum(axis=0), outcome.arrived.sum(axis=0), ~was),
        *(reading.controllable & ~was, reading.controllable | was, reading.controllable),
        *(reading.block_success, *_sums(outcome)),
    ]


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
    place = ({"name": names} if names else {}) | {"x": actuators[:, 0], "y": actuators[:, 1]}
    first = np.where(total["first"] > 0, total["never"], np.nan)
    table = pd.DataFrame(place | {"first_controllable_block": first} | means)
    return table.rename_axis("link")
