"""A large crowd of controllers plays the protocol slot by slot, in the mean-field model."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np

from paperlib.checks.sampling import has_run


def crowd_latencies(
    policy: Sequence[Sequence[float]],
    slot_success: Callable[[float], float],
    shape: tuple[int, int],
    run_length: int,
    watched_blocks: Collection[int],
    rng: np.random.Generator,
) -> dict[tuple[str, int], Any]:
    """By (quantity, watched block), the latency of each controller that has one in that block.

    ``shape`` is (slots in a block, controllers), and ``slot_success`` is ϱ for a share on air.
    Unlike ``protocol_traces``, this keeps no slots, so it can follow a crowd for many blocks.
    """
    last_run, samples = np.zeros(shape[1], np.int32), {}
    for k, (block, slot, post) in enumerate(np.asarray(policy, np.float32), start=1):
        while_waiting = np.where(rng.random(shape[1], np.float32) < block, np.float32(1), slot)
        access = np.where(last_run > 0, post, while_waiting)
        # One draw decides both whether a packet is sent and whether it arrives.
        draws = rng.random(shape, np.float32)
        on_air = np.count_nonzero(draws < access) / draws.size
        arrived = draws < access * slot_success(on_air)
        runs = has_run(arrived.T, run_length)
        if k in watched_blocks:
            samples["control_latency", k] = k - last_run[runs]
            samples["current_latency", k] = arrived.argmax(axis=0)[arrived.any(axis=0)]
        last_run[runs] = k
    return samples
