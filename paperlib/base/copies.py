"""Pickle a user's function with all that it remembers, so that each copy has its own memory.

cloudpickle copies a closure, and the variables of a script. By itself it shares the user's classes
and imported modules with the original, and it cannot carry a script's cached function to a worker.
"""

import io
import sys
from collections.abc import Callable
from contextlib import ExitStack
from functools import lru_cache
from types import ModuleType
from typing import Any

import cloudpickle

_CACHED_FUNCTION = type(lru_cache(abs))


def pickled_apart(function: Callable[..., Any]) -> bytes:
    stream = io.BytesIO()
    with ExitStack() as afterwards:
        _Pickler(stream, afterwards).dump(function)
    return stream.getvalue()


def _is_users(module: ModuleType | None) -> bool:
    """Whether a module is the user's own code, and no part of Python or of an installed package."""
    file, package = getattr(module, "__file__", None), getattr(module, "__name__", "").split(".")[0]
    is_library = package in sys.stdlib_module_names or package.startswith("paperlib")
    return str(file).endswith(".py") and "-packages" not in str(file) and not is_library


class _Module:
    """A copy of a module, which shares its variables with the copies of its functions."""

    def __init__(self, variables: dict[str, Any]) -> None:
        self.__dict__ = variables


def _cached(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    return lru_cache(**options)(function)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, stream: io.BytesIO, afterwards: ExitStack) -> None:
        super().__init__(stream)
        self._afterwards = afterwards

    def reducer_override(self, part: Any) -> Any:
        if isinstance(part, ModuleType) and _is_users(part):
            own = {name: value for name, value in vars(part).items() if not name.startswith("__")}
            return _Module, (self.globals_ref.setdefault(id(vars(part)), {}),), own
        if isinstance(part, _CACHED_FUNCTION):
            return _cached, (part.__wrapped__, part.cache_parameters())
        home = sys.modules.get(getattr(part, "__module__", "")) if callable(part) else None
        if (
            home
            and _is_users(home)
            and home.__name__ not in cloudpickle.list_registry_pickle_by_value()
        ):
            cloudpickle.register_pickle_by_value(home)
            self._afterwards.callback(cloudpickle.unregister_pickle_by_value, home)
        reduced = super().reducer_override(part)
        if isinstance(part, type) and reduced is not NotImplemented and len(reduced) > 2:
            # With its tracking id, a class would load as the original, and overwrite that.
            build, (*definition, _, extra), *state = reduced
            return build, (*definition, None, extra), *state
        return reduced
