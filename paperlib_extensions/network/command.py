"""``paperlib predict`` and ``paperlib simulate``."""

import sys
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any

import pandas as pd

from paperlib.base.validation import InputError
from paperlib.base.wording import with_and
from paperlib_extensions.network.layout import Layout, layout_in_words
from paperlib_extensions.network.policy_file import read_policy_file
from paperlib_extensions.network.prediction import predict, predict_links
from paperlib_extensions.network.simulation import simulate, simulate_links
from paperlib_io.commands.options import (
    add_decimal,
    add_policy,
    add_scenario,
    input_path,
    print_table,
)
from paperlib_io.scenario_files import load_scenario
from paperlib_io.tables.policy_file import PolicyFile
from paperlib_io.tables.recorded_scenario import require_recorded_scenario

_Functions = dict[str, Callable[..., pd.DataFrame]]
_BY_BLOCK: _Functions = {"predict": predict, "simulate": simulate}
_BY_LINK: _Functions = {"predict": predict_links, "simulate": simulate_links}


def declare(parser: ArgumentParser) -> None:
    parser.set_defaults(action=_print_network)
    add_scenario(parser)
    add_policy(parser)
    add_decimal(parser)
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--layout", type=input_path, metavar="FILE", help="your site; default: Poisson layouts"
    )
    where.add_argument("--links", type=int, metavar="N", help="in one Poisson layout")
    add_simulation_size(parser)
    parser.add_argument("--per-link", action="store_true", help="a row a link, not a block")


def add_simulation_size(parser: ArgumentParser) -> None:
    parser.add_argument("--replications", type=int, metavar="N", help="default: 16")
    parser.add_argument("--seed", type=int, help="default: 0")
    parser.add_argument(
        "--workers", type=int, metavar="N", help="default: one a core, within 3 GB in all"
    )


def simulation_size(options: Namespace) -> dict[str, Any]:
    """The options that were given. The others keep the defaults of the function."""
    size = {name: getattr(options, name) for name in ("links", "replications", "seed", "workers")}
    return {name: value for name, value in size.items() if value is not None}


def warn_of_unused_size(options: Namespace, reason: str) -> None:
    if unused := [f"--{name}" for name in simulation_size(options) if name != "links"]:
        warnings.warn(f"{reason}, there is no use for {with_and(unused)}", stacklevel=1)


def _print_network(options: Namespace) -> None:
    function = (_BY_LINK if options.per_link else _BY_BLOCK)[options.command]
    scenario = load_scenario(options.scenario, options.settings)
    policy, policy_in_words, recorded = _policy_file(options)
    if not options.scenario:
        require_recorded_scenario(options.policy, recorded, scenario, options.settings)
    print(policy_in_words, file=sys.stderr)
    layout = None
    if options.layout:
        layout = Layout.from_file(options.layout, decimal=options.decimal)
        print(layout_in_words(layout, scenario), file=sys.stderr)
        if options.command == "predict":
            warn_of_unused_size(options, "in the prediction for a layout")
    print_table(function(scenario, policy, layout=layout, **simulation_size(options)), scenario)


def _policy_file(options: Namespace) -> PolicyFile:
    try:
        return read_policy_file(options.policy, options.decimal)
    except InputError:
        if not (options.decimal and options.layout):
            raise
    # The option was meant for the layout. A policy that we wrote always has decimal points.
    return read_policy_file(options.policy, None)
