"""Random and regular tables, in every dialect and workbook, come back the same or are refused."""

import csv
import io
import operator
from typing import NamedTuple

import numpy as np
import pytest

from paperlib import Layout, Scenario, read_policy
from paperlib.base.validation import InputError
from paperlib_extensions.fit.readings import read_readings
from tests.oracles.workbooks import FORMATS, Percent, write_workbook

pytestmark = pytest.mark.tooling

CASES = 400
METRES_IN = {"m": 1, "mm": 0.001, "cm": 0.01, "km": 1000, "ft": 0.3048}
# (separator, decimal mark, the marks that may group the thousands)
LOCALES = [
    (",", ".", ["", ",", "'"]),
    (",", ",", ["", "\u00a0"]),
    (";", ",", ["", ".", "\u00a0", "\u202f"]),
    (";", ".", ["", "'"]),
    ("\t", ".", ["", ","]),
    ("\t", ",", ["", "."]),
    ("|", ".", ["", ","]),
    ("|", ",", ["", "."]),
    (" ", ".", [""]),
]


class Dialect(NamedTuple):
    separator: str
    decimal: str
    thousands: str
    pads_decimals: bool

    def number(self, value, decimals):
        text = f"{value:,.{decimals}f}"
        if "." in text and not self.pads_decimals:
            text = text.rstrip("0").removesuffix(".")
        return text.translate({ord(","): self.thousands, ord("."): self.decimal})

    def percentage(self, value, decimals):
        return self.number(value, decimals) + "%"


class Workbook(NamedTuple):
    suffix: str
    separator: str = ""

    def number(self, value, decimals):
        return float(value)

    def percentage(self, value, decimals):
        return Percent(value / 100)


def pick(rng, options):
    return options[rng.integers(len(options))]


def dialect_from(rng):
    separator, decimal, thousands = pick(rng, LOCALES)
    return Dialect(separator, decimal, pick(rng, thousands), rng.random() < 0.5)


