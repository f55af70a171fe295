"""Algorithm 1 for thousands of settings, which searches the grid in only some of the blocks.

Under a constant policy, the state converges monotonically. So we hold the policy for
longer and longer stretches, and search only at the end of each. If that search chooses another
policy, bisection finds the block of the change. This would miss a policy that came and went
within one stretch, so ``optimize`` remains the definition.
"""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache

from paperlib.base.policy import Access
from paperlib.base.scenario import Scenario
from paperlib.paper.block import Block, Past
from paperlib.paper.horizon import all_blocks, first_state, next_state
from paperlib.paper.search import chooser, search_grid


def quick_search(
    scenario: Scenario, caution: int = 4, choose: Callable[[Past], Access] | None = None
) -> Block:
    """A stretch is as long as the time since the last change, divided by ``caution``."""
    choice = cache(choose or chooser(scenario, search_grid(scenario)))
    state = first_state(scenario)
    pasts, accesses, held_for = [state.past], [choice(state.past)], 0
    while len(pasts) < scenario.blocks:
        held = accesses[-1]
        length = max(1, min(held_for // caution, scenario.blocks - len(pasts)))
        stretch = []
        for _ in range(length):
            state = next_state(scenario, state, held)
            stretch.append(state)
        held_for += length
        if choice(state.past) != held:
            change = bisect_left(stretch, True, key=lambda each: choice(each.past) != held)
            stretch, state, held_for = stretch[: change + 1], stretch[change], 0
        pasts += [each.past for each in stretch]
        accesses += [held] * (len(stretch) - 1) + [choice(state.past)]
    return all_blocks(scenario, pasts, accesses)
