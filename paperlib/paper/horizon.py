"""Carry the past from block to block, in constant work a block."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from paperlib.base.arrays import FloatArray
from paperlib.base.policy import Access, Policy, ReactingPolicy, schedule
from paperlib.base.scenario import Scenario, require_scenario
from paperlib.base.validation import InputError
from paperlib.paper.block import Block, Past
from paperlib.paper.runs import run_profiles


class State(NamedTuple):
    """All that is carried from one block to the next."""

    past: Past
    recent_gaps: FloatArray | None
    """The weights w(1) to w(η) of Eq. (14), or None if no gap can exceed η."""


def first_state(scenario: Scenario) -> State:
    # The printed equations count the virtual block 0 as a run.
    virtual = 1.0 if scenario.equations == "printed" else 0.0
    if scenario.latency_threshold >= scenario.blocks:
        return State(Past(1, 1.0, 0.0, virtual, virtual, virtual), None)
    recent_gaps = np.zeros(int(scenario.latency_threshold))
    recent_gaps[:1] = virtual
    return State(Past(1, 1.0, 0.0, virtual, virtual, float(recent_gaps.sum())), recent_gaps)


def next_state(scenario: Scenario, state: State, access: Access) -> State:
    """The state after one more block with this access: Eqs. (10) and (14)."""
    past, block = state.past, Block(scenario, state.past, access)
    miss_first, miss_again = map(float, no_run_probabilities(block))
    controllable = float(block.controllable)
    # A block with no run makes every gap one longer, and a run starts a gap of length 1.
    moment = (past.gap_moment + past.gap_mass) * miss_again + controllable
    mass = within = past.gap_mass * miss_again + controllable
    recent_gaps = None
    if state.recent_gaps is not None:
        recent_gaps = np.empty_like(state.recent_gaps)
        recent_gaps[:1], recent_gaps[1:] = controllable, state.recent_gaps[:-1] * miss_again
        within = float(recent_gaps.sum())
    never, ever = past.never * miss_first, float(block.ever_controllable)
    return State(Past(past.block + 1, never, ever, mass, moment, within), recent_gaps)


def all_blocks(scenario: Scenario, pasts: Sequence[Past], accesses: Sequence[Access]) -> Block:
    """One ``Block`` whose metrics are arrays, with an entry for each block."""
    return Block(scenario, Past(*np.array(pasts, float).T), Access(*np.array(accesses, float).T))


def walk(scenario: Scenario, choose: Callable[[Past], Access]) -> Block:
    """Go through all blocks, asking ``choose`` for the access of each."""
    state, pasts, accesses = first_state(scenario), [], []
    for _ in range(scenario.blocks):
        pasts.append(state.past)
        accesses.append(choose(state.past))
        state = next_state(scenario, state, accesses[-1])
    return all_blocks(scenario, pasts, accesses)


def follow(scenario: Scenario, rows: FloatArray) -> Block:
    """``walk`` under a policy that is fixed in advance."""
    if rows[:, 3].any():
        require_corrected(scenario)
    return walk(scenario, lambda past: Access(*rows[int(past.block) - 1].tolist()))


def run_policy(scenario: Scenario, policy: Policy) -> Block:
    """``walk`` under a policy in any form. One that reacts is told P_O of the block before."""
    if not callable(policy):
        return follow(*schedule(scenario, policy))
    require_scenario(scenario)
    react = ReactingPolicy(policy).start()
    run = walk(scenario, lambda past: react(int(past.block), float(past.ever)))
    if np.any(run.access.post_block_access):
        require_corrected(scenario)
    return run


def require_corrected(scenario: Scenario) -> None:
    if scenario.equations != "corrected":
        raise InputError(
            "post_block_access is not in the paper's protocol, so the printed equations do not "
            "cover it; set equations to 'corrected'"
        )


def no_run_probabilities(block: Block) -> tuple[FloatArray, FloatArray]:
    """1 - π_k and 1 - c_k. Where the subtraction would lose digits, they are summed directly."""
    first, again = block.first_controllable, block.again_controllable
    if not np.count_nonzero((first >= 0.99) | (again >= 0.99)):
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
