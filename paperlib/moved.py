"""Keep the names of earlier releases, which copied notebooks and pickles still import."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from paperlib.base.locations import PACKAGE


def _exists(module: str) -> bool:
    """By its file, because git leaves an old folder behind if that holds a __pycache__."""
    path = PACKAGE.parent / module.replace(".", "/")
    return path.with_suffix(".py").exists() or (path / "__init__.py").exists()


def _homes(module: str) -> list[str]:
    """The modules that hold an old module's names. There are none if it never existed."""
    from paperlib_io.old_names import MOVED

    old = module.removeprefix("paperlib.")
    if old in MOVED:
        return MOVED[old].split()
    folder, _, inner = old.partition(".")
    new = MOVED.get(f"{folder}.*", "").replace("*", inner)
    return [new] if new and find_spec(new) else []


def _public_names(module: str) -> dict[str, Any]:
    homes = [vars(import_module(new)) for new in _homes(module)]
    return {name: home[name] for home in homes for name in home if not name.startswith("_")}


def old_names_of(module: str) -> Callable[[str], Any]:
    """The ``__getattr__`` of a module that had more names in an earlier release."""

    def look_up(name: str) -> Any:
        # Python asks here for a submodule before it imports one, and that must import nothing.
        is_own = name.startswith("_") or _exists(f"{module}.{name}")
        if is_own or name not in (names := _public_names(module)):
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return names[name]

    return look_up


class _OldModules(MetaPathFinder, Loader):
    def find_spec(self, name: str, *where: Any) -> ModuleSpec | None:
        if not name.startswith("paperlib.") or _exists(name) or not _homes(name):
            return None
        # Some of the old modules were folders, and a package can stand in for either kind.
        return ModuleSpec(name, self, is_package=True)

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(_public_names(module.__name__))


def keep_old_modules() -> None:
    # First in the list, or Python would import a folder that git left behind as an empty package.
    sys.meta_path.insert(0, _OldModules())
