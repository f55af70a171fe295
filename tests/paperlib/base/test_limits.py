"""An impossible request is refused before its memory is spent."""

import tracemalloc

import numpy as np
import pytest

from paperlib import Plant, Scenario, evaluate, optimize, run_probability, simulate, slot_success

ON = (1, 1, 1)
REQUESTS = {
    "slots": lambda: Scenario(blocks=10**5, block_length=2000),
    "screened search": lambda: optimize(Scenario(grid_step=0.001, blocks=10**5)),
    "plain search": lambda: optimize(Scenario(grid_step=0.01, block_length=2000)),
    "ranking": lambda: evaluate(Scenario(grid_step=0.001, blocks=1, cdf_reading="rank"), ON),
    "ranking long runs": lambda: optimize(
        Scenario(
            grid_step=0.01, blocks=1, block_length=2000, controllability_index=1000,
            cdf_reading="rank",
        )
    ),
    "long runs": lambda: run_probability(np.full(10**6, 0.5), 2000, 1000),
    "dense network": lambda: simulate(Scenario(density=0.01, blocks=1), ON, links=10**6),
    "layouts": lambda: simulate(Scenario(), ON, links=10**6, geometry="per_slot"),
    "many radii": lambda: Plant(np.eye(30), np.eye(30), discrete=True).mean_square_radius(
        np.zeros(10**5), 5
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", REQUESTS)
def test_refused_before_allocating(name):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="past the limit"):
            REQUESTS[name]()
        assert tracemalloc.get_traced_memory()[1] < 1e8
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "formula",
    [lambda x: run_probability(x, 5, 1), lambda x: slot_success(Scenario(), x)],
    ids=["run_probability", "slot_success"],
)
def test_many_values_need_little_more_memory_than_their_results(formula):
    values = np.random.default_rng(0).random((2000, 1000)).T
    tracemalloc.start()
    try:
        results = formula(values)
        assert tracemalloc.get_traced_memory()[1] < 1.5 * values.nbytes
    finally:
        tracemalloc.stop()
    np.testing.assert_allclose(results[::97, ::89], formula(values[::97, ::89]), rtol=1e-14)
