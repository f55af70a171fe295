"""Read a table from a workbook, a text file or a DataFrame, and say what was left out.

Each source first becomes a grid of cells. We find the header in that grid, and sort the rows under
it. A cell that holds text stays text; ``number_format`` turns such cells into numbers.
"""

import math
import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from itertools import pairwise
from numbers import Real
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from paperlib.base import limits
from paperlib.base.numbers import DECIMAL_MARKS
from paperlib.base.reading import PathLike, decode, naming, read_bytes
from paperlib.base.validation import InputError, one_of, shown
from paperlib.base.wording import listed
from paperlib_io.tables.grids import (
    SEPARATORS,
    Cell,
    Grid,
    Unreadable,
    as_text,
    column_letters,
    is_number,
    split,
)
from paperlib_io.tables.row_names import has_row_names
from paperlib_io.tables.table_header import (
    ROWS_SEARCHED,
    columns_of_numbers,
    find_header,
    keys_and_units,
    names_in,
)
from paperlib_io.tables.table_rows import Row, RowSorter, Skipped
from paperlib_io.tables.workbooks import is_workbook, sheets_of

_MOST_ROWS_NAMED = 5


class TableKind(NamedTuple):
    """What a reader expects, and what it tells a user whose file is something else."""

    known: Collection[str]
    """The names by which its header is recognised."""
    fewest_cells: int
    """How many cells its header and each of its rows must fill."""
    if_no_header: str
    if_too_large: str
    shared_names: Collection[str] = ()
    """Those of the known names that other kinds of table have too."""
    may_be_empty: Collection[str] = ()
    """Those of the known names under which a cell needs no number."""


class Table(NamedTuple):
    header: list[str]
    """As plain keys. A known name has lost its unit."""
    units: list[str]
    """For each column, the unit that its name gave, or ""."""
    typed_header: list[str]
    rows: list[Row]
    """Each with its place, such as "row 4", and as many cells as the header."""
    skipped: list[Skipped]
    """The titles and the other rows that are not blank, and are no part of the table."""
    separator: str = ""
    sheet: str = ""
    other_sheets: tuple[str, ...] = ()
    """As a message shows them."""
    decimal_mark: str | None = None
    """The one that the user has named, if any."""

    def cells(self, at: int) -> list[Cell]:
        return [cells[at] for _, cells in self.rows]

    def place(self, row: int, at: int) -> str:
        """Where a user finds a cell."""
        place = self.rows[row][0]
        return f"cell {column_letters(at)}{place.removeprefix('row ')}" if self.sheet else place

    def readable(self, row: int, at: int) -> str | float:
        cell = self.rows[row][1][at]
        if isinstance(cell, Unreadable):
            raise InputError(
                f"{self.place(row, at)}, under {self.header[at]}, holds {cell.holds}; {cell.cure}"
            )
        return cell

    def texts(self, at: int) -> list[str]:
        return [as_text(self.readable(row, at)) for row in range(len(self.rows))]


@contextmanager
def open_table(path: PathLike, kind: TableKind, decimal: str | None = None) -> Iterator[Table]:
    """The table in a file. An error in what is done with it names its sheet, if it had rivals."""
    mark = None if decimal is None else DECIMAL_MARKS[one_of("decimal", decimal, DECIMAL_MARKS)]
    content = read_bytes(path, limits.TABLE_BYTES._replace(cure=kind.if_too_large))
    if is_workbook(content):
        sheets = [sheet for sheet in sheets_of(content) if sheet.rows]
        grid = _sheet_with_table(sheets, kind)
    else:
        sheets, grid = [], _grid_of_text(decode(content), kind)
    others = [sheet for sheet in sheets if sheet is not grid]
    with naming(f"sheet {shown(grid.sheet)}") if others else nullcontext():
        header = find_header(grid, kind.known)
        if not header.known_names:
            raise InputError(f"has no header with a known name; {kind.if_no_header}")
        table = _table_of(grid, header.row, kind, first_row=1)
        _check_skipped_rows(table, kind, Path(path).name)
        _refuse_hidden_rows(table, grid)
        names = tuple(shown(sheet.sheet) + " (hidden)" * sheet.is_hidden for sheet in others)
        yield table._replace(other_sheets=names, decimal_mark=mark)


def frame_table(frame: pd.DataFrame, kind: TableKind) -> Table:
    """A DataFrame as if it had been read from a file, so that it meets the same checks."""
    names: list[Cell] = [str(name) for name in frame.columns] or [""]
    rows = [[_cell_of_frame(value) for value in row] for row in frame.to_numpy(object).tolist()]
    table = _table_of(Grid([names, *rows]), 0, kind, first_row=0)
    _check_skipped_rows(table, kind, "the table")
    return table


def _cell_of_frame(value: object) -> Cell:
    return float(value) if isinstance(value, Real) and math.isfinite(value) else str(value)


def _sheet_with_table(sheets: list[Grid], kind: TableKind) -> Grid:
    """The visible sheet with the best header."""
    own_names = set(kind.known) - set(kind.shared_names)
    headed = [s for s in sheets if find_header(s, own_names).known_names >= kind.fewest_cells]
    found = [sheet for sheet in headed if not sheet.is_hidden]
    if len(found) > 1:
        raise InputError(
            f"has such a table on each of the sheets {_listed(sheet.sheet for sheet in found)}; "
            "save a copy with only the one that you mean"
        )
    if headed and not found:
        raise InputError(
            f"has such a table only on the hidden sheet {shown(headed[0].sheet)}; unhide it if it "
            "is the one that you mean, and otherwise check the header of the visible one"
        )
    return max(
        found or [sheet for sheet in sheets if not sheet.is_hidden],
        key=lambda sheet: find_header(sheet, kind.known).known_names,
        default=Grid([]),
    )


