"""Measure how far the curves of Algorithm 1 lie from the readings.

A *residual* is the distance from a reading to its curve, in units of the reading's tolerance. So a
reading *misses* if its residual is above 1 in size. A click on a figure does not give the block
exactly, so each reading has a *span* of blocks, and agrees if the curve passes it anywhere in that
span. We therefore keep a residual for each of the span's two *ends*.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from paperlib.base.arrays import BoolArray, FloatArray, IntArray, ratio
from paperlib.base.policy import COLUMNS, share_on_air
from paperlib.paper.block import Block
from paperlib.paper.table import tabulate
from paperlib_extensions.fit.readings import LATENCIES

WAITING_ACCESS = ("block_access", "slot_access")
# From this P_O on, a figure cannot tell it from 1, and δ_B and δ_S are not compared.
ALL_CONTROLLABLE = 0.995
# Residuals are capped at this many tolerances, so that an outlier has a bounded effect.
_FURTHEST = 4.0
# Stands for the logarithm of a latency that is not defined, and is far from any reading.
_UNDEFINED = 1e3
_MISREAD_SHARE = 0.05


def curve_of(run: Block, name: str) -> FloatArray:
    """A curve by block, on the scale on which it is compared: the logarithm for a latency."""
    if name in COLUMNS:
        values = getattr(run.access, name)
    elif name == "limit":
        values = ratio(1.0, run.again_controllable)
    elif name == "on_air":
        values = run.active_fraction
    elif name.startswith("peak"):
        values = tabulate(run, np.zeros(run.scenario.blocks))[name]
    else:
        values = getattr(run, name)
    if name not in LATENCIES:
        return np.asarray(values)
    return np.asarray(np.nan_to_num(np.log(np.clip(values, 1e-300, 1e300)), nan=_UNDEFINED))


def applies_to_nobody(run: Block, name: str) -> BoolArray:
    """The blocks in which an access has no controllers, so that its value is arbitrary."""
    ever = np.asarray(run.past.ever)
    if name in WAITING_ACCESS:
        return ever >= ALL_CONTROLLABLE
    return (ever == 0) if name == "post_access" else np.zeros(len(ever), bool)


def is_tied(run: Block) -> BoolArray:
    """The blocks in which the waiting controllers always send, so δ_B = 1 ties with δ_S = 1."""
    return np.asarray((run.access.block_access == 1) | (run.access.slot_access == 1))


def loss(residuals: FloatArray) -> FloatArray:
    """The sum over the last axis of a penalty for each residual.

    It is the log-likelihood of Student's t, with a tolerance as three standard errors. Its heavy,
    capped tail keeps one misread point from dragging the answer.
    """
    capped = np.minimum(np.abs(residuals), _FURTHEST)
    return np.asarray(3 * np.log1p((3 * capped) ** 2 / 5).sum(axis=-1))


def residual(ends: FloatArray) -> FloatArray:
    """From the residuals at both ends of each span, the nearer one, or 0 if their signs differ."""
    return np.asarray(np.maximum(ends.min(axis=0), 0) + np.minimum(ends.max(axis=0), 0))


def forgiven_misses(count: int) -> int:
    """How many outliers a fit may have among ``count`` readings."""
    return max(1, int(_MISREAD_SHARE * count)) if count >= 4 else 0


class _Curve(NamedTuple):
    """The readings of one curve at one index, either in Fig. 4(c) or outside it."""

    v: int
    name: str
    rows: IntArray
    span: FloatArray
    """The two ends by reading; NaN in Fig. 4(c)."""
    target: FloatArray
    tolerance: FloatArray
    off_air: FloatArray
    """For δ_B and δ_S: how far the pair as read is from always on air; 0 if only one was read."""


class Misfit:
    """A set of readings, arranged for comparing with many settings."""

    def __init__(self, readings: pd.DataFrame, blocks: int) -> None:
        table = readings.reset_index(drop=True)
        self.size, self.index = len(table), table["v"].to_numpy()
        self.in_4c = (table["figure"] == "4c").to_numpy()
        self._drawn_curve = table.groupby(["figure", "curve"]).ngroup().to_numpy()

        span = _spans(table, blocks)
        self.last_block = np.nan_to_num(span.max(axis=0), nan=blocks)
        target, tolerance = table[["value", "tolerance"]].to_numpy(float, copy=True).T
        is_latency = table["curve"].isin(LATENCIES).to_numpy()
        tolerance[is_latency] = np.log1p(tolerance[is_latency] / target[is_latency])
        target[is_latency] = np.log(target[is_latency])
        off_air = _off_air(table, nearest_block=np.nan_to_num(span[1]))

        self.curves = []
        for _, group in table.groupby(["v", "curve", self.in_4c]):
            rows, v, name = group.index.to_numpy(), group["v"].iloc[0], group["curve"].iloc[0]
            parts = span[:, rows], target[rows], tolerance[rows], off_air[rows]
            self.curves.append(_Curve(int(v), str(name), rows, *parts))

    def ends(self, runs: Mapping[int, Block], block_4c: int = 0) -> FloatArray:
        """The residuals by (end of the span, reading), from Algorithm 1's result for each index.

        They are 0 for readings that those results do not reach.
        """
        ends = np.zeros((2, self.size))
        for curve in self.curves:
            if curve.v not in runs:
                continue
            run, span = runs[curve.v], np.nan_to_num(curve.span, nan=block_4c)
            reached = (span[1] > 0) & (span.max(axis=0) <= run.scenario.blocks)
            if reached.any():
                ends[:, curve.rows] = np.where(reached, _residuals(curve, run, span), 0)
        return ends

    def losses_4c(self, runs: Mapping[int, Block], blocks: int) -> FloatArray:
        """The loss of Fig. 4(c)'s readings, for each block that it might show."""
        total, every_block = np.zeros(blocks), np.arange(1.0, blocks + 1)[None, :, None]
        for curve in self.curves:
            if self.in_4c[curve.rows[0]]:
                total += loss(_residuals(curve, runs[curve.v], every_block)[0])
        return total

    def is_fit(self, misses: BoolArray) -> bool:
        """A few misread points are forgiven, but not half of any one curve."""
        missed, read = np.bincount(self._drawn_curve, misses), np.bincount(self._drawn_curve)
        half_of_a_curve = (missed > 1) & (2 * missed >= read)
        return bool(misses.sum() <= forgiven_misses(self.size) and not half_of_a_curve.any())


