"""When a design counts a loop as stable: at the very edge of stability, or with a safety margin.

The margin is some arrival rate to spare. A link with independent slots must reach the *safe rate*,
which is the edge plus the margin. A link under block access has no single rate that decides its
stability, so it must instead have a radius below that of the safe rate.

A plant that is stable by itself can also be left alone, so sending must not make its error larger.
"""

from functools import cached_property

import numpy as np

from paperlib.base.arrays import BoolArray, FloatArray
from paperlib_extensions.design.error_size import noise_or_unit
from paperlib_extensions.network.arrivals import Arrivals
from paperlib_extensions.plants.control_law import (
    ControlLaw,
    rates_where_it_changes,
    within_round_off,
)
from paperlib_extensions.plants.dynamics import STABLE_BELOW

# The safety margin on the arrival rate. It is capped at 10% of the distance from the edge to 1.
MARGIN = 0.02
# An error counts as larger than that of the uncontrolled plant only beyond this relative margin.
_ROUND_OFF = 1e-9


class Criterion:
    """With no margin: a loop counts as stable just when its control law says so."""

    def __init__(self, law: ControlLaw, noise: FloatArray | None = None) -> None:
        self.law, self._noise = law, noise_or_unit(law, noise)

    @cached_property
    def silent_error(self) -> float:
        """The rms error with no control. It is infinite unless the plant is stable by itself."""
        return float(self.law.rms_error(Arrivals(np.zeros(1)), self._noise)[0])

    def worse_than_silence(self, arrivals: Arrivals) -> BoolArray:
        if not self.law.stable_when_silent:
            return np.zeros(len(arrivals.rate), bool)
        errors = self.law.rms_error(arrivals, self._noise)
        return (arrivals.rate > 0) & (errors > self.silent_error * (1 + _ROUND_OFF))

    @cached_property
    def needed_rate(self) -> float:
        """The arrival rate above which independent slots always count as stable."""
        return self.law.needed_rate

    def stable(self, arrivals: Arrivals) -> BoolArray:
        return self.law.stable(arrivals)

    def for_law(self, law: ControlLaw) -> "Criterion":
        """The same kind of criterion, for another plant or block length."""
        return type(self)(law, self._noise)

    def undecided(self, arrivals: Arrivals) -> BoolArray:
        """The links whose verdict can change if A is perturbed by round-off."""
        silence = Arrivals(np.zeros(1))
        silent_radius = self.law.radius(silence)
        error = self.law.round_off(silence, silent_radius)
        undecided = (arrivals.rate == 0) & within_round_off(silent_radius, error)
        verdicts = self.stable(arrivals)
        for law in self.law.perturbed:
            undecided |= self.for_law(law).stable(arrivals) != verdicts
        return np.asarray(undecided)


class WithMargin(Criterion):
    """A silent link still counts as stable if the plant is stable by itself."""

    def __init__(self, law: ControlLaw, noise: FloatArray | None = None) -> None:
        super().__init__(law, noise)
        edge = law.needed_rate
        self.safe_rate = edge + min(MARGIN, (1 - edge) / 10)
        # Sending must also do better than staying silent.
        self.largest_radius = min(
            law.steered_radius_at(self.safe_rate), law.steered_radius_at(0), STABLE_BELOW
        )

    @cached_property
    def needed_rate(self) -> float:
        if not self.law.stable_when_silent:
            return self.safe_rate
        # A few arrivals may harm such a plant, so it can take more of them to beat silence.
        crossings = list(rates_where_it_changes(lambda links: ~self.worse_than_silence(links)))
        if self.law.can_do_harm:
            crossings += list(self.law.rates_at_radius(self.largest_radius))
        return float(max([self.safe_rate, *crossings]))

    @cached_property
    def never_helps(self) -> bool:
        """Whether even a perfect link leaves a larger error than silence."""
        return bool(self.worse_than_silence(Arrivals(np.ones(1)))[0])

    def stable(self, arrivals: Arrivals) -> BoolArray:
        if arrivals.counts is None:
            stable = (arrivals.rate >= self.needed_rate) & (not self.never_helps)
        else:
            stable = self.law.radius_is_below(arrivals, self.largest_radius)
            stable &= ~self.worse_than_silence(arrivals)
        return np.where(arrivals.rate == 0, self.law.stable_when_silent, stable)