def _grid_of_text(text: str, kind: TableKind) -> Grid:
    """The cells under the separator that shows the most known names in one row."""
    limits.CSV_LINES._replace(cure=kind.if_too_large).check(text.count("\n"))
    # A quote that is left open in a title swallows the header, so we also try without that quote.
    for candidate in (text, text.replace('"', "", 1)):
        counts = [
            find_header(split(candidate, separator, ROWS_SEARCHED), kind.known).known_names
            for separator in SEPARATORS
        ]
        if max(counts):
            grid = split(candidate, SEPARATORS[counts.index(max(counts))])
            if grid.separator == " ":
                return _under_spaced_header(text, kind) or grid
            return grid
    return _under_spaced_header(text, kind) or Grid([])


def _under_spaced_header(text: str, kind: TableKind) -> Grid | None:
    """``np.savetxt`` writes its header as given, so the rows may have another separator."""
    for separator in ",;|":
        first_rows = split(text, separator, ROWS_SEARCHED).rows
        for at, (cells, below) in enumerate(pairwise(first_rows)):
            words = as_text(cells[0]).split() if len(cells) == 1 else []
            names: list[Cell] = [*names_in(words, " ")]
            is_headed = find_header(Grid([names]), kind.known).known_names >= kind.fewest_cells
            are_single_words = all(len(as_text(cell).split()) <= 1 for cell in below)
            has_numbers = sum(map(is_number, below)) >= kind.fewest_cells
            if is_headed and len(below) == len(names) and are_single_words and has_numbers:
                grid = split(text, separator)
                grid.rows[at] = names
                return grid
    return None


def _table_of(grid: Grid, header_row: int, kind: TableKind, first_row: int) -> Table:
    placed = [(f"row {number}", cells) for number, cells in enumerate(grid.rows, first_row)]
    above, typed, body = placed[:header_row], grid.rows[header_row], placed[header_row + 1 :]
    names = names_in(typed, grid.separator)
    if not grid.separator:
        # With no separators to miscount, a cell beyond the header is just in a nameless column.
        names += [""] * (max(map(len, grid.rows)) - len(names))
    elif as_text(typed[0]) and not names[0]:
        names = _after_lone_comment_sign(names, body, kind.known)
    else:
        keys, _ = keys_and_units(names, kind.known)
        if has_row_names(
            grid, header_row, columns_of_numbers(keys, set(kind.known) - set(kind.may_be_empty))
        ):
            names = ["", *names]
    rows, skipped = RowSorter(names, kind.known, grid.separator, kind.fewest_cells).sort(body)
    titles = [Skipped(place, "title", cells) for place, cells in above if any(map(as_text, cells))]
    header, units = keys_and_units(names, kind.known)
    return Table(header, units, names, rows, titles + skipped, grid.separator, grid.sheet)


def _after_lone_comment_sign(
    names: list[str], body: list[Row], known: Collection[str]
) -> list[str]:
    """A "#" in a cell of its own may head the row numbers, or may just mark the header."""
    filled = [cells for _, cells in body if any(map(as_text, cells))]
    lengths = {len(cells) for cells in filled if not as_text(cells[0]).startswith("#")}
    if not lengths or max(lengths) >= len(names):
        return names
    header, _ = keys_and_units(names, known)
    if lengths == {len(names) - 1} and header[-1] in known and header[-1] != "name":
        return names[1:]
    raise InputError(
        "its header starts with a lone # and is longer than its rows, so the columns may be "
        "shifted; delete the #, or give its column a name"
    )


def _check_skipped_rows(table: Table, kind: TableKind, source: str) -> None:
    """A title that is full of numbers may be data. A note has no numbers, so none is lost."""
    for row in table.skipped:
        is_title = row.what == "title" and not row.text.startswith("#")
        if is_title and sum(map(is_number, row.cells)) >= max(kind.fewest_cells, 3):
            raise InputError(
                f"{row.place} has numbers, but stands above the header; move it down, or if it is "
                "no row of the table, put a # in front of it"
            )
    if notes := [row for row in table.skipped if row.what == "note"]:
        warnings.warn(f"{source}: skipped {_rows_in_words(notes)}", stacklevel=1)


def _refuse_hidden_rows(table: Table, grid: Grid) -> None:
    hidden = {f"row {row + 1}" for row in grid.hidden_rows}
    if places := [place for place, _ in table.rows if place in hidden]:
        raise InputError(
            f"has rows that are hidden or filtered out ({listed(places)}); show those that should "
            "count, and delete the others"
        )


def left_out_in_words(table: Table, used: Collection[int]) -> str:
    """The sentences that account for every cell outside the ``used`` columns of the table."""
    columns = [
        shown(name) if name else f"column {column_letters(at)}, which has no name"
        for at, name in enumerate(table.typed_header)
        if at not in used and (name or any(map(as_text, table.cells(at))))
    ]
    sentences = [f"Columns ignored: {', '.join(columns) or 'none'}."]
    if table.sheet:
        sentences.insert(0, f"Sheet read: {shown(table.sheet)}.")
    if table.skipped:
        sentences.append(f"Rows skipped: {_rows_in_words(table.skipped)}.")
    if table.other_sheets:
        sentences.append(f"Sheets ignored: {', '.join(table.other_sheets)}.")
    return " ".join(sentences)


def _rows_in_words(rows: list[Skipped]) -> str:
    named, others = rows[:_MOST_ROWS_NAMED], rows[_MOST_ROWS_NAMED:]
    more = f", and {len(others):,} more up to {others[-1].place}" if others else ""
    return ", ".join(map(str, named)) + more


def _listed(names: Iterable[str]) -> str:
    return ", ".join(map(shown, names))
