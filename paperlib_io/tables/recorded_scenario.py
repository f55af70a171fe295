"""Keep a policy that we wrote for one scenario from being run in another by oversight.

Our tables have a column for each value of their scenario that is not the default.
"""

import dataclasses
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from paperlib.base.numbers import meanings
from paperlib.base.scenario import WORD_KEYS, Scenario, given_fields
from paperlib.base.validation import InputError
from paperlib.base.wording import in_place_of, value_in_words
from paperlib_io.tables.grids import as_text
from paperlib_io.tables.tables import Table

DESIGN_SCENARIO = "policy_scenario.yaml"


def recorded_values(table: Table) -> dict[str, Any]:
    """The values that differ from the default, by their keys."""
    recorded = {}
    for key, default in dataclasses.asdict(Scenario()).items():
        if key not in table.header:
            continue
        for text in dict.fromkeys(map(as_text, table.cells(table.header.index(key)))):
            # We write a decimal point, and a spreadsheet may have made it a comma.
            numbers = meanings(text)
            value = text if text in WORD_KEYS.get(key, ()) else numbers.get(".", numbers.get(","))
            if value is not None and not _is_same(value, default):
                recorded[key] = value
    return recorded


def require_recorded_scenario(
    path: Path, recorded: dict[str, Any], scenario: Scenario, settings: Mapping[str, str]
) -> None:
    """For a command that was given no scenario file, and would use ``scenario``.

    A value among the ``settings`` was asked for, so it is no oversight.
    """
    asked = given_fields(None, settings)
    pairs = {key: (recorded[key], getattr(scenario, key)) for key in recorded if key not in asked}
    others = {key: pair for key, pair in pairs.items() if not _is_same(*pair)}
    if not others:
        return
    if (beside := path.with_name(DESIGN_SCENARIO)).exists():
        cure = f"if it is the design's own, give --scenario {beside}"
    else:
        values = " ".join(f"--set {key}={value_in_words(recorded[key])}" for key in others)
        cure = f"give --scenario with the file that it was made with, or {values}"
    raise InputError(
        f"{path} was made for {in_place_of(others)}; {cure}. To try the policy in another "
        "scenario, name that one"
    )


def _is_same(recorded: Any, value: Any) -> bool:
    """Numbers need only agree to the 12 digits that we write into a table."""
    if isinstance(recorded, str) or isinstance(value, str):
        return bool(recorded == value)
    return math.isclose(recorded, value, rel_tol=1e-11)
