"""The law of a link's slot string when access is fixed: the prediction's exact case.

Every order of a block's arrivals is equally likely, so the law of their number says it all. It
could be had from the moments, by alternating sums. But a rare string may decide a plant's
stability, so here each interferer thins the arrivals in turn, and no chance loses its digits.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from paperlib.base.arrays import FloatArray, Floats, IntArray
from paperlib.base.policy import share_on_air
from paperlib.base.scenario import Scenario
from paperlib.network.harms import Harms
from paperlib.paper.channel import slot_success


class Arrivals(NamedTuple):
    rate: FloatArray
    """By link, the chance that a slot brings an arrival."""
    counts: FloatArray | None = None
    """By (link, k), the chance of k arrivals in a block. None if slots are independent."""


def binomial(p: FloatArray, block_length: int) -> FloatArray:
    k, p = np.arange(block_length + 1), p[:, None]
    return np.asarray(special.comb(block_length, k) * p**k * (1 - p) ** k[::-1])


def _own_counts(block: Floats, slot: Floats, success: FloatArray, T: int) -> FloatArray:
    whole = np.reshape(block, (-1, 1))
    return np.asarray(whole * binomial(success, T) + (1 - whole) * binomial(slot * success, T))


def mean_field_arrivals(scenario: Scenario, block: FloatArray, slot: FloatArray) -> Arrivals:
    """One entry for each policy, since all links are alike."""
    on_air = share_on_air(block, slot)
    success = slot_success(scenario, on_air)
    return Arrivals(on_air * success, _own_counts(block, slot, success, scenario.block_length))


def _thinned(counts: FloatArray, chance: Floats, loss: FloatArray) -> FloatArray:
    """By (k, link), once an interferer is there with ``chance`` and destroys the share ``loss``."""
    after = counts.copy()
    for k in reversed(range(len(counts) - 1)):
        after[k:-1] += loss * after[k + 1 :]
    for k in range(1, len(counts)):
        after[k:] *= 1 - loss
    return np.asarray(chance * after + (1 - chance) * counts)


def _seen(harms: Harms, access: Floats, links: IntArray | slice) -> tuple[Floats, Floats]:
    """The access of each link's near controllers, and the mean access of its lump."""
    if np.ndim(access) == 0:
        return access, access
    access = np.asarray(access)
    return access[harms.near[:, links]], harms.lump_mean(access)[links]


def sent_success(harms: Harms, on_air: Floats, links: IntArray | slice = slice(None)) -> FloatArray:
    """By link, the chance that a packet arrives if it is sent."""
    near, lump = _seen(harms, on_air, links)
    far = harms.lump_count[links] * np.log1p(-lump * harms.lump_harm[links]) - harms.noise[links]
    return np.asarray((1 - near * harms.harm[:, links]).prod(axis=0) * np.exp(far))


def static_arrivals(
    harms: Harms, block: Floats, slot: Floats, T: int, links: IntArray | slice = slice(None)
) -> Arrivals:
    """For one pair of access probabilities, or a pair for each link."""
    own_block, own_slot = (np.broadcast_to(x, harms.noise.shape)[links] for x in (block, slot))
    on_air = share_on_air(block, slot)
    rate = share_on_air(own_block, own_slot) * sent_success(harms, on_air, links)
    if not np.any(block):
        return Arrivals(rate)

    # Slot access is always there. A controller that takes the block fills the other slots too.
    counts = _own_counts(own_block, own_slot, sent_success(harms, slot, links), T).T.copy()
    (near_slot, lump_slot), (near_block, _) = _seen(harms, slot, links), _seen(harms, block, links)
    harm, each = harms.harm[:, links], harms.lump_harm[links]
    losses = harm * (1 - near_slot) / (1 - near_slot * harm)
    for chance, loss in zip(np.broadcast_to(near_block, harm.shape), losses, strict=True):
        counts = _thinned(counts, chance, loss)

    # The lump is one more of them, whose loss has the right mean and mean square.
    with np.errstate(divide="ignore", invalid="ignore"):
        extra = np.maximum(_seen(harms, on_air, links)[1] - lump_slot, 0)
        loss = each * (1 - lump_slot) / (1 - lump_slot * each)
        lost = extra * each / (1 - lump_slot * each)
        of_one, of_two = (
            -np.expm1(harms.lump_count[links] * np.log1p(-np.minimum(x, 1)))
            for x in (lost, lost * (2 - loss))
        )
        loss = np.where(of_one > 0, np.clip(2 - of_two / of_one, of_one, 1), 1)
    return Arrivals(rate, _thinned(counts, of_one / loss, loss).T)
