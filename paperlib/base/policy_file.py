"""Read a policy CSV."""

import pandas as pd

from paperlib.base.policy import COLUMNS, policy_table, rows_of
from paperlib.base.reading import PathLike, naming
from paperlib.base.tables import read_table


def read_policy(path: PathLike) -> pd.DataFrame:
    """A policy table from a CSV with one row a block, or with one row for all blocks."""
    with naming(path):
        rows = rows_of(read_table(path, COLUMNS, ",".join(COLUMNS[:3])))
    table = policy_table(rows)
    table.attrs = {"by_block": True} if len(rows) > 1 else {}
    return table
