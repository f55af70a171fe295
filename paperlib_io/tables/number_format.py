"""Decide how a table writes its numbers, and read them.

A workbook's number is taken as it is. In text, some people write 1,010.5 and others 1.010,5. Most
cells can be understood in only one of these two formats, or mean the same in both. But "1,010" and
"1.010" each have two meanings, a thousand times apart. Unless the user names the format, such a
cell follows the other cells of its kind. If they do not tell, its mark is a decimal one where
another column or the separator says so. Otherwise the cell is refused.
"""

import os
import re
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

import numpy as np

from paperlib.base.arrays import FloatArray
from paperlib.base.numbers import meanings, not_a_number
from paperlib.base.reading import naming
from paperlib.base.validation import InputError, shown
from paperlib_io.tables.grids import Cell, Percentage, as_text
from paperlib_io.tables.tables import Table

_MARK_OF_SEPARATOR = {";": ",", ",": ".", " ": "."}
_NAME_OF_MARK = {".": "point", ",": "comma"}
_PERCENT = ("%", "percent", "pct")


class Kind(NamedTuple):
    """What a column holds. Columns of one kind, such as all positions, are written alike."""

    is_possible: Callable[[float], bool] = np.isfinite
    sign: str = ""
    """The percent sign or the degree sign, if a cell may have it."""
    cure: str = ""
    """What to tell someone whose cell is no number."""


PROBABILITY = Kind(lambda value: 0 <= value <= 1, "%")


class _PlainColumn(NamedTuple):
    """A column with only digits, signs, exponents and one kind of mark."""

    values: FloatArray
    mark: str
    proves_mark: bool
    has_two_meanings: bool


class NumberFormat:
    """The format of one table. ``kinds`` names the columns that hold its numbers."""

    def __init__(self, table: Table, kinds: Mapping[str, Kind]) -> None:
        self._table = table
        self._kinds = {name: kind for name, kind in kinds.items() if name in table.header}
        self._at = {name: table.header.index(name) for name in self._kinds}
        self._marks = table.decimal_mark or ".,"
        self._plain = {name: _plain(table.cells(at), self._marks) for name, at in self._at.items()}
        self._proved: dict[Kind, set[str]] = {kind: set() for kind in self._kinds.values()}
        for name, kind in self._kinds.items():
            self._proved[kind] |= self._marks_proved_by(name)
        self._decided: dict[tuple[Kind, str], str] = {}
        self.doubts: dict[Kind, str] = {}
        """For a kind whose own cells did not tell, what to say if its values look wrong."""

    def column(self, name: str) -> FloatArray:
        plain = self._plain[name]
        if plain and (not plain.has_two_meanings or self._is_sure_of(name, plain.mark)):
            return plain.values / 100 if self._is_headed_percent(name) else plain.values
        return np.array([self.read(name, row) for row in range(len(self._table.rows))])

    def read(self, name: str, row: int) -> float:
        cell = self._table.readable(row, self._at[name])
        values = self._meanings(name, cell)
        if len(set(values.values())) == 1:
            return values.popitem()[1]
        with naming(self._table.place(row, self._at[name])):
            if not values:
                raise self._not_a_number(name, as_text(cell))
            if len(possible := self._possible(name, values)) == 1:
                return possible.popitem()[1]
            key = self._kinds[name], "," if "," in str(cell) else "."
            if key not in self._decided:
                self._decided[key] = self._decide(name, as_text(cell), values, typed_mark=key[1])
            return values[self._decided[key]]

    def is_percent(self, name: str, row: int) -> bool:
        """Whether the cell or its heading has a percent sign."""
        return self._is_headed_percent(name) or _has_percent(
            self._table.rows[row][1][self._at[name]]
        )

    def _is_headed_percent(self, name: str) -> bool:
        return self._kinds[name].sign == "%" and self._table.units[self._at[name]] in _PERCENT

    def _is_sure_of(self, name: str, mark: str) -> bool:
        return self._marks == mark or self._proved[self._kinds[name]] == {mark}

    def _meanings(self, name: str, cell: str | float) -> dict[str, float]:
        if isinstance(cell, str):
            values = meanings(cell, self._kinds[name].sign)
        else:
            values = dict.fromkeys(".,", float(cell))
        divisor = 100 if self._is_headed_percent(name) and not _has_percent(cell) else 1
        return {mark: value / divisor for mark, value in values.items() if mark in self._marks}

    def _possible(self, name: str, values: dict[str, float]) -> dict[str, float]:
        is_possible = self._kinds[name].is_possible
        return {mark: value for mark, value in values.items() if is_possible(value)}

    def _marks_proved_by(self, name: str) -> set[str]:
        plain = self._plain[name]
        if plain and (plain.proves_mark or not plain.has_two_meanings):
            return {plain.mark} if plain.proves_mark else set()
        texts = {cell for cell in self._table.cells(self._at[name]) if isinstance(cell, str)}
        readings = (self._possible(name, self._meanings(name, text)) for text in texts)
        return {mark for possible in readings if len(possible) == 1 for mark in possible}

    def _decide(self, name: str, cell: str, values: dict[str, float], typed_mark: str) -> str:
        """The decimal mark for the cells of this kind that have two meanings."""
        kind = self._kinds[name]
        if len(self._proved[kind]) == 1:
            return next(iter(self._proved[kind]))
        elsewhere, other = set().union(*self._proved.values()), "," if typed_mark == "." else "."
        is_usual = typed_mark == _MARK_OF_SEPARATOR.get(self._table.separator)
        # People type 1,010 for 1010 between semicolons too, and then 990 stands beside it.
        may_be_thousands = typed_mark == "," and self._has_whole_number(kind)
        if elsewhere == {typed_mark} or (not elsewhere and is_usual and not may_be_thousands):
            self.doubts[kind] = (
                f"{name} {shown(cell)} is ambiguous: give {_option(other)} if it means "
                f"{values[other]:g}, or {_option(typed_mark)} if it means {values[typed_mark]:g}"
            )
            return typed_mark
        raise InputError(
            f"{name} {shown(cell)} is ambiguous: it may be {values['.']:g} or {values[',']:g}; "
            f"give {_option('.')} for the first, or {_option(',')} for the second"
            + (", and write the whole table with that decimal mark" if elsewhere else "")
        )

    def _has_whole_number(self, kind: Kind) -> bool:
        columns = [at for name, at in self._at.items() if self._kinds[name] == kind]
        cells = (cell for at in columns for cell in self._table.cells(at))
        return any(as_text(cell).lstrip("+-").isdigit() for cell in cells)

    def _not_a_number(self, name: str, text: str) -> InputError:
        if not text:
            return InputError(f"{name} is empty; give it a number, or delete the row")
        if meanings(text, self._kinds[name].sign):
            asked = _NAME_OF_MARK[self._marks]
            return not_a_number(name, text, f"you named the decimal {asked}, so write it with that")
        return not_a_number(name, text, self._kinds[name].cure)


