"""Refuse a layout with a column that we cannot use, and without which the result would be wrong."""

import re
from collections.abc import Collection

from paperlib.base.columns import is_result
from paperlib.base.numbers import meanings
from paperlib.base.validation import InputError, shown
from paperlib_io.tables.grids import as_text
from paperlib_io.tables.tables import Table

# Our model gives all links one radio and, without heights, one level. A column whose name matches
# one of these patterns contradicts that if its values differ.
_MUST_BE_ALIKE = {
    r"(^|[\W_])(channel|freq|frequency|band)($|[\W_])": (
        "all links share one channel here, so give each channel a layout of its own"
    ),
    r"(^|_)(tx|transmit|antenna)_?(power|gain)|^(power|gain)[\W_]*(dbm|dbi|mw)?\W?$": (
        "all controllers have the scenario's power here, so different ones cannot be modelled"
    ),
    r"(^|_)(z|height|alt|altitude|elevation|floor)($|_?[(\[]|_(m|mm|cm|ft)$)": (
        "heights count only in the columns controller_z and actuator_z"
    ),
}
_MEASURED = r"deliver|pdr|prr|psr|success|reliab|(packet|frame)_(loss|error)|^(loss|per|plr)($|_)"
_OR_RENAME = "If it means something else, delete it, or name it note"


def refuse_columns_that_matter(table: Table, used: Collection[int]) -> None:
    have = {table.header[at] for at in used}
    # The links.csv of a design is a layout too, and has our results beside the positions.
    cells = {
        at: set(map(as_text, table.cells(at))) - {""}
        for at, name in enumerate(table.header)
        if at not in used and not (is_result(name) and "link" in table.header)
    }
    for pattern, cure in _MUST_BE_ALIKE.items():
        columns = [at for at in cells if re.search(pattern, table.header[at])]
        is_settled = "controller_z" in have and "controller_z" in cure
        if len(set().union(*(cells[at] for at in columns))) > 1 and not is_settled:
            names = " and ".join(shown(table.typed_header[at]) for at in columns)
            raise InputError(f"the values under {names} differ, but {cure}. {_OR_RENAME}")
    for at in [] if "delivery" in have else cells:
        numbers = [number for text in cells[at] for number in meanings(text, "%").values()]
        if re.search(_MEASURED, table.header[at]) and numbers and 0 <= min(numbers) <= 100:
            raise InputError(
                f"the column {shown(table.typed_header[at])} looks like a measurement that we "
                "would not use; give the share of each link's packets that arrive while the others "
                f"are silent under the name delivery. {_OR_RENAME}"
            )
