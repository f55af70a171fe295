"""Judge each link of a static network on its own slot strings."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from paperlib.base.arrays import BoolArray, FloatArray
from paperlib.network.protocol import Outcome
from paperlib.network.simulation import Experiment
from paperlib.network.tallies import pooled_ratio
from paperlib.plants.plant import Plant, error_loop
from paperlib.plants.stability import block_maps, mean_square_map, spectral_radius

_LINKS_AT_ONCE = 50


def slot_outcomes(experiment: Experiment, outcomes: Iterator[Outcome]) -> BoolArray:
    """Every arrival of one replication, by (block, slot, link)."""
    scenario = experiment.scenario
    arrived = np.empty((scenario.blocks, scenario.block_length, experiment.links), bool)
    for outcome in outcomes:
        arrived[outcome.block, :, outcome.tile] = outcome.arrived
    return arrived


def link_radii(plant: Plant, arrived: BoolArray) -> FloatArray:
    """By link, the mean-square radius when its blocks are drawn from those that it had."""
    K, T, links = arrived.shape
    radii = []
    for first in range(0, links, _LINKS_AT_ONCE):
        strings = arrived[:, :, first : first + _LINKS_AT_ONCE].transpose(2, 0, 1).reshape(-1, T)
        packed = np.ascontiguousarray(np.packbits(strings, axis=1))
        keys = packed.view(f"S{packed.shape[1]}").ravel()
        _, examples, kinds = np.unique(keys, return_index=True, return_inverse=True)
        maps = block_maps(error_loop(plant), strings[examples])
        with np.errstate(over="ignore", invalid="ignore"):
            operators = np.array([mean_square_map(maps[own]) for own in kinds.reshape(-1, K)])
        radii.append(spectral_radius(operators))
    return np.concatenate(radii)


def _stable_links(plant: Plant, experiment: Experiment, outcomes: Iterator[Outcome]) -> int:
    return int(is_stable(link_radii(plant, slot_outcomes(experiment, outcomes))).sum())


def is_stable(radius: FloatArray | float) -> BoolArray:
    # An integrator left alone has radius 1 exactly, and round-off must not call that stable.
    return np.asarray(np.asarray(radius) < 1 - 1e-6)


def stable_share(plant: Plant, experiment: Experiment) -> tuple[float, float]:
    """The share of links that are stable, and its standard error."""
    stable = np.array(experiment.run(partial(_stable_links, plant), workers=1), dtype=float)
    share, error = pooled_ratio(stable, np.full_like(stable, experiment.links))
    return float(share), float(error)
