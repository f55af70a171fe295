"""Find the header in a grid, and the columns in the header.

The header is the row with the most names that we know. Rows above it are titles.
"""

import difflib
import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from paperlib.base.reading import plain_key
from paperlib.base.validation import InputError, shown
from paperlib_io.tables.grids import Cell, Grid, as_text

ROWS_SEARCHED = 100
_MOST_COLUMNS, _LONGEST_NAME = 2_000, 200
# This matches plain keys, in which a space has become an underscore.
_NAME_AND_UNIT = re.compile(
    r"""(?P<name>.+?) (?:
        _? [(\[] _? (?:in_)? (?P<in_brackets>.*?) _? [)\]]  # x (m), x [m] or x (in m)
      | _? / _? (?P<after_slash>.+)                         # x / m
      | _in_ (?P<after_in>.+)                               # x in m
    )""",
    re.VERBOSE,
)


class HeaderPlace(NamedTuple):
    row: int
    known_names: int


def find_header(grid: Grid, known: Collection[str]) -> HeaderPlace:
    best, known = HeaderPlace(0, 0), set(known)
    filled = [(at, cells) for at, cells in enumerate(grid.rows[:ROWS_SEARCHED]) if any(cells)]
    for order, (at, cells) in enumerate(filled):
        # Between spaces, a title that names the columns looks like a header, but for what follows.
        below = [cell for _, row in filled[order + 1 : order + 2] for cell in row[1:]]
        if grid.separator == " " and not any(re.match(r"[-+.]?\d", str(cell)) for cell in below):
            continue
        header, _ = keys_and_units(names_in(cells[:_MOST_COLUMNS], grid.separator), known)
        if (count := len(known.intersection(header))) > best.known_names:
            best = HeaderPlace(at, count)
    return best


def names_in(cells: Sequence[Cell], separator: str) -> list[str]:
    """The names of a header as they were typed, each on one line."""
    names = [" ".join(as_text(cell)[:_LONGEST_NAME].split()) for cell in cells]
    # np.savetxt puts a comment sign before the header.
    names[:1] = [name.lstrip("#% ") for name in names[:1]]
    if separator != " ":
        return names
    joined: list[str] = []
    for name in filter(None, names):
        # A unit in brackets belongs to the name before it.
        joined.append(joined.pop() + name if joined and name[0] in "([" else name)
    return joined


def keys_and_units(names: list[str], known: Collection[str]) -> tuple[list[str], list[str]]:
    """The plain keys and their units. Beside a plain "x", an "x (ft)" stays some other column."""
    keys = [plain_key(name) for name in names]
    header, units = [], []
    for key in keys:
        name, unit = _name_and_unit(key, known)
        is_ours = name in known and name not in keys
        header.append(name if is_ours else key)
        units.append(unit if is_ours else "")
    return header, units


def _name_and_unit(key: str, known: Collection[str]) -> tuple[str, str]:
    parts = _NAME_AND_UNIT.fullmatch(key)
    if parts and parts["name"] in known:
        unit = parts["in_brackets"] or parts["after_slash"] or parts["after_in"] or ""
        return parts["name"], unit.removesuffix("_") or unit
    # R turns each space and bracket into a point, and MATLAB and Julia into an underscore.
    name, unit = re.sub(r"[._]+", "_", key), ""
    if name.endswith("_"):
        name, _, unit = name[:-1].rpartition("_")
        name = name.removesuffix("_in")
    # A name of one word, such as "block", may well begin that of some other column.
    return (name, unit) if "_" in name else (key, "")


def columns_of_numbers(header: list[str], known: Collection[str]) -> list[bool]:
    return [name in known and name != "name" for name in header]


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
