"""Read the table of a site, with one row a link.

We first find the columns and the unit of each, and then read their numbers. Positions in degrees
are turned into metres. Whatever could be understood in two ways is refused.
"""

import re
from typing import NamedTuple

import numpy as np

from paperlib.base.arrays import FloatArray
from paperlib.base.outputs import from_spreadsheet_text
from paperlib.base.reading import PathLike, naming, plain_key
from paperlib.base.validation import InputError, real, shown
from paperlib_extensions import limits
from paperlib_extensions.network.layout_columns import refuse_columns_that_matter
from paperlib_extensions.network.layout_units import scales_of, unit_column
from paperlib_extensions.network.units import (
    METRES_IN,
    east_and_north,
    is_degrees,
)
from paperlib_io.tables.grids import Cell, as_text, is_error, is_number
from paperlib_io.tables.number_format import Kind, NumberFormat, require_no_unit
from paperlib_io.tables.summary_rows import check_for_summary_rows
from paperlib_io.tables.table_header import column_positions
from paperlib_io.tables.tables import Table, TableKind, left_out_in_words, open_table

_LENGTHS = ["controller_x", "controller_y", "actuator_x", "actuator_y"]
DEGREES = ["controller_lon", "controller_lat", "actuator_lon", "actuator_lat"]
_HEIGHTS = ["controller_z", "actuator_z"]
_DELIVERY = ("delivery", "pdr", "prr")
# Other words for an axis. Those that begin with another come first.
AXES = {"x": "x", "y": "y", "z": "z", "longitude": "lon", "long": "lon", "lon": "lon"}
AXES |= {"lng": "lon", "latitude": "lat", "lat": "lat"}
AXES |= dict.fromkeys(("height", "altitude", "alt", "elevation"), "z")
_POSITION = re.compile(rf"(controller|actuator)_({'|'.join(AXES)})(?:_(.+))?")
_MEASURED = re.compile(r"(delivery|pdr|prr)(?:_ratio|_rate)?(?:_?(%|pct|percent))?")
_LARGEST_DEGREES = {"lat": 90, "lon": 360}
_LENGTH = Kind(
    cure="write plain numbers, all in one unit, and put any unit but metres in the name of each "
    "column, as in 'controller_x (ft)'"
)
_SHARE = Kind(
    lambda value: value <= 100, "%", "write 0.9 or 90%, or nothing if it was not measured"
)
_ANGLE_CURE = "convert it to decimal degrees, such as 6.085, with a minus for south and for west"
_ANGLES = {
    "lat": Kind(lambda lat: abs(lat) <= 90, "°", _ANGLE_CURE),
    "lon": Kind(lambda lon: abs(lon) <= 360, "°", _ANGLE_CURE),
}
_NOT_MEASURED = (
    *("", "_", "–", "—", "na", "<na>", "n/a", "#n/a", "nan"),
    *("none", "null", "nothing", "missing", "<missing>"),
)

_NEEDED = (
    f"give one row a link, with {', '.join(_LENGTHS)} in metres, or {', '.join(DEGREES)} in degrees"
)
LENGTH_ZERO = (
    "has length zero, with both ends at one point; correct it, or if they differ in height, "
    f"add {' and '.join(_HEIGHTS)}"
)
_DELIVERY_NAMES = [f"{name}{ending}" for name in _DELIVERY for ending in ("", "_ratio", "_rate")]

_POSITION_NAMES = [f"{end}_{axis}" for end in ("controller", "actuator") for axis in AXES]
# These find the header of a list of nodes, which gets a message of its own.
_NODE_NAMES = ("x", "y", "lat", "lon", "latitude", "longitude", "easting", "northing")
_LAYOUT = TableKind(
    known=(
        *_POSITION_NAMES,
        *(f"{name}_{unit}" for name in _LENGTHS for unit in METRES_IN),
        *_DELIVERY_NAMES,
        "name",
        *_NODE_NAMES,
    ),
    fewest_cells=4,
    if_no_header=f"start with a row of the names {','.join(_LENGTHS)}, in your columns' order, and "
    "give each any unit but metres, as in 'controller_x (ft)'",
    if_too_large=f"a layout may have {limits.LAYOUT_LINKS.most:,.0f} links, so split the site",
    shared_names=("name", *_NODE_NAMES),
    may_be_empty=_DELIVERY_NAMES,
)


