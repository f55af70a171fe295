"""Carry the past from block to block, in constant work a block."""

from collections.abc import Callable

import numpy as np

from paperlib.base.arrays import FloatArray
from paperlib.base.policy import Access
from paperlib.base.scenario import Scenario
from paperlib.base.validation import InputError
from paperlib.paper.block import Block, Past
from paperlib.paper.runs import run_profiles


def walk(scenario: Scenario, choose: Callable[[Past], Access]) -> Block:
    """Run all blocks, asking ``choose`` for the access of each. The result holds them all."""
    virtual = 1.0 if scenario.equations == "printed" else 0.0
    window = int(min(scenario.latency_threshold, scenario.blocks))
    every_gap_counts = window == scenario.blocks
    recent_gaps = np.zeros(0 if every_gap_counts else window)
    recent_gaps[:1] = virtual
    never, ever, mass, moment = 1.0, 0.0, virtual, virtual
    pasts, accesses = np.empty((scenario.blocks, 6)), np.empty((scenario.blocks, 4))
    for k in range(scenario.blocks):
        within = mass if every_gap_counts else float(recent_gaps.sum())
        past = Past(k + 1, never, ever, mass, moment, within)
        block = Block(scenario, past, choose(past))
        pasts[k], accesses[k] = past, block.access
        miss_first, miss_again = (float(miss) for miss in no_run_probabilities(block))
        controllable = float(block.controllable)
        never, ever = never * miss_first, float(block.ever_controllable)
        moment = (moment + mass) * miss_again + controllable
        mass = mass * miss_again + controllable
        recent_gaps[1:] = recent_gaps[:-1] * miss_again
        recent_gaps[:1] = controllable
    return Block(scenario, Past(*pasts.T), Access(*accesses.T))


def follow(scenario: Scenario, rows: FloatArray) -> Block:
    """``walk`` under a policy that is fixed in advance."""
    if rows[:, 3].any():
        require_corrected(scenario)
    return walk(scenario, lambda past: Access(*rows[int(past.block) - 1].tolist()))


def require_corrected(scenario: Scenario) -> None:
    if scenario.equations != "corrected":
        raise InputError(
            "post_block_access is not in the paper's protocol, so the printed equations do not "
            "cover it; set equations to 'corrected'"
        )


def no_run_probabilities(block: Block) -> tuple[FloatArray, FloatArray]:
    """1 - π_k and 1 - c_k. Where the subtraction would lose digits, they are summed directly."""
    first, again = block.first_controllable, block.again_controllable
    if max(first.max(), again.max()) < 0.99:
        return 1 - first, 1 - again
    scenario, access = block.scenario, block.access
    slot = np.array([np.ones_like(first), access.slot_access, access.post_access])
    p, q = slot * block.slot_success, block.slot_failure(slot)
    _, without = run_profiles(
        p.ravel(), q.ravel(), scenario.block_length, scenario.controllability_index
    )
    whole_block, slotted, post = without[-1].reshape(slot.shape)
    return (
        access.block_access * whole_block + (1 - access.block_access) * slotted,
        access.post_block_access * whole_block + (1 - access.post_block_access) * post,
    )
