"""Rewrite a pickle of a release up to 1.1.0: ``python -m tools.upgrade_pickle OLD NEW``.

This runs the pickle, as ``pickle.load`` does, so use it only on a file that you trust.
"""

import pickle
from argparse import ArgumentParser
from pathlib import Path
from typing import Any, NoReturn

from paperlib import Layout, Plant, Scenario
from paperlib.base.validation import InputError, naming_failure
from paperlib_io.commands.exits import run_guarded

# An early scenario lacks these fields, and behaved as if it had these values.
_LATER_FIELDS: dict[str, Any] = {
    "early_block": 10,
    "block_success_reading": "eq19",
    "tie_break": "slot_access",
}
_PLANT_OPTIONS = ("sample_time", "target", "noise_covariance", "state_weight", "input_weight")


class _Old:
    """Stands in while the pickle is read, and becomes an object of today once it has its state."""

    def become(self, new: object) -> None:
        vars(self).update(vars(new))
        self.__class__ = type(new)  # type: ignore[assignment]


class _OldScenario(_Old):
    def __setstate__(self, state: dict[str, Any]) -> None:
        self.become(Scenario(**_LATER_FIELDS | state))


class _OldPlant(_Old):
    def __setstate__(self, state: dict[str, Any]) -> None:
        options = {key: state[key] for key in (*_PLANT_OPTIONS, "name", "source") if key in state}
        self.become(Plant(*state["_given"], discrete=not state["sample_time"], **options))


class _OldLayout(_Old):
    def __setstate__(self, state: dict[str, Any]) -> None:
        ends = state["controllers"], state["actuators"]
        self.become(Layout(*ends, names=state["names"], delivery=state.get("delivery")))


class _Internal:
    """What an old plant had cached. The new plant computes that again."""

    def __init__(self, *fields: object) -> None:
        pass

    def __reduce__(self) -> NoReturn:
        raise InputError("it holds an object that was never part of paperlib's interface")


class _OldUnpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if not module.startswith("paperlib"):
            return super().find_class(module, name)
        if old := {"Scenario": _OldScenario, "Plant": _OldPlant, "Layout": _OldLayout}.get(name):
            return old
        try:
            return super().find_class(module, name)
        except (ImportError, AttributeError):
            return _Internal


def upgrade(old: Path, new: Path) -> None:
    if new.exists():
        raise InputError(f"{new} exists already; name a new file")
    content = b""
    with naming_failure(f"{old} cannot be upgraded"), old.open("rb") as stream:
        # A file may hold several pickles, one after the other.
        while stream.peek(1):
            content += pickle.dumps(_OldUnpickler(stream).load())
    new.write_bytes(content)


if __name__ == "__main__":
    parser = ArgumentParser("python -m tools.upgrade_pickle", description=__doc__)
    parser.add_argument("old", type=Path, metavar="OLD")
    parser.add_argument("new", type=Path, metavar="NEW")
    files = parser.parse_args()
    raise SystemExit(run_guarded(lambda: upgrade(files.old, files.new)))
