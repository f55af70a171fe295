"""Read a policy CSV."""

import numpy as np
import pandas as pd

from paperlib.base import limits
from paperlib.base.policy import COLUMNS, policy_table
from paperlib.base.reading import PathLike, naming
from paperlib.base.tables import cell_number, column_positions, read_table
from paperlib.base.validation import InputError, real, whole


def read_policy(path: PathLike) -> pd.DataFrame:
    """A policy table from a CSV with one row a block."""
    with naming(path):
        header, rows, _ = read_table(path, COLUMNS, ",".join(COLUMNS[:3]))
        limits.BLOCKS.check(len(rows))
        # A table from optimize has columns such as slot_success, which are not misspellings.
        metrics = [name for name in header if "success" in name]
        positions = column_positions(header, COLUMNS[:3], [COLUMNS[3], "block"], metrics)
        by_block: dict[int, list[float]] = {}
        for place, cells in rows:
            with naming(place):
                values = {name: _number(name, cells[at]) for name, at in positions.items()}
                block = whole("block", values.pop("block", len(by_block) + 1))
                if block in by_block:
                    raise InputError(f"block {block} appears twice; keep one row a block")
                by_block[block] = [
                    real(f"{name}, a probability,", values.get(name, 0.0), 0, 1) for name in COLUMNS
                ]
        if not by_block:
            raise InputError("has a header but no rows; add one row a block")
        numbers = range(1, len(by_block) + 1)
        if absent := next((block for block in numbers if block not in by_block), None):
            raise InputError(f"block {absent} is missing; number the blocks 1, 2, 3 without gaps")
    return policy_table(np.array([by_block[block] for block in numbers]))


def _number(name: str, cell: str) -> float:
    # Only a block's number can have thousands.
    has_thousands = name == "block" and cell.strip()[-4:-3] == ","
    return cell_number(name, cell.replace(",", "") if has_thousands else cell)
