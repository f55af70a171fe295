"""A policy with one row a link, as in the ``links.csv`` of a design.

Each link keeps its own block access and slot access in every block, before and after its first
run alike. The table may also have names and positions, which say what layout it belongs to.
"""

import pandas as pd

from paperlib.base.outputs import from_spreadsheet_text
from paperlib_extensions import limits
from paperlib_io.tables.number_format import PROBABILITY, Kind, NumberFormat, require_no_unit
from paperlib_io.tables.policies import order_of_rows, require_probabilities
from paperlib_io.tables.table_header import column_positions
from paperlib_io.tables.tables import Table

ACCESS = ["block_access", "slot_access"]
POSITIONS = [f"{end}_{axis}" for end in ("controller", "actuator") for axis in "xyz"]


def link_policy_of(table: Table) -> pd.DataFrame:
    """The access of each link in order, with its name and its position if the table has them."""
    limits.LAYOUT_LINKS.check(len(table.rows))
    at = column_positions(table.header, ["link", *ACCESS], ["name", *POSITIONS], table.header)
    kinds = {name: Kind() for name in POSITIONS if name in at} | dict.fromkeys(ACCESS, PROBABILITY)
    numbers = NumberFormat(table, kinds | {"link": Kind(float.is_integer)})
    order = order_of_rows(table, "link", numbers.column("link"), first=0)
    policy = pd.DataFrame({name: numbers.column(name) for name in kinds})
    for name in ACCESS:
        require_no_unit(table, at[name])
        require_probabilities(table, name, policy[name].to_numpy())
    if "name" in at:
        policy["name"] = [from_spreadsheet_text(name) for name in table.texts(at["name"])]
    return policy.iloc[order].reset_index(drop=True).rename_axis("link")
