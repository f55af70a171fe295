"""Spend the capacity that the served links leave on making their mean error as small as it can be.

A link's error falls as its arrival rate rises, and the logarithm of that rate is concave in the
logarithms of everyone's access. So we search in those logarithms, with SciPy's L-BFGS-B, which
needs no dense matrix. It knows only bounds, so the least rate of each link enters as a penalty with
a multiplier, which is the usual augmented Lagrangian.
"""

import numpy as np
from scipy import optimize
from scipy.interpolate import PchipInterpolator

from paperlib.base.arrays import FloatArray
from paperlib_extensions.design.criterion import Criterion
from paperlib_extensions.design.error_size import ErrorSize
from paperlib_extensions.design.link_access import served
from paperlib_extensions.network.arrivals import Arrivals, sent_success, static_arrivals
from paperlib_extensions.network.interference import Interference
from paperlib_extensions.network.link_policy import LinkAccess

# The worst error may grow by this factor.
_WORST_MAY_GROW = 1.1
# A penalty method violates its constraints slightly, so the bound on a log rate is raised by this.
_AIM = 2e-4
_CURVE_POINTS, _MOST_ROUNDS, _STEPS_A_ROUND, _FIRST_PENALTY = 48, 30, 80, 1000.0
# The search ends when a round changes the mean error by less than this share.
_SETTLED = 1e-3


class NotConvergedError(Exception):
    """No better access was found. The message says why."""


def with_least_error(
    criterion: Criterion,
    size: ErrorSize,
    lumped: Interference,
    exact: Interference,
    start: LinkAccess,
) -> LinkAccess:
    """Access that serves the same links as ``start``, with the least mean error that we find."""
    if start.block.any():
        raise NotConvergedError(
            "the optimiser handles only slot access, and this site needs blocks"
        )
    if not start.slot.any():
        return start
    stable = served(criterion, exact, start)

    def error_ratios(access: LinkAccess) -> FloatArray:
        arrivals = static_arrivals(exact, *access, criterion.law.block_length)
        return size.ratios(size.of(arrivals))[stable]

    curve, before = _ErrorCurve(criterion, size), error_ratios(start)
    found = start._replace(slot=_search(curve, lumped, exact, start.slot, before.max()))
    # The search saw only an interpolated curve, so its result is checked with the exact errors.
    after = error_ratios(found)
    is_as_safe = np.array_equal(served(criterion, exact, found), stable)
    if not (is_as_safe and after.max() <= _WORST_MAY_GROW * before.max()):
        raise NotConvergedError("the optimiser's result missed its limits")
    return found if after.mean() < before.mean() else start


