"""The first release had no folders. Copied notebooks and pickles still use its module names."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each old module, and the modules that now hold its names.
MOVED = {
    "arrays": "base.arrays",
    "block": "paper.block",
    "building": "commands.figures",
    "calibration": "studies.calibration",
    "channel": "paper.channel",
    "check_enumeration": "checks.enumeration",
    "check_printed": "checks.printed",
    "check_sampling": "checks.sampling",
    "checks": "checks.comparison",
    "claim_display": "notebook.claims",
    "claims": "studies.claims",
    "cli": "commands.cli",
    "closed_loop": "plants.closed_loop",
    "control_latency": "paper.control_latency",
    "corrections": "studies.corrections plots.corrections",
    "design": "plants.design plants.laws",
    "design_report": "plants.design_report",
    "designing": "commands.design",
    "exits": "commands.exits",
    "horizon": "paper.horizon",
    "html_pages": "commands.html_pages",
    "kernels": "commands.kernels",
    "latency": "paper.latency",
    "limits": "base.limits",
    "link_stability": "plants.link_stability",
    "locations": "base.locations",
    "moments": "network.moments",
    "network": "network.field",
    "notebook": "notebook.cells",
    "objective": "paper.objective",
    "outputs": "base.outputs",
    "parallel": "network.parallel",
    "plant": "plants.plant",
    "plant_file": "plants.files",
    "plot_calibration": "plots.calibration",
    "plot_objective": "plots.objective",
    "plot_plants": "plots.plants",
    "plot_static": "plots.static",
    "plot_study": "plots.study",
    "plot_style": "plots.style",
    "plot_traces": "plots.traces",
    "plot_tradeoff": "plots.tradeoff",
    "policy": "base.policy",
    "policy_file": "base.policy_file",
    "protocol": "network.protocol",
    "reading": "base.reading",
    "runs": "paper.runs",
    "scenario": "base.scenario",
    "screening": "paper.screening",
    "search": "paper.search",
    "simulation": "network.simulation",
    "stability": "plants.stability",
    "static_study": "studies.static",
    "study": "studies.figures",
    "table": "paper.table",
    "tallies": "network.tallies",
    "trace": "paper.trace",
    "tradeoff": "studies.tradeoff",
    "validation": "base.validation",
    "verdicts": "notebook.verdicts",
    "verification": "commands.verify",
    "witnesses": "checks.witnesses",
}


def _public_names(old: str) -> dict[str, Any]:
    homes = [vars(import_module(f"paperlib.{new}")) for new in MOVED[old].split()]
    return {name: home[name] for home in homes for name in home if not name.startswith("_")}


def names_of_old_module(old: str) -> Callable[[str], Any]:
    """The ``__getattr__`` of a folder that took an old module's name."""

    def look_up(name: str) -> Any:
        # Python asks here for a submodule before it imports one, and that must import nothing.
        is_own = name.startswith("_") or f"{old}.{name}" in MOVED.values()
        if is_own or name not in (names := _public_names(old)):
            raise AttributeError(f"module 'paperlib.{old}' has no attribute {name!r}")
        return names[name]

    return look_up


class _OldModules(MetaPathFinder, Loader):
    def find_spec(self, name: str, *where: Any) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        return ModuleSpec(name, self) if package == "paperlib" and old in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(_public_names(module.__name__.removeprefix("paperlib.")))


def keep_old_modules() -> None:
    # Last in the list, so that a real module of the same name wins.
    sys.meta_path.append(_OldModules())
