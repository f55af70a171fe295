"""Find the unit of each length in a layout: in its header, a column of units, or its format."""

import re

import numpy as np

from paperlib.base.arrays import FloatArray
from paperlib.base.numbers import meanings
from paperlib.base.reading import naming, plain_key
from paperlib.base.validation import InputError, shown
from paperlib_extensions.network.units import METRES_IN, is_degrees, metres_in
from paperlib_io.tables.grids import Cell, Measure, as_text
from paperlib_io.tables.tables import Table

Scales = dict[str, FloatArray | float]


def unit_column(table: Table) -> str | None:
    """The column that gives each row's unit. One that names parts of a plant is no such column."""
    for name in ("unit", "units"):
        if name in table.header:
            at = table.header.index(name)
            units = {plain_key(as_text(cell)) for cell in set(table.cells(at))}
            if any(unit in METRES_IN or is_degrees(unit) for unit in units):
                return name
            # One word in every row may well be a unit of length in another language.
            if len(units) == 1 and units != {""} and not any(table.units):
                raise InputError(
                    f"{shown(units.pop())} under {name} is no unit that we know; add the unit to "
                    "the name of each length, as in 'controller_x (m)'"
                )
    return None


def scales_of(table: Table, lengths: list[str], at: dict[str, int]) -> Scales:
    """The metres in one unit, for each column whose unit is given. The others are in metres."""
    scales = _typed_scales(table, lengths, at)
    formats = {name: _scales_in_format(table, at[name]) for name in lengths}
    for name, by_row in formats.items():
        is_given = ~np.isnan(by_row)
        if name in scales and (is_given & (by_row != scales[name])).any():
            raise InputError(
                f"the number format of {name} shows another unit than the one that was typed for "
                "it; make the two agree"
            )
        if name not in scales and is_given.any():
            scales[name] = by_row
    if any(np.any(np.nan_to_num(scale, nan=1) != 1) for scale in scales.values()):
        _require_every_unit(table, {name: scales.get(name, formats[name]) for name in lengths}, at)
    scales = {name: np.nan_to_num(scale, nan=1) for name, scale in scales.items()}
    if lengths:
        _refuse_other_units(table, lengths, scales)
    return scales


def _typed_scales(table: Table, lengths: list[str], at: dict[str, int]) -> Scales:
    scales: Scales = {}
    for name in lengths:
        if unit := table.units[at[name]]:
            with naming(f"column {shown(table.typed_header[at[name]])}"):
                scales[name] = metres_in(unit)
    if "unit" not in at:
        return scales
    by_row = np.empty(len(table.rows))
    for row, unit in enumerate(table.texts(at["unit"])):
        with naming(table.place(row, at["unit"])):
            by_row[row] = metres_in(plain_key(unit))
    if any(np.any(by_row != scales[name]) for name in scales if not name.endswith("_z")):
        raise InputError("the header and the column of units disagree; keep only one of them")
    return dict.fromkeys(lengths, by_row) | scales


def _scales_in_format(table: Table, at: int) -> FloatArray:
    """The metres in the unit that each cell shows, or NaN. A 0 is the same in any unit."""
    if not table.sheet:
        return np.full(len(table.rows), np.nan)
    units = [cell.unit if isinstance(cell, Measure) and cell else "" for cell in table.cells(at)]
    scales = {unit: METRES_IN.get(plain_key(unit).rstrip("."), np.nan) for unit in set(units)}
    unknown = sorted(unit for unit, scale in scales.items() if unit and np.isnan(scale))
    if unknown and not table.units[at]:
        raise InputError(
            f"{table.header[at]} shows {shown(unknown[0])} in its number format, which is no unit "
            "that we know; add the unit to the name of each length, as in 'controller_x (m)'"
        )
    return np.array([scales[unit] for unit in units])


def _require_every_unit(table: Table, scales: Scales, at: dict[str, int]) -> None:
    for name, scale in scales.items():
        for row in np.flatnonzero(np.isnan(scale)).tolist():
            if any(meanings(as_text(table.rows[row][1][at[name]])).values()):
                where = name if np.isnan(scale).all() else table.place(row, at[name])
                raise InputError(
                    f"{where} has no unit, and other lengths are not in metres; give every "
                    "length its unit"
                )


def _refuse_other_units(table: Table, lengths: list[str], scales: Scales) -> None:
    """A unit in a title or a note may be that of the table, or of something else."""
    in_use = {scale for name in lengths for scale in np.unique(scales.get(name, 1))}
    for row in table.skipped:
        if row.what == "repeated header":
            continue
        for unit in _units_named_in([row.text] if table.separator == " " else row.cells):
            if METRES_IN[unit] not in in_use:
                raise InputError(
                    f"{row} names the unit {unit}, but no column has it. If the lengths are in "
                    f"{unit}, say so in each name, as in '{lengths[0]} ({unit})'; if not, take "
                    f"that word out of the {row.what}"
                )


def _units_named_in(cells: list[Cell]) -> list[str]:
    """The units of length in a title or a note."""
    named = []
    for text in (as_text(cell).casefold() for cell in cells):
        # A size such as "5 cm" does not say what the table is in, but "1 unit = 1 cm" does.
        without_sizes = re.sub(r"(?<!= )(?<![=\d])\d+ *[^\W\d_]+", "", text)
        for word in re.findall(r"[^\W\d_]+", without_sizes):
            # These have everyday meanings too, so they count only alone or in brackets.
            is_everyday = word in ("m", "in", "foot", "yard", "meter", "meters")
            is_set_off = re.search(rf"(^|[(\[:=] *){word} *($|[)\]])", text)
            if word in METRES_IN and (is_set_off or not is_everyday):
                named.append(word)
    return named
