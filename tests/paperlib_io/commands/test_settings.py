"""``--set`` changes one value of the scenario, and ``--only`` takes one name everywhere."""

import io
import json

import pandas as pd
import pytest

from paperlib import Scenario, optimize
from paperlib_io.commands.cli import SUBCOMMANDS, main
from paperlib_io.commands.notebook_paths import notebook_names, notebooks_named
from tests.paperlib_io.commands.test_figures import drawer, metres_in
from tests.paperlib_io.commands.test_verify_scenario import small


@pytest.fixture
def command(capsys):
    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_a_setting_means_what_it_means_in_a_file_and_wins_over_the_file(command, write):
    whole = write("blocks: 6\nsinr_threshold_db: -5\nblock_length: 8\ncontrollability_index: 7")
    _, from_file, _ = command("optimize", "--scenario", whole)
    # Alone, this file is invalid, since its run is longer than the default block.
    part = write("sinr_threshold: 0.5\ncontrollability_index: 7", "part.yaml")
    settings = "--set", "Sinr-Threshold-dB = -5", "--set=blocks=6  block_length=8"
    assert command("optimize", "--scenario", part, *settings) == (0, from_file, "")
    scenario = Scenario(blocks=6, sinr_threshold=10**-0.5, block_length=8, controllability_index=7)
    expected = optimize(scenario)["controllable"].tolist()
    assert pd.read_csv(io.StringIO(from_file))["controllable"].tolist() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ("densty=1e-4", "density"),
        ("density", "KEY=VALUE"),
        ("density=", "density"),
        ("density=-1", "density"),
        ("link_distance=70,5", "70.5"),
        ("sinr_threshold=-5 dB", "sinr_threshold_db"),
        ("blocks=3 blocks=4", "blocks"),
        ("sinr_threshold=1 sinr_threshold_db=0", "sinr_threshold_db"),
        ("v=4", "controllability_index"),
    ],
)
def test_a_bad_setting_is_refused(command, settings, named):
    status, out, err = command("optimize", "--set", settings)
    assert (status, out, named in err) == (2, "", True)


@pytest.mark.parametrize("name", SUBCOMMANDS)
def test_every_command_reads_its_settings(command, name, write, tmp_path):
    policy = ["--policy", write("block_access,slot_access,post_access\n0,1,1", "policy.csv")]
    needs = dict.fromkeys(("evaluate", "predict", "simulate"), policy)
    needs["design"] = ["--plant", write("A: [[1.2]]\nB: [[1]]\ndiscrete: true")]
    needs["fit"] = ["--readings", tmp_path / "readings.csv"]
    status, _, err = command(name, *needs.get(name, []), "--set=path_loss_exponent=2")
    assert (status, "path_loss_exponent" in err) == (2, True)


def test_a_setting_answers_for_its_own_recorded_value_and_for_no_other(command, write):
    best = write(command("optimize", "--set=density=2e-4 link_distance=60")[1], "best.csv")
    status, _, err = command("evaluate", "--policy", best, "--set=density=3e-4")
    assert (status, "link_distance=60" in err, "density" in err) == (2, True, False)
    status, out, _ = command("evaluate", "--policy", best, "--set=density=2e-4 link_distance=60")
    again, first = (pd.read_csv(each)["controllable"] for each in (io.StringIO(out), best))
    assert again.tolist() == pytest.approx(first.tolist())


@pytest.mark.tooling
def test_figures_at_other_values_stay_printed_and_never_replace_the_papers(project):
    project.notebook("figures/figure5", drawer())
    for settings in ([], ["--set=link_distance=70"], ["--set=link_distance=7.0"]):
        assert project.run("figures", *settings)[0] == 0
    assert metres_in(project.root / "data/figure5.csv") == 81
    others = list(project.root.glob("build/scenarios/*/data/figure5.csv"))
    assert sorted(map(metres_in, others)) == [7, 70]
    assert pd.read_csv(others[0])["equations"].item() == "printed"
    assert project.run("figures", "--set=link_distance=70", "--out=.")[0] == 2


@pytest.mark.tooling
def test_the_report_at_other_values_names_them_in_a_folder_of_its_own(project):
    small(project)
    assert project.run("verify", "--set=link_distance=70")[0] == 0
    [report] = project.root.glob("build/verify-*/report.json")
    assert json.loads(report.read_bytes())["differences"] == {"link_distance": [70, 81]}
    assert not (project.root / "build/verify").exists()


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (["figure5"], ["figures/figure5"]),
        (["figures/figure5", "notebooks/figures/figure5.ipynb"], ["figures/figure5"]),
        (["figure4"], ["figures/figure4ab", "figures/figure4c"]),
        (["figure4b", "lemma1"], ["derivations/lemma1", "figures/figure4ab"]),
    ],
)
def test_a_notebook_has_one_name(typed, meant):
    assert notebooks_named(typed, notebook_names()) == meant


@pytest.mark.tooling
def test_a_name_that_matches_nothing_to_run_is_an_error(project):
    project.notebook("figures/figure5", drawer())
    project.notebook("figures/figure5-Copy1", drawer())
    project.notebook("figures/idle", "1 + 1")
    for name in ("", "figure9", "figure5-Copy1", "idle"):
        assert project.run("figures", f"--only={name}")[0] == 2
    assert project.run("figures", "--only=figure5")[0] == 0
