"""The subcommands on the paper. Each action imports what it needs, so that it starts quickly."""

import sys
from argparse import ArgumentParser, Namespace

from paperlib_io.commands.options import add_decimal, add_out, add_policy, add_scenario, print_table


def _add_only(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--only", action="append", default=[], metavar="NAME", help="a notebook, such as figure5"
    )


def declare_figures(parser: ArgumentParser) -> None:
    parser.set_defaults(action=_figures)
    add_scenario(parser, "paper")
    add_out(parser, ". for the paper's scenario, else under build/scenarios")
    parser.add_argument(
        "--no-footer", action="store_true", help="leave out the small print that names the values"
    )
    _add_only(parser)


def _figures(options: Namespace) -> None:
    from paperlib_io.commands.figures import build_figures

    footer = not options.no_footer
    folder = build_figures(options.scenario, options.out, footer, options.only, options.settings)
    print(f"Figures are in {folder}")


def declare_optimize(parser: ArgumentParser) -> None:
    parser.set_defaults(action=_optimize)
    add_scenario(parser)
    parser.add_argument(
        "--post-block-access", action="store_true", help="also search the fourth probability"
    )


def _optimize(options: Namespace) -> None:
    from paperlib.base.reading import naming
    from paperlib.paper.search import optimize
    from paperlib_io.scenario_files import load_scenario

    scenario = load_scenario(options.scenario, options.settings)
    with naming(options.scenario):
        print_table(optimize(scenario, post_block_access=options.post_block_access), scenario)


def declare_evaluate(parser: ArgumentParser) -> None:
    parser.set_defaults(action=_evaluate)
    add_scenario(parser)
    add_policy(parser)
    add_decimal(parser)


def _evaluate(options: Namespace) -> None:
    from paperlib.base.reading import naming
    from paperlib.paper.table import evaluate
    from paperlib_io.scenario_files import load_scenario
    from paperlib_io.tables.policy_file import read_common_policy
    from paperlib_io.tables.recorded_scenario import require_recorded_scenario

    scenario = load_scenario(options.scenario, options.settings)
    policy, policy_in_words, recorded = read_common_policy(options.policy, options.decimal)
    if not options.scenario:
        require_recorded_scenario(options.policy, recorded, scenario, options.settings)
    print(policy_in_words, file=sys.stderr)
    with naming(options.scenario or options.policy):
        print_table(evaluate(scenario, policy), scenario)


def declare_verify(parser: ArgumentParser) -> None:
    parser.set_defaults(action=_verify)
    add_scenario(parser, "paper")
    add_out(parser, "build/verify, or a folder beside it for another scenario")
    parser.add_argument(
        "--seed", type=int, default=0, help="for the Monte Carlo checks; default: 0"
    )
    _add_only(parser)


def _verify(options: Namespace) -> None:
    from paperlib_io.commands.verify import verify

    verify(options.out, options.seed, options.only, options.scenario, options.settings)
