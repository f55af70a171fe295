"""The values that papermill has put into a running notebook, beside the notebook's defaults."""

import ast
from typing import Any

from paperlib.base.numbers import parse_number
from paperlib.base.scenario_keys import UNITS
from paperlib.base.validation import InputError, require_known, shown

# In an output's metadata, this holds the scenario that was really used, for the caller to compare.
SCENARIO_KEY = "paperlib_scenario"
# Papermill begins the cell that it injects with this line.
_INJECTED = "# Parameters\n"


def assignments(cell: str) -> dict[str, ast.expr]:
    """What a cell assigns to each name, with or without an annotation. Nothing if it is invalid."""
    try:
        nodes = ast.parse(cell).body
    except SyntaxError:
        return {}
    found = {}
    for node in nodes:
        if isinstance(node, ast.Assign):
            found[ast.unparse(node.targets[0])] = node.value
        elif isinstance(node, ast.AnnAssign) and node.value:
            found[ast.unparse(node.target)] = node.value
    return found


def injected_parameters() -> dict[str, tuple[Any, Any]]:
    """Each injected value and its default. The value is checked, and given its default's type."""
    # Imported here, because the commands read this module too, and they need no IPython.
    from IPython.core.getipython import get_ipython

    shell: Any = get_ipython()
    # The history has the cells in the order in which they were run, and some of them twice.
    history = shell.user_ns["In"] if shell else []
    cells = [cell for cell in dict.fromkeys(history) if assignments(cell)]
    # The first of them holds the defaults, even if it too begins with papermill's comment.
    marked = [cell for cell in cells[1:] if cell.startswith(_INJECTED)]
    may_be_untagged = cells[1:] and cells[0].startswith(_INJECTED) and not marked
    if may_be_untagged and assignments(cells[0]).keys() & assignments(cells[1]):
        raise InputError(
            "no cell is tagged 'parameters', so the defaults have overwritten the values that "
            "were given; put that tag back on the cell with the defaults"
        )
    defaults: dict[str, ast.expr] = {}
    for cell in (cell for cell in cells if cell not in marked):
        defaults = assignments(cell) | defaults
    given = assignments(marked[-1]) if marked else {}
    # --inject-paths adds names of papermill's own.
    injected = [name for name in given if not name.startswith("PAPERMILL_")]
    # Papermill only warns about a misspelt parameter.
    require_known("parameter", injected, defaults, UNITS)
    pairs = {}
    for name in injected:
        default = ast.literal_eval(defaults[name])
        shell.user_ns[name] = _with_type_of(default, name, shell.user_ns[name])
        pairs[name] = shell.user_ns[name], default
    return pairs


def _with_type_of(default: Any, name: str, value: Any) -> Any:
    """Papermill's YAML reads 1e-4 as text, and its option -p reads a list as text."""
    if isinstance(default, list):
        if not isinstance(value, list):
            example = f"[{str(value).strip('[]()')}]"
            raise InputError(
                f"{name} must be a list, which papermill's -p cannot give; use "
                f'-y "{name}: {example}"'
            )
        return [_with_type_of(default[0], name, item) for item in value] if default else value
    if isinstance(default, str) and not isinstance(value, str):
        raise InputError(
            f"{name} must be like {shown(default)}, not {shown(value)}; to keep it as text, give "
            "it with papermill's -r"
        )
    if type(default) in (int, float) and isinstance(value, str):
        value = parse_number(name, value, UNITS.get(name, ""))
    if type(default) is int and isinstance(value, float) and value.is_integer():
        value = int(value)
    return value
