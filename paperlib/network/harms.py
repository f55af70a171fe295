"""Who harms whom in a fixed layout. The prediction's own geometry: the simulator has another.

u_ij is the chance that controller j, on air, destroys a packet of link i. A link's nearest
controllers are kept one by one. The rest are lumped into equal interferers, as many and as
strong as gives the true Σu and Σu².
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse, special
from scipy.spatial import cKDTree

from paperlib.base.arrays import FloatArray, IntArray, tiles
from paperlib.base.scenario import Scenario
from paperlib.network.layout import Layout, link_lengths
from paperlib.paper.channel import noise_exponent

# Out to this many controllers the lump follows their own states, and beyond it the mean state.
_FOLLOWED = 128
FEWEST_KEPT = 24
_LISTED_PAIRS = 2e6
_RING = 96
# No interferer is quite certain to kill, so that its factor can be divided out again.
_WORST = 1 - 1e-12


class Harms(NamedTuple):
    near: IntArray
    """By (rank, link), from the nearest controller on."""
    harm: FloatArray
    lump_harm: FloatArray
    lump_count: FloatArray
    lump_weights: sparse.csr_array
    """Each followed controller's share of a link's lump. What a row lacks of 1 lies beyond."""
    noise: FloatArray

    def lump_mean(self, chances: FloatArray) -> FloatArray:
        """From a chance for each controller, its mean over each link's lump."""
        mean = chances.mean()
        return np.asarray(np.clip(mean + self.lump_weights @ (chances - mean), 0, 1))


def _harm(distance: FloatArray, reach: FloatArray, alpha: float) -> FloatArray:
    """An interferer at the distance ``reach`` destroys half of the packets."""
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        return np.asarray(np.minimum(1 / (1 + (distance / reach[:, None]) ** alpha), _WORST))


def _nearest_others(
    tree: cKDTree, actuators: FloatArray, count: int
) -> tuple[FloatArray, IntArray]:
    distance, index = tree.query(actuators, np.arange(1, count + 2))
    own = index == np.arange(len(index))[:, None]
    # A link whose own controller is not among them drops the furthest in its place.
    own[:, -1] |= ~own.any(axis=1)
    return distance[~own].reshape(len(own), count), index[~own].reshape(len(own), count)


def _assembled(
    harm: FloatArray, index: IntArray, kept: int, beyond: FloatArray, noise: FloatArray
) -> Harms:
    """``beyond`` is Σu and Σu² over the controllers that are not listed."""
    rest, links = harm[:, kept:], len(harm)
    total, squares = rest.sum(axis=1) + beyond[0], (rest**2).sum(axis=1) + beyond[1]
    each = np.minimum(squares / np.maximum(total, 1e-300), _WORST)
    shares = harm[:, kept:_FOLLOWED] / np.maximum(total, 1e-300)[:, None]
    starts = np.arange(links + 1) * shares.shape[1]
    weights = sparse.csr_array(
        (shares.ravel(), index[:, kept:_FOLLOWED].ravel(), starts), (links, links)
    )
    count = np.where(each > 0, total / np.maximum(each, 1e-300), 0)
    return Harms(index[:, :kept].T.copy(), harm[:, :kept].T.copy(), each, count, weights, noise)


