"""The access probabilities that make up a policy, and the forms in which a caller gives them."""

import os
import pickle
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from paperlib.base.arrays import FloatArray, Floats
from paperlib.base.columns import is_result
from paperlib.base.copies import pickled_apart
from paperlib.base.scenario import Scenario, require_scenario
from paperlib.base.validation import InputError, as_pandas, naming_failure, real_array, shown


class Access(NamedTuple):
    """δ_B, δ_S, δ_C and our fourth probability, as numbers or arrays that broadcast."""

    block_access: Floats
    slot_access: Floats
    post_access: Floats
    post_block_access: Floats = 0.0


COLUMNS = Access._fields
Policy = ArrayLike | Access | pd.DataFrame | Mapping[str, ArrayLike] | Callable[[int, float], Any]


def policy_table(rows: FloatArray) -> pd.DataFrame:
    """The first columns of every table. The fourth appears only when it is used."""
    table = pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="block"), list(COLUMNS))
    return table if rows[:, 3].any() else table.drop(columns="post_block_access")


def share_on_air(block_access: Floats, slot_access: Floats) -> Floats:
    """The share of a group that transmits in a given slot."""
    return block_access + (1 - block_access) * slot_access


def schedule(scenario: Scenario, policy: Policy) -> tuple[Scenario, FloatArray]:
    """One row of four probabilities a block, and the scenario with that many blocks."""
    require_scenario(scenario)
    if isinstance(policy, str | os.PathLike):
        raise InputError("policy must be numbers, and not a file's name; use read_policy(path)")
    if callable(policy):
        raise InputError("a policy that reacts cannot be worked out in advance; use simulate")
    given = real_array("policy", _numbers_of(as_frame_if_columns(policy)))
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


class ReactingPolicy:
    """A policy that is a function of the block, and of the share that has had a run before it."""

    def __init__(self, function: Callable[[int, float], Any]) -> None:
        with naming_failure("the policy cannot be copied"):
            self._pickled = pickled_apart(function)

    def start(self) -> Callable[[int, float], Access]:
        """A copy with a memory of its own, whose answers are checked."""
        function = pickle.loads(self._pickled)

        def access(block: int, finished: float) -> Access:
            with naming_failure(f"policy block {block}"):
                return _checked_answer(function(block, finished))

        return access


def _checked_answer(answer: Any) -> Access:
    # A policy mostly returns plain floats, and checking them with NumPy would slow each block.
    is_row = type(answer) in (tuple, list, Access) and len(answer) in (3, 4)
    if is_row and all(type(value) in (float, int) and 0 <= value <= 1 for value in answer):
        return Access(*map(float, answer))
    row = real_array("its answer", _numbers_of(as_pandas(answer)))
    if row.shape not in ((3,), (4,), (1, 3), (1, 4)):
        raise InputError(f"it must give three or four numbers, not {shown(answer)}")
    values = row.ravel().tolist()
    for name, value in zip(COLUMNS, values, strict=False):
        if not 0 <= value <= 1:
            raise InputError(f"{name} must be a probability in [0, 1], not {value}")
    return Access(*values)


def as_frame_if_columns(policy: Policy) -> Policy:
    """A mapping from names to columns is a table, and so is a table of another library."""
    policy = as_pandas(policy)
    if not isinstance(policy, Mapping) or all(map(np.isscalar, policy.values())):
        return policy
    try:
        return pd.DataFrame(dict(policy))
    except (TypeError, ValueError):
        raise InputError("the policy's columns must be flat, and of equal length") from None


def as_one_or_many(frame: pd.DataFrame, rows: FloatArray) -> FloatArray:
    """One row is a policy for all blocks, unless it was cut from a table of ours."""
    is_cut = bool({"equations", "by_block"} & set(frame.attrs))
    return rows if len(rows) > 1 or is_cut else rows[0]


def _numbers_of(policy: Any) -> Any:
    """Only text cells, and labels that are not exactly ours, need the reader of tables."""
    parts = policy if type(policy) in (list, tuple) else [policy]
    if all(isinstance(part, Access) or not _has_labels(as_pandas(part)) for part in parts):
        return policy
    if isinstance(policy, pd.Series | Mapping) and _are_our_labels(list(policy.keys())):
        return [policy.get(name, 0) for name in COLUMNS]
    if isinstance(policy, pd.DataFrame) and _is_plain_table(policy):
        return as_one_or_many(policy, policy.reindex(columns=COLUMNS, fill_value=0).to_numpy())
    from paperlib_io.tables.policies import without_labels

    return without_labels(policy)


def _has_labels(given: object) -> bool:
    return isinstance(given, pd.Series | pd.DataFrame | Mapping) or hasattr(given, "_fields")


def _are_our_labels(labels: list[Any]) -> bool:
    own = [label for label in labels if not is_result(label)]
    return len(own) == len(set(own)) and set(own) in (set(COLUMNS[:3]), set(COLUMNS))


def _is_plain_table(frame: pd.DataFrame) -> bool:
    """Whether it has our labels, its blocks in order, and a number for each probability."""
    if frame.empty or not frame.columns.is_unique or not _are_our_labels(list(frame.columns)):
        return False
    is_in_order = frame.index.dtype.kind == "i" and frame.index.is_monotonic_increasing
    access = frame.filter(COLUMNS)
    are_numbers = all(dtype.kind in "fi" for dtype in access.dtypes) and access.notna().all().all()
    return bool(is_in_order and "block" not in frame and are_numbers)
