"""The paper's control law, Eq. (5): send a plan of v inputs, and start again after a loss."""

from functools import cached_property

import numpy as np

from paperlib.base.arrays import BoolArray, FloatArray
from paperlib.base.validation import InputError
from paperlib_extensions.network.arrivals import Arrivals, binomial
from paperlib_extensions.plants.control_law import ControlLaw
from paperlib_extensions.plants.dynamics import STABLE_BELOW, Dynamics
from paperlib_extensions.plants.plans import (
    expected_maps,
    is_ill_conditioned,
    maps_by_arrivals,
    sampled_map,
    with_hidden_part,
)
from paperlib_extensions.plants.second_moments import in_batches, map_radius, radius_is_below
from paperlib_extensions.plants.whole_plant import Coordinates


class PaperLaw(ControlLaw):
    name, title = "paper", "the paper's law"
    needs_runs, can_do_harm, uses_gain = True, True, False

    def __init__(self, dynamics: Dynamics, block_length: int) -> None:
        super().__init__(dynamics, block_length)
        self.plan_length = dynamics.parts.steps
        if self.plan_length > block_length:
            raise InputError(
                f"the plant's controllability index ({self.plan_length}) exceeds "
                f"block_length ({block_length}), so no plan fits in a block",
                "use longer blocks, or the control law loss_aware",
            )

    def steered_radius(
        self, arrivals: Arrivals, expected_rates: FloatArray | None = None
    ) -> FloatArray:
        # A plan is the same at every rate, so what a controller expects makes no difference.
        loop = self.dynamics.loop

        def at_rates(rates: FloatArray) -> FloatArray:
            return map_radius(expected_maps(loop, rates, self.block_length), loop.pole_labels)

        def at_counts(counts: FloatArray) -> FloatArray:
            return map_radius(self._maps(counts), loop.pole_labels)

        if arrivals.counts is None:
            return in_batches(at_rates, arrivals.rate, len(loop.A) ** 4 * self.plan_length)
        return in_batches(at_counts, arrivals.counts, len(loop.A) ** 4)

    def radius_is_below(self, arrivals: Arrivals, bound: float) -> BoolArray:
        counts = arrivals.counts
        if counts is None:
            counts = binomial(arrivals.rate, self.block_length)
        # A sum of moment maps has at least the radius of each term, which settles most links
        # that are unstable. Only the others need the full test.
        below = np.asarray((counts * self._radii_by_arrivals < bound).all(axis=1))
        below[below] = in_batches(
            lambda batch: radius_is_below(self._maps(batch), bound),
            counts[below],
            self._maps_by_arrivals[0].size,
        )
        return below

    def stable_in_simulation(
        self, arrived: BoolArray, expected_rates: FloatArray | None = None
    ) -> BoolArray:
        maps = (sampled_map(self.dynamics.loop, blocks) for blocks in arrived.transpose(2, 0, 1))
        return np.concatenate([radius_is_below(one[None], STABLE_BELOW) for one in maps])

    @property
    def coordinates(self) -> Coordinates:
        loop = self.dynamics.loop
        return Coordinates(loop.A, loop.into, loop.back, loop.pole_labels)

    def whole_block_maps(self, arrivals: Arrivals) -> FloatArray:
        loop = with_hidden_part(self.dynamics.loop, self.dynamics.B, self.whole)
        if arrivals.counts is None:
            return expected_maps(loop, arrivals.rate, self.block_length)
        return np.tensordot(arrivals.counts, maps_by_arrivals(loop, self.block_length), 1)

    def work_for_one_radius(self) -> float:
        return float(self.block_length * self.plan_length * len(self.dynamics.A) ** 6)

    def is_ill_conditioned(self) -> bool:
        return is_ill_conditioned(self.dynamics.A, self.dynamics.B, self.plan_length)

    @cached_property
    def _maps_by_arrivals(self) -> FloatArray:
        return maps_by_arrivals(self.dynamics.loop, self.block_length)

    @cached_property
    def _radii_by_arrivals(self) -> FloatArray:
        radii = map_radius(self._maps_by_arrivals, self.dynamics.loop.pole_labels)
        # Finite, so that a count of chance 0 adds nothing.
        return np.minimum(radii, 1e300)

    def _maps(self, counts: FloatArray) -> FloatArray:
        """Each link's moment map, from its chances of 0, 1, ..., T arrivals in a block."""
        return np.tensordot(counts, self._maps_by_arrivals, 1)
