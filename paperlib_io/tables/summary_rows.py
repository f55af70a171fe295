"""Notice a spreadsheet's total or average among the rows of a table.

Such a row has two signs: its name, and being the last row and the sum or the mean of the others.
A true row can have either sign, as the centre of a ring does. So one sign gives only a warning, and
it takes both to refuse a row.
"""

import re
import warnings
from collections.abc import Iterable

import numpy as np

from paperlib.base.arrays import FloatArray
from paperlib.base.validation import InputError, shown
from paperlib_io.tables.grids import Cell, as_text
from paperlib_io.tables.tables import Table

_SUMMARY_NAME = re.compile(
    r"((grand |sub-?)?totals?|sum|average|avg|mean|median|min(imum)?|max(imum)?)[.:]?",
    re.IGNORECASE,
)
_MOST_ROWS_NAMED = 5
_STEPS = 10.0 ** -np.arange(7)


def check_for_summary_rows(table: Table, values: FloatArray, row_is: str) -> None:
    """``values`` has the numbers by row and column. ``row_is`` is "link" or "block"."""
    names = [(place, _name_of(table, cells)) for place, cells in table.rows]
    is_file = bool(table.separator or table.sheet)
    if is_file and not _is_numbered(table, row_is) and (what := _what_last_row_is(values)):
        place, name = names[-1]
        if _SUMMARY_NAME.fullmatch(name):
            raise InputError(
                f"{place} is called {shown(name)} and is the {what} of the rows above it; delete "
                f"it, or if it is a {row_is}, give it another name"
            )
        warnings.warn(
            f"{place} is the {what} of the rows above it, and is read as a {row_is}. If it is a "
            f"spreadsheet's summary, delete it; if not, number the rows 1, 2, 3 in a column named "
            f"{row_is}",
            stacklevel=1,
        )
    warn_of_summary_names(names, row_is)


def warn_of_summary_names(names: Iterable[tuple[str, str]], row_is: str) -> None:
    """``names`` has the place and the name of each row."""
    rows = [f"{place} ({shown(name)})" for place, name in names if _SUMMARY_NAME.fullmatch(name)]
    if rows:
        more = f" and {len(rows) - _MOST_ROWS_NAMED} more" if len(rows) > _MOST_ROWS_NAMED else ""
        warnings.warn(
            f"read as a {row_is}, but named like a spreadsheet's summary: "
            f"{', '.join(rows[:_MOST_ROWS_NAMED])}{more}. Delete each summary, and give a true "
            f"{row_is} another name",
            stacklevel=1,
        )


def _name_of(table: Table, cells: list[Cell]) -> str:
    """The row's cell under "name", or else its first filled cell."""
    name = as_text(cells[table.header.index("name")]) if "name" in table.header else ""
    return name or next(filter(None, map(as_text, cells)), "")


def _is_numbered(table: Table, column: str) -> bool:
    if column not in table.header:
        return False
    numbers = [as_text(cell) for cell in table.cells(table.header.index(column))]
    return any(
        numbers == [str(number) for number in range(first, first + len(numbers))]
        for first in (0, 1)
    )


def _what_last_row_is(values: FloatArray) -> str | None:
    """The word "sum" or "mean" if the last row is that, as far as the table's decimals show."""
    above, last = values[:-1], values[-1]
    # A row that repeats another, as in a constant policy, is a row like any other.
    if len(above) < 2 or (above == last).all(axis=1).any():
        return None
    step = _last_decimal(values)
    # However coarsely a summary was rounded, it must be this close to tell anything.
    widest = np.ptp(values, axis=0) / 20 + 1e-9 * np.abs(values).max(axis=0)
    # Every term of a sum may have been rounded for display.
    if (np.abs(last - above.sum(axis=0)) <= np.minimum(step * np.sqrt(len(above)), widest)).all():
        return "sum"
    if (np.abs(last - above.mean(axis=0)) <= np.minimum(step, widest)).all():
        return "mean"
    return None


def _last_decimal(values: FloatArray) -> FloatArray:
    """The value of the last decimal place that each column uses, such as 0.01 for 1013.33."""
    in_steps = values[..., None] / _STEPS
    is_whole = (np.abs(in_steps - in_steps.round()) < 1e-4).all(axis=0)
    return np.asarray(np.where(is_whole, _STEPS, _STEPS[-1]).max(axis=1))