class _ErrorCurve:
    """A link's error ratio against the logarithm of its arrival rate, from the safe rate up."""

    def __init__(self, criterion: Criterion, size: ErrorSize) -> None:
        # The error has a pole at the edge of stability, so the points crowd towards that.
        edge, safe = criterion.law.needed_rate, criterion.needed_rate
        if not edge < safe < 1:
            raise NotConvergedError("this plant needs a link that is all but perfect")
        rates = np.minimum(edge + np.geomspace(safe - edge, 1 - edge, _CURVE_POINTS), 1)
        ratios = size.ratios(size.of(Arrivals(rates)))
        if not np.isfinite(ratios).all():
            raise NotConvergedError("round-off hides the error at some arrival rates")
        self._least = float(np.log(rates[0]))
        self._log_ratio = PchipInterpolator(np.log(rates), np.log(ratios))

    def with_slope(self, log_rates: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Below the safe rate, where the search may stray, the curve is extrapolated linearly."""
        within = np.maximum(log_rates, self._least)
        ratios = np.exp(self._log_ratio(within))
        slopes = ratios * self._log_ratio(within, 1)
        return ratios + slopes * (log_rates - within), slopes

    def least_log_rate(self, worst_ratio: float) -> float:
        """From here up, a link has its margin and an error of at most ``worst_ratio``."""
        crossings = self._log_ratio.solve(np.log(worst_ratio), extrapolate=False)
        return float(np.nanmax([self._least, *crossings]))


def _search(
    curve: _ErrorCurve, lumped: Interference, exact: Interference, start: FloatArray, worst: float
) -> FloatArray:
    """The best slot access for the links that are on air at ``start``. Others stay silent.

    ``worst`` is the largest error ratio at ``start``. ``lumped`` is quick and gives the gradient.
    In each round we measure how far its rates are from those of ``exact``, and allow for that.
    """
    # The factor 0.999 allows for the interpolation error.
    on_air, floor = start > 0, curve.least_log_rate(0.999 * _WORST_MAY_GROW * worst)

    def access_of(logs: FloatArray) -> FloatArray:
        access = np.zeros(len(start))
        access[on_air] = np.exp(logs)
        return access

    def log_rates(interference: Interference, logs: FloatArray) -> FloatArray:
        success = sent_success(interference, access_of(logs))[on_air]
        return np.asarray(logs + np.log(np.maximum(success, 1e-300)))

    def lagrangian(logs: FloatArray) -> tuple[float, FloatArray]:
        reached = log_rates(lumped, logs) + lumping_error
        ratios, slopes = curve.with_slope(reached)
        push = np.maximum(multipliers + penalty * (aim - reached), 0)
        weights = np.zeros(len(start))
        weights[on_air] = slopes / scale - push
        gradient = weights + _harm_gradient(lumped, access_of(logs), weights)
        return float(ratios.sum() / scale + (push**2).sum() / (2 * penalty)), gradient[on_air]

    logs = np.log(start[on_air])
    reached = log_rates(exact, logs)
    # Normalise the objective, or error ratios in the thousands would outweigh the penalty.
    scale = curve.with_slope(reached)[0].mean()
    # The raised bound must not exceed a link's starting rate, or the start would be infeasible.
    aim = np.clip(reached, floor, floor + _AIM)
    multipliers, penalty = np.zeros(len(logs)), _FIRST_PENALTY
    mean_before, shortfall_before = np.inf, np.inf
    for _ in range(_MOST_ROUNDS):
        lumping_error = reached - log_rates(lumped, logs)
        logs = optimize.minimize(
            lagrangian,
            logs,
            method="L-BFGS-B",
            jac=True,
            bounds=optimize.Bounds(floor, 0),
            options={"maxiter": _STEPS_A_ROUND, "maxcor": 5},
        ).x
        reached = log_rates(exact, logs)
        mean, shortfall = curve.with_slope(reached)[0].mean(), (aim - reached).max()
        if (reached >= floor).all() and abs(mean - mean_before) < _SETTLED * mean:
            return access_of(logs)
        multipliers = np.maximum(multipliers + penalty * (aim - reached), 0)
        if shortfall > max(shortfall_before / 4, _AIM):
            penalty *= 4
        mean_before, shortfall_before = mean, shortfall
    raise NotConvergedError("the optimiser did not converge")


def _harm_gradient(
    interference: Interference, access: FloatArray, weights: FloatArray
) -> FloatArray:
    """The gradient of Σ weights·log(sent success), in the logarithms of the access."""
    near, harm, lump_harm = interference.near, interference.harm, interference.lump_harm
    by_pair = weights * harm / (1 - access[near] * harm)
    from_near = np.bincount(near.ravel(), by_pair.ravel(), len(access))
    by_lump = weights * interference.lump_count * lump_harm
    by_lump /= 1 - interference.lump_mean(access) * lump_harm
    followed = interference.lump_weights.T @ by_lump
    # The far interferers that a lump does not weight singly enter through the mean access of all.
    from_mean = (by_lump.sum() - followed.sum()) / len(access)
    return np.asarray(-access * (from_near + followed + from_mean))
