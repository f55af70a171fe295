"""Name a variable on make's command line that would be dropped without a word.

Make runs this with the goals, and then the names of the variables. It prints a complaint, or
nothing. A name unlike any of ours may be meant for another program, so it gets only a warning.
A target takes the variables that its line in ``make help`` lists.
"""

import difflib
import re
import sys
from collections.abc import Sequence
from pathlib import Path

MAKEFILE = Path(__file__).resolve().parents[1] / "Makefile"
# It has every key of a scenario, and the library may not be installed yet.
PAPER_SCENARIO = MAKEFILE.parent / "data/scenarios/paper.yaml"
EVERY_TARGET_TAKES = {"PYTHON", "PY"}


def variables_by_target() -> dict[str, set[str]]:
    lines = re.findall(r"(?m)^([a-z-]+):.*## (.*)", MAKEFILE.read_text("utf-8"))
    return {target: set(re.findall(r"([A-Z_]+)=", purpose)) for target, purpose in lines}


def is_like_a_scenario_key(name: str) -> bool:
    """A key in another unit, such as sinr_threshold_db, is close enough to count."""
    keys = re.findall(r"(?m)^(\w+):", PAPER_SCENARIO.read_text("utf-8"))
    return bool(difflib.get_close_matches(name.lower(), keys, cutoff=0.8))


def complaint(goals: Sequence[str], given: Sequence[str]) -> str:
    takes = variables_by_target()
    if not set(goals) <= set(takes):
        # Make itself names a target that does not exist.
        return ""
    ours = EVERY_TARGET_TAKES.union(*takes.values())
    used = EVERY_TARGET_TAKES.union(*(takes[goal] for goal in goals))
    for name in given:
        stem = name.upper().replace("-", "_").removesuffix("_FILE")
        nearest = difflib.get_close_matches(stem, ours, n=1, cutoff=0.8)
        if name not in ours and is_like_a_scenario_key(name):
            users = ", ".join(target for target in takes if "SET" in takes[target])
            return f'{name} is no variable of make; write SET="{name.lower()}=VALUE", for {users}'
        if name not in used and not nearest:
            print(f"warning: make {' '.join(goals)} does not use {name}", file=sys.stderr)
        if name in used or not nearest:
            continue
        if nearest[0] in used:
            return f"there is no variable {name}; did you mean {nearest[0]}?"
        users = ", ".join(target for target in takes if nearest[0] in takes[target])
        return f"make {' '.join(goals)} does not use {name}; {nearest[0]} is for {users}"
    return ""


if __name__ == "__main__":
    print(complaint(sys.argv[1].split() or ["help"], sys.argv[2].split()))