def _groupings(links: int) -> list[IntArray]:
    """Where groups start in the tree's order, finest first. Its halves are compact."""
    levels = [np.array([0])]
    while links > 4 * len(levels[-1]):
        starts = levels[-1]
        levels.append(np.union1d(starts, starts + np.diff(starts, append=links) // 2))
    return [starts for starts in levels[::-2] if 4 * len(starts) > _RING]


def site_harms(scenario: Scenario, layout: Layout, kept: int) -> tuple[Harms, IntArray]:
    """And the order that the links are in, which puts neighbours close in memory."""
    alpha, links = scenario.path_loss_exponent, len(layout)
    order = cKDTree(layout.controllers, leafsize=4).indices
    controllers, actuators = layout.controllers[order], layout.actuators[order]
    lengths = link_lengths(layout)[order]
    reach = lengths * scenario.sinr_threshold ** (1 / alpha)
    listed = min(links - 1, max(kept, _FOLLOWED, int(_LISTED_PAIRS / links)))
    distance, index = _nearest_others(cKDTree(controllers), actuators, listed)

    # Further out, controllers count in groups, which grow fourfold from one ring to the next.
    beyond, counted = np.zeros((2, links)), np.full((links, 1), listed + 1)
    for starts in _groupings(links) if listed < links - 1 else []:
        members = np.diff(starts, append=links)
        centres = cKDTree(np.add.reduceat(controllers, starts) / members[:, None])
        for tile in tiles(links):
            away, group = centres.query(actuators[tile], np.arange(1, min(centres.n, _RING) + 1))
            # The nearest of them were counted in the ring before.
            up_to, harm = members[group].cumsum(axis=1), _harm(away, reach[tile], alpha)
            new = np.clip(up_to - counted[tile], 0, members[group])
            beyond[:, tile] += [(new * harm**power).sum(axis=1) for power in (1, 2)]
            counted[tile] = np.maximum(counted[tile], up_to[:, -1:])
    with np.errstate(over="ignore"):
        at_one_metre = noise_exponent(scenario.replace(link_distance=1))
        noise = at_one_metre * np.minimum(lengths**alpha, 1e300)
    return _assembled(_harm(distance, reach, alpha), index, kept, beyond, noise), order


def poisson_harms(
    scenario: Scenario, links: int, kept: int, rng: np.random.Generator
) -> tuple[Harms, FloatArray]:
    """A Poisson layout on a torus with the plane beyond it, and its actuators in units of 1/√λ."""
    side = np.sqrt(links - 1)
    length = scenario.link_distance * np.sqrt(scenario.density)
    actuators = rng.uniform(0, side, (links, 2))
    offset = length * np.exp(2j * np.pi * rng.random(links))
    controllers = (actuators + offset.view(float).reshape(links, 2)) % side % side
    tree = cKDTree(controllers, boxsize=side)
    # Half of the links lie within a disc that does not yet wrap around.
    distance, index = _nearest_others(tree, actuators, min(_FOLLOWED, links // 2))
    return _with_plane_beyond(scenario, distance, index, kept), actuators


def poisson_distances(links: int, rng: np.random.Generator) -> FloatArray:
    """For unrelated links of a Poisson network, the distances to their nearest interferers.

    In units of 1/√λ. Sobol points spread the draws evenly, so a share of links has less error.
    """
    from scipy.stats import qmc

    areas = -np.log1p(-qmc.Sobol(_FOLLOWED, rng=rng).random(links))
    return np.asarray(np.sqrt(areas.cumsum(axis=1) / np.pi))


def unrelated_harms(scenario: Scenario, distance: FloatArray, kept: int) -> Harms:
    """From ``poisson_distances``. For a common policy, where it does not matter who interferes."""
    return _with_plane_beyond(scenario, distance, np.zeros(distance.shape, np.int64), kept)


def _with_plane_beyond(
    scenario: Scenario, distance: FloatArray, index: IntArray, kept: int
) -> Harms:
    alpha, links = scenario.path_loss_exponent, len(distance)
    length = scenario.link_distance * np.sqrt(scenario.density)
    reach = np.full(links, length * scenario.sinr_threshold ** (1 / alpha))
    harm = _harm(distance, reach, alpha)
    # ∫ uᵐ over the plane beyond the last of them, where u is ``edge``.
    edge, area, power = harm[:, -1], np.pi * distance[:, -1] ** 2, 2 / alpha
    beyond = [
        area * power / (m - power) * edge**m * special.hyp2f1(m, 1, m - power + 1, edge)
        for m in (1, 2)
    ]
    noise = np.full(links, noise_exponent(scenario))
    return _assembled(harm, index, kept, np.array(beyond), noise)
