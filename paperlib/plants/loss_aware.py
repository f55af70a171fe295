"""The LQ gain for a link that loses packets and acknowledges the rest.

In a slot the error goes to (A − BK)x with chance p, and else to Ax. K minimises the sum of
|x|² + |u|² (Schenato et al., Proc. IEEE 95(1), 2007). Improving a stabilising gain step by step
finds it in a few steps, where iterating the Riccati equation takes ever more as p falls.
"""

from contextlib import suppress

import numpy as np

from paperlib.base.arrays import FloatArray
from paperlib.base.validation import InputError
from paperlib.plants.coordinates import (
    Decimals,
    cholesky,
    decimals,
    long_decimals,
    positive_inverse,
    spectral_radius,
    triangular,
)
from paperlib.plants.squares import growth, in_parts, packed, settled, square_map, unpacked

_LOWEST_RATE, _MOST_RUNGS, _MOST_STEPS, _MOST_DOUBLINGS = 1e-7, 1000, 50, 100
_NO_GAIN = (
    "no gain can be computed for the loss-aware law, because the plant grows too fast for its "
    "inputs; rescale them, or sample faster"
)


def _lossless_value(A: FloatArray, B: FloatArray) -> Decimals:
    """P at p = 1, by doubling the horizon. SciPy's solver fails on badly scaled plants."""
    step, value = decimals(A), decimals(np.eye(len(A)))
    with long_decimals(min(len(A), 4)):
        reach = decimals(B) @ decimals(B).T
        for _ in range(_MOST_DOUBLINGS):
            inverse = positive_inverse(value)
            steered = positive_inverse(inverse + reach)
            added, onward = step.T @ steered @ step, step @ inverse @ steered
            step, reach, value = onward @ step, reach + onward @ reach @ step.T, value + added
            if (inverse * added).sum() < 1e-20:
                break
    return value


class LossAware:
    """The gains of a controllable pair. ``floor`` is the lowest rate for which it has one.

    Inside, states and inputs are scaled by what they cost at p = 1, so their units do no harm.
    """

    def __init__(self, A: FloatArray, B: FloatArray) -> None:
        try:
            with long_decimals(len(A)):
                form, into, self.groups = triangular(A, positive_inverse(_lossless_value(A, B)))
                steering = into @ decimals(B)
                inputs = cholesky(decimals(np.eye(B.shape[1])) + steering.T @ steering)[1].T
                weights = positive_inverse(into @ into.T), inputs.T @ inputs
                exact = form, steering @ inputs, *weights, into, inputs
        except ArithmeticError:
            raise InputError(_NO_GAIN) from None
        self.A, self.B, self.Q, self.R, self.into, self.inputs = (x.astype(float) for x in exact)
        self.size = len(packed(A)) ** 2
        self.rung_rates, self.rung_gains = self._ladder()
        self.floor = float(self.rung_rates[0])

    def _ladder(self) -> tuple[FloatArray, FloatArray]:
        """Stabilising gains from rate 1 down. Each tolerates a lower rate, and starts the next."""
        rate, gain = np.ones(1), (self.B.T @ self.A)[None]
        rungs: list[tuple[float, FloatArray]] = []
        # If the digits run out, the rungs so far stand.
        with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
            while len(rungs) < _MOST_RUNGS and (least := self._least_rate(rate, gain)) <= rate:
                rungs.append((rate[0], gain[0]))
                if rate < _LOWEST_RATE or rate - least < 1e-9 * rate:
                    break
                lower = least + (rate - least) / 4
                rate, gain = lower, self._improved(lower, gain * rate / lower)
                gain = self._improved(rate, gain)
        if not rungs:
            raise InputError(_NO_GAIN)
        rates, gains = zip(*rungs[::-1], strict=True)
        return np.array(rates), np.array(gains)

    def _least_rate(self, rate: FloatArray, gain: FloatArray) -> float:
        """Keep the mean gain pK. Loss is then noise of variance (1 − p)/p round a fixed loop."""
        mean_gain = rate * gain[0]
        mean_loop = self.A - self.B @ mean_gain
        if spectral_radius(mean_loop[None], self.groups)[0] >= 1:
            return np.inf
        [response] = settled(square_map(mean_loop[None]), square_map(self.B), self.groups)
        fed_back = np.abs(np.linalg.eigvals(square_map(mean_gain) @ response)).max()
        return float(fed_back / (1 + fed_back))

    def _improved(self, rates: FloatArray, gains: FloatArray) -> FloatArray:
        """The best gain for one slot, if ``gains`` are used from the next on."""
        p = rates[:, None, None]
        step = _slot_maps(self.A.T, (self.B @ gains).mT, p)
        cost = packed(self.Q + p * gains.mT @ self.R @ gains)
        weighted = self.B.T @ unpacked(settled(step, cost[..., None], self.groups)[..., 0])
        return np.linalg.solve(self.R + weighted @ self.B, weighted @ self.A)

    def _best(self, rates: FloatArray) -> FloatArray:
        """Below the floor no gain is stable, and that of the floor is used."""
        rates = np.maximum(rates, self.floor)
        rung = np.searchsorted(self.rung_rates, rates, side="right") - 1
        gains = self.rung_gains[rung] * (self.rung_rates[rung] / rates)[:, None, None]
        moving, change = np.flatnonzero(rates > self.floor), np.full(len(rates), np.inf)
        for _ in range(_MOST_STEPS):
            if not len(moving):
                break
            better = self._improved(rates[moving], gains[moving])
            sizes = np.maximum(np.abs(better).max(axis=1, keepdims=True), 1e-300)
            moved = (np.abs(better - gains[moving]) / sizes).max(axis=(1, 2))
            # Steps square the error until round-off stops them.
            done = (moved < 1e-9) | ((moved < 1e-4) & (moved > change[moving] * 0.9))
            gains[moving], change[moving] = better, moved
            moving = moving[~done]
        return gains

    def gains(self, rates: FloatArray) -> FloatArray:
        """K for each arrival rate, in the plant's own coordinates."""
        return np.asarray(self.inputs @ in_parts(self._best, rates, self.size) @ self.into)

    def slot_radius(self, rates: FloatArray, designed_for: FloatArray) -> FloatArray:
        def radius(pairs: FloatArray) -> FloatArray:
            pushes = self.B @ self._best(pairs[:, 1])
            return growth(_slot_maps(self.A, pushes, pairs[:, 0, None, None]), self.groups)

        return in_parts(radius, np.column_stack([rates, designed_for]), self.size)


def _slot_maps(A: FloatArray, pushes: FloatArray, p: FloatArray) -> FloatArray:
    """As mean and variance, which keeps the digits of a small p."""
    return np.asarray(square_map(A - p * pushes) + p * (1 - p) * square_map(pushes))
