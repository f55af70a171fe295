"""Read a table in the dialects that people and spreadsheets write."""

import csv
import difflib
import io
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from paperlib.base import limits
from paperlib.base.reading import PathLike, decode, naming, parse_number, plain_key, read_bytes
from paperlib.base.validation import InputError, shown

_DELIMITERS = ",;\t|"
_LINES_SEARCHED_FOR_HEADER = 100


class Table(NamedTuple):
    header: list[str]
    """As plain keys."""
    rows: list[tuple[str, list[str]]]
    """Each with its place, such as "row 4", and as many cells as the header."""
    above: list[str]
    """The cells of the line before the header."""


def read_table(path: PathLike, known: Collection[str], example: str) -> Table:
    """The header is the line with the most ``known`` names, and earlier lines are titles."""
    text = decode(read_bytes(path, limits.CSV_BYTES))
    limits.CSV_LINES.check(text.count("\n"))
    lines = text.split("\n")
    try:
        skipped, delimiter = _find_header(lines, known, example)
        above, names = (_cells(line, delimiter) for line in ["", *lines][skipped - 1 : skipped + 1])
        header = [plain_key(name) for name in names]
        return Table(header, list(_rows(lines, skipped, delimiter, header)), above)
    except csv.Error as error:
        raise InputError(f"is not a readable CSV ({error}); check its quotes") from None


def _cells(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line[:20_000]], delimiter=delimiter, skipinitialspace=True), [])


def _find_header(lines: list[str], known: Collection[str], example: str) -> tuple[int, str]:
    most, found = 0, None
    for number, line in enumerate(lines[:_LINES_SEARCHED_FOR_HEADER], start=1):
        for delimiter in _DELIMITERS:
            matches = len({plain_key(cell) for cell in _cells(line, delimiter)} & set(known))
            if matches > most:
                most, found = matches, (number, delimiter)
    if found is None:
        raise InputError(f"has no header; start with the row {example}")
    return found


def _rows(
    lines: list[str], skipped: int, delimiter: str, header: list[str]
) -> Iterator[tuple[str, list[str]]]:
    body = io.StringIO("\n".join(lines[skipped:]))
    reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True)
    for cells in reader:
        is_header = plain_key("".join(cells[:1])) == header[0] and (
            [plain_key(cell) for cell in cells[:4]] == header[:4]
        )
        if is_header or not "".join(cells).strip():
            continue
        place = f"row {skipped + reader.line_num}"
        with naming(place):
            if any("\n" in cell and cell.count(delimiter) >= len(header) - 1 for cell in cells):
                raise InputError("an open quote swallows the rows after it; close or remove it")
            if "".join(cells[len(header) :]).strip():
                raise InputError(
                    "has more cells than the header; with decimal commas, separate by semicolons"
                )
        yield place, (cells + [""] * len(header))[: len(header)]


def column_positions(
    header: Sequence[str],
    required: Sequence[str],
    optional: Sequence[str],
    unrelated: Collection[str] = (),
) -> dict[str, int]:
    """Where each column is. Others are ignored, unless one looks like an absent one misspelt."""
    wanted = [*required, *optional]
    others = [name for name in header if name not in wanted and name not in unrelated]
    for name in wanted:
        if header.count(name) > 1:
            raise InputError(f"duplicate column {name}; keep only one")
    for name in (name for name in wanted if name not in header):
        # Ignoring a misspelt optional column would silently give another result.
        if nearest := difflib.get_close_matches(name, others, n=1, cutoff=0.8):
            raise InputError(f"unknown column {shown(nearest[0])}; did you mean '{name}'?")
        if name in required:
            raise InputError(f"the header lacks the column {name}; add it")
    return {name: header.index(name) for name in wanted if name in header}


def cell_number(name: str, cell: str) -> float:
    """A comma in it is the decimal mark, and a percent sign divides by 100."""
    text = cell.replace(",", ".").strip()
    return parse_number(name, text[:-1]) / 100 if text.endswith("%") else parse_number(name, text)