class LayoutFile(NamedTuple):
    controllers: FloatArray
    actuators: FloatArray
    names: list[str] | None
    delivery: FloatArray | None
    left_out: str


def read_layout(path: PathLike, decimal: str | None = None) -> LayoutFile:
    with open_table(path, _LAYOUT, decimal) as table:
        return _layout_of(_with_our_names(table))


def _layout_of(table: Table) -> LayoutFile:
    limits.LAYOUT_LINKS.check(len(table.rows))
    coordinates = _coordinate_names(table)
    # Beside controller_x, a column such as controller_id is no misspelling.
    unrelated = [name for name in table.header if not re.search(r"_([xyz]|lat|lon)$", name)]
    at = column_positions(
        table.header, coordinates, ["name", "delivery"], [*_POSITION_NAMES, *unrelated]
    )
    if not table.rows:
        raise InputError(f"has a header but no rows; {_NEEDED}")
    if coordinates[:4] == _LENGTHS and (units := unit_column(table)):
        at["unit"] = table.header.index(units)

    kinds = {name: _ANGLES.get(name[-3:], _LENGTH) for name in coordinates}
    numbers = NumberFormat(table, kinds | {"delivery": _SHARE})
    values = _coordinates(table, coordinates, numbers)
    doubt = numbers.doubts.get(_LENGTH)
    controllers, actuators = _in_metres(values, table, coordinates, at, doubt)

    names = None
    if "name" in at:
        names = [from_spreadsheet_text(name) for name in table.texts(at["name"])]
    delivery = _delivery(table, at["delivery"], numbers) if "delivery" in at else None
    refuse_columns_that_matter(table, at.values())
    return LayoutFile(
        controllers, actuators, names, delivery, left_out_in_words(table, at.values())
    )


def typical_span_if_degrees(controllers: FloatArray, actuators: FloatArray) -> float:
    """The median link's span on the map, or infinity if x and y cannot be degrees."""
    spans = np.abs(controllers - actuators)[:, :2].max(axis=1)
    if np.abs(controllers[:, :2]).max() > 360 or not spans.any():
        return np.inf
    return float(np.median(spans[spans > 0]))


def _with_our_names(table: Table) -> Table:
    """The table with our name for each column, and with units such as "_ft" split off."""
    header, units = list(table.header), list(table.units)
    for at, name in enumerate(table.header):
        if position := _POSITION.fullmatch(name):
            end, axis, unit = position.groups("")
            ours = f"{end}_{AXES[axis]}"
            # Beside controller_x, a column such as controller_x_old is some other column.
            if not (unit and ours in table.header):
                header[at], units[at] = ours, units[at] or unit
        elif (measured := _MEASURED.fullmatch(name)) and _holds_ratios(table, at):
            header[at], units[at] = "delivery", units[at] or measured[2] or ""
        elif name == "delivery":
            header[at] = "delivery_note"
    return table._replace(header=header, units=units)


def _holds_ratios(table: Table, at: int) -> bool:
    """A column "delivery" may be about the equipment, and hold dates or remarks."""
    filled = [cell for cell in set(table.cells(at)) if _is_measured(cell)]
    return not filled or any(map(is_error, filled)) or any(map(is_number, filled))


def _is_measured(cell: Cell) -> bool:
    return isinstance(cell, float) or plain_key(as_text(cell)) not in _NOT_MEASURED


def _coordinate_names(table: Table) -> list[str]:
    """The four or six columns that must give the positions."""
    header = table.header
    lengths, degrees = len(set(header) & set(_LENGTHS)), len(set(header) & set(DEGREES))
    if not (lengths or degrees):
        raise InputError(_why_no_links(table))
    on_the_map = DEGREES if degrees > lengths else _LENGTHS
    return on_the_map + _HEIGHTS if set(header) & set(_HEIGHTS) else on_the_map


