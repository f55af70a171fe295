"""A companion to arXiv:2605.28399. The names listed here are the whole public interface.

Many controllers steer their machines over one radio channel. How often should each send? Begin
with ``help(paperlib.evaluate)``, which explains the model in a few lines.

The paper's formulas are in the folder ``paper``, whose ``__init__.py`` says what to read first.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from paperlib.base.version import __version__ as __version__

if TYPE_CHECKING:
    from paperlib.base.scenario import Scenario as Scenario
    from paperlib.paper.channel import slot_success as slot_success
    from paperlib.paper.control_latency import control_latency_pmf as control_latency_pmf
    from paperlib.paper.latency import peak_age as peak_age
    from paperlib.paper.latency import peak_latency as peak_latency
    from paperlib.paper.runs import run_probability as run_probability
    from paperlib.paper.search import optimize as optimize
    from paperlib.paper.table import evaluate as evaluate
    from paperlib_extensions.network.layout import Layout as Layout
    from paperlib_extensions.network.policy_file import read_policy as read_policy
    from paperlib_extensions.network.prediction import predict as predict
    from paperlib_extensions.network.prediction import predict_links as predict_links
    from paperlib_extensions.network.simulation import simulate as simulate
    from paperlib_extensions.network.simulation import simulate_links as simulate_links
    from paperlib_extensions.plants.plant import Plant as Plant
    from paperlib_extensions.tradeoff.baselines import baseline as baseline
    from paperlib_extensions.tradeoff.comparison import compare as compare
    from paperlib_extensions.tradeoff.feedback import feedback_policy as feedback_policy

# Loaded on first use, so that the paper needs no extension, and a command starts without SciPy.
_HOMES = {
    "Layout": "paperlib_extensions.network.layout",
    "Plant": "paperlib_extensions.plants.plant",
    "Scenario": "paperlib.base.scenario",
    "baseline": "paperlib_extensions.tradeoff.baselines",
    "compare": "paperlib_extensions.tradeoff.comparison",
    "control_latency_pmf": "paperlib.paper.control_latency",
    "evaluate": "paperlib.paper.table",
    "feedback_policy": "paperlib_extensions.tradeoff.feedback",
    "optimize": "paperlib.paper.search",
    "peak_age": "paperlib.paper.latency",
    "peak_latency": "paperlib.paper.latency",
    "predict": "paperlib_extensions.network.prediction",
    "predict_links": "paperlib_extensions.network.prediction",
    "read_policy": "paperlib_extensions.network.policy_file",
    "run_probability": "paperlib.paper.runs",
    "simulate": "paperlib_extensions.network.simulation",
    "simulate_links": "paperlib_extensions.network.simulation",
    "slot_success": "paperlib.paper.channel",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'paperlib' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
