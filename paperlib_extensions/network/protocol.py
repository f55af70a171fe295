"""The access protocol of Section III, played link by link on a network.

In each block, every controller first draws in which slots it sends. The network then gives each
packet's chance of arriving, given who else is on air, and a draw decides it. The links are handled
in *tiles*, which are stretches of links small enough for the processor's cache.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from paperlib.base.arrays import BoolArray, FloatArray
from paperlib.base.policy import Access
from paperlib.base.scenario import Scenario
from paperlib.paper.trace import Measured, Meter
from paperlib_extensions.network.field import Network, Positions, Site
from paperlib_extensions.network.link_policy import LinkAccess

GEOMETRIES = ("static", "per_block", "per_slot")


class Outcome(NamedTuple):
    """One block for one tile of links. Slots go down the rows."""

    block: int
    tile: slice
    sent: BoolArray
    arrived: BoolArray
    was_controllable: BoolArray
    measured: Measured
    positions: Positions
    access: Access | LinkAccess


class _Tile:
    """The controllers of one tile. Arrays are by (slot, link)."""

    def __init__(self, links: slice, scenario: Scenario) -> None:
        self.links, size, T = links, links.stop - links.start, scenario.block_length
        self.meter = Meter(size, T, scenario.controllability_index)
        self.had_run = np.zeros(size, bool)
        self.draws = np.empty((T, size))
        self.sent = self.arrived = np.zeros((T, size), bool)

    def draw_access(self, access: Access | LinkAccess, rng: np.random.Generator) -> None:
        """Decide who sends in which slot of a new block.

        A uniform draw, divided by the access probability, is below 1 just when the link sends.
        Given that, it is uniform again. So the same draw can later decide the arrival.
        """
        if isinstance(access, LinkAccess):
            block, slot = access.block[self.links], access.slot[self.links]
        else:
            # A look-up by group is several times faster than np.where on a random mask.
            block = np.array([access.block_access, access.post_block_access]).take(self.had_run)
            slot = np.array([access.slot_access, access.post_access]).take(self.had_run)
        takes_block = rng.random(len(self.had_run)) < block
        sending_chance = np.maximum(slot, takes_block)
        rng.random(out=self.draws)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            self.draws *= 1 / sending_chance
        self.sent = self.draws < 1
        self.arrived = np.empty_like(self.sent)

    def decide_arrivals(self, slots: slice, log_chance: FloatArray) -> None:
        chance = np.exp(log_chance, out=log_chance)
        np.less(self.draws[slots], chance, out=self.arrived[slots])

    def finish_block(
        self, block: int, positions: Positions, access: Access | LinkAccess
    ) -> Outcome:
        measured, had_run_before = self.meter.observe(self.arrived), self.had_run
        self.had_run = had_run_before | measured.controllable
        return Outcome(
            block, self.links, self.sent, self.arrived, had_run_before, measured, positions, access
        )


def play(
    scenario: Scenario,
    policy: Callable[[int, float], Access | LinkAccess],
    network: Network | Site,
    geometry: str,
    rng: np.random.Generator,
) -> Iterator[Outcome]:
    """Yield the outcomes in order of block. Only state is kept from one block to the next."""
    T, links = scenario.block_length, network.links
    tiles = [_Tile(tile, scenario) for tile in network.tiles()]
    # The stretches of slots for which the positions stay the same.
    periods = [slice(t, t + 1) for t in range(T)] if geometry == "per_slot" else [slice(0, T)]
    # Links go down the rows here alone, so that the sparse product reads a link's slots at once.
    on_air = np.empty((links, T))
    positions = None
    for block in range(scenario.blocks):
        access = policy(block + 1, sum(np.count_nonzero(tile.had_run) for tile in tiles) / links)
        sending_count = np.zeros((T, 1))
        for tile in tiles:
            tile.draw_access(access, rng)
            for t, sends in enumerate(tile.sent):
                on_air[tile.links, t] = sends
                sending_count[t, 0] += np.count_nonzero(sends)
        # A sender is not among its own interferers.
        background = network.background(np.maximum(sending_count - 1, 0) / max(links - 1, 1))

        for period in periods:
            if positions is None or geometry != "static":
                positions = network.draw(rng, in_strips=geometry == "static")
                couplings = network.couplings(positions)
            interferers = np.ascontiguousarray(on_air[:, period])
            for tile, coupling in zip(tiles, couplings, strict=True):
                log_chance = np.add((coupling @ interferers).T, background[period], order="C")
                tile.decide_arrivals(period, log_chance)

        assert positions is not None
        for tile in tiles:
            yield tile.finish_block(block, positions, access)
