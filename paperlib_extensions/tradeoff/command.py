"""``paperlib compare``."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from paperlib.base.locations import PAPER_SCENARIO, user_path
from paperlib.base.outputs import as_spreadsheet_text
from paperlib.base.scenario import Scenario
from paperlib.base.validation import InputError, one_of
from paperlib_extensions.network.command import (
    add_simulation_size,
    simulation_size,
    warn_of_unused_size,
)
from paperlib_extensions.tradeoff.comparison import Comparison
from paperlib_io.commands.options import add_decimal, add_scenario, input_path, print_table
from paperlib_io.commands.streams import printable
from paperlib_io.publishing import publish, require_writable
from paperlib_io.scenario_files import load_scenario
from paperlib_io.tables.policy_file import read_common_policy
from paperlib_io.tables.recorded_scenario import require_recorded_scenario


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
        "--links", type=int, metavar="N", help="also simulate static networks of N links"
    )
    add_simulation_size(parser)
    parser.add_argument(
        "--plot", type=user_path, metavar="FILE", help="also draw them by block: .png, .pdf or .svg"
    )


def _compare(options: Namespace) -> None:
    scenario, policies = load_scenario(options.scenario or PAPER_SCENARIO, options.settings), {}
    if not options.links:
        warn_of_unused_size(options, "without --links")
    for path in options.policy:
        name = printable(path.stem)
        if name in policies:
            raise InputError(f"two policies are both named {name}; rename one of the files")
        policies[name], in_words, recorded = read_common_policy(path, options.decimal)
        if not options.scenario:
            require_recorded_scenario(path, recorded, scenario, options.settings)
        print(f"{printable(path)}: {in_words}", file=sys.stderr)
    if options.plot:
        one_of("the suffix of --plot", options.plot.suffix.lower(), (".png", ".pdf", ".svg"))
        require_writable(options.plot.parent)
    comparison = Comparison(scenario, policies, **simulation_size(options))
    print_table(comparison.table.rename(index=as_spreadsheet_text), scenario)
    if options.plot:
        _plot(comparison, scenario, options.plot)


def _plot(comparison: Comparison, scenario: Scenario, file: Path) -> None:
    # Matplotlib is slow to load, and a table alone does not need it.
    from paperlib.plots.images import image
    from paperlib.plots.style import use_style
    from paperlib_extensions.tradeoff.plots import policies_figure

    use_style()
    v, columns = scenario.controllability_index, ("ever_controllable", "peak_age")
    note = f"Corrected equations, and links of {scenario.link_distance:g} m."
    note += " No age is drawn while many links are silent."
    figure = policies_figure([(v, comparison, column) for column in columns], note)
    publish({file: image(figure, file.suffix.lower()[1:], 200)})
