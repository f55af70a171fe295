"""Algorithm 1 in a closed loop, as Section III-B words it."""

from paperlib.base.policy import Access
from paperlib.base.scenario import Scenario, require_scenario
from paperlib.base.validation import InputError, real
from paperlib.paper.horizon import first_state, next_state
from paperlib.paper.search import chooser, search_grid


class _Feedback:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.state = scenario, first_state(scenario)
        self.choose = chooser(scenario, search_grid(scenario))

    def __call__(self, block: int, finished: float) -> Access:
        state = first_state(self.scenario) if block == 1 else self.state
        if block != state.past.block or block > self.scenario.blocks:
            raise InputError(
                f"feedback_policy takes the blocks 1 to {self.scenario.blocks} in turn"
            )
        # If the formulas are right, their own 1 − P_O is kept, which has more digits near P_O = 1.
        if real("finished", finished, 0, 1) != state.past.ever:
            state = state._replace(past=state.past._replace(never=1 - finished, ever=finished))
        access = self.choose(state.past)
        self.state = next_state(self.scenario, state, access)
        return access


def feedback_policy(scenario: Scenario) -> _Feedback:
    """Algorithm 1 as a policy that is told how many controllers have really had a run.

    Parameters
    ----------
    scenario : Scenario
        As for ``optimize``, with any ``cdf_reading``.

    Returns
    -------
    callable
        A function of ``block`` and ``finished``, for ``evaluate``, ``simulate`` and ``compare``.
        It takes ``finished`` for P_O of the block before, and its other histories from the paper's
        formulas. So in the mean-field model it gives the policy of ``optimize``.

    Examples
    --------
    >>> from paperlib import Scenario, evaluate, feedback_policy
    >>> scenario = Scenario.paper().replace(blocks=4)
    >>> evaluate(scenario, feedback_policy(scenario))["block_access"].tolist()
    [0.5, 0.6, 0.75, 1.0]
    """
    require_scenario(scenario)
    return _Feedback(scenario)
