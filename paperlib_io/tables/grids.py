"""Turn a text file into a grid of cells. A workbook's sheet and a DataFrame are grids too."""

import csv
import io
from collections.abc import Collection
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from paperlib.base.numbers import meanings
from paperlib.base.validation import InputError

SEPARATORS = ",;\t| "
DATE = "a date or a time"


class Percentage(float):
    """A number that its workbook shows with a percent sign. The value of 95% is 0.95."""


class Measure(float):
    """A number that its workbook shows with text after it, such as "ft"."""

    unit: str


def with_unit(number: float, unit: str) -> float:
    if unit == "%":
        return Percentage(number / 100)
    measure = Measure(number)
    measure.unit = unit
    return measure


@dataclass(frozen=True)
class Unreadable:
    """A workbook's cell that holds neither a number nor text."""

    holds: str
    cure: str = "type its value there"
    text: str = ""
    """What a CSV would have in its place, if we know."""


Cell = str | float | Unreadable


def is_error(cell: Cell) -> bool:
    """Whether a workbook has an error or an uncalculated formula in the cell. A date is neither."""
    return isinstance(cell, Unreadable) and cell.holds != DATE


class Grid(NamedTuple):
    rows: list[list[Cell]]
    separator: str = ""
    """What stood between the cells, if they came from text."""
    sheet: str = ""
    """The name of the sheet, if they came from a workbook."""
    is_hidden: bool = False
    text: str = ""
    """The text that was split, which still shows its quotes."""
    hidden_rows: Collection[int] = ()
    """The rows that a workbook hides or filters out, counted from 0."""


def split(text: str, separator: str, most_rows: int | None = None) -> Grid:
    """The cells of the text. One in quotes may hold separators and line breaks."""
    lines = io.StringIO(text)
    tidy_lines = (" ".join(line.split()) + "\n" for line in lines) if separator == " " else lines
    reader = csv.reader(tidy_lines, delimiter=separator, skipinitialspace=True)
    rows: list[list[Cell]] = []
    try:
        rows.extend(islice(reader, most_rows))  # type: ignore[arg-type]
    except csv.Error as error:
        # The first rows serve to try a separator, and a wrong one may well fail.
        if most_rows is None:
            raise InputError(f"is not a readable CSV ({error}); check its quotes") from None
    return Grid(rows, separator, text=text)


def is_number(cell: object) -> bool:
    """Whether a cell is a number in any format."""
    if isinstance(cell, str):
        return bool(meanings(cell, "°" if "°" in cell else "%"))
    return isinstance(cell, float)


def as_text(cell: Cell) -> str:
    if isinstance(cell, Unreadable):
        return cell.text or cell.holds
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def column_letters(column: int) -> str:
    """A spreadsheet's name for a column, which we count from 0."""
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
