"""Read a file with a policy that all controllers share."""

from typing import Any, NamedTuple

import pandas as pd

from paperlib.base.policy import policy_table
from paperlib.base.reading import PathLike, naming
from paperlib.base.validation import InputError
from paperlib_io.tables.policies import ONE_ROW_A_LINK, POLICY, has_a_row_a_link, rows_of
from paperlib_io.tables.recorded_scenario import recorded_values
from paperlib_io.tables.tables import Table, left_out_in_words, open_table


class PolicyFile(NamedTuple):
    policy: pd.DataFrame
    in_words: str
    """One line that says how the file was understood."""
    recorded: dict[str, Any]
    """The values of the scenario that the file was made for, where they are not the default."""


def read_common_policy(path: PathLike, decimal: str | None = None) -> PolicyFile:
    with naming(path), open_table(path, POLICY, decimal) as table:
        return common_policy_of(table)


def common_policy_of(table: Table) -> PolicyFile:
    """The policy in a table with one row a block, or with one row for all blocks."""
    if has_a_row_a_link(table.header):
        raise InputError(ONE_ROW_A_LINK)
    rows = rows_of(table)
    policy = policy_table(rows)
    policy.attrs = {"by_block": True} if len(rows) > 1 else {}
    size = f"{len(rows):,} blocks" if len(rows) > 1 else "one row, for every block"
    used = [at for at, name in enumerate(table.header) if name in POLICY.known]
    recorded = recorded_values(table)
    if len(rows) > 1:
        # A policy with several rows sets its own number of blocks.
        recorded.pop("blocks", None)
    return PolicyFile(policy, f"Policy: {size}. {left_out_in_words(table, used)}", recorded)
