"""Match a policy that has one row a link with the layout that it was made for."""

from typing import NamedTuple

import pandas as pd

from paperlib.base.arrays import FloatArray
from paperlib.base.policy import Policy, as_frame_if_columns, policy_table, schedule
from paperlib.base.reading import naming
from paperlib.base.scenario import Scenario, require_scenario
from paperlib.base.validation import InputError
from paperlib_extensions.network.layout import Layout, link_lengths, require_layout
from paperlib_extensions.network.link_table import ACCESS, POSITIONS, link_policy_of
from paperlib_io.tables.policies import POLICY, has_a_row_a_link
from paperlib_io.tables.tables import frame_table

_ANOTHER_LAYOUT = "so it belongs to another layout; design again for this one"


class LinkAccess(NamedTuple):
    """The block access and the slot access of each link."""

    block: FloatArray
    slot: FloatArray


def positions_table(layout: Layout) -> pd.DataFrame:
    """The ends of each link in metres, as the columns that tie a policy to this layout."""
    columns: dict[str, FloatArray] = {}
    for end, points in {"controller": layout.controllers, "actuator": layout.actuators}.items():
        columns |= {f"{end}_{axis}": values for axis, values in zip("xyz", points.T, strict=False)}
    return pd.DataFrame(columns)


def network_schedule(
    scenario: Scenario, policy: Policy, layout: Layout | None
) -> tuple[Scenario, FloatArray | LinkAccess]:
    """The scenario to play, and the policy in the form that a network takes.

    A policy that all links share becomes one row of probabilities a block, as in ``schedule``. A
    policy with one row a link becomes a ``LinkAccess``, which holds for every block.
    """
    require_scenario(scenario)
    access = _link_access(policy, layout)
    return schedule(scenario, policy) if access is None else (scenario, access)


def beside_policy(policy: FloatArray | LinkAccess, by_block: pd.DataFrame) -> pd.DataFrame:
    """The table with the access of each block in front, unless each link has its own access."""
    return by_block if isinstance(policy, LinkAccess) else policy_table(policy).join(by_block)


def _link_access(policy: Policy, layout: Layout | None) -> LinkAccess | None:
    """The access of each link, or None if the policy is common to all links."""
    policy = as_frame_if_columns(policy)
    if not isinstance(policy, pd.DataFrame):
        return None
    if policy.index.name == "link" and "link" not in policy:
        policy = policy.reset_index()
    if not has_a_row_a_link(policy.columns):
        return None
    with naming("the policy"):
        if layout is None:
            raise InputError("has one row a link; give the layout that it was designed for")
        # A name that looks like a number is still a name.
        as_text = policy.astype({"name": str}) if "name" in policy else policy
        table = link_policy_of(frame_table(as_text, POLICY))
        table = _in_order_of(require_layout(layout), table)
    return LinkAccess(*table[ACCESS].to_numpy(float).T)


def _in_order_of(layout: Layout, table: pd.DataFrame) -> pd.DataFrame:
    """The rows, paired with the links by their names or else by their positions."""
    if len(table) != len(layout):
        raise InputError(f"has {len(table)} links, and the layout {len(layout)}, {_ANOTHER_LAYOUT}")
    names, theirs = list(layout.names or ()), set(table.get("name", ()))
    is_named = len(theirs) == len(layout) and theirs == set(names)
    if is_named:
        table = table.set_index("name").loc[names].reset_index()
    given, ours = table.filter(POSITIONS), positions_table(layout)
    if given.empty:
        if not is_named and len(layout) > 1:
            raise InputError(
                "has neither positions nor the layout's names, so we cannot tell which link a row "
                "is for; give each link its own name, in the policy and in the layout"
            )
        return table
    if set(given) != set(ours):
        raise InputError(f"has the positions {', '.join(given.columns)}, {_ANOTHER_LAYOUT}")
    # A spreadsheet may have rounded the positions.
    moved = (given - ours).abs().max(axis=1) > 0.01 * link_lengths(layout)
    if moved.any():
        raise InputError(f"has link {moved.idxmax()} in another place, {_ANOTHER_LAYOUT}")
    return table
