"""The linear-quadratic (LQ) gain for a link that loses packets and acknowledges the rest.

In a slot the error x goes to (A − BK)x with the arrival rate p, and else to Ax. The best gain K
minimises the sum of xᵀQx + uᵀRu (Schenato et al., Proc. IEEE 95(1), 2007).

Iterating the Riccati equation takes ever more steps as p falls. We use policy iteration, which
needs only a few, but must start from a gain that is stable. So we first walk down from p = 1:
each stable gain tolerates a somewhat lower rate, and is improved there. That leaves a *starting
gain* for every rate, and the walk ends at the lowest rate at which the plant can be stabilised.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from paperlib.base.arrays import FloatArray, IntArray
from paperlib.base.validation import InputError
from paperlib_extensions.plants.coordinates import (
    Decimals,
    cholesky,
    decimals,
    in_long_decimals,
    positive_inverse,
    spectral_radius,
    triangular,
)
from paperlib_extensions.plants.second_moments import (
    in_batches,
    is_positive_definite,
    map_radius,
    moment_map,
    steady_moments,
    symmetric_matrix,
    upper_triangle,
)
from paperlib_extensions.plants.whole_plant import Coordinates

_LOWEST_RATE = 1e-7
_MOST_STARTING_GAINS, _MOST_IMPROVEMENTS, _MOST_DOUBLINGS = 1000, 50, 100
_NO_GAIN = (
    "no gain can be computed for the loss-aware law, because the plant grows too fast for its "
    "inputs"
)


class _Scaled(NamedTuple):
    """The problem, with states and inputs scaled by their cost at p = 1, so units do no harm."""

    A: FloatArray
    B: FloatArray
    Q: FloatArray
    definite_Q: FloatArray
    """Q with a little added where it is singular, so that every state has a cost to scale by."""
    R: FloatArray
    into: FloatArray
    """From the plant's states to the scaled ones."""
    back: FloatArray
    to_inputs: FloatArray
    """From the scaled inputs to the plant's."""
    pole_labels: IntArray


def _lossless_cost(A: FloatArray, B: FloatArray, Q: FloatArray, R: FloatArray) -> Decimals:
    """The Riccati solution at p = 1. SciPy's solver fails on badly scaled plants.

    This is the doubling algorithm: each pass doubles the number of slots that are counted. Its
    usual A_k, G_k and H_k are ``step``, ``reach`` and ``cost``. With W = (I + GH)⁻¹, a pass is

        A ← A W A,    G ← G + A W G Aᵀ,    H ← H + Aᵀ H W A.

    Below, ``steered_cost`` is HW and ``onward`` is AW.
    """
    step, cost = decimals(A), decimals(Q)
    reach = decimals(B) @ positive_inverse(decimals(R)) @ decimals(B).T
    for _ in range(_MOST_DOUBLINGS):
        inverse_cost = positive_inverse(cost)
        steered_cost = positive_inverse(inverse_cost + reach)
        added = step.T @ steered_cost @ step
        onward = step @ inverse_cost @ steered_cost
        step, reach, cost = onward @ step, reach + onward @ reach @ step.T, cost + added
        if (inverse_cost * added).sum() < 1e-20:
            break
    return cost


def _made_definite(Q: FloatArray) -> FloatArray:
    if is_positive_definite(Q):
        return Q
    return Q + 1e-6 * (np.abs(Q).max() or 1.0) * np.eye(len(Q))


def _scaled(A: FloatArray, B: FloatArray, Q: FloatArray, R: FloatArray) -> _Scaled:
    definite_Q = _made_definite(Q)
    # The cost only sets the scales, so a large plant may save time with fewer digits.
    cost = in_long_decimals(lambda: _lossless_cost(A, B, definite_Q, R), min(len(A), 4))

    def compute() -> _Scaled:
        form, into, pole_labels = triangular(A, positive_inverse(cost))
        steering = into @ decimals(B)
        _, inverse_root = cholesky(decimals(R) + steering.T @ steering)
        to_inputs = inverse_root.T
        back = into.T @ positive_inverse(into @ into.T)
        return _Scaled(
            A=form.astype(float),
            B=(steering @ to_inputs).astype(float),
            Q=(back.T @ decimals(Q) @ back).astype(float),
            definite_Q=(back.T @ decimals(definite_Q) @ back).astype(float),
            R=(to_inputs.T @ decimals(R) @ to_inputs).astype(float),
            into=into.astype(float),
            back=back.astype(float),
            to_inputs=to_inputs.astype(float),
            pole_labels=pole_labels,
        )

    return in_long_decimals(compute, len(A))


