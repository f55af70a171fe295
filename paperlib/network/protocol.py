"""The access protocol of Section III, played link by link on a network."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from paperlib.base.arrays import BoolArray, FloatArray
from paperlib.base.scenario import Scenario
from paperlib.network.field import Network, Positions, Site
from paperlib.paper.trace import Meter, Reading

GEOMETRIES = ("static", "per_block", "per_slot")


class Outcome(NamedTuple):
    """One block for one tile of links. Slots go down the rows."""

    block: int
    tile: slice
    sent: BoolArray
    arrived: BoolArray
    was_controllable: BoolArray
    reading: Reading
    layout: Positions


def play(
    scenario: Scenario,
    rows: FloatArray,
    network: Network | Site,
    geometry: str,
    rng: np.random.Generator,
) -> Iterator[Outcome]:
    """Yield the outcomes in order of block. Only state is kept from one block to the next."""
    T, links, tiles = scenario.block_length, network.links, network.tiles()
    meters = [Meter(tile.stop - tile.start, T, scenario.controllability_index) for tile in tiles]
    ever = [np.zeros(tile.stop - tile.start, bool) for tile in tiles]
    periods = [slice(t, t + 1) for t in range(T)] if geometry == "per_slot" else [slice(0, T)]
    # Links go down the rows here alone, so that the sparse product reads a link's slots at once.
    on_air = np.empty((links, T))
    draws = [np.empty((T, len(was))) for was in ever]
    layout = None
    for block, (before_block, before_slot, after_slot, after_block) in enumerate(rows):
        sent, senders = [], np.zeros((T, 1))
        for tile, was, scaled in zip(tiles, ever, draws, strict=True):
            whole_block = rng.random(len(was)) < np.array([before_block, after_block]).take(was)
            access = np.maximum(np.array([before_slot, after_slot]).take(was), whole_block)
            # A draw over its access probability is below 1 just when the link sends, and is
            # then uniform again. So one draw decides both the access and the fading.
            rng.random(out=scaled)
            with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                scaled *= 1 / access
            sent.append(scaled < 1)
            for t, sends in enumerate(sent[-1]):
                on_air[tile, t] = sends
                senders[t, 0] += np.count_nonzero(sends)
        # A sender is not among its own interferers.
        background = network.background(np.maximum(senders - 1, 0) / max(links - 1, 1))
        arrived = [np.empty_like(sends) for sends in sent]
        for period in periods:
            if layout is None or geometry != "static":
                layout = network.draw(rng, in_strips=geometry == "static")
                couplings = network.couplings(layout)
            interferers = np.ascontiguousarray(on_air[:, period])
            for coupling, scaled, slots in zip(couplings, draws, arrived, strict=True):
                chance = np.add((coupling @ interferers).T, background[period], order="C")
                np.less(scaled[period], np.exp(chance, out=chance), out=slots[period])
        assert layout is not None
        for at, tile in enumerate(tiles):
            reading = meters[at].observe(arrived[at])
            yield Outcome(block, tile, sent[at], arrived[at], ever[at], reading, layout)
            ever[at] = ever[at] | reading.controllable
