"""Drive a plant through given slot outcomes, step by step as Section II-B describes.

This shares no code with ``paperlib.plants.stability``, so each checks the other.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from paperlib.base.arrays import BoolArray, FloatArray
from paperlib.plants.plant import Plant, dynamics_of

# A run is stopped once its error is this many times its first error, or 1 if that is larger.
DIVERGENCE = 1e12


class Trajectories(NamedTuple):
    """By (time, run, component). A run that has diverged is NaN from then on."""

    states: FloatArray
    estimates: FloatArray
    """The controller's estimate as each slot ends, before any new sensing."""
    inputs: FloatArray
    diverged: BoolArray


def drive(
    plant: Plant,
    arrived: BoolArray,
    start: ArrayLike,
    rng: np.random.Generator | None = None,
    *,
    gain: FloatArray | None = None,
) -> Trajectories:
    """``arrived`` is indexed by (block, slot, run). Without ``rng`` there is no process noise.

    A ``gain``, one for all runs or one for each, replaces the paper's plans by feedback.
    """
    A, B, v, target = plant.A, plant.B, plant.controllability_index, plant.target
    (n, m), (K, T, runs) = B.shape, arrived.shape
    psi, a_to_v = B, A
    for _ in range(v - 1):
        psi, a_to_v = np.hstack([A @ psi, B]), A @ a_to_v
    # Only as many directions as the inputs reach: the rest of Ψ is round-off.
    left, sizes, right = np.linalg.svd(psi)
    reached = len(dynamics_of(plant).parts.states)
    psi_inverse = right[:reached].T / sizes[:reached] @ left[:, :reached].T
    variances, axes = np.linalg.eigh(plant.noise_covariance)
    noise_gain = axes * np.sqrt(np.maximum(variances, 0))

    state = np.zeros((runs, n)) + np.asarray(start, dtype=float)
    bound = DIVERGENCE * max(1.0, np.abs(state - target).max())
    states, estimates, inputs = [state], [state], []
    plan, diverged = np.zeros((runs, v, m)), np.zeros(runs, bool)
    for block in range(K):
        estimate, delivered = state, np.zeros(runs, int)
        for slot in range(T):
            replan, holding = delivered == 0, delivered == v
            needed = target - estimate[replan] @ a_to_v.T
            plan[replan] = (needed @ psi_inverse.T).reshape(-1, v, m)
            got = arrived[block, slot]
            applied = plan[np.arange(runs), np.minimum(delivered, v - 1)] * got[:, None]
            applied[holding] = plant.holding_input
            if gain is not None:
                feedback = (gain @ (estimate - target)[..., None])[..., 0]
                applied = plant.holding_input - feedback * got[:, None]
            delivered = np.where(holding, v, (delivered + 1) * got)
            estimate, state = estimate @ A.T + applied @ B.T, state @ A.T + applied @ B.T
            if rng is not None:
                state += rng.standard_normal((runs, n)) @ noise_gain.T
            diverged |= np.abs(state - target).max(axis=1) > bound
            state[diverged] = estimate[diverged] = np.nan
            states.append(state)
            estimates.append(estimate)
            inputs.append(applied)
    return Trajectories(np.array(states), np.array(estimates), np.array(inputs), diverged)
