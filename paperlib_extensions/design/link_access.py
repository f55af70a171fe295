"""Give each link of a site its own access, so that as many loops as possible are stable.

With slot access δ, link i has independent slots at the arrival rate δ_i·∏(1 − δ_j·u_ij), where
u_ij is the harm that controller j does to it. A *served* link first takes the least access that
gives it a target rate, which spares its neighbours most. A link that is not served is silent.

Choosing whom to serve is a hard problem, and our rule is greedy, so a larger set may exist:

1. Start with everyone, and silence the links that fall furthest short until none does.
2. Try each silenced link again, since the links that blocked it may be silent by now.
3. Raise the target as far as all the served links can follow.

That gives every served link the rate of the worst one. ``spare_capacity`` starts from there.
"""

from typing import NamedTuple

import numpy as np

from paperlib.base.arrays import BoolArray, FloatArray
from paperlib_extensions.design.common_access import ENOUGH, Choice
from paperlib_extensions.design.criterion import Criterion
from paperlib_extensions.network.arrivals import Arrivals, sent_success, static_arrivals
from paperlib_extensions.network.interference import Interference
from paperlib_extensions.network.link_policy import LinkAccess

_MOST_STEPS, _BISECTIONS, _MOST_RETRIED = 60, 10, 300
# A link aims at this multiple of the target rate, because far interferers are only approximated.
_AIM = 1.004
# The fixed-point iteration never converges exactly, so this multiple of the target is accepted.
_ACCEPTED = 1.002


class _Settled(NamedTuple):
    access: FloatArray
    share_of_target: FloatArray
    """Each link's arrival rate over the target. It is infinite for a link that is silent."""

    @property
    def falling_short(self) -> int:
        """How many links miss the target."""
        return int((self.share_of_target < _ACCEPTED).sum())


def allocate(
    criterion: Criterion, lumped: Interference, exact: Interference, common: Choice
) -> LinkAccess:
    """The search uses the quick approximation ``lumped``, and checks its result with ``exact``.

    The result is never worse than the ``common`` policy, judged by the same criterion.
    """
    everyone, target = np.ones(exact.links), criterion.needed_rate
    least_access = _silence_the_worst(lumped, target, target * everyone)
    least_access = _try_the_silent_again(lumped, target, least_access)
    least_access = _silence_the_worst(exact, target, least_access)
    no_block_access = np.zeros(exact.links)
    candidates = [
        LinkAccess(no_block_access, _raise_the_target(lumped, target, least_access)),
        LinkAccess(no_block_access, least_access),
        LinkAccess(common.block_access * everyone, common.slot_access * everyone),
    ]
    if criterion.law.stable_when_silent:
        # A loop may need an arrival rate very near 1 to do better than with no control. The
        # candidates above can miss such a rate, so we also try sending in every slot.
        candidates.append(LinkAccess(no_block_access, everyone))
    candidates = [_without_failures(criterion, exact, access) for access in candidates]
    counts = [served(criterion, exact, access).sum() for access in candidates]
    tied = [one for one, count in zip(candidates, counts, strict=True) if count == max(counts)]
    return min(tied, key=lambda access: _typical_radius(criterion, exact, access))


def serves_enough(criterion: Criterion, lumped: Interference) -> bool:
    """Whether step 1 alone serves enough links. It is quick, for trying many remedies."""
    fewest, target = ENOUGH * lumped.links, criterion.needed_rate
    access = _silence_the_worst(lumped, target, np.full(lumped.links, target), fewest)
    return bool(np.count_nonzero(access) >= fewest)


def served(criterion: Criterion, interference: Interference, access: LinkAccess) -> BoolArray:
    return criterion.stable(_arrivals(criterion, interference, access))


def _arrivals(criterion: Criterion, interference: Interference, access: LinkAccess) -> Arrivals:
    return static_arrivals(interference, access.block, access.slot, criterion.law.block_length)


def _settle(interference: Interference, target: float, access: FloatArray) -> _Settled:
    """Fixed-point iteration: each link takes the least access that gives it the target rate."""
    for _ in range(_MOST_STEPS):
        # The share of the target that a link would get by sending in every slot.
        offered = np.maximum(sent_success(interference, access), 1e-300) / target
        before, access = access, np.where(access > 0, np.minimum(_AIM / offered, 1), 0.0)
        if np.abs(access - before).max() < 1e-4 * access.max(initial=1e-300):
            break
    # ``offered`` belongs to the access before the last step, so that access gives the true rates.
    return _Settled(access, np.where(access > 0, before * offered, np.inf))


def _silence_the_worst(
    interference: Interference, target: float, access: FloatArray, fewest: float = 0
) -> FloatArray:
    """Step 1. It gives up once fewer than ``fewest`` links are on air."""
    settled = _settle(interference, target, access)
    while settled.falling_short and np.count_nonzero(settled.access) >= fewest:
        # Silence the worst 5% of those that fall short, because that often rescues the others.
        worst_first = np.argsort(settled.share_of_target, kind="stable")
        settled.access[worst_first[: 1 + settled.falling_short // 20]] = 0
        settled = _settle(interference, target, settled.access)
    return settled.access


def _try_the_silent_again(
    interference: Interference, target: float, access: FloatArray
) -> FloatArray:
    """Step 2, from the most promising link on."""
    success = np.where(access == 0, sent_success(interference, access), 0.0)
    hopeful = min((success > target).sum(), _MOST_RETRIED)
    for link in np.argsort(-success, kind="stable")[:hopeful]:
        with_link = access.copy()
        with_link[link] = target
        settled = _settle(interference, target, with_link)
        if not settled.falling_short:
            access = settled.access
    return access


def _raise_the_target(interference: Interference, target: float, access: FloatArray) -> FloatArray:
    """Step 3, by bisection between the target and a perfect link."""
    reached, too_high = target, 1.0
    for _ in range(_BISECTIONS):
        middle = (reached + too_high) / 2
        settled = _settle(interference, middle, access)
        if settled.falling_short:
            too_high = middle
        else:
            reached, access = middle, settled.access
    return access


def _without_failures(
    criterion: Criterion, interference: Interference, access: LinkAccess
) -> LinkAccess:
    """Silence every link that is on air and yet not stable."""
    while True:
        on_air = (access.block > 0) | (access.slot > 0)
        failing = on_air & ~served(criterion, interference, access)
        if not failing.any():
            return access
        access = LinkAccess(np.where(failing, 0, access.block), np.where(failing, 0, access.slot))


def _typical_radius(criterion: Criterion, interference: Interference, access: LinkAccess) -> float:
    """The mean spectral radius of 16 links, at evenly spaced quantiles of the arrival rate."""
    arrivals = _arrivals(criterion, interference, access)
    return float(criterion.law.radius(arrivals.spread_evenly(16)).mean())
