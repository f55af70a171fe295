"""Understand what the digitisers WebPlotDigitizer and Engauge export.

Each gives the points of named curves. A name says which figure and curve it is, as in
"4b block_access" or "5 limit v3". We turn the export into the table that a user would have typed.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from paperlib.base.reading import plain_key
from paperlib.base.validation import InputError, shown
from paperlib_io.tables.grids import Cell, as_text
from paperlib_io.tables.table_rows import Row
from paperlib_io.tables.tables import Table

COLUMNS = ["figure", "curve", "v", "block", "value"]
HOW_TO_EXPORT = (
    "in WebPlotDigitizer, name each dataset by its figure and curve, like '4b block_access' or "
    "'5 limit v3', and choose 'Export All Data' under 'Datasets'"
)
# A dataset's name as a plain key, in which a space has become an underscore.
_NAME = re.compile(
    r"""(?: fig [a-z.]* _? )?                      # "Fig." or "Figure" may come first
    (?P<figure> 4 _? \(? [abc] \)? | 5 ) [:,]? _   # 4b, 4 (b) or 5
    (?P<curve> .+? )
    (?: [_,]* [(\[]? v? [_=]* (?P<v>\d+) [)\]]? )? # v3, (v = 3) or just 3
    """,
    re.VERBOSE,
)


class _Point(NamedTuple):
    place: str
    dataset: str
    x: Cell
    y: Cell


def is_project_file(content: bytes) -> bool:
    """Whether this is a digitiser's own file, which holds pixels and not values."""
    is_tar, is_json = content[257:262] == b"ustar", b'"datasetColl"' in content
    return is_tar or is_json or b"<!DOCTYPE engauge>" in content[:400]


def as_typed(table: Table) -> Table | None:
    """The points of a digitiser's export under ``COLUMNS``, or None if the table is no export."""
    if set(table.header) <= {"x", "y", "label", "value", ""}:
        # The last title holds the names of the datasets.
        last_title = [row for row in table.skipped if row.what == "title"][-1:]
        names = [as_text(cell) for row in last_title for cell in row.cells]
        points = _of_webplotdigitizer(table, names + [""] * len(table.header))
        table = table._replace(skipped=[row for row in table.skipped if row not in last_title])
    elif table.header[0] == "x" and table.header[1:] and "figure" not in table.header:
        points = _of_engauge(table)
    else:
        return None
    rows = [_row(point) for point in points]
    # These rows are ours, so their cells have no address on a sheet.
    units = [""] * len(COLUMNS)
    return table._replace(header=COLUMNS, typed_header=COLUMNS, units=units, rows=rows, sheet="")


def _of_webplotdigitizer(table: Table, names: list[str]) -> Iterator[_Point]:
    """Each dataset has its name over a pair of columns, and shorter ones end in empty cells."""
    firsts = [at for at, axis in enumerate(table.header) if axis in ("x", "label")]
    seconds = [at for at, axis in enumerate(table.header) if axis in ("y", "value")]
    if seconds != [at + 1 for at in firsts]:
        raise InputError(f"the columns must come in pairs, X and then Y; {HOW_TO_EXPORT}")
    for at in firsts:
        for row, (place, _) in enumerate(table.rows):
            x, y = table.readable(row, at), table.readable(row, at + 1)
            if as_text(x) and not as_text(y):
                raise InputError(f"{place}, column {at + 2} is empty beside its X; fill it in")
            if as_text(y):
                if table.header[at] == "label":
                    x = _number_in_label(as_text(x), place)
                yield _Point(f"{place}, column {at + 1}", names[at], x, y)


def _number_in_label(label: str, place: str) -> str:
    """On bar axes, a point has a label in place of its X."""
    number = re.fullmatch(r"(?:[vk] *=? *)?(\d+)", label, re.IGNORECASE)
    if not number:
        raise InputError(
            f"{place}: the bar {shown(label)} has no position; label each bar with its v, or use "
            "the axes '2D (X-Y) Plot', and export again"
        )
    return number[1]


def _of_engauge(table: Table) -> Iterator[_Point]:
    """The curves stand below each other, and a row that begins with "x" names the next one."""
    names = table.typed_header
    if len([name for name in names if name]) > 2:
        raise InputError(
            "these curves share one X column, so Engauge has made up values where you did not "
            "click; export again with 'Raw X's and Y's' and 'One curve on each line'"
        )
    for place, cells in table.rows:
        if plain_key(as_text(cells[0])) == "x":
            names = [as_text(cell) for cell in cells]
            continue
        if as_text(cells[1]):
            yield _Point(f"{place}, column 2", names[1], cells[0], cells[1])


def _row(point: _Point) -> Row:
    parts = _NAME.fullmatch(plain_key(point.dataset))
    if not parts:
        raise InputError(
            f"{point.place}: name the dataset {shown(point.dataset)} by its figure and curve, "
            "like '4b block_access' or '5 limit v3', and export all datasets again"
        )
    figure, curve, v = parts["figure"], parts["curve"], parts["v"] or ""
    # Fig. 4(c) has v on its X axis, and the others have the block.
    if figure.rstrip(")").endswith("c"):
        return point.place, [figure, curve, point.x, "", point.y]
    return point.place, [figure, curve, v, point.x, point.y]
