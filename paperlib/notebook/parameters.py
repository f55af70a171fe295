"""The values that papermill has put into a running notebook, beside the notebook's defaults."""

import ast
from typing import Any, NamedTuple

from paperlib.base.numbers import parse_number
from paperlib.base.scenario import SCENARIO_KEYS
from paperlib.base.scenario_keys import UNITS, require_known_keys
from paperlib.base.validation import InputError, shown

# In an output's metadata, this holds the scenario that was really used, for the caller to compare.
SCENARIO_KEY = "paperlib_scenario"
# Papermill begins the cell that it injects with this line.
_INJECTED = "# Parameters\n"
# A lesson that comes before the plant has a plainer name for this key.
KEY_OF_PARAMETER = {"run_length": "controllability_index"}


class Injected(NamedTuple):
    own: dict[str, tuple[Any, Any]]
    """The value and the default of each parameter that is not a key of the notebook's scenario."""
    settings: dict[str, str]
    """The values for the scenario. A notebook that takes ``scenario_file`` takes every key."""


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


def injected_parameters() -> Injected:
    """What papermill has given. Each value is checked, and takes the type of its default."""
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
    if not marked:
        return Injected({}, {})
    above = cells[: cells.index(marked[0])]
    defaults = {name: node for cell in above for name, node in assignments(cell).items()}
    # --inject-paths adds names of papermill's own.
    given = {k: v for k, v in assignments(marked[-1]).items() if not k.startswith("PAPERMILL_")}
    keys = SCENARIO_KEYS if "scenario_file" in defaults else ()
    # Papermill only warns about a misspelt parameter.
    require_known_keys("parameter", given.keys() - defaults.keys(), [*defaults, *keys])
    injected = Injected({}, {})
    for name, node in given.items():
        if name in defaults:
            default = ast.literal_eval(defaults[name])
            shell.user_ns[name] = _with_type_of(default, name, shell.user_ns[name])
        if (key := KEY_OF_PARAMETER.get(name, name)) not in keys:
            injected.own[name] = shell.user_ns[name], default
            continue
        # The notebook may since have used the name for something else, so we read the cell.
        text = str(node.value) if isinstance(node, ast.Constant) else ast.unparse(node)
        if injected.settings.setdefault(key, text) != text:
            raise InputError(f"two parameters give {key}; keep only one")
    return injected


def _with_type_of(default: Any, name: str, value: Any) -> Any:
    """Papermill's YAML reads 1e-4 as text, and its option -p reads a list as text."""
    if isinstance(default, list):
        if isinstance(value, str) and not set(value) & set("[(,"):
            value = value.split()
        if not isinstance(value, list):
            example = f"[{str(value).strip('[]()')}]"
            raise InputError(
                f"{name} must be a list; give it with spaces and no commas, or use "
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
