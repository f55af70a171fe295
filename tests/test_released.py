"""What was released keeps working. Each folder of ``released/`` dates from its release."""

import inspect
import pickle
import re
import subprocess
import sys
from collections import defaultdict
from importlib import import_module
from importlib.metadata import requires
from operator import attrgetter

import numpy as np
import pandas as pd
import pytest
import yaml
from packaging.requirements import Requirement

import paperlib
from paperlib import Plant, Scenario, read_policy
from paperlib.base.locations import ROOT, notebook_path
from paperlib.notebook.verdicts import statements
from paperlib_extensions.plants.plant import dynamics_of, resampled
from paperlib_io.commands.cli import main
from paperlib_io.commands.notebook_files import read_notebook
from paperlib_io.old_names import MOVED

STORED = ROOT / "tests/released"
RELEASES = {
    name: yaml.safe_load((STORED / name / "interface.yaml").read_text())
    for name in ("24af2c6", "efc8491", "91d6c14", "53f159a", "f9c48a1", "d655c8d")
}


def entries(section):
    """One case for each name under this heading, with each value that a release gave it."""
    cases = defaultdict(list)
    for interface in RELEASES.values():
        for name, value in interface.get(section, {}).items():
            if value not in cases[name]:
                cases[name].append(value)
    return pytest.mark.parametrize(("name", "released"), cases.items(), ids=list(cases))


def words_of(values):
    return set(" ".join(values).split())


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


@entries("imports")
def test_imports(name, released):
    for imported, parameters in {pair for names in released for pair in names.items()}:
        namespace = {}
        exec(f"from {name} import {imported}", namespace)
        assert_takes(namespace[imported], parameters)


@entries("methods")
def test_methods(name, released):
    for parameters in released:
        assert_takes(attrgetter(name)(paperlib), parameters)


def test_old_modules_hold_the_same_objects_as_new_ones_and_invent_none():
    assert all(import_module(f"paperlib.{old}") for old in MOVED if "*" not in old)
    assert import_module("paperlib.scenario").Scenario is Scenario
    for line in (
        "import paperlib.absent",
        "import paperlib.fit.absent",
        "from paperlib.checks import absent",
    ):
        with pytest.raises(ImportError):
            exec(line)


def test_the_command_of_an_old_environment_starts_beside_the_folders_that_git_leaves(project):
    (project.root / "paperlib/commands/__pycache__").mkdir(parents=True)
    script = "from paperlib.commands.cli import main; main(['--version'])"
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=project.root, text=True)
    assert paperlib.__version__ in printed


@pytest.mark.parametrize(
    "release", [path.parent.name for path in sorted(STORED.glob("*/*.pickle"))]
)
def test_pickles_open_in_a_program_that_has_imported_nothing(release):
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer)[1])"
    pickled = (STORED / release / "objects.pickle").read_bytes()
    assert b"'mass'" in subprocess.check_output([sys.executable, "-c", script], input=pickled)


def assert_is_the_stored_mass(plant):
    assert (plant.name, plant.source, plant.target.tolist()) == ("mass", "a note", [2, 0])
    assert plant.noise_covariance.tolist() == [[0.5, 0], [0, 0.5]]
    assert plant.mean_square_radius(2 / 3, 5) == pytest.approx(1)
    assert plant.mean_square_radius(0.01, 5, control_law="loss_aware") < 1
    assert resampled(plant, 2).A[0, 1] == pytest.approx(2)


def test_pickles_and_files_of_the_first_release_open_whole():
    folder = STORED / "24af2c6"
    scenario, pickled = pickle.loads((folder / "objects.pickle").read_bytes())
    expected = Scenario(blocks=7, link_distance=55, equations="corrected", cdf_reading="rank")
    assert scenario == Scenario.from_file(folder / "scenario.yaml") == expected
    assert_is_the_stored_mass(pickled)
    assert_is_the_stored_mass(Plant.from_file(folder / "plant.yaml"))
    rows = read_policy(folder / "policy.csv").to_numpy().tolist()
    assert rows == [[0.5, 0.25, 0, 0], [0, 1, 0.75, 0.125]]


def test_pickles_of_the_second_release_open_whole():
    # This plant had been used under both control laws, so it holds all that they had cached.
    scenario, plant, layout = pickle.loads((STORED / "efc8491/objects.pickle").read_bytes())
    assert scenario == Scenario(
        blocks=7, link_distance=55, equations="corrected", cdf_reading="rank", early_block=4
    )
    assert_is_the_stored_mass(plant)
    assert (layout.names, layout.actuators[1].tolist()) == (("pump", "valve"), [50, 30, 2])
    assert paperlib.predict_links(scenario, (1, 1, 1), layout=layout)["slot_success"].min() > 0.9


