"""``paperlib compare``."""

import sys
from argparse import ArgumentParser, Namespace

from paperlib.base.outputs import as_spreadsheet_text
from paperlib.base.scenario import Scenario, load_beside_figures
from paperlib.base.validation import InputError
from paperlib_extensions.network.command import add_simulation_size, simulation_size
from paperlib_extensions.tradeoff.comparison import compare
from paperlib_io.commands.options import add_decimal, add_scenario, input_path, print_table
from paperlib_io.tables.policy_file import read_common_policy


def declare(parser: ArgumentParser) -> None:
    parser.set_defaults(action=_compare)
    add_scenario(parser, "paper")
    parser.add_argument(
        "--policy",
        type=input_path,
        action="append",
        default=[],
        metavar="FILE",
        help="one of your own, named after its file; give the option once for each",
    )
    add_decimal(parser)
    parser.add_argument(
        "--links", type=int, metavar="N", help="also simulate networks of N links that stay put"
    )
    add_simulation_size(parser)


def _compare(options: Namespace) -> None:
    scenario = load_beside_figures(options.scenario) if options.scenario else Scenario.paper()
    policies = {}
    for path in options.policy:
        if path.stem in policies:
            raise InputError(f"two policies are both named {path.stem}; rename one of the files")
        policies[path.stem], in_words = read_common_policy(path, options.decimal)
        print(f"{path}: {in_words}", file=sys.stderr)
    table = compare(scenario, policies, **simulation_size(options))
    print_table(table.rename(index=as_spreadsheet_text))
