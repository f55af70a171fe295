"""The rules on imports that `make lint` cannot hold."""

import re
import tomllib

import paperlib
from paperlib.base.locations import PACKAGE, ROOT

SOURCES = {path: path.read_text("utf-8") for path in ROOT.glob("paperlib*/**/*.py")}


def test_the_linter_has_a_layer_for_every_folder_and_the_top_holds_no_logic():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]
    layers = set(" ".join(settings["contracts"][0]["layers"]).split())
    parts = {".".join(path.relative_to(ROOT).with_suffix("").parts[:2]) for path in SOURCES}
    assert {part for part in parts - layers if "__" not in part} == set()
    assert all(getattr(paperlib, name).__module__.count(".") == 2 for name in paperlib.__all__)


def test_paperlib_names_the_other_packages_in_three_places_only():
    naming = {
        path.relative_to(PACKAGE).as_posix()
        for path, text in SOURCES.items()
        if PACKAGE in path.parents and "paperlib_" in re.sub(r'KEY = ".*"', "", text)
    }
    assert naming == {"__init__.py", "__main__.py", "base/policy.py"}


def test_no_private_name_is_imported():
    imports = re.findall(r"from paperlib\S* import (\([^)]*\)|.*)", "".join(SOURCES.values()))
    assert re.findall(r"\b_[a-zA-Z]\w*", " ".join(imports)) == []
