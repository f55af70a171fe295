"""Refuse a spreadsheet's total or average among the rows of a table.

Its name may give it away. In another language it shows by being the sum or the mean of the rows
above it. A true row can be that too, as the centre of a ring is, so the arithmetic counts only for
a row whose text sets it apart. A table of bare numbers is thus always read whole.
"""

import re
from collections.abc import Iterable

import numpy as np

from paperlib.base.arrays import BoolArray, FloatArray
from paperlib.base.validation import InputError, shown
from paperlib_io.tables.grids import Cell, as_text
from paperlib_io.tables.tables import Table

_SUMMARY_NAME = re.compile(
    r"((grand |sub-?)?totals?|sum|average|avg|mean|median|min(imum)?|max(imum)?)[.:]?",
    re.IGNORECASE,
)
# A row of a large site can be the mean by chance, so we look for means only in so many last rows.
_LAST_ROWS = 6
_STEPS = 10.0 ** -np.arange(7)


def check_for_summary_rows(table: Table, values: FloatArray, row_is: str) -> None:
    """``values`` has the numbers by row and column. ``row_is`` is "link" or "block"."""
    refuse_summary_names(((place, _name_of(table, cells)) for place, cells in table.rows), row_is)
    is_file = bool(table.separator or table.sheet)
    if not is_file or len(values) < 3 or _is_numbered(table, row_is):
        return
    is_sum, is_mean = _sums_and_means(values)
    for row in np.flatnonzero(is_sum | is_mean).tolist():
        # A row that repeats another, as in a constant policy, is a row like any other.
        if (values[:row] == values[row]).all(axis=1).any():
            continue
        own, *above = (_wording(table, cells) for _, cells in table.rows[row::-1])
        if own not in above:
            raise InputError(
                f"{table.rows[row][0]} is the {'sum' if is_sum[row] else 'mean'} of the rows above "
                f"it. If it is a spreadsheet's summary, delete it and any others; if it is a "
                f"{row_is}, number the rows 1, 2, 3 in a column named {row_is}"
            )


def refuse_summary_names(names: Iterable[tuple[str, str]], row_is: str) -> None:
    """``names`` has the place and the name of each row."""
    for place, name in names:
        if _SUMMARY_NAME.fullmatch(name):
            raise InputError(
                f"{place} is called {shown(name)}, like a spreadsheet's summary; delete it, or if "
                f"it is a {row_is}, give it another name"
            )


def _name_of(table: Table, cells: list[Cell]) -> str:
    """The row's cell under "name", or else its first filled cell."""
    name = as_text(cells[table.header.index("name")]) if "name" in table.header else ""
    return name or next(filter(None, map(as_text, cells)), "")


def _wording(table: Table, cells: list[Cell]) -> list[str]:
    """The row with every number as 0, so that "pump 1" and "pump 2" are alike."""
    # The delivery ratio is left out, because an empty one does not set a link apart.
    kept = (cell for name, cell in zip(table.header, cells, strict=True) if name != "delivery")
    return [re.sub(r"[-−+.,]*\d([eE][-+]|[\d\W])*", "0", as_text(cell)) for cell in kept]


def _is_numbered(table: Table, column: str) -> bool:
    if column not in table.header:
        return False
    numbers = [as_text(cell) for cell in table.cells(table.header.index(column))]
    return any(
        numbers == [str(number) for number in range(first, first + len(numbers))]
        for first in (0, 1)
    )


def _sums_and_means(values: FloatArray) -> tuple[BoolArray, BoolArray]:
    """Which rows are the sum, and which the mean, of those above, as far as the decimals show."""
    count = np.arange(len(values))[:, None]
    sums, step = np.cumsum(values, axis=0) - values, _last_decimal(values)
    # However coarsely a summary was rounded, it must be this close to tell anything.
    widest = np.ptp(values, axis=0) / 20 + 1e-9 * np.abs(values).max(axis=0)
    # Every term of a sum may have been rounded for display.
    is_sum = (np.abs(values - sums) <= np.minimum(step * np.sqrt(count), widest)).all(axis=1)
    means = sums / np.maximum(count, 1)
    is_mean = (np.abs(values - means) <= np.minimum(step, widest)).all(axis=1)
    # Along a line at 10, 20, 30 and 40 m, the third row is a sum, and the line goes on after it.
    is_sum[1:-1] &= (np.abs(np.diff(values, 2, axis=0)) > 2 * step).any(axis=1)
    is_sum[:2] = is_mean[: max(2, len(values) - _LAST_ROWS)] = False
    return is_sum, is_mean


def _last_decimal(values: FloatArray) -> FloatArray:
    """The value of the last decimal place that each column uses, such as 0.01 for 1013.33."""
    in_steps = values[..., None] / _STEPS
    is_whole = (np.abs(in_steps - in_steps.round()) < 1e-4).all(axis=0)
    return np.asarray(np.where(is_whole, _STEPS, _STEPS[-1]).max(axis=1))
