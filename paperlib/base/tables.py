"""Read a table in the dialects that people and spreadsheets write."""

import csv
import difflib
import io
import re
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from numbers import Real
from typing import NamedTuple

import pandas as pd

from paperlib.base import limits
from paperlib.base.reading import PathLike, decode, naming, parse_number, plain_key, read_bytes
from paperlib.base.validation import InputError, shown

_DELIMITERS = ",;\t|"
_LINES_SEARCHED_FOR_HEADER = 100
# How .xlsx and .ods files begin, and how .xls files do.
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Table(NamedTuple):
    header: list[str]
    """As plain keys."""
    rows: list[tuple[str, list[str]]]
    """Each with its place, such as "row 4", and as many cells as the header."""
    above: list[str]
    """The cells of the line before the header."""


def read_table(path: PathLike, known: Collection[str], example: str) -> Table:
    """The header is the line with the most ``known`` names, and earlier lines are titles."""
    content = read_bytes(path, limits.CSV_BYTES)
    if content.startswith(_WORKBOOKS):
        raise InputError("is a workbook or an archive; in your spreadsheet, save it as CSV")
    text = decode(content)
    limits.CSV_LINES.check(text.count("\n"))
    lines = text.split("\n")
    try:
        skipped, delimiter = _find_header(lines, known, example)
        above, names = (_names(line, delimiter) for line in ["", *lines][skipped - 1 : skipped + 1])
        header = [plain_key(name) for name in names]
        return Table(header, list(_rows(lines, skipped, delimiter, header)), above)
    except csv.Error as error:
        raise InputError(f"is not a readable CSV ({error}); check its quotes") from None


def _names(line: str, delimiter: str) -> list[str]:
    # np.savetxt puts a comment sign before the header, and a spreadsheet may quote that too.
    bare = re.sub(r'^\s*("?)[#%]+\s*', r"\1", line[:20_000])
    bare = " ".join(bare.split()) if delimiter == " " else bare
    return next(csv.reader([bare], delimiter=delimiter, skipinitialspace=True), [])


def _find_header(lines: list[str], known: Collection[str], example: str) -> tuple[int, str]:
    most, found = 0, None
    numbered = list(enumerate(lines[:_LINES_SEARCHED_FOR_HEADER], start=1))
    tries = [(*line, delimiter) for line in numbered for delimiter in _DELIMITERS]
    # Spaces come last, and only above a number, or a title that names the columns would win.
    below = [line for line in numbered if line[1].strip()]
    tries += [
        (*line, " ") for line, (_, after) in pairwise(below) if re.search(r"\s[-+.]?\d", after)
    ]
    for number, line, delimiter in tries:
        matches = len({plain_key(name) for name in _names(line, delimiter)} & set(known))
        if matches > most:
            most, found = matches, (number, delimiter)
    if found is None:
        raise InputError(f"has no header with a known name; start with the row {example}")
    return found


def _rows(
    lines: list[str], skipped: int, delimiter: str, header: list[str]
) -> Iterator[tuple[str, list[str]]]:
    spaced = delimiter == " "
    body = [" ".join(line.split()) for line in lines[skipped:]] if spaced else lines[skipped:]
    reader = csv.reader(io.StringIO("\n".join(body)), delimiter=delimiter, skipinitialspace=True)
    for cells in reader:
        first = "".join(cells[:1])
        repeats_header = plain_key(first.lstrip("#% ")) == header[0] and (
            [plain_key(cell) for cell in cells[1:4]] == header[1:4]
        )
        is_comment = first.startswith("#") and (spaced or len(cells) < len(header))
        if repeats_header or is_comment or not "".join(cells).strip():
            continue
        # np.savetxt writes the header as given, and spaces between the numbers.
        if len(cells) == 1 and len(first.split()) == len(header):
            cells = first.split()
        place = f"row {skipped + reader.line_num}"
        with naming(place):
            if any("\n" in cell and cell.count(delimiter) >= len(header) - 1 for cell in cells):
                raise InputError("an open quote swallows the rows after it; close or remove it")
            if spaced and len(cells) != len(header):
                raise InputError(
                    f"has {len(cells)} cells under {len(header)} names; separate the columns by "
                    "commas, so that an empty cell or a space in one is plain"
                )
            if "".join(cells[len(header) :]).strip():
                raise InputError(
                    "has more cells than the header; with decimal commas, separate by semicolons"
                )
        yield place, (cells + [""] * len(header))[: len(header)]


def frame_table(frame: pd.DataFrame) -> Table:
    """A DataFrame as if it had been read from a file, so that it meets the same checks."""
    header = [plain_key(str(name).lstrip("#% ")) for name in frame.columns]
    rows = [
        (f"row {number}", [repr(float(x)) if isinstance(x, Real) else str(x) for x in cells])
        for number, cells in enumerate(frame.to_numpy(object).tolist(), start=1)
    ]
    return Table(header, rows, [])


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
        shortened = [other for other in others if "_" in other and name.startswith(other)]
        if nearest := difflib.get_close_matches(name, others, n=1, cutoff=0.8) + shortened:
            raise InputError(f"unknown column {shown(nearest[0])}; did you mean '{name}'?")
        if name in required:
            raise InputError(f"the header lacks the column {name}; add it")
    return {name: header.index(name) for name in wanted if name in header}


def cell_number(name: str, cell: str) -> float:
    """A comma in it is the decimal mark, and a percent sign divides by 100."""
    text = cell.replace(",", ".").strip()
    return parse_number(name, text[:-1]) / 100 if text.endswith("%") else parse_number(name, text)
