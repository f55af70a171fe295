"""Read a policy of either kind: one that all links share, or one with a row for each link."""

from __future__ import annotations

import pandas as pd

from paperlib.base.reading import PathLike, naming
from paperlib_extensions.network.link_table import link_policy_of
from paperlib_io.tables.policies import POLICY, has_a_row_a_link
from paperlib_io.tables.policy_file import PolicyFile, common_policy_of
from paperlib_io.tables.recorded_scenario import recorded_values
from paperlib_io.tables.tables import left_out_in_words, open_table


def read_policy(path: PathLike, *, decimal: str | None = None) -> pd.DataFrame:
    """Read a policy from a workbook or a CSV.

    Parameters
    ----------
    path : str or os.PathLike
        A table with the columns ``block_access``, ``slot_access`` and ``post_access``, which
        ``help(evaluate)`` explains. It has one row for all blocks, or one for each. The
        ``links.csv`` of a design, with one row for each link, is a policy too.
    decimal : {"point", "comma"}, optional
        How the numbers of a text file are written. Without it, the file must make that plain.

    Returns
    -------
    pandas.DataFrame
        The policy, indexed by ``block`` or by ``link``.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from paperlib import read_policy
    >>> path = pathlib.Path(tempfile.mkdtemp(), "policy.csv")
    >>> _ = path.write_text("block_access,slot_access,post_access\\n0.5,0,25%")
    >>> read_policy(path).to_numpy().tolist()
    [[0.5, 0.0, 0.25]]
    """
    return read_policy_file(path, decimal).policy


def read_policy_file(path: PathLike, decimal: str | None) -> PolicyFile:
    with naming(path), open_table(path, POLICY, decimal) as table:
        if not has_a_row_a_link(table.header):
            return common_policy_of(table)
        policy = link_policy_of(table)
    used = [at for at, name in enumerate(table.header) if name in ("link", *policy.columns)]
    links = "1 link" if len(policy) == 1 else f"{len(policy):,} links"
    return PolicyFile(
        policy, f"Policy: {links}. {left_out_in_words(table, used)}", recorded_values(table)
    )
