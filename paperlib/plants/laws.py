"""Judge links by their arrivals, for one plant under one control law."""

from functools import cached_property

import numpy as np
from scipy import special

from paperlib.base import limits
from paperlib.base.arrays import BoolArray, FloatArray
from paperlib.network.arrivals import Arrivals, binomial
from paperlib.plants.dynamics import STABLE_BELOW, Dynamics, within_round_off
from paperlib.plants.plant import Plant, dynamics_of, fitting_block_length
from paperlib.plants.squares import grows_less, growth, in_parts
from paperlib.plants.stability import maps_by_arrivals

LAW_NAMES = {"paper": "the paper's law", "loss_aware": "the loss-aware law"}
# The arrival rate to spare, or if less, a tenth of the way to a perfect link.
MARGIN = 0.02
# Rates at which stability is tried, dense near 0 and 1, before each change is narrowed down.
_SCANNED = np.unique([*np.linspace(0, 1, 51), *special.expit(np.arange(-24, 25.0))])
_BISECTIONS = 30


class Law:
    """With a margin, independent slots must come at ``safe_rate`` or more, and other links must
    have a radius below ``bar``, which is the radius at that rate."""

    def __init__(self, dynamics: Dynamics, block_length: int, name: str, margin: bool) -> None:
        self.dynamics, self.T, self.name, self.margin = dynamics, block_length, name, margin
        # Whole blocks bring runs, which the loss-aware law has no use for.
        self.uses_blocks = name == "paper" and limits.PREDICTED_BLOCK_LENGTH.most >= self.T
        silent = self._steered(0)
        self.stable_when_silent, self.bar = silent < STABLE_BELOW, STABLE_BELOW
        if margin:
            edge = self.without_margin.needed
            self.safe_rate = edge + min(MARGIN, (1 - edge) / 10)
            self.bar = min(self._steered(self.safe_rate), silent, STABLE_BELOW)

    def _steered(self, rate: float) -> float:
        return float(self.dynamics.steered_radius(np.array([rate], float), self.T, self.name)[0])

    @cached_property
    def without_margin(self) -> "Law":
        return Law(self.dynamics, self.T, self.name, False) if self.margin else self

    @cached_property
    def _by_arrivals(self) -> FloatArray:
        return maps_by_arrivals(self.dynamics.loop, self.T)

    @cached_property
    def _radius_by_arrivals(self) -> FloatArray:
        return np.minimum(growth(self._by_arrivals, self.dynamics.loop.groups), 1e300)

    def _maps(self, counts: FloatArray) -> FloatArray:
        return np.tensordot(counts, self._by_arrivals, 1)

    def _counts(self, arrivals: Arrivals) -> FloatArray:
        return binomial(arrivals.rate, self.T) if arrivals.counts is None else arrivals.counts

    def radius(self, arrivals: Arrivals) -> FloatArray:
        if self.name == "loss_aware":
            return self.dynamics.radius(arrivals.rate, self.T, self.name)
        groups, size = self.dynamics.loop.groups, self._by_arrivals[0].size
        radii = in_parts(
            lambda part: growth(self._maps(part), groups), self._counts(arrivals), size
        )
        return self.dynamics.with_hidden(radii, self.T)

    def _below_bar(self, arrivals: Arrivals) -> BoolArray:
        """Of the controllable part, since the rest is stable on any network."""
        counts, size = self._counts(arrivals), self._by_arrivals[0].size
        # No radius is less than that of one of its terms, which settles most unstable links.
        below = np.asarray((counts * self._radius_by_arrivals < self.bar).all(axis=1))
        below[below] = in_parts(lambda c: grows_less(self._maps(c), self.bar), counts[below], size)
        return below

    @cached_property
    def edges(self) -> FloatArray:
        """The rates at which independent slots turn stable or unstable, from 0 up."""
        if self.margin:
            # Plans can harm a plant that is stable by itself, so they must beat silence too.
            may_harm = self.name == "paper" and self.stable_when_silent
            return np.array(
                [self._crossings().max(initial=self.safe_rate) if may_harm else self.safe_rate]
            )
        if self.name == "loss_aware":
            return np.array([] if self.stable_when_silent else [self.dynamics.loss_aware.floor])
        return self._crossings()

    def _crossings(self) -> FloatArray:
        # A perfect link is stable, even if it takes more digits than there are to show it.
        stable = self._below_bar(Arrivals(_SCANNED)) | (_SCANNED == 1)
        at = np.flatnonzero(np.diff(stable))
        low, high = _SCANNED[at], _SCANNED[at + 1]
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            as_low = self._below_bar(Arrivals(middle)) == stable[at]
            low, high = np.where(as_low, middle, low), np.where(as_low, high, middle)
        return high

    @property
    def needed(self) -> float:
        """The rate above which independent slots are always stable."""
        return float(self.edges[-1]) if len(self.edges) else 0.0

    def stable(self, arrivals: Arrivals) -> BoolArray:
        if arrivals.counts is None:
            # Counted from the top, where a perfect link is stable.
            edges_above = len(self.edges) - np.searchsorted(self.edges, arrivals.rate, "right")
            stable = edges_above % 2 == 0
        else:
            stable = self._below_bar(arrivals)
        return np.where(arrivals.rate == 0, self.stable_when_silent, stable)

    def undecided(self, arrivals: Arrivals) -> BoolArray:
        """The links whose verdict the last digits of A can turn."""
        silence, own = Arrivals(np.zeros(1)), self.stable(arrivals)
        silent = self.radius(silence)
        error = self.dynamics.error(silence.rate, silent, self.T, self.name)
        undecided = (arrivals.rate == 0) & within_round_off(silent, error)
        for twin in self.dynamics.twins:
            undecided |= Law(twin, self.T, self.name, self.margin).stable(arrivals) != own
        return np.asarray(undecided)


def law_for(plant: Plant, block_length: int, name: str = "paper", margin: bool = False) -> Law:
    return Law(dynamics_of(plant), fitting_block_length(plant, block_length, name), name, margin)


def needed_success(plant: Plant, block_length: int, *, control_law: str = "paper") -> float:
    """The slot success above which the loop is always stable."""
    return law_for(plant, block_length, control_law).needed