def _option(mark: str) -> str:
    name = _NAME_OF_MARK[mark]
    return f"--decimal {name}" + (
        f" (DECIMAL={name} for make)" if "MAKELEVEL" in os.environ else ""
    )


def _has_percent(cell: Cell) -> bool:
    return isinstance(cell, Percentage) or (isinstance(cell, str) and "%" in cell)


def _plain(cells: list[Cell], marks: str) -> _PlainColumn | None:
    """The whole column at once, which is many times quicker, or None if it is not plain."""
    types = set(map(type, cells))
    if types == {float}:
        return _PlainColumn(np.array(cells), marks[0], proves_mark=False, has_two_meanings=False)
    text = "\n".join(map(str, cells))
    mark = "," if "," in text else "."
    if types != {str} or (mark in text and mark not in marks):
        return None
    if re.search(rf"[^0-9eE+\-{mark} \n]", text):
        return None
    try:
        values = np.array(text.replace(",", ".").split("\n"), float)
    except ValueError:
        return None
    if len(values) != len(cells) or not np.isfinite(values).all():
        return None
    doubtful = len(re.findall(rf"\n *[+-]?[1-9]\d{{0,2}}[{mark}]\d{{3}} *(?=\n)", f"\n{text}\n"))
    return _PlainColumn(values, mark, text.count(mark) > doubtful, doubtful > 0)


def require_no_unit(table: Table, at: int, harmless_units: Collection[str] = ()) -> None:
    """A column of shares may be headed "(%)". Any other unit that would change it is refused."""
    unit = table.units[at]
    if unit not in ("", "_", "fraction", "probability", *_PERCENT, *harmless_units):
        name = shown(table.typed_header[at])
        raise InputError(f"the column {name} has the unit {shown(unit)}, which it cannot take")
