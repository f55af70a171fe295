"""Read a policy from a table, or from labels that are not exactly ours."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from paperlib.base import limits
from paperlib.base.arrays import FloatArray
from paperlib.base.columns import is_result
from paperlib.base.policy import COLUMNS, Policy, as_one_or_many
from paperlib.base.reading import naming, plain_key
from paperlib.base.validation import InputError, as_pandas, real, whole
from paperlib_io.tables.grids import as_text
from paperlib_io.tables.labels import labelled_parts, order_by_labels
from paperlib_io.tables.number_format import PROBABILITY, Kind, NumberFormat, require_no_unit
from paperlib_io.tables.summary_rows import check_for_summary_rows, refuse_summary_names
from paperlib_io.tables.table_header import column_positions
from paperlib_io.tables.tables import Table, TableKind, frame_table

POLICY = TableKind(
    known=(*COLUMNS, "block"),
    fewest_cells=3,
    if_no_header=f"start with a row of the names {','.join(COLUMNS[:3])}, in your columns' order",
    if_too_large="keep only the policy columns, and give one row a block",
)
ONE_ROW_A_LINK = (
    "has one row a link, which only predict and simulate take, with its layout; the policy that "
    "is common to all links is in policy.csv"
)


def without_labels(policy: Policy) -> ArrayLike:
    """The probabilities of a labelled policy, in our order. Its cells may be text."""
    if isinstance(policy, pd.DataFrame):
        with naming("the policy table"):
            return _frame_rows(policy)
    if type(policy) in (list, tuple):
        return [_in_order(as_pandas(row)) for row in policy]  # type: ignore[union-attr]
    return _in_order(policy)  # type: ignore[no-any-return]


def _in_order(row: Any) -> Any:
    """The probabilities of one block in our order."""
    if (parts := labelled_parts(row)) is None:
        return row
    keys = [plain_key(str(label)) for label, _ in parts]
    with naming("the policy"):
        # Among many labels, an unknown one is refused only if it looks like one of ours misspelt.
        if isinstance(row, Mapping) or len(keys) > len(COLUMNS):
            column_positions(keys, COLUMNS[:3], COLUMNS[3:], list(filter(is_result, keys)))
        labels = ["" if is_result(key) else key for key in keys]
        return [parts[at][1] for at in order_by_labels(labels, COLUMNS, required=3)]


def has_a_row_a_link(columns: Iterable[object]) -> bool:
    names = {plain_key(str(name)) for name in columns}
    return "link" in names and "post_access" not in names


def _frame_rows(frame: pd.DataFrame) -> FloatArray:
    if has_a_row_a_link([frame.index.name, *frame.columns]):
        raise InputError(ONE_ROW_A_LINK)
    limits.BLOCKS.check(len(frame))
    is_numbered = frame.index.name == "block" and set(frame.index) == set(range(1, len(frame) + 1))
    rows = rows_of(frame_table(frame.sort_index() if is_numbered else frame, POLICY), is_numbered)
    labels = [(f"row {number}", str(label)) for number, label in enumerate(frame.index, 1)]
    refuse_summary_names(labels, "block")
    return as_one_or_many(frame, rows)


def rows_of(table: Table, is_numbered: bool = False) -> FloatArray:
    """Four probabilities a block. ``is_numbered`` says that each row is known to be a block."""
    limits.BLOCKS.check(len(table.rows))
    positions = column_positions(table.header, COLUMNS[:3], [COLUMNS[3], "block"], _harmless(table))
    if not table.rows:
        raise InputError("has a header but no rows; add one row a block")
    kinds = dict.fromkeys(COLUMNS, PROBABILITY)
    if "block" in positions:
        kinds["block"] = _block_numbers(table, positions["block"])
    numbers = NumberFormat(table, kinds)
    rows = np.zeros((len(table.rows), len(COLUMNS)))
    for column, name in enumerate(COLUMNS):
        if name in positions:
            require_no_unit(table, positions[name])
            rows[:, column] = numbers.column(name)
    if "block" not in positions and not is_numbered:
        check_for_summary_rows(table, rows, "block")
    for column, name in enumerate(COLUMNS):
        require_probabilities(table, name, rows[:, column])
    if "block" not in positions:
        return rows
    return rows[order_of_rows(table, "block", numbers.column("block"), first=1)]


def require_probabilities(table: Table, name: str, values: FloatArray) -> None:
    for row in np.flatnonzero((values < 0) | (values > 1)).tolist():
        with naming(table.place(row, table.header.index(name))):
            real(f"{name}, a probability,", values[row], 0, 1)


def order_of_rows(table: Table, name: str, numbers: FloatArray, first: int) -> list[int]:
    """The rows in the order of their numbers, which must count up from ``first`` without gaps."""
    if len(numbers) and numbers.min() == 0 < first:
        raise InputError(
            f"{table.rows[numbers.argmin()][0]}: the {name}s count from 1, and not from 0. If this "
            f"row is the first {name}, add 1 to every number under {name}"
        )
    row_of: dict[int, int] = {}
    for row, typed in enumerate(numbers):
        with naming(table.rows[row][0]):
            number = whole(name, typed, first)
            if row_of.setdefault(number, row) != row:
                raise InputError(f"{name} {number} appears twice; keep one row a {name}")
    expected = range(first, first + max(len(numbers), 1))
    if absent := set(expected) - set(row_of):
        raise InputError(
            f"{name} {min(absent)} is missing. The {name}s count from {first}, and each needs its "
            "own row, even if it repeats the one before"
        )
    return [row_of[number] for number in expected]


def _harmless(table: Table) -> list[str]:
    """Columns that look misspelt, but whose loss cannot change the policy."""
    # A table from optimize has columns such as slot_success.
    names = [name for name in table.header if "success" in name]
    in_order = [str(block) for block in range(1, len(table.rows) + 1)]
    for at, name in enumerate(table.header):
        # A name such as "blocks" matters only if it numbers the rows in another order.
        if len(name) <= len("block") + 2:
            cells = [re.sub(r"\.0*$", "", as_text(cell)) for cell in table.cells(at)]
            if cells == in_order or set(cells) != set(in_order):
                names.append(name)
    return names


def _block_numbers(table: Table, at: int) -> Kind:
    """No block comes twice, so "1,000" cannot be block 1 if another row is numbered "1"."""
    typed = set(map(as_text, table.cells(at)))
    return Kind(lambda value: value.is_integer() and f"{value:.0f}" not in typed)
