"""The distribution of the peak control latency: Theorem 4, as printed and corrected."""

from __future__ import annotations

import numpy as np
import pandas as pd

from paperlib.base.arrays import FloatArray, ratio
from paperlib.base.policy import Policy
from paperlib.base.scenario import Scenario
from paperlib.paper.horizon import no_run_probabilities, run_policy
from paperlib.paper.runs import run_probability


def control_latency_pmf(scenario: Scenario, policy: Policy) -> FloatArray:
    """The chance of each gap between a run in the last block and the run before it: Theorem 4.

    A *run* is ``scenario.controllability_index`` packets that arrive in a row within a block.

    Parameters
    ----------
    scenario : Scenario
        The parameters of the network. Its ``equations`` choose Eq. (14) as printed or corrected.
    policy : array_like, mapping or pandas.DataFrame
        The three access probabilities, for all blocks or for each, as for ``evaluate``.

    Returns
    -------
    numpy.ndarray
        The chances of a gap of 1, 2, and so on up to the number of blocks. All are NaN if the last
        block cannot have a run.

    Examples
    --------
    If controllers fall silent after their first run, then every run is a first one.

    >>> from paperlib import Scenario, control_latency_pmf
    >>> control_latency_pmf(Scenario(blocks=3), (1, 1, 0)).tolist()
    [0.0, 0.0, 1.0]
    """
    run = run_policy(scenario, policy)
    _, miss = no_run_probabilities(run)
    last_controllable = np.append(run.controllable[:-1][::-1], 1.0)
    missed_since = np.cumprod(np.append(1.0, miss[:-1][::-1]))
    weights = last_controllable * missed_since
    if scenario.equations == "corrected":
        weights *= run.again_controllable[-1]
        # A controller whose last controllable block is the virtual one was never in Φ_C.
        weights[-1] = run.newly_controllable[-1]
    return ratio(weights, weights.sum() if run.controllable[-1] > 0 else 0.0)


def control_latency_limit(scenario: Scenario, table: pd.DataFrame) -> float:
    """1/c at a table's last block: the dashed lines of Fig. 5. NaN if c = 0.

    In the paper c is χ(δ_C ϱ). A controller with ``post_block_access`` may take the whole block.
    """
    last, T, v = table.iloc[-1], scenario.block_length, scenario.controllability_index
    whole_block = last.get("post_block_access", 0.0)
    by_slot = run_probability(last["post_access"] * last["slot_success"], T, v)
    again = whole_block * run_probability(last["slot_success"], T, v) + (1 - whole_block) * by_slot
    with np.errstate(over="ignore"):
        return float(ratio(1.0, again))