def _spans(table: pd.DataFrame, blocks: int) -> FloatArray:
    """The two ends of each reading's span of blocks.

    A point may be a marker at the nearest block, or lie on the line between two blocks. Fig. 5's
    axis is so long that a click can miss by a whole block. A limit belongs to the last block.
    """
    block = table["block"].mask((table["curve"] == "limit") & (table["figure"] != "4c"), blocks)
    is_blurred = (block != block.round()) & (table["figure"] == "5")
    ends = np.where(is_blurred, [block - 1, block + 1], [block, block.round()])
    return np.asarray(np.clip(ends, 1, blocks))


def _off_air(table: pd.DataFrame, nearest_block: FloatArray) -> FloatArray:
    """For each reading, 1 less the share on air that the δ_B and δ_S read at its block give."""

    def read_at_same_place(curve: str) -> FloatArray:
        values = table["value"].where(table["curve"] == curve)
        by_place = values.groupby([table["figure"], table["v"], nearest_block])
        return by_place.transform("max").to_numpy()

    on_air = share_on_air(*map(read_at_same_place, WAITING_ACCESS))
    return np.asarray(np.nan_to_num(1 - on_air))


def _residuals(curve: _Curve, run: Block, span: FloatArray) -> FloatArray:
    values = curve_of(run, curve.name)
    difference = np.interp(span, np.arange(1, len(values) + 1), values) - curve.target
    if curve.name in COLUMNS:
        nearest = np.clip(np.rint(span[-1]).astype(int), 1, len(values)) - 1
        if curve.name in WAITING_ACCESS:
            difference = np.where(is_tied(run)[nearest], curve.off_air, difference)
        difference = np.where(applies_to_nobody(run, curve.name)[nearest], 0, difference)
    return np.asarray(difference / curve.tolerance)
