"""The moments of each link's slot success, block by block, under the pair approximation.

Group 0 has had no run yet, and group 1 has. Neighbours that harm each other change group
together, so for each such pair the joint law of their two groups is carried along.
"""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from paperlib.base.arrays import FloatArray, IntArray, tiles
from paperlib.network.harms import Harms

# A pair is followed if one end harms the other this much, up to this many for a link.
STRONG, _MOST_PAIRS = 0.01, 16


class Senders(NamedTuple):
    """By group: the chance of block access, and else the slot access."""

    block: tuple[float, float]
    slot: tuple[float, float]

    @classmethod
    def of(cls, row: FloatArray) -> "Senders":
        """Each way to send is written in one form only, so that equal groups compare equal."""
        before, after = (
            (0.0, 1.0) if 1 in (block, slot) else (block, slot)
            for block, slot in (row[[0, 1]].tolist(), row[[3, 2]].tolist())
        )
        return cls((before[0], after[0]), (before[1], after[1]))

    @property
    def alike(self) -> bool:
        return self.block[0] == self.block[1] and self.slot[0] == self.slot[1]

    def modes(self, group: int) -> list[tuple[float, float]]:
        """(chance, slot access), for those that occur."""
        both = (self.block[group], 1.0), (1 - self.block[group], self.slot[group])
        return [mode for mode in both if mode[0] > 0]


def _survival(harm: FloatArray, access: float, count: int) -> FloatArray:
    """For n = 1..count down a new first axis: the chance that n packets survive one interferer."""
    powers = np.empty((count, *harm.shape))
    powers[0] = 1 - access * harm
    for n in range(1, count):
        np.multiply(powers[n - 1], powers[0], out=powers[n])
    return powers


def _by_group(harm: FloatArray, senders: Senders, count: int) -> list[FloatArray]:
    """The same for an interferer of each group, averaged over its draw for block access."""
    return [
        np.asarray(sum(w * _survival(harm, access, count) for w, access in senders.modes(group)))
        for group in (0, 1)
    ]


def _split_off_pairs(harms: Harms) -> tuple[IntArray, FloatArray, FloatArray]:
    """Both ends of each pair, the harm that each end suffers, and the near harms that are left."""
    links = harms.near.shape[1]
    keys = np.arange(links) * links + harms.near
    victim, other = np.divmod(keys[:_MOST_PAIRS][harms.harm[:_MOST_PAIRS] > STRONG], links)
    ends = np.array(
        np.divmod(np.unique(np.minimum(victim, other) * links + np.maximum(victim, other)), links)
    )
    wanted, left = ends * links + ends[::-1], harms.harm.copy()
    if not wanted.size:
        return ends, np.zeros(ends.shape), left
    order = np.argsort(keys, axis=None)
    places = order[np.searchsorted(keys.ravel()[order], wanted).clip(max=keys.size - 1)]
    # An end that is not among the other's near controllers stays in its lump.
    is_near = keys.ravel()[places] == wanted
    suffered = left.ravel()[places] * is_near
    left.ravel()[places[is_near]] = 0
    return ends, suffered, left


class Neighbourhood:
    """``run`` holds the coefficients of x¹..x^T in χ. Without ``paired``, no pair is followed."""

    def __init__(self, harms: Harms, run: FloatArray, paired: bool) -> None:
        self.harms, self.run, self.T = harms, run, len(run)
        links = len(harms.noise)
        unpaired = np.zeros((2, 0), np.int64), np.zeros((2, 0)), harms.harm
        self.ends, self.suffered, self.near_harm = _split_off_pairs(harms) if paired else unpaired
        # By (group of end 0, group of end 1, pair).
        self.joint = np.zeros((2, 2, self.ends.shape[1]))
        self.joint[0, 0] = 1
        self.tiles, self.pair_tiles = tiles(links), tiles(self.ends.shape[1], 4096)
        self.senders: Senders | None = None

    def _prepare(self, senders: Senders) -> None:
        """What lasts for as long as the policy does."""
        if senders != self.senders:
            self.senders, T = senders, self.T
            self.near = [_by_group(self.near_harm[:, tile], senders, T) for tile in self.tiles]
            self.lump = _by_group(self.harms.lump_harm, senders, T)
            self.paired = _by_group(self.suffered, senders, T)
            self.given = {a: _survival(self.suffered, a, T) for a in {1.0, *senders.slot}}

    def moments(self, senders: Senders, ever: FloatArray) -> FloatArray:
        """By (own group, n, link): the chance that n sent packets all arrive, for n = 1..T."""
        self._prepare(senders)
        harms, packets = self.harms, np.arange(1, self.T + 1)[:, None]
        lumped = harms.lump_mean(ever)
        lump = (1 - lumped) * self.lump[0] + lumped * self.lump[1]
        common = np.exp(harms.lump_count * np.log(lump) - packets * harms.noise)
        for tile, (before, after) in zip(self.tiles, self.near, strict=True):
            theirs = ever[harms.near[:, tile]]
            for n in range(self.T):
                common[n, tile] *= ((1 - theirs) * before[n] + theirs * after[n]).prod(axis=0)

        factors = np.empty((2, self.T, *self.ends.shape))
        for tile in self.pair_tiles:
            # By (own group, the other's group, end, pair). An empty group takes the other's law.
            joint, (before, after) = self.joint[..., tile], (p[..., tile] for p in self.paired)
            seen = np.stack([joint, joint.transpose(1, 0, 2)], axis=2)
            seen += 1e-200 * seen.sum(axis=0)
            seen /= seen.sum(axis=1, keepdims=True)
            factors[..., tile] = seen[:, 0, None] * before + seen[:, 1, None] * after
        moments = np.array([common, common])
        for place in np.ndindex(2, self.T):
            np.multiply.at(moments[place], self.ends.ravel(), factors[place].ravel())
        self.waiting_moments, self.waiting_factors = moments[0], factors[0]
        return moments

    def advance(self, senders: Senders) -> None:
        for tile in self.pair_tiles:
            self.joint[..., tile] = self._stepped(senders, tile)

    def _stepped(self, senders: Senders, tile: slice) -> FloatArray:
        """Given how both ends send in this block, their runs are taken as independent."""
        packets = np.arange(1, self.T + 1)
        # What each end of a pair would have without the other, if it is in group 0.
        without = self.waiting_moments[:, self.ends[:, tile]] / self.waiting_factors[..., tile]
        facing = {a: without * survival[..., tile] for a, survival in self.given.items()}

        @cache
        def run(own: float, other: float) -> FloatArray:
            return np.clip(np.tensordot(self.run * own**packets, facing[other], 1), 0, 1)

        waiting, done, joint = senders.modes(0), senders.modes(1), self.joint[..., tile]
        alone = sum(w * x * run(own, other) for w, own in waiting for x, other in done)
        moves = np.zeros_like(joint)
        for (w, first), (x, second) in product(waiting, repeat=2):
            here, there = run(first, second)[0], run(second, first)[1]
            moves += w * x * np.array([1 - here, here])[:, None] * np.array([1 - there, there])
        moves *= joint[0, 0]
        for end, place in enumerate([(0, 1), (1, 0)]):
            finished = joint[place] * np.asarray(alone)[end]
            moves[place] += joint[place] - finished
            moves[1, 1] += finished
        moves[1, 1] += joint[1, 1]
        return np.asarray(np.maximum(moves, 0))