def _why_no_links(table: Table) -> str:
    for row in table.skipped:
        if {"controller", "actuator"} <= {plain_key(as_text(cell)) for cell in row.cells}:
            return (
                f"has a two-row heading, which begins in {row.place}; put each name in one cell, "
                f"as in {', '.join(_LENGTHS)}"
            )
    if set(table.header) & set(_NODE_NAMES):
        return f"lists nodes, and does not pair a controller with an actuator; {_NEEDED}"
    return f"has no column of positions in its header; {_NEEDED}"


def _coordinates(table: Table, names: list[str], numbers: NumberFormat) -> FloatArray:
    """The positions as they are typed, by (row, one of ``names``)."""
    values = np.column_stack([numbers.column(name) for name in names])
    check_for_summary_rows(table, values, "link")
    for name, column in zip(names, values.T, strict=True):
        largest = _LARGEST_DEGREES.get(name[-3:], np.inf)
        for row in np.flatnonzero(np.abs(column) > largest).tolist():
            with naming(table.place(row, table.header.index(name))):
                real(f"{name}, in degrees,", column[row], -largest, largest)
    of_controller = np.array([name.startswith("controller") for name in names])
    is_zero = (values[:, of_controller] == values[:, ~of_controller]).all(axis=1)
    if is_zero.any():
        raise InputError(f"{table.rows[is_zero.argmax()][0]}: the link {LENGTH_ZERO}")
    return values


def _in_metres(
    values: FloatArray, table: Table, names: list[str], at: dict[str, int], doubt: str | None
) -> tuple[FloatArray, FloatArray]:
    """The controllers and the actuators, from ``values`` by (row, one of ``names``)."""
    lengths = [name for name in names if name not in DEGREES]
    for name in names:
        unit = table.units[at[name]]
        if name in DEGREES and unit and not is_degrees(unit):
            raise InputError(f"{name} has the unit {shown(unit)}; {_ANGLE_CURE}")
    scales = scales_of(table, lengths, at)
    for name, scale in scales.items():
        values[:, names.index(name)] *= scale
    if names[:4] == _LENGTHS:
        _refuse_tiny_links(values[:, :2], values[:, 2:4], bool(scales.keys() & _LENGTHS), doubt)

    # By (row, end, axis).
    points = values[:, :4].reshape(-1, 2, 2)
    if names[:4] == DEGREES:
        points = east_and_north(points)
    if len(names) > 4:
        points = np.concatenate([points, values[:, 4:, None]], axis=2)
    return points[:, 0], points[:, 1]


def _refuse_tiny_links(
    controllers: FloatArray, actuators: FloatArray, has_unit: bool, doubt: str | None
) -> None:
    """Tiny links suggest thousands whose mark we took for a decimal one, or degrees."""
    if doubt and np.median(np.abs(controllers - actuators).max(axis=1)) < 0.5:
        raise InputError(f"most links would be under 50 cm long, and {doubt}")
    if not has_unit and typical_span_if_degrees(controllers, actuators) < 0.5:
        raise InputError(
            "most links are under 50 cm long, so x and y look like degrees; if they are, name the "
            f"columns {', '.join(DEGREES)}, and if they are not, add their unit to the names, as "
            "in 'controller_x (m)'"
        )


def _delivery(table: Table, at: int, numbers: NumberFormat) -> FloatArray:
    """The measured delivery ratios. Bare numbers above 1 show that the column is in percent."""
    require_no_unit(table, at)
    ratios, is_bare = np.full(len(table.rows), np.nan), np.zeros(len(table.rows), bool)
    for row, cell in enumerate(table.cells(at)):
        if _is_measured(cell):
            ratios[row] = numbers.read("delivery", row)
            is_bare[row] = not numbers.is_percent("delivery", row)
            if not 0 <= ratios[row] <= (100 if is_bare[row] else 1):
                raise InputError(
                    f"{table.place(row, at)}: delivery must be from 0 to 100%, not {shown(cell)}"
                )
    bare = ratios[is_bare]
    if (bare > 1).any():
        if ((bare > 0) & (bare <= 1)).any():
            raise InputError(
                "delivery has numbers both below and above 1, so it may mix fractions with "
                "percentages. If all are percentages, add (%) to the name of the column; if not, "
                "write each as a fraction"
            )
        ratios[is_bare] /= 100
    return ratios
