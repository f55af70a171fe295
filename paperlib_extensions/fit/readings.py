"""Values that a reader has taken off the published Figs. 4 and 5."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import pandas as pd

from paperlib.base.limits import TABLE_BYTES
from paperlib.base.policy import COLUMNS
from paperlib.base.reading import PathLike, naming, plain_key, read_bytes
from paperlib.base.scenario import Scenario
from paperlib.base.validation import InputError, one_of, positive, real, require_known
from paperlib_extensions import limits
from paperlib_extensions.fit import digitisers
from paperlib_io.tables.grids import as_text
from paperlib_io.tables.number_format import Kind, NumberFormat, require_no_unit
from paperlib_io.tables.table_header import column_positions
from paperlib_io.tables.tables import Table, TableKind, left_out_in_words, open_table

PROBABILITIES = (
    *COLUMNS[:3],
    *("on_air", "slot_success", "first_controllable", "ever_controllable", "controllable"),
    "block_success",
)
LATENCIES = ("current_latency", "peak_latency", "peak_age", "control_latency", "limit")
# Three standard errors of a reading that is good to 2%: absolute for a probability, else relative.
TOLERANCE = 0.06
_INDEX_OF_PANEL = {"4a": 2, "4b": 3}
_REQUIRED, _OPTIONAL = ("figure", "curve", "v", "value"), ("block", "tolerance")
# How far a digitised probability may stray from [0, 1], and an index from a whole number.
_STRAY = 0.25
_READINGS = TableKind(
    known=(*_REQUIRED, *_OPTIONAL, "x", "y", "label"),
    fewest_cells=2,
    if_no_header=(
        "start with the row figure,curve,v,block,value. The export of a single dataset does not "
        f"say which curve it is; instead, {digitisers.HOW_TO_EXPORT}"
    ),
    if_too_large="keep a few hundred points",
    may_be_empty=_OPTIONAL,
)


class Reading(NamedTuple):
    place: str
    figure: str
    curve: str
    v: int
    block: float
    """NaN for a limit, and in Fig. 4(c)."""
    value: float
    tolerance: float
    """In the value's own unit."""


class ReadingsFile(NamedTuple):
    readings: pd.DataFrame
    in_words: str
    """One line that says how the file was understood."""


def read_readings(path: PathLike, scenario: Scenario, decimal: str | None = None) -> pd.DataFrame:
    """A row for each reading, from a table of them or from a digitiser's export."""
    return read_readings_file(path, scenario, decimal).readings


def read_readings_file(path: PathLike, scenario: Scenario, decimal: str | None) -> ReadingsFile:
    with naming(path), _open_readings(path, decimal) as whole:
        positions = column_positions(whole.header, _REQUIRED, _OPTIONAL)
        for name in ("value", "tolerance"):
            if name in positions:
                require_no_unit(whole, positions[name], ("slots", "blocks"))
        # The template leaves every value empty, to be filled in as far as one likes.
        table = whole._replace(
            rows=[row for row in whole.rows if as_text(row[1][positions["value"]])]
        )
        limits.READINGS.check(len(table.rows))
        if not table.rows:
            raise InputError("has no readings; fill in the column value")
        numbers = _number_format(table, scenario)
        texts = {name: table.texts(at) for name, at in positions.items()}
        readings = []
        for row, (place, _) in enumerate(table.rows):
            cells = dict.fromkeys(_OPTIONAL, "") | {name: texts[name][row] for name in texts}
            readings.append(_reading(place, cells, numbers, row, scenario))
    size = f"Readings: {len(readings):,}."
    if unfilled := len(whole.rows) - len(readings):
        size += f" Rows with no value: {unfilled:,}."
    return ReadingsFile(
        pd.DataFrame(readings), f"{size} {left_out_in_words(whole, positions.values())}"
    )


@contextmanager
def _open_readings(path: PathLike, decimal: str | None) -> Iterator[Table]:
    if digitisers.is_project_file(read_bytes(path, TABLE_BYTES)):
        raise InputError(f"is a digitiser's project, not its points; {digitisers.HOW_TO_EXPORT}")
    with open_table(path, _READINGS, decimal) as table:
        yield digitisers.as_typed(table) or table


def _number_format(table: Table, scenario: Scenario) -> NumberFormat:
    kinds = {
        "v": Kind(lambda v: v <= scenario.block_length + 1),
        "block": Kind(lambda block: block <= 2 * scenario.blocks),
        "value": Kind(sign="%"),
        "tolerance": Kind(sign="%"),
    }
    return NumberFormat(table, kinds)


def _figure(text: str) -> str:
    # A spreadsheet may save the figure's number as "5.0".
    return re.sub(r"^fig[a-z]*|[.,]0+$|[\W_]", "", plain_key(text))


def _reading(
    place: str, cells: dict[str, str], numbers: NumberFormat, row: int, scenario: Scenario
) -> Reading:
    with naming(place):
        figure = one_of("figure", _figure(cells["figure"]), ("4a", "4b", "4c", "5"))
        curve = plain_key(cells["curve"])
        require_known("curve", [curve], PROBABILITIES + LATENCIES)
        if figure == "4c" and cells["block"]:
            raise InputError("leave block empty for Fig. 4(c); a scenario's early_block can fix it")
        has_block = figure != "4c" and curve != "limit"
        if has_block and not cells["block"]:
            raise InputError("block is empty; give it a number")

    v = (
        numbers.read("v", row)
        if cells["v"] or figure not in _INDEX_OF_PANEL
        else _INDEX_OF_PANEL[figure]
    )
    block = numbers.read("block", row) if has_block else float("nan")
    value = numbers.read("value", row)
    given_tolerance = numbers.read("tolerance", row) if cells["tolerance"] else None

    with naming(place):
        if abs(v - round(v)) > _STRAY or not 1 <= round(v) <= scenario.block_length:
            raise InputError(
                f"v must be a whole number from 1 to {scenario.block_length}, not {v:g}"
            )
        if has_block:
            # A click at either end of the axis may land a little beyond it.
            slack = 0.02 * scenario.blocks
            real("block", block, -slack, scenario.blocks + slack)
        if curve in LATENCIES:
            value, tolerance = positive(curve, value), TOLERANCE * value
        else:
            real(f"{curve}, a probability,", value, -_STRAY, 1 + _STRAY)
            value, tolerance = min(max(value, 0.0), 1.0), TOLERANCE
        if given_tolerance is not None:
            is_relative = numbers.is_percent("tolerance", row) and curve in LATENCIES
            tolerance = positive("tolerance", given_tolerance) * (value if is_relative else 1)
    return Reading(place, figure, curve, round(v), block, value, tolerance)
