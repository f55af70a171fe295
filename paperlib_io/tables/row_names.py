"""Tell whether each row begins with a name that has no heading, as R's ``write.table`` writes it.

Every row then has one cell more than the header. But so has a row that ends in a separator, or in
a column with no name, so the count alone decides nothing.
"""

import re
from itertools import pairwise

from paperlib.base.validation import InputError
from paperlib_io.tables.grids import Cell, Grid, as_text, is_number


def has_row_names(grid: Grid, header_row: int, holds_numbers: list[bool]) -> bool:
    """``holds_numbers`` says for each name of the header whether its cells must be numbers."""
    rows = []
    for cells in grid.rows[header_row + 1 :]:
        if len(cells) > 1 and not as_text(cells[0]).startswith("#"):
            if len(cells) != len(holds_numbers) + 1:
                return False
            rows.append(cells)
    names = [as_text(cells[0]) for cells in rows]
    are_counted = all(name.isdecimal() for name in names)
    are_words = holds_numbers[0] and not any(map(is_number, names))
    if not rows or len(set(names) - {""}) < len(names) or not (are_counted or are_words):
        return False

    # How many more numbers stand where they belong, once the rows are moved one cell to the left.
    gain = sum(
        _numbers(cells[1:], holds_numbers) - _numbers(cells, holds_numbers) for cells in rows
    )
    if gain >= len(rows):
        return True
    ends_in_separator = not any(as_text(cells[-1]) for cells in rows) and '""\n' not in grid.text
    # The numbers do not settle the question, so the quotes must.
    if _only_text_is_quoted(grid, [str(grid.rows[header_row][0]), *names]) and (
        not ends_in_separator or (holds_numbers[0] and gain >= 0)
    ):
        return True
    # Bare row numbers before an empty last column look just like data with a separator at the end.
    numbers = [int(name) for name in names if are_counted]
    is_rising = all(a < b for a, b in pairwise([0, *numbers]))
    are_row_numbers = are_counted and (is_rising or min(numbers) == 1 == max(numbers) / len(rows))
    if ends_in_separator and are_row_numbers and gain >= 0:
        raise InputError(
            "every row has one cell more than the header, so the first may be a row name from R. "
            "If it is, write the file with row.names = FALSE; if not, remove the separator from "
            "the end of each row"
        )
    return False


def _numbers(cells: list[Cell], holds_numbers: list[bool]) -> int:
    return sum(is_number(cell) for cell, holds in zip(cells, holds_numbers, strict=False) if holds)


def _only_text_is_quoted(grid: Grid, names: list[str]) -> bool:
    """R puts the first cell of every line in quotes, and leaves its numbers bare."""
    separator = r"\s" if grid.separator == " " else re.escape(grid.separator)
    quoted = re.findall(rf'(?m)^"([^"\n]*)"{separator}', grid.text)
    without_quoted = re.sub(r'"[^"]*"', "", grid.text)
    return set(names) <= set(quoted) and bool(re.search(rf"{separator}-?\d", without_quoted))
