"""The options that several subcommands share, and the way that they print a table."""

import re
import sys
from argparse import Action, ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from paperlib.base.locations import IS_CHECKOUT, ROOT, user_path

if TYPE_CHECKING:
    import pandas as pd

    from paperlib.base.scenario import Scenario


def input_path(typed: str) -> Path:
    """An installed package has the manual's examples, but not in the folder that it is run from."""
    path = user_path(typed)
    if IS_CHECKOUT or path.parts[:1] != ("data",) or path.exists() or not (ROOT / path).is_file():
        return path
    print(f"There is no {path} here, so the example {ROOT / path} is used.", file=sys.stderr)
    return ROOT / path


def add_file(parser: ArgumentParser, flag: str, purpose: str, required: bool = False) -> None:
    parser.add_argument(flag, type=input_path, metavar="FILE", required=required, help=purpose)


class _AddSettings(Action):
    """One value may hold several settings, because make hands over all of SET as one."""

    def __call__(self, parser: ArgumentParser, options: Namespace, typed: Any, *_: Any) -> None:
        from paperlib.base.reading import plain_key

        for setting in re.split(r"\s+(?=[^\s=]+\s*=)", typed.strip()):
            key, equals, value = setting.partition("=")
            if not equals:
                parser.error(f"--set takes KEY=VALUE, such as density=5e-5, and not '{setting}'")
            if plain_key(key) in options.settings:
                parser.error(f"--set gives {key} twice; keep only one")
            options.settings = options.settings | {plain_key(key): value.strip()}


def add_scenario(parser: ArgumentParser, default: str = "corrected") -> None:
    add_file(parser, "--scenario", f"default: the values of data/scenarios/{default}.yaml")
    parser.add_argument(
        "--set",
        action=_AddSettings,
        dest="settings",
        default={},
        metavar="KEY=VALUE",
        help="change one value of that scenario, such as density=5e-5; give it once for each",
    )


def add_policy(parser: ArgumentParser) -> None:
    add_file(parser, "--policy", "a workbook or a CSV with one row a block", required=True)


def add_decimal(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--decimal", choices=("point", "comma"), help="how a table writes its numbers as text"
    )


def add_out(parser: ArgumentParser, default: str) -> None:
    parser.add_argument("--out", type=user_path, metavar="DIR", help=f"default: {default}")


def print_table(table: "pd.DataFrame", scenario: "Scenario") -> None:
    from paperlib.base.outputs import csv_bytes

    # As bytes, so that a name is UTF-8 in any locale.
    content = csv_bytes(table, scenario)
    # An unbuffered stream may take only a part, and it reports a full disk at the next write.
    while content:
        content = content[sys.stdout.buffer.write(content) :]
    sys.stdout.flush()
