"""Where the simulated links are, and the chance that each packet arrives.

``Network`` is a Poisson network on a torus, and ``Site`` is a user's layout.

Given who transmits, Rayleigh fading integrates out of the SINR (2): a packet arrives with
probability exp(-noise)·∏ 1/(1 + γ(r₀/r_j)^α) over the interferers j. Near interferers enter one
by one, and the far ones through their mean. Lengths here are in units of 1/√λ.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse, special
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

from paperlib.base.arrays import FloatArray, tiles
from paperlib.base.scenario import Scenario
from paperlib_extensions.network.layout import Layout

# The variance of log success that the far field may have when its mean replaces it.
FAR_FIELD_VARIANCE = 2e-4
_FEWEST_NEIGHBOURS, _MOST_NEIGHBOURS = 8.0, 512.0
# Links are handled in tiles of this size, whose arrays stay in the processor's cache.
TILE = 4096


class Positions(NamedTuple):
    controllers: FloatArray
    actuators: FloatArray


def _exp(logarithm: float) -> float:
    """Capped, so that no valid scenario overflows."""
    return math.exp(min(logarithm, 100.0))


class Network:
    """Controllers within ``radius`` of an actuator count one by one, and the rest as a far field.

    ``busiest`` is the largest share of the controllers that the policy can put on air.
    """

    def __init__(self, scenario: Scenario, links: int, busiest: float = 1.0) -> None:
        self.links, self.alpha = links, scenario.path_loss_exponent
        # Each link sees links - 1 others, and it is those that must have density λ.
        self.side = math.sqrt(links - 1)
        log_threshold = math.log(scenario.sinr_threshold)
        log_distance = math.log(scenario.link_distance)
        log_length = log_distance + math.log(max(scenario.density, 1e-300)) / 2
        self.link_length = _exp(log_length)
        # An interferer at this distance halves a packet's chance.
        self.log_reach = min(log_length + log_threshold / self.alpha, 100.0)
        # The harm of the interferers over the whole plane, with everyone on air.
        disc, power = math.pi * math.exp(2 * self.log_reach), 2 / self.alpha
        self.load = float(disc * power * special.beta(1 - power, power))
        self.noise = 0.0
        if scenario.noise_power_w > 0:
            log_watts = math.log(10) * (scenario.transmit_power_dbm / 10 - 3)
            log_signal = log_watts - self.alpha * log_distance
            self.noise = _exp(log_threshold + math.log(scenario.noise_power_w) - log_signal)

        # Take as few near neighbours as keep the variance of the far field small. It falls with
        # their number m as m^(1-α), from its value at m = 1.
        log_variance_at_one = self._log_far_variance(1, busiest)
        wanted = _exp((log_variance_at_one - math.log(FAR_FIELD_VARIANCE)) / (self.alpha - 1))
        wanted = min(max(wanted, _FEWEST_NEIGHBOURS), _MOST_NEIGHBOURS)
        # The disc of neighbours must not wrap around the torus.
        self.neighbours = min(wanted, math.pi * self.side**2 / 4)
        self.far_variance = _exp(self._log_far_variance(self.neighbours, busiest))
        self.radius = math.sqrt(self.neighbours / math.pi)
        self.far_field = self._far_field()

    def _log_far_variance(self, neighbours: float, busiest: float) -> float:
        """The log of the bound busiest·b^α·m^(1-α)/(α-1) on the variance of the far field.

        Here m is the mean number of near neighbours, and b the mean number within the reach.
        """
        log_within_reach = math.log(math.pi) + 2 * self.log_reach
        log_factor = math.log(max(busiest, 1e-300) / (self.alpha - 1))
        return log_factor + self.alpha * log_within_reach + (1 - self.alpha) * math.log(neighbours)

    def _far_field(self) -> float:
        """∫ 2πr/(1 + (r/reach)^α) dr beyond the radius, as an incomplete beta function."""
        power = 2 / self.alpha
        log_strength = self.alpha * (self.log_reach - math.log(self.radius))
        # The two forms are equal, and each keeps its digits on one side of the reach.
        if log_strength > 0:
            tail = special.betaincc(power, 1 - power, special.expit(-log_strength))
        else:
            tail = special.betainc(1 - power, power, special.expit(log_strength))
        return float(self.load * tail)

    def draw(self, rng: np.random.Generator, in_strips: bool) -> Positions:
        """``in_strips`` numbers the links by place, which keeps neighbours close in memory.

        A layout that is redrawn must not do so: a link would keep the same neighbours.
        """
        actuators = rng.random((self.links, 2)) * self.side
        if in_strips:
            strip = np.floor(actuators[:, 1] / math.sqrt(TILE))
            actuators = actuators[np.argsort(strip * self.side + actuators[:, 0])]
        angle = rng.random(self.links) * 2 * math.pi
        offset = self.link_length * np.column_stack([np.cos(angle), np.sin(angle)])
        # The second remainder maps a tiny negative value, which rounds to the side itself, to 0.
        return Positions((actuators + offset) % self.side % self.side, actuators % self.side)

    def tiles(self) -> list[slice]:
        return tiles(self.links, TILE)

    def couplings(self, positions: Positions) -> list[sparse.csr_array]:
        """By tile, the log of the factor that each near controller costs each actuator."""
        options = {"boxsize": self.side, "balanced_tree": False, "compact_nodes": False}
        controllers = cKDTree(positions.controllers, **options)
        matrices = []
        for tile in self.tiles():
            actuators = cKDTree(positions.actuators[tile], **options)
            pairs = actuators.sparse_distance_matrix(
                controllers, self.radius, output_type="ndarray"
            )
            row, column = pairs["i"].astype(np.int32), pairs["j"].astype(np.int32)
            with np.errstate(divide="ignore", over="ignore"):
                log_strength = np.minimum(self.alpha * (self.log_reach - np.log(pairs["v"])), 700)
            cost = np.log1p(np.exp(log_strength))
            # A link's own controller does not interfere with it.
            cost[row + tile.start == column] = 0
            shape = tile.stop - tile.start, self.links
            matrices.append(sparse.coo_array((-cost, (row, column)), shape).tocsr())
        return matrices

    def background(self, share_on_air: FloatArray) -> FloatArray:
        """The log of the factor that noise and the far field cost every link, by slot."""
        return -self.noise - self.far_field * share_on_air


class Site:
    """A user's layout in the place of a ``Network``. Every pair counts, and nothing lies beyond."""

    far_variance = 0.0

    def __init__(self, scenario: Scenario, layout: Layout) -> None:
        self.scenario, self.layout, self.links = scenario, layout, len(layout)
        self.neighbours = float(self.links)

    def draw(self, rng: np.random.Generator, in_strips: bool) -> Positions:
        return Positions(self.layout.controllers, self.layout.actuators)

    def tiles(self) -> list[slice]:
        return [slice(0, self.links)]

    @cached_property
    def _coupling(self) -> FloatArray:
        s, distances = self.scenario, cdist(self.layout.actuators, self.layout.controllers)
        with np.errstate(divide="ignore"):
            log_loss = s.path_loss_exponent * np.log(distances)
        own = log_loss.diagonal() + math.log(s.sinr_threshold)
        cost = np.log1p(np.exp(np.minimum(own[:, None] - log_loss, 700)))
        # A link meets its noise just when it sends, so the noise can stand on the diagonal.
        log_watts = math.log(10) * (s.transmit_power_dbm / 10 - 3)
        noise = s.noise_power_w * np.exp(np.minimum(own - log_watts, 600))
        if self.layout.delivery is not None:
            measured = ~np.isnan(self.layout.delivery)
            noise[measured] = -np.log(self.layout.delivery[measured].clip(min=1e-300))
        np.fill_diagonal(cost, noise)
        return np.asarray(-cost)

    def couplings(self, positions: Positions) -> list[FloatArray]:
        return [self._coupling]

    def background(self, share_on_air: FloatArray) -> FloatArray:
        return np.zeros_like(share_on_air)