class LqGains:
    """The gains of a controllable plant. ``lowest_rate`` is the least that has a stable one."""

    def __init__(self, A: FloatArray, B: FloatArray, Q: FloatArray, R: FloatArray) -> None:
        self._scaled = scaled = _scaled(A, B, Q, R)
        self.coordinates = Coordinates(scaled.A, scaled.into, scaled.back, scaled.pole_labels)
        self._numbers_a_map = len(upper_triangle(A)) ** 2
        self._starting_rates, self._starting_gains = self._walk_down()
        self.lowest_rate = float(self._starting_rates[0])

    def gains(self, rates: FloatArray) -> FloatArray:
        """K for each arrival rate, in the plant's own coordinates."""
        scaled_gains = in_batches(self._best, rates, self._numbers_a_map)
        return np.asarray(self._scaled.to_inputs @ scaled_gains @ self._scaled.into)

    def feedback(self, rates: FloatArray) -> FloatArray:
        """BK for each arrival rate, in ``coordinates``."""
        return np.asarray(self._scaled.B @ self._best(rates))

    def slot_radius(self, rates: FloatArray, designed_for: FloatArray) -> FloatArray:
        """The radius of one slot at each of ``rates``, with the gain for ``designed_for``."""

        def radius(pairs: FloatArray) -> FloatArray:
            true_rates, design_rates = pairs.T
            maps = slot_maps(self._scaled.A, self.feedback(design_rates), true_rates)
            return map_radius(maps, self._scaled.pole_labels)

        return in_batches(radius, np.column_stack([rates, designed_for]), self._numbers_a_map)

    def _walk_down(self) -> tuple[FloatArray, FloatArray]:
        """Rates in rising order, and a gain that is stable at each."""
        # With this scaling, the best gain at p = 1 is BᵀA.
        rate, gain = 1.0, self._scaled.B.T @ self._scaled.A
        rates: list[float] = []
        gains = []
        # If the digits run out, the gains found so far stand.
        with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
            while len(rates) < _MOST_STARTING_GAINS:
                tolerated = self._least_tolerated_rate(rate * gain)
                if not tolerated <= rate:
                    break
                rates.append(rate)
                gains.append(gain)
                if rate < _LOWEST_RATE or rate - tolerated < 1e-9 * rate:
                    break
                # Go three quarters of the way down, keeping the mean gain pK, and improve twice.
                lower = tolerated + (rate - tolerated) / 4
                rate, gain = lower, gain * rate / lower
                for _ in range(2):
                    [gain] = self._improved(np.array([rate]), gain[None], self._scaled.definite_Q)
        if not rates:
            raise InputError(_NO_GAIN, "rescale them, or sample faster")
        return np.array(rates[::-1]), np.array(gains[::-1])

    def _least_tolerated_rate(self, mean_gain: FloatArray) -> float:
        """The lowest p at which the gain K = ``mean_gain``/p is stable.

        With pK fixed, the losses act as noise of variance (1 − p)/p around one fixed loop. That is
        stable while the variance, times the factor by which the loop feeds it back, is below 1.
        """
        A, B, pole_labels = self._scaled.A, self._scaled.B, self._scaled.pole_labels
        mean_loop = A - B @ mean_gain
        if spectral_radius(mean_loop[None], pole_labels)[0] >= 1:
            return np.inf
        [response] = steady_moments(moment_map(mean_loop[None]), moment_map(B), pole_labels)
        fed_back = np.abs(np.linalg.eigvals(moment_map(mean_gain) @ response)).max()
        return float(fed_back / (1 + fed_back))

    def _improved(self, rates: FloatArray, gains: FloatArray, Q: FloatArray) -> FloatArray:
        """One step of policy iteration: the best gain now, if ``gains`` are used afterwards."""
        A, B, R = self._scaled.A, self._scaled.B, self._scaled.R
        pole_labels = self._scaled.pole_labels
        slot_cost = upper_triangle(Q + rates[:, None, None] * gains.mT @ R @ gains)
        # A cost moves backwards in time, by the transposed matrices.
        backwards = slot_maps(A.T, (B @ gains).mT, rates)
        total_cost = steady_moments(backwards, slot_cost[..., None], pole_labels)[..., 0]
        weighted = B.T @ symmetric_matrix(total_cost)
        return np.asarray(np.linalg.solve(R + weighted @ B, weighted @ A))

    def _best(self, rates: FloatArray) -> FloatArray:
        """The scaled gain for each rate. Below ``lowest_rate``, the gain for that rate is used."""
        rates = np.maximum(rates, self.lowest_rate)
        start = np.searchsorted(self._starting_rates, rates, side="right") - 1
        gains = self._starting_gains[start] * (self._starting_rates[start] / rates)[:, None, None]
        unsettled = np.flatnonzero(rates > self.lowest_rate)
        last_change = np.full(len(rates), np.inf)
        for _ in range(_MOST_IMPROVEMENTS):
            if not len(unsettled):
                break
            better = self._improved(rates[unsettled], gains[unsettled], self._scaled.Q)
            sizes = np.maximum(np.abs(better).max(axis=1, keepdims=True), 1e-300)
            change = (np.abs(better - gains[unsettled]) / sizes).max(axis=(1, 2))
            # Each step squares the error, so a small change that no longer shrinks is round-off.
            is_round_off = (change < 1e-4) & (change > 0.9 * last_change[unsettled])
            gains[unsettled], last_change[unsettled] = better, change
            unsettled = unsettled[~((change < 1e-9) | is_round_off)]
        return gains


def slot_maps(A: FloatArray, feedback: FloatArray, rates: FloatArray) -> FloatArray:
    """The moment map of a slot that applies A − ``feedback`` at each rate, and else A.

    It is written as a mean and a variance, which keeps the digits of a small rate.
    """
    p = rates[:, None, None]
    return np.asarray(moment_map(A - p * feedback) + p * (1 - p) * moment_map(feedback))
