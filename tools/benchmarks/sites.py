"""Made-up layouts for the benchmarks and the tests."""

from unittest.mock import patch

import numpy as np

from paperlib import Layout, Scenario

# The published figures are for this scenario, so another default must not change it.
BENCHMARKED = Scenario(link_distance=80, equations="printed", block_success_reading="eq19")
# predict refuses a site on which three links jam each other, and most random sites have such links.
despite_jamming = patch("paperlib_extensions.network.prediction._refuse_jamming", lambda *_: None)


def scattered(
    links: int, seed: int = 0, density: float = 1e-4, length: float = 80.0, cluster: int = 1
) -> Layout:
    """In a square. With ``cluster`` they come in groups of that many, on links of varied length."""
    rng, side = np.random.default_rng(seed), np.sqrt(links / density)
    actuators = rng.uniform(0, side, (links // cluster, 2)).repeat(cluster, axis=0)
    lengths = np.full((links, 1), length)
    if cluster > 1:
        actuators += rng.normal(0, length, (links, 2))
        lengths *= rng.uniform(0.3, 1, (links, 1))
    angle = rng.uniform(0, 2 * np.pi, links)
    return Layout(actuators + lengths * np.c_[np.cos(angle), np.sin(angle)], actuators)
