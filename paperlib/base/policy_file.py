"""Read a policy CSV in the dialects that people and spreadsheets write."""

import csv
import difflib
import io

import numpy as np
import pandas as pd

from paperlib.base import limits
from paperlib.base.policy import COLUMNS, policy_table
from paperlib.base.reading import PathLike, decode, naming, parse_number, plain_key, read_bytes
from paperlib.base.validation import InputError, real, shown, whole

_DELIMITERS = ",;\t|"
_LINES_SEARCHED_FOR_HEADER = 100
_READ_COLUMNS = (*COLUMNS, "block")


def read_policy(path: PathLike) -> pd.DataFrame:
    """A policy table from a CSV with one row a block."""
    with naming(path):
        text = decode(read_bytes(path, limits.CSV_BYTES))
        limits.CSV_LINES.check(text.count("\n"))
        try:
            return _parse(text)
        except csv.Error as error:
            raise InputError(f"is not a readable CSV ({error}); check its quotes") from None


def _parse(text: str) -> pd.DataFrame:
    lines = text.split("\n")
    skipped, delimiter, header = _find_header(lines)
    with naming(f"row {skipped}"):
        positions = _column_positions(header)
    body = lines[skipped:]
    limits.BLOCKS.check(sum(bool(line.strip(' "' + _DELIMITERS)) for line in body))
    reader = csv.reader(io.StringIO("\n".join(body)), delimiter=delimiter, skipinitialspace=True)
    by_block: dict[int, list[float]] = {}
    for cells in reader:
        if not "".join(cells).strip() or [plain_key(cell) for cell in cells[:4]] == header[:4]:
            continue
        with naming(f"row {skipped + reader.line_num}"):
            if any("\n" in cell and cell.count(delimiter) >= len(header) - 1 for cell in cells):
                raise InputError("an open quote swallows the rows after it; close or remove it")
            if "".join(cells[len(header) :]).strip():
                raise InputError(
                    "has more cells than the header; with decimal commas, separate by semicolons"
                )
            cells += [""] * (len(header) - len(cells))
            values = {name: _number(name, cells[at]) for name, at in positions.items()}
            block = whole("block", values.pop("block", len(by_block) + 1))
            if block in by_block:
                raise InputError(f"block {block} appears twice; keep one row a block")
            by_block[block] = [_probability(name, values.get(name, 0.0)) for name in COLUMNS]
    if not by_block:
        raise InputError("has a header but no rows; add one row a block")
    numbers = range(1, len(by_block) + 1)
    absent = next((block for block in numbers if block not in by_block), None)
    if absent:
        raise InputError(f"block {absent} is missing; number the blocks 1, 2, 3 without gaps")
    return policy_table(np.array([by_block[block] for block in numbers]))


def _find_header(lines: list[str]) -> tuple[int, str, list[str]]:
    """The line and delimiter that yield the most policy columns; earlier lines are titles."""
    most, found = 0, None
    for number, line in enumerate(lines[:_LINES_SEARCHED_FOR_HEADER], start=1):
        for delimiter in _DELIMITERS:
            cells = next(
                csv.reader([line[:20_000]], delimiter=delimiter, skipinitialspace=True), []
            )
            names = [plain_key(cell) for cell in cells]
            matches = len(set(names) & set(COLUMNS))
            if matches > most:
                most, found = matches, (number, delimiter, names)
    if found is None:
        raise InputError(f"has no header; start with the row {','.join(COLUMNS[:3])}")
    return found


def _column_positions(header: list[str]) -> dict[str, int]:
    # A table from optimize has columns such as slot_success, which are not misspellings.
    others = [name for name in header if name not in _READ_COLUMNS and "success" not in name]
    for name in _READ_COLUMNS:
        if header.count(name) > 1:
            raise InputError(f"duplicate column {name}; keep only one")
    for name in COLUMNS:
        if name in header:
            continue
        # Ignoring a misspelt optional column would silently evaluate another policy.
        nearest = difflib.get_close_matches(name, others, n=1, cutoff=0.8)
        if nearest:
            raise InputError(f"unknown column {shown(nearest[0])}; did you mean '{name}'?")
        if name != "post_block_access":
            raise InputError(f"the header lacks the column {name}; add it")
    return {name: header.index(name) for name in _READ_COLUMNS if name in header}


def _number(name: str, cell: str) -> float:
    # A probability has no thousands, so a comma inside one can only be the decimal mark.
    text = cell.replace(",", "" if name == "block" and cell.strip()[-4:-3] == "," else ".").strip()
    if name != "block" and text.endswith("%"):
        return parse_number(name, text[:-1]) / 100
    return parse_number(name, text)


def _probability(name: str, value: float) -> float:
    return real(f"{name}, a probability,", value, 0, 1)
