"""The objections to the paper, as data/statements.yaml lists them and explains their fields."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from paperlib.base.validation import InputError, naming_failure, one_of
from paperlib.notebook.statements import STATEMENTS_FILE, statements, statements_yaml

# The gravest comes first.
SEVERITIES = ("changes a result", "left open", "needs a condition", "a slip of the pen")
GRAVE, LEFT_OPEN, _, MISPRINT = SEVERITIES


class Erratum(NamedTuple):
    key: str
    place: str
    title: str
    severity: str
    edit: str
    printed: str
    ask: str = ""
    in_short: str = ""
    corrected: str = ""
    counter_example: str = ""
    best_reading: str = ""
    objection: str = "stands"
    because: str = ""
    at_our_values: str = ""
    evidence: Mapping[str, str] = {}

    @property
    def heading(self) -> str:
        return f"{self.place}: {self.title}"


@cache
def errata() -> dict[str, Erratum]:
    """In the paper's order. Some statement must name each, unless its severity is "left open"."""
    entries, named = {}, {statement.erratum for statement in statements().values()}
    for key, fields in statements_yaml()["errata"].items():
        with naming_failure(f"{STATEMENTS_FILE.name}, erratum {key}"):
            entries[key] = Erratum(key, **fields)
            if one_of("severity", fields["severity"], SEVERITIES) != LEFT_OPEN and key not in named:
                raise InputError(f"no statement has the option {{erratum: {key}}}; give it to one")
    if lost := named - {"", *entries}:
        raise InputError(f"{STATEMENTS_FILE.name} names the erratum {min(lost)}, but lacks it")
    return entries
