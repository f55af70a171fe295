"""A companion to arXiv:2605.28399. The names listed here are the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from paperlib.moved import keep_old_modules

if TYPE_CHECKING:
    from paperlib.base.policy_file import read_policy as read_policy
    from paperlib.base.scenario import Scenario as Scenario
    from paperlib.network.layout import Layout as Layout
    from paperlib.network.prediction import predict as predict
    from paperlib.network.prediction import predict_links as predict_links
    from paperlib.network.simulation import simulate as simulate
    from paperlib.network.simulation import simulate_links as simulate_links
    from paperlib.paper.channel import slot_success as slot_success
    from paperlib.paper.control_latency import control_latency_pmf as control_latency_pmf
    from paperlib.paper.latency import peak_age as peak_age
    from paperlib.paper.latency import peak_latency as peak_latency
    from paperlib.paper.runs import run_probability as run_probability
    from paperlib.paper.search import optimize as optimize
    from paperlib.paper.table import evaluate as evaluate
    from paperlib.plants.plant import Plant as Plant

# Loaded on first use, so that the command and a figure's kernel start without SciPy.
_HOMES = {
    "Layout": "network.layout",
    "Plant": "plants.plant",
    "Scenario": "base.scenario",
    "control_latency_pmf": "paper.control_latency",
    "evaluate": "paper.table",
    "optimize": "paper.search",
    "peak_age": "paper.latency",
    "peak_latency": "paper.latency",
    "predict": "network.prediction",
    "predict_links": "network.prediction",
    "read_policy": "base.policy_file",
    "run_probability": "paper.runs",
    "simulate": "network.simulation",
    "simulate_links": "network.simulation",
    "slot_success": "paper.channel",
}
__all__ = list(_HOMES)
keep_old_modules()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'paperlib' has no attribute {name!r}")
    return getattr(import_module(f"paperlib.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
