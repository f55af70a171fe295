"""All metrics of a policy, one row a block."""

from __future__ import annotations

import numpy as np
import pandas as pd

from paperlib.base import limits
from paperlib.base.arrays import FloatArray
from paperlib.base.columns import METRICS, PEAKS
from paperlib.base.policy import Access, Policy, policy_table
from paperlib.base.scenario import Scenario
from paperlib.paper.adaptive_latency import Mode, adaptive_waits
from paperlib.paper.block import Block, Past
from paperlib.paper.horizon import run_policy
from paperlib.paper.objective import Grid, objective


def evaluate(scenario: Scenario, policy: Policy) -> pd.DataFrame:
    """Compute the metrics of an access policy, block by block, in the paper's mean-field model.

    Many controllers share one radio channel, and each may send a packet in each *slot* of time.
    The slots come in *blocks*. A controller can steer its machine only in a block with a *run*,
    which is ``scenario.controllability_index`` packets that arrive in a row.

    Parameters
    ----------
    scenario : Scenario
        The parameters of the network.
    policy : array_like, mapping, pandas.DataFrame or callable
        Three access probabilities for ``scenario.blocks`` blocks, or one such row for each block:

        - ``block_access`` (δ_B): a controller that has had no run sends in the whole block.
        - ``slot_access`` (δ_S): if it does not, it sends in each slot with this chance.
        - ``post_access`` (δ_C): after its first run, it sends in each slot with this chance.

        An optional fourth, ``post_block_access``, is the chance of taking the whole block after
        the first run, which the printed equations do not cover. Of a table, only these four
        columns and ``block`` are read. So a result is a policy too, but a change to one of its
        other columns, such as ``slot_success``, has no effect.

        A function ``policy(block, finished)`` gives one row when it is asked. ``block`` counts
        from 1, and ``finished`` is the share that has had a run before that block. It is called
        once a block, in order, and each evaluation or replication has its own copy of it.

    Returns
    -------
    pandas.DataFrame
        A row for each block, from 1, with the policy and these columns:

        - ``slot_success``: the chance that a sent packet arrives.
        - ``first_controllable``: the chance of a run, for a controller that has had none.
        - ``ever_controllable``: the chance that it has had a run by the end of this block.
        - ``controllable``: the chance of a run in this block.
        - ``block_success``: the chance that any packet arrives in this block.
        - ``current_latency``: the mean slots that fail before the block's first arrival.
        - ``peak_latency``: the mean slots from the previous arrival to that one.
        - ``peak_age``: the mean age in slots of the information which that arrival replaces.
        - ``control_latency``: the mean blocks since the last run, if this block has one.
        - ``objective``: the paper's J. It is ``ever_controllable``, plus small rewards for
          an arrival and for a run that come in time.

        A mean of something that cannot happen is NaN. ``attrs`` says which equations were used.

    Notes
    -----
    With ``equations="printed"``, as in ``Scenario.paper()``, the table has the paper's two errors.
    In our Fig. 5, Theorem 4 makes ``control_latency`` up to 23% too low and 38% too high. In our
    Fig. 4, Eq. (20) makes ``current_latency`` up to 36% too low, and other policies fare worse.
    The two peaks are approximate too. With ``block_success_reading="eq19"`` as well,
    ``block_success`` is wrong: it ends at 0.51 for the policy (0.5, 0, 0.6), and not at 0.85.

    Examples
    --------
    >>> from paperlib import Scenario, evaluate
    >>> table = evaluate(Scenario(blocks=3), (1, 1, 1))
    >>> table["ever_controllable"].round(3).tolist()
    [0.092, 0.176, 0.252]
    """
    run = run_policy(scenario, policy)
    scenario = run.scenario
    if scenario.cdf_reading == "threshold":
        return tabulate(run, objective(run))
    Grid.of(scenario).require_affordable(scenario, limits.SEARCH_PLAIN)
    blocks = zip(np.column_stack(run.past), np.column_stack(run.access), strict=True)
    scores = [objective(Block(scenario, Past(*past), Access(*row))) for past, row in blocks]
    return tabulate(run, np.array(scores))


def tabulate(run: Block, scores: FloatArray) -> pd.DataFrame:
    peaks = dict(zip(PEAKS, _peaks(run), strict=True))
    metrics = {name: peaks[name] if name in peaks else getattr(run, name) for name in METRICS}
    table = policy_table(np.column_stack(run.access)).assign(**metrics, objective=scores)
    table.attrs = {"equations": run.scenario.equations, "cdf_reading": run.scenario.cdf_reading}
    return table


def _peaks(run: Block) -> tuple[FloatArray, FloatArray]:
    T, v = run.scenario.block_length, run.scenario.controllability_index
    block, slot, post, post_block = (np.asarray(values) for values in run.access)

    def modes(block_access: FloatArray, slot_access: FloatArray) -> list[Mode]:
        return [
            Mode(block_access, run.slot_success, run.slot_failure(1.0)),
            Mode(1 - block_access, slot_access * run.slot_success, run.slot_failure(slot_access)),
        ]

    never, ever = np.asarray(run.past.never), np.asarray(run.past.ever)
    groups = modes(block, slot), modes(post_block, post)
    return adaptive_waits(never, ever, groups, T, v, run.scenario.equations == "printed")
