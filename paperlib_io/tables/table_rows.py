"""Sort the rows under a header into those of the table and those that are skipped."""

import re
from collections.abc import Collection
from itertools import groupby, pairwise
from typing import NamedTuple

from paperlib.base.reading import naming, plain_key
from paperlib.base.validation import InputError, shown
from paperlib_io.tables.grids import Cell, as_text, is_error, is_number
from paperlib_io.tables.table_header import columns_of_numbers, keys_and_units, names_in

Row = tuple[str, list[Cell]]
_COMMA_CURE = (
    "remove any commas between thousands, and if the numbers have decimal commas, separate by "
    "semicolons"
)
_UNNAMED_CURE = (
    "If a column has no name, as R's row names in front have none, give it one at its place in "
    "the header"
)
_TOO_MANY_CELLS = f"has more cells than the header. {_UNNAMED_CURE}; otherwise {_COMMA_CURE}"
_SPLIT = re.compile(r"-?[1-9]\d{0,2},\d{3}(\.\d*)?")
_FIGURE = re.compile(r"-?[\d.,]*\d")


class Skipped(NamedTuple):
    place: str
    what: str
    """Such as "title" or "note"."""
    cells: list[Cell]

    @property
    def text(self) -> str:
        return " ".join(filter(None, map(as_text, self.cells)))

    def __str__(self) -> str:
        return f"the {self.what} {shown(self.text)} in {self.place}"


class RowSorter:
    """``fewest_cells`` is how many cells a row of this kind of table must fill."""

    def __init__(
        self, names: list[str], known: Collection[str], separator: str, fewest_cells: int
    ) -> None:
        self._names, self._width = names, len(names)
        self._separator, self._fewest_cells = separator, fewest_cells
        header, _ = keys_and_units(names, known)
        self._header = header
        self._holds_numbers = columns_of_numbers(header, known)
        # A table may start in any column.
        self._start = next((at for at, name in enumerate(names) if name), 0)
        self._starts_with_label = not self._holds_numbers[0]
        self._ends_with_notes = header[-1] not in known

    def sort(self, body: list[Row]) -> tuple[list[Row], list[Skipped]]:
        """The table's rows, each as long as the header, and the others that are not blank."""
        rows, skipped = [], []
        for row in body:
            place, cells = row
            if self._is_plainly_data(cells):
                rows.append(row)
            elif any(map(as_text, cells)):
                self._refuse_open_quote(place, cells)
                # np.savetxt writes the header as given, and spaces between the numbers.
                words = as_text(cells[0]).split()
                if len(cells) == 1 and len(words) == self._width and is_number(words[0]):
                    cells = list(words)
                if what := self._why_skipped(cells):
                    skipped.append(Skipped(place, what, cells))
                else:
                    rows.append((place, cells))
        return self._of_equal_length(rows), skipped

    def _is_plainly_data(self, cells: list[Cell]) -> bool:
        """A quick test that nearly every row of a large file passes."""
        if len(cells) != self._width or len(cells) < self._start + 3:
            return False
        text, third = "".join(map(str, cells)), str(cells[self._start + 2])
        is_figure = bool(_FIGURE.fullmatch(third)) and third != self._names[self._start + 2]
        return is_figure and "#" not in text and "\n" not in text

    def _why_skipped(self, cells: list[Cell]) -> str | None:
        texts = [as_text(cell) for cell in cells]
        first = slice(self._start + 4)
        first_names = names_in(cells[first], self._separator)
        if list(map(plain_key, first_names)) == list(map(plain_key, self._names[first])):
            return "repeated header"
        filled = sum(map(bool, texts))
        if "".join(texts[: self._start + 1]).startswith("#"):
            # A name such as "#2" starts like a comment, and so does the error "#REF!".
            values = sum(is_number(cell) or is_error(cell) for cell in cells)
            is_named_row = self._starts_with_label and values >= self._fewest_cells
            is_full_row = len(cells) >= self._width and filled >= self._fewest_cells and values > 0
            if self._separator == " ":
                # The words of a comment are cells too, so these must fit the columns exactly.
                is_named_row &= len(cells) == self._width and texts[0] != "#"
                is_full_row = False
            return None if is_named_row or is_full_row else "comment"
        if any(map(is_number, cells)):
            return None
        # A row that was typed with another separator is one cell, with a run of numbers in it.
        words = re.split(r"[,;|\s]+", " ".join(texts))
        runs = [len(list(run)) for is_numeric, run in groupby(words, is_number) if is_numeric]
        return "note" if max([filled, *runs]) < self._fewest_cells else None

    def _refuse_open_quote(self, place: str, cells: list[Cell]) -> None:
        wrapped = [cell for cell in map(str, cells) if self._separator and "\n" in cell]
        if any(cell.count(self._separator) >= self._width - 1 for cell in wrapped):
            raise InputError(
                f"{place}: an open quote swallows the rows after it; close or remove it"
            )

    def _of_equal_length(self, rows: list[Row]) -> list[Row]:
        lengths = {len(cells) for _, cells in rows}
        may_spill = self._separator == "," and self._ends_with_notes
        if lengths == {self._width} and not may_spill:
            return rows
        shortest = min(lengths, default=0)
        for place, cells in rows:
            with naming(place):
                self._check_length(cells)
                if self._separator == "," and (pair := self._split_number(cells, shortest)):
                    raise InputError(
                        f"{pair} may be one number in two cells. If it is, {_COMMA_CURE}; if not, "
                        "give every row all its cells, and no number a leading zero"
                    )
        padding: list[Cell] = [""] * self._width
        return [(place, (cells + padding)[: self._width]) for place, cells in rows]

    def _check_length(self, cells: list[Cell]) -> None:
        if self._separator == " " and len(cells) != self._width:
            raise InputError(
                f"has {len(cells)} cells under {self._width} names. {_UNNAMED_CURE}; otherwise "
                "separate the columns by commas, so that an empty cell or a space in one is plain"
            )
        if any(map(as_text, cells[self._width :])):
            raise InputError(_TOO_MANY_CELLS)

    def _split_number(self, cells: list[Cell], shortest: int) -> str | None:
        """Two cells that may be one number, whose comma has pushed the rest of the row along.

        It takes two of three signs: the row is longer than others, it has a number among the notes
        at its end, and the second of the cells begins with 0.
        """
        is_longer = len(cells) > shortest
        last = as_text(cells[: self._width][-1])
        spills = self._ends_with_notes and is_number(last)
        if spills and is_longer and len(cells) > self._width and last.isdigit():
            raise InputError(_TOO_MANY_CELLS)
        if not (is_longer or spills):
            return None
        texts = [as_text(cell) for cell in cells[: self._width]]
        for at, (first, second) in enumerate(pairwise(texts)):
            # A name such as 001 is no part of a number, and outside our columns 001 is just an id.
            if self._holds_numbers[at] and self._header[at + 1] != "name":
                is_padded = second.startswith("0") and self._holds_numbers[at + 1]
                if is_longer + spills + is_padded >= 2 and _SPLIT.fullmatch(f"{first},{second}"):
                    return f"{first},{second}"
        return None
