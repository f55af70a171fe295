"""Access policies: the forms that a caller may give, and the one form used inside."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from paperlib.base.arrays import FloatArray, Floats
from paperlib.base.scenario import Scenario
from paperlib.base.validation import InputError, real_array

Policy = ArrayLike | pd.DataFrame


class Access(NamedTuple):
    """δ_B, δ_S, δ_C and our fourth probability, as numbers or arrays that broadcast."""

    block_access: Floats
    slot_access: Floats
    post_access: Floats
    post_block_access: Floats = 0.0


COLUMNS = Access._fields


def schedule(scenario: Scenario, policy: Policy) -> tuple[Scenario, FloatArray]:
    """One row of four probabilities a block, and the scenario with that many blocks."""
    if isinstance(policy, pd.DataFrame):
        missing = [name for name in COLUMNS[:3] if name not in policy]
        if missing:
            raise InputError(f"the policy table lacks the column {', '.join(missing)}")
        policy = policy[[name for name in COLUMNS if name in policy]].to_numpy()
    given = real_array("policy", policy)
    if given.ndim not in (1, 2) or given.shape[-1] not in (3, 4) or given.size == 0:
        raise InputError(
            "policy must be (block_access, slot_access, post_access[, post_block_access]), "
            f"or one such row a block; its shape is {given.shape}"
        )
    if given.ndim == 2:
        scenario = scenario.replace(blocks=len(given))
    rows = np.zeros((scenario.blocks, 4))
    rows[:, : given.shape[-1]] = given
    outside = np.argwhere(~((rows >= 0) & (rows <= 1)))
    if len(outside):
        row, column = outside[0]
        raise InputError(
            f"policy block {row + 1}: {COLUMNS[column]} must be a probability in [0, 1], "
            f"not {rows[row, column]}"
        )
    return scenario, rows


def policy_table(rows: FloatArray) -> pd.DataFrame:
    """The first columns of every table. The fourth appears only when it is used."""
    table = pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="block"), list(COLUMNS))
    return table if rows[:, 3].any() else table.drop(columns="post_block_access")


def share_on_air(block_access: Floats, slot_access: Floats) -> Floats:
    """The share of a group that transmits in a given slot."""
    return block_access + (1 - block_access) * slot_access
