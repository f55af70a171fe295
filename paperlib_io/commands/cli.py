"""The ``paperlib`` command. Only the subcommand that is asked for gets loaded."""

import argparse
import pkgutil
import sys
from collections.abc import Sequence

from paperlib.base.version import __version__
from paperlib_io.commands.exits import run_guarded

# For each subcommand: its purpose, and the function that declares its options and its action.
SUBCOMMANDS = {
    "figures": (
        "write Figs. 1 to 5 and their data",
        "paperlib_io.commands.paper_commands:declare_figures",
    ),
    "optimize": (
        "print Algorithm 1's table as CSV",
        "paperlib_io.commands.paper_commands:declare_optimize",
    ),
    "evaluate": (
        "print the table of a policy as CSV",
        "paperlib_io.commands.paper_commands:declare_evaluate",
    ),
    "compare": (
        "set policies side by side; print the table as CSV",
        "paperlib_extensions.tradeoff.command:declare",
    ),
    "verify": (
        "report which statements hold",
        "paperlib_io.commands.paper_commands:declare_verify",
    ),
    "predict": (
        "predict a static network; print it as CSV",
        "paperlib_extensions.network.command:declare",
    ),
    "simulate": (
        "simulate a static network; print it as CSV",
        "paperlib_extensions.network.command:declare",
    ),
    "design": (
        "find an access policy for a plant",
        "paperlib_extensions.design.command:declare",
    ),
    "fit": (
        "recover the omitted parameters; a scenario's are held fixed",
        "paperlib_extensions.fit.command:declare",
    ),
}


def main(arguments: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if arguments is None else list(arguments)
    parser = argparse.ArgumentParser("paperlib", description="A companion to arXiv:2605.28399.")
    parser.add_argument("--version", action="version", version=f"paperlib {__version__}")
    subparsers = parser.add_subparsers(required=True, dest="command", metavar="command")
    for name, (purpose, declare) in SUBCOMMANDS.items():
        sub = subparsers.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if name in words[:1]:
            pkgutil.resolve_name(declare)(sub)
    options = parser.parse_args(words)
    return run_guarded(lambda: options.action(options))
