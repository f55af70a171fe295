"""What was released keeps working. The files in ``released/`` date from that release."""

import inspect
import pickle
import re
import subprocess
import sys
from importlib import import_module
from importlib.metadata import requires
from operator import attrgetter

import pytest
import yaml
from packaging.requirements import Requirement

import paperlib
from paperlib import Plant, Scenario, read_policy
from paperlib.base.locations import ROOT, notebook_path
from paperlib.commands.cli import main
from paperlib.commands.kernels import read_notebook
from paperlib.moved import MOVED
from paperlib.notebook.verdicts import statements
from paperlib.plants.plant import resampled

STORED = ROOT / "tests/released"
RELEASED = yaml.safe_load((STORED / "interface.yaml").read_text())


def assert_takes(function, parameters):
    """The released calls still bind: the shortest, the longest, and the one by keyword."""
    if not parameters:
        return
    words = parameters.split()
    names = [word.rstrip("=") for word in words if "*" not in word]
    positional = names[: next((at for at, word in enumerate(words) if "*" in word), len(words))]
    signature = inspect.signature(function)
    assert list(signature.parameters)[: len(positional)] == positional
    assert set(names) <= set(signature.parameters)
    signature.bind(*positional)
    signature.bind(*[name for name in positional if name in words])


@pytest.mark.parametrize("module", RELEASED["imports"])
def test_imports(module):
    for name, parameters in RELEASED["imports"][module].items():
        namespace = {}
        exec(f"from {module} import {name}", namespace)
        assert_takes(namespace[name], parameters)


def test_methods():
    for name, parameters in RELEASED["methods"].items():
        assert_takes(attrgetter(name)(paperlib), parameters)


def test_old_modules_hold_the_same_objects_as_new_ones_and_invent_none():
    assert all(import_module(f"paperlib.{old}") for old in MOVED)
    assert import_module("paperlib.scenario").Scenario is Scenario
    for line in ("import paperlib.absent", "from paperlib.checks import absent"):
        with pytest.raises(ImportError):
            exec(line)


def test_pickles_open_in_a_program_that_has_imported_nothing():
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer)[1])"
    pickled = (STORED / "objects.pickle").read_bytes()
    assert b"'mass'" in subprocess.check_output([sys.executable, "-c", script], input=pickled)


def test_pickles_and_files_open_whole():
    scenario, pickled = pickle.loads((STORED / "objects.pickle").read_bytes())
    expected = Scenario(blocks=7, link_distance=55, equations="corrected", cdf_reading="rank")
    assert scenario == Scenario.from_file(STORED / "scenario.yaml") == expected
    for plant in (pickled, Plant.from_file(STORED / "plant.yaml")):
        assert (plant.name, plant.source, plant.target.tolist()) == ("mass", "a note", [2, 0])
        assert plant.noise_covariance.tolist() == [[0.5, 0], [0, 0.5]]
        assert plant.mean_square_radius(2 / 3, 5) == pytest.approx(1)
        assert resampled(plant, 2).A[0, 1] == pytest.approx(2)
    rows = read_policy(STORED / "policy.csv").to_numpy().tolist()
    assert rows == [[0.5, 0.25, 0, 0], [0, 1, 0.75, 0.125]]


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_flags(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    flags = re.findall(r"--[\w-]+", capsys.readouterr().out)
    assert set(RELEASED["commands"][command].split()) <= set(flags)


def test_make_targets_files_and_statements():
    listed = subprocess.check_output(["make", "help"], cwd=ROOT, text=True)
    assert set(RELEASED["make_targets"].split()) <= set(re.findall(r"make (\w+)", listed))
    assert [name for name in RELEASED["files"].split() if not (ROOT / name).is_file()] == []
    assert set(RELEASED["statements"].split()) <= set(statements())


@pytest.mark.parametrize("extra", RELEASED["extras"])
def test_extras(extra):
    needs = map(Requirement, requires("paperlib"))
    installed = {
        need.name for need in needs if need.marker and need.marker.evaluate({"extra": extra})
    }
    assert set(RELEASED["extras"][extra].split()) <= installed


@pytest.mark.parametrize("function", RELEASED["columns"])
def test_columns(function):
    size = {} if function == "evaluate" else {"links": 100, "replications": 2, "workers": 1}
    table = getattr(paperlib, function)(Scenario(blocks=2), (1, 1, 1), **size)
    assert set(RELEASED["columns"][function].split()) <= set(table)


@pytest.mark.parametrize("name", RELEASED["notebook_parameters"])
def test_notebook_parameters(name):
    cells = read_notebook(notebook_path(name)).cells
    [source] = [cell.source for cell in cells if "parameters" in cell.metadata.get("tags", [])]
    present = re.findall(r"^(\w+) =", source, flags=re.M)
    assert set(RELEASED["notebook_parameters"][name].split()) <= set(present)