def saved(path, columns, dialect, rng):
    """Write the columns in a random order, with some of what people put around a table."""
    count = len(next(iter(columns.values())))
    names = list(rng.permutation(list(columns)))
    spaced = dialect.separator == " "
    if not spaced and rng.random() < 0.3:
        names.insert(0, "#")
    if not spaced and rng.random() < 0.3:
        names.append("notes")
    if not spaced and rng.random() < 0.3:
        names.insert(rng.integers(1, len(names)), "item\nno.")
    numbers = range(1, count + 1)
    columns = columns | {"#": numbers, "item\nno.": numbers, "notes": [""] * count}
    body = list(zip(*(columns[name] for name in names), strict=True))
    if not spaced and rng.random() < 0.3:
        body.insert(rng.integers(count + 1), ["Source: our survey"] + [""] * (len(names) - 1))
    rows = [[pick(rng, [name, name.upper()]) for name in names], *body]
    has_title = rng.random() < 0.5
    if isinstance(dialect, Workbook):
        rows = [["Survey of the yard"], []] * has_title + rows
        return write_workbook(path.with_suffix(dialect.suffix), {"Table": rows})
    text = io.StringIO()
    ending = pick(rng, ["\n", "\r\n"])
    text.write(f"Survey of the yard{ending}{ending}" * has_title)
    quoting = csv.QUOTE_MINIMAL if spaced else pick(rng, [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(text, delimiter=dialect.separator, lineterminator=ending, quoting=quoting)
    writer.writerows(rows)
    path.write_bytes(text.getvalue().encode(pick(rng, ["utf-8", "utf-8-sig", "utf-16"])))
    return path


def random_layout(path, dialect, rng, summary=None):
    links, decimals = rng.integers(1, 5) + 2 * bool(summary), rng.integers(0, 5)
    shape = links, pick(rng, [2, 3])
    controllers = rng.uniform(-1, 1, shape) * pick(rng, [50, 3000, 2e6]) + 500
    ends = np.round([controllers, controllers + rng.uniform(30, 90, shape)], decimals)
    if summary:
        ends = np.concatenate([ends, summary(ends, axis=1, keepdims=True)], axis=1)
    names = {"name": [*["pump"] * links, "Ø"]} if summary else {}
    return layout_trip(path, dialect, rng, ends, decimals, **names)


def regular_layout(path, dialect, rng):
    """A line, a ring with its centre or a grid, served from one gateway or from close by."""
    count, decimals = rng.integers(3, 10), rng.integers(0, 5)
    steps = np.arange(1, count + 1)
    line = steps * (1 + 0.55j)
    ring = np.append(np.exp(2j * np.pi * steps / count), 0) + 2 + 2j
    grid = (steps[:, None] + 1j * steps[:3]).ravel()
    points = pick(rng, [line, ring, grid]) * pick(rng, [100, 131.63, 500])
    ends = np.array([pick(rng, [0 * points, points - 50]), points])
    ends = np.stack([ends.real, ends.imag], axis=-1).round(decimals)
    return layout_trip(path, dialect, rng, ends, decimals)


def layout_trip(path, dialect, rng, ends, decimals, **others):
    axes, unit = "xyz"[: ends.shape[-1]], pick(rng, list(METRES_IN))
    forms = ["_{}", "[{}]"]
    if dialect.separator != " ":
        forms += [" ({})", "\n({})", " / {}"]
    suffix = "" if unit == "m" and rng.random() < 0.7 else pick(rng, forms).format(unit)
    columns = {
        f"{end}_{axis}{suffix}": [dialect.number(value, decimals) for value in ends[e, :, a]]
        for e, end in enumerate(["controller", "actuator"])
        for a, axis in enumerate(axes)
    }
    layout = Layout.from_file(saved(path, columns | others, dialect, rng))
    return [layout.controllers, layout.actuators], ends * METRES_IN[unit]


def random_policy(path, dialect, rng):
    blocks, decimals = pick(rng, [1, 3, 3, 3, 1000, 1002]), rng.integers(0, 5)
    rows = rng.random((blocks, 3)).round(decimals)
    numbers = [dialect.number(block, 0) for block in range(1, blocks + 1)]
    return policy_trip(path, dialect, rng, rows, decimals, {"block": numbers})


def ramp_policy(path, dialect, rng):
    """In a ramp from 0, the fourth row is the sum of those above it."""
    decimals = rng.integers(1, 5)
    rows = np.linspace(0, rng.random(3), pick(rng, [3, 4, 5, 10, 50])).round(decimals)
    return policy_trip(path, dialect, rng, rows, decimals, {})


def policy_trip(path, dialect, rng, rows, decimals, columns):
    for name, values in zip(["block_access", "slot_access", "post_access"], rows.T, strict=True):
        form = pick(rng, ["fraction", "fraction", "sign in the cell", "sign in the header"])
        scale = 1 if form == "fraction" else 100
        cells = [dialect.number(scale * value, decimals) for value in values]
        if form == "sign in the header":
            columns[f"{name}(%)"] = cells
        else:
            in_percent = [dialect.percentage(100 * value, decimals) for value in values]
            columns[name] = cells if form == "fraction" else in_percent
    return read_policy(saved(path, columns, dialect, rng)).to_numpy(), rows


def random_readings(path, dialect, rng):
    count, decimals = rng.integers(1, 5), rng.integers(0, 5)
    indices, blocks = rng.integers(2, 6, count), rng.uniform(1, 400, count).round(decimals)
    values = np.exp(rng.uniform(0.5, 8, count)).round(decimals)
    columns = {
        "figure": ["5"] * count,
        "curve": ["control_latency"] * count,
        "v": indices,
        "block": [dialect.number(block, decimals) for block in blocks],
        "value": [dialect.number(value, decimals) for value in values],
    }
    table = read_readings(saved(path, columns, dialect, rng), Scenario())
    return table[["v", "block", "value"]].to_numpy().T, [indices, blocks, values]


ROUND_TRIPS = [random_layout, regular_layout, random_policy, ramp_policy, random_readings]


@pytest.mark.filterwarnings("ignore:.*skipped the note")
@pytest.mark.parametrize("round_trip", ROUND_TRIPS)
def test_a_table_comes_back_the_same_or_is_refused_as_ambiguous(round_trip, tmp_path):
    refusals = []
    for case in range(CASES):
        rng = np.random.default_rng(case)
        dialect = dialect_from(rng)
        try:
            read, written = round_trip(tmp_path / "table.csv", dialect, rng)
        except InputError as error:
            refusals.append(str(error))
            continue
        np.testing.assert_allclose(read, written, rtol=1e-12, err_msg=f"case {case}, {dialect}")
    assert [text for text in refusals if "is ambiguous" not in text] == []
    # Refusing everything would pass the lines above.
    assert len(refusals) < CASES / 5


@pytest.mark.filterwarnings("ignore:.*skipped the note")
@pytest.mark.parametrize("round_trip", [random_layout, random_policy, random_readings])
def test_thousands_commas_between_semicolons_are_not_misread(round_trip, tmp_path):
    """No locale saves this dialect by default, and the separator may mislead us in it."""
    for case in range(CASES // 4):
        rng = np.random.default_rng(case)
        dialect = Dialect(";", ".", ",", rng.random() < 0.5)
        try:
            read, written = round_trip(tmp_path / "table.csv", dialect, rng)
        except InputError:
            continue
        # The manual's limit: if every position or every value has a thousands mark, then the file
        # is byte for byte an ordinary table with three decimals.
        if not np.allclose(1000 * read[-1], written[-1], rtol=1e-12):
            np.testing.assert_allclose(read, written, rtol=1e-12, err_msg=f"case {case}")


@pytest.mark.filterwarnings("error", "ignore:.*skipped the note")
@pytest.mark.parametrize("round_trip", ROUND_TRIPS)
@pytest.mark.parametrize("suffix", FORMATS)
def test_a_workbook_always_comes_back_the_same(round_trip, suffix, tmp_path, monkeypatch):
    # A process for each of these files would only take time.
    monkeypatch.setattr("paperlib_io.tables.workbooks.read_in_own_process", operator.call)
    for case in range(CASES // 10):
        rng = np.random.default_rng(case)
        read, written = round_trip(tmp_path / "table", Workbook(suffix), rng)
        np.testing.assert_allclose(read, written, rtol=1e-12, err_msg=f"case {case}")


@pytest.mark.filterwarnings("ignore:.*skipped the note")
@pytest.mark.parametrize("summary", [np.sum, np.mean])
def test_a_summary_row_never_becomes_a_link(summary, tmp_path):
    for case in range(CASES // 2):
        rng = np.random.default_rng(case)
        dialect = Workbook(FORMATS[case // 50 % 3]) if case % 50 == 0 else dialect_from(rng)
        words = f"is the {summary.__name__} of the rows above|is ambiguous"
        with pytest.raises(InputError, match=words):
            random_layout(tmp_path / "table.csv", dialect, rng, summary)