def test_pickles_and_files_of_the_third_release_open_whole():
    folder = STORED / "91d6c14"
    scenario, plant, pickled = pickle.loads((folder / "objects.pickle").read_bytes())
    assert scenario == Scenario.paper().replace(blocks=7)
    assert_is_the_stored_mass(plant)
    assert (plant.state_weight.tolist(), plant.input_weight.item()) == ([[2, 0], [0, 3]], 4)
    policy = read_policy(folder / "links.csv")
    for layout in (pickled, paperlib.Layout.from_file(folder / "layout.csv")):
        assert (layout.names, layout.delivery[0]) == (("pump", "valve"), 0.95)
        assert layout.actuators[1] == pytest.approx([152.4, 30.48])
        links = paperlib.predict_links(scenario, policy, layout=layout)
        assert links["slot_success"].tolist() == pytest.approx([0.948517940718, 0.999246275701])


@pytest.mark.parametrize("release", ["53f159a", "d655c8d"])
def test_pickles_and_workbooks_of_the_later_releases_open_whole(release):
    folder = STORED / "53f159a"
    scenario, plant, pickled = pickle.loads((STORED / release / "objects.pickle").read_bytes())
    assert scenario == Scenario.paper().replace(blocks=7)
    assert_is_the_stored_mass(plant)
    workbooks = [folder / f"site.{suffix}" for suffix in ("xlsx", "ods", "xls")]
    for layout in (pickled, *map(paperlib.Layout.from_file, workbooks)):
        assert layout.names == ("pump", "valve")
        np.testing.assert_equal(layout.delivery, [0.95, np.nan])
        np.testing.assert_allclose(layout.actuators, [[15.24, 7.62], [152.4, 30.48]])


def test_the_calls_that_closed_loop_made_on_a_plants_dynamics():
    plant, rates = Plant(1.2, 1), np.array([0.5, 0.5])
    aware, unaware = dynamics_of(plant).steered_radius(rates, 5, "loss_aware", np.array([0.5, 1]))
    assert aware == pytest.approx(plant.mean_square_radius(0.5, 5, control_law="loss_aware"))
    assert unaware > aware
    assert dynamics_of(plant).gains(rates).ravel() == pytest.approx([1.02255] * 2, abs=1e-5)


def test_a_new_pickle_holds_only_what_defines_the_plant():
    plant = Plant.from_file(STORED / "24af2c6/plant.yaml")
    fresh = pickle.dumps(plant)
    assert_is_the_stored_mass(plant)
    assert pickle.dumps(plant) == fresh
    assert set(re.findall(rb"paperlib[\w.]*", fresh)) == {b"paperlib_extensions.plants.plant"}
    assert_is_the_stored_mass(pickle.loads(fresh))


@entries("commands")
def test_flags(name, released, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([name, "--help"])
    assert words_of(released) <= set(re.findall(r"--[\w-]+", capsys.readouterr().out))


def test_make_targets_files_and_statements():
    targets, files, keys = (
        words_of(interface[section] for interface in RELEASES.values())
        for section in ("make_targets", "files", "statements")
    )
    listed = subprocess.check_output(["make", "help"], cwd=ROOT, text=True)
    assert targets <= set(re.findall(r"make ([\w-]+)", listed))
    assert [name for name in files if not (ROOT / name).is_file()] == []
    assert keys <= set(statements())


@entries("file_columns")
def test_columns_of_the_data_files(name, released):
    assert [(ROOT / name).read_text("utf-8").partition("\n")[0]] == released


def test_the_table_of_policies_keeps_its_rows_and_columns():
    files = STORED / "f9c48a1/look_ahead.csv", ROOT / "data/extensions/look_ahead.csv"
    released, present = (pd.read_csv(file, index_col=[0, 1]) for file in files)
    pd.testing.assert_frame_equal(present.loc[released.index, released.columns], released)


@entries("extras")
def test_extras(name, released):
    needs = map(Requirement, requires("paperlib"))
    installed = {
        need.name for need in needs if need.marker and need.marker.evaluate({"extra": name})
    }
    assert words_of(released) <= installed


@entries("columns")
def test_columns(name, released):
    size = {} if name == "evaluate" else {"links": 100, "replications": 2, "workers": 1}
    table = getattr(paperlib, name)(Scenario(blocks=2), (1, 1, 1), **size)
    assert words_of(released) <= set(table)


@entries("notebook_parameters")
def test_notebook_parameters(name, released):
    cells = read_notebook(notebook_path(name)).cells
    [source] = [cell.source for cell in cells if "parameters" in cell.metadata.get("tags", [])]
    assert words_of(released) <= set(re.findall(r"^(\w+) =", source, flags=re.M))


def test_an_old_environment_that_lacks_a_new_package_is_told_before_any_work(project):
    (project.root / "filelock.py").write_text("raise ModuleNotFoundError('no filelock')")
    status, output = project.run("figures")
    assert (status, "make setup" in output, len(output.splitlines())) == (1, True, 1)
