"""What users stored with a release opens whole, and each step of the changelog works.

Each folder of ``released/`` has files that its release wrote or read.
"""

import pickle
import shutil
import subprocess
import sys
from io import StringIO

import numpy as np
import pandas as pd
import pytest

import paperlib
from paperlib import Plant, Scenario, evaluate, optimize, read_policy
from paperlib.base.locations import DATA, ROOT
from paperlib_extensions.plants.plant import resampled
from paperlib_io.commands.cli import main
from paperlib_io.round_off import same_data
from tools.upgrade_pickle import upgrade

STORED = ROOT / "tests/released"
OLD_DEFAULTS = Scenario(
    equations="printed",
    link_distance=80,
    early_block=10,
    block_success_reading="eq19",
    tie_break="slot_access",
)


@pytest.fixture
def upgraded(tmp_path):
    def objects_of(release):
        upgrade(STORED / release / "objects.pickle", tmp_path / "new.pickle")
        return pickle.loads((tmp_path / "new.pickle").read_bytes())

    return objects_of


def assert_is_the_stored_mass(plant):
    assert (plant.name, plant.source, plant.target.tolist()) == ("mass", "a note", [2, 0])
    assert plant.noise_covariance.tolist() == [[0.5, 0], [0, 0.5]]
    assert plant.mean_square_radius(2 / 3, 5) == pytest.approx(1)
    assert plant.mean_square_radius(0.01, 5, control_law="loss_aware") < 1
    assert resampled(plant, 2).A[0, 1] == pytest.approx(2)


def test_pickles_and_files_of_the_first_release_open_whole(upgraded):
    folder = STORED / "24af2c6"
    scenario, pickled = upgraded(folder.name)
    own = {"blocks": 7, "link_distance": 55, "equations": "corrected", "cdf_reading": "rank"}
    assert scenario == OLD_DEFAULTS.replace(**own)
    assert Scenario.from_file(folder / "scenario.yaml") == Scenario(**own)
    assert_is_the_stored_mass(pickled)
    assert_is_the_stored_mass(Plant.from_file(folder / "plant.yaml"))
    rows = read_policy(folder / "policy.csv").to_numpy().tolist()
    assert rows == [[0.5, 0.25, 0, 0], [0, 1, 0.75, 0.125]]


def test_pickles_of_the_second_release_open_whole(upgraded):
    # This plant had been used under both control laws, so it holds all that they had cached.
    scenario, plant, layout = upgraded("efc8491")
    assert scenario == OLD_DEFAULTS.replace(
        blocks=7, link_distance=55, equations="corrected", cdf_reading="rank", early_block=4
    )
    assert_is_the_stored_mass(plant)
    assert (layout.names, layout.actuators[1].tolist()) == (("pump", "valve"), [50, 30, 2])
    assert paperlib.predict_links(scenario, (1, 1, 1), layout=layout)["slot_success"].min() > 0.9


def test_pickles_and_files_of_the_third_release_open_whole(upgraded):
    folder = STORED / "91d6c14"
    scenario, plant, pickled = upgraded(folder.name)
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
def test_pickles_and_workbooks_of_the_later_releases_open_whole(release, upgraded):
    folder = STORED / "53f159a"
    scenario, plant, pickled = upgraded(release)
    assert scenario == Scenario.paper().replace(blocks=7)
    assert_is_the_stored_mass(plant)
    workbooks = [folder / f"site.{suffix}" for suffix in ("xlsx", "ods", "xls")]
    for layout in (pickled, *map(paperlib.Layout.from_file, workbooks)):
        assert layout.names == ("pump", "valve")
        np.testing.assert_equal(layout.delivery, [0.95, np.nan])
        np.testing.assert_allclose(layout.actuators, [[15.24, 7.62], [152.4, 30.48]])


def test_the_pickle_tool_as_typed_keeps_every_pickle_of_a_file_and_replaces_none(tmp_path):
    old, new = tmp_path / "old.pickle", tmp_path / "new.pickle"
    old.write_bytes((STORED / "130a3ca/objects.pickle").read_bytes() + pickle.dumps({"mine": 1}))
    command = [sys.executable, "-m", "tools.upgrade_pickle", old, new]
    subprocess.run(command, cwd=ROOT, check=True)
    with new.open("rb") as stream:
        (scenario, mass, layout, scalar), notes = pickle.load(stream), pickle.load(stream)
    assert (scenario, notes) == (OLD_DEFAULTS.replace(blocks=7), {"mine": 1})
    assert_is_the_stored_mass(mass)
    assert (layout.names, layout.delivery, layout.actuators[1].tolist()) == (None, None, [30, 40])
    assert scalar.mean_square_radius(0.5, 5) == pytest.approx(0.72**5)
    with pytest.raises(ValueError, match="exists"):
        upgrade(new, old)


def test_a_pickled_scenario_that_lacks_a_field_does_not_take_todays_default():
    with pytest.raises(ValueError, match="upgrade_pickle"):
        pickle.loads((STORED / "efc8491/objects.pickle").read_bytes())


def test_five_values_give_the_numbers_of_the_old_default():
    assert Scenario.from_file(DATA / "scenarios/literal.yaml") == OLD_DEFAULTS
    stored = pd.read_csv(STORED / "130a3ca/best.csv", index_col="block").select_dtypes("number")
    np.testing.assert_allclose(optimize(OLD_DEFAULTS.replace(blocks=3)), stored, rtol=1e-11)
    last = evaluate(OLD_DEFAULTS, (0.5, 0, 0.6)).loc[400]
    assert last["block_success"] == pytest.approx(0.513, abs=5e-4)


def test_an_old_table_is_evaluated_once_its_scenario_is_named(capsys):
    table = STORED / "130a3ca/best.csv"
    assert main(["evaluate", f"--policy={table}"]) == 2
    assert main(["evaluate", f"--policy={table}", f"--scenario={DATA}/scenarios/literal.yaml"]) == 0
    stored, again = pd.read_csv(table), pd.read_csv(StringIO(capsys.readouterr().out))
    pd.testing.assert_frame_equal(again[stored.columns], stored, rtol=1e-10)


def test_an_old_plant_file_with_no_time_base_opens_once_it_is_called_discrete(write):
    old = "A: 1.2\nB: 1\n"
    with pytest.raises(ValueError, match="discrete"):
        Plant.from_file(write(old))
    plants = (
        Plant.from_file(write(old), discrete=True),
        Plant.from_file(write(old + "discrete: true")),
    )
    assert [plant.mean_square_radius(0.5, 5) for plant in plants] == pytest.approx([0.72**5] * 2)


def test_copies_of_the_two_notebooks_that_the_manual_says_to_copy_still_draw(project):
    (project.root / "notebooks/figures").mkdir(parents=True)
    for name in ("figure3", "figure5"):
        # They are stored under another suffix, so that nbval and ruff leave them as they were.
        shutil.copy(
            STORED / f"130a3ca/{name}.json", project.root / f"notebooks/figures/{name}.ipynb"
        )
    status, output = project.run("figures")
    assert status == 0, output
    for table in ("data/figure3.csv", "data/figure5.csv"):
        assert same_data((project.root / table).read_bytes(), (ROOT / table).read_bytes())


def test_an_old_environment_that_lacks_a_new_package_is_told_before_any_work(project):
    (project.root / "filelock.py").write_text("raise ModuleNotFoundError('no filelock')")
    status, output = project.run("figures")
    assert (status, "make setup" in output, len(output.splitlines())) == (1, True, 1)
