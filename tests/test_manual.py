"""The statements of docs/files.md and docs/api.md that no other test covers."""

import dataclasses
import io
import re

import numpy as np
import pandas as pd
import pytest
from scipy import io as matlab

from paperlib import Plant, Scenario, evaluate, optimize, simulate, simulate_links
from paperlib.base.locations import DATA, ROOT
from paperlib_io.commands.cli import main

FILES, API = ((ROOT / f"docs/{name}.md").read_text("utf-8") for name in ("files", "api"))
SMALL = {"links": 100, "replications": 2, "workers": 1}


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)


def test_the_examples_work(write, capsys):
    scenario, plant = examples(FILES, "yaml")
    assert Scenario.from_file(write(scenario)) == Scenario(density=5e-5, equations="corrected")
    assert Plant.from_file(write(plant)).A[0, 1] == pytest.approx(0.1)
    for program in examples(API, "python"):
        exec(program, {})
    assert capsys.readouterr().out.splitlines()[1].startswith("2 0.")


def test_the_comparison_prints_what_the_manual_shows(write, capsys, monkeypatch, tmp_path):
    policy, shown, _ = examples(FILES, "text")
    write(policy, "mine.csv")
    monkeypatch.chdir(tmp_path)
    typed = re.search(r"paperlib (compare .*?)`", (ROOT / "docs/manual.md").read_text("utf-8"))[1]
    assert main(typed.split()) == 0
    printed, expected = (pd.read_csv(io.StringIO(x)) for x in (capsys.readouterr().out, shown))
    pd.testing.assert_frame_equal(printed[expected.columns].round(1), expected)


@pytest.mark.parametrize(
    "command",
    [
        "optimize --scenario scenario.yaml",
        "evaluate --policy policy.csv --scenario scenario.yaml",
        "compare --policy policy.csv --scenario scenario.yaml",
        "predict --policy policy.csv --layout site.csv --scenario scenario.yaml",
        "simulate --policy policy.csv --layout site.csv --scenario scenario.yaml --workers 1",
        "design --plant plant.yaml --layout site.csv --scenario scenario.yaml",
        "figures --scenario scenario.yaml --only figure5",
        "verify --scenario scenario.yaml --only derivations/lemma1",
    ],
    ids=lambda command: command.split()[0],
)
@pytest.mark.tooling
def test_each_example_file_goes_through_the_commands(write, monkeypatch, tmp_path, command):
    policy, _, site = examples(FILES, "text")
    texts = [*examples(FILES, "yaml"), policy, site]
    names = "scenario.yaml", "plant.yaml", "policy.csv", "site.csv"
    for text, name in zip(texts, names, strict=True):
        write(text, name)
    monkeypatch.chdir(tmp_path)
    assert main(command.split()) == 0


def test_the_table_of_keys_has_every_field_and_its_default(write):
    rows = re.findall(
        r"^\| `(\w+)` \|(?:[^|\n]*\|){3} `?([^|`]+)`? \|[^|\n]*\|$", FILES, re.MULTILINE
    )
    assert {key for key, _ in rows} == {field.name for field in dataclasses.fields(Scenario)}
    assert Scenario.from_file(write("\n".join(map(": ".join, rows)))) == Scenario()


@pytest.mark.parametrize("encoding", ["utf-32", "utf-16-le", "utf-16-be"])
def test_encodings_and_old_line_ends(write, encoding):
    path = write("blocks: 7\rdensity: 0\r".encode(encoding))
    assert Scenario.from_file(path) == Scenario(blocks=7, density=0)


def test_a_plants_defaults_and_the_forms_of_its_noise(write):
    text = "A: [[1, 1], [0, 1]]\nB: [0.5, 1]\nC: [1, 0]\nD: 0\ndiscrete: true\n"
    plant = Plant.from_file(write(text, "cart.yaml"))
    assert (plant.name, plant.source, plant.sample_time) == ("cart", "", None)
    assert not np.any([*plant.target, *plant.holding_input, *plant.noise_covariance.flat])
    for noise in ("2", "[2, 2]", "[[2, 0], [0, 2]]"):
        noisy = Plant.from_file(write(f"{text}noise_covariance: {noise}"))
        assert noisy.noise_covariance.tolist() == [[2, 0], [0, 2]]
    assert Plant(0.5, 2, target=4, discrete=True).holding_input.item() == pytest.approx(1)
    assert [bool(Plant.from_file(path).source) for path in DATA.glob("plants/*")] == [True] * 4


def test_the_oldest_mat_format(tmp_path):
    matlab.savemat(tmp_path / "old.mat", {"A": 1.2, "B": 1.0}, format="4")
    assert Plant.from_file(tmp_path / "old.mat", discrete=True).A.item() == 1.2


def test_an_ill_conditioned_law_gets_a_warning():
    with pytest.warns(UserWarning, match="ill-conditioned"):
        Plant(np.eye(4, k=1), [0, 0, 0, 1], sample_time=1e-3)


def test_the_columns_are_the_documented_ones():
    section = API[API.index("\n## Tables") :]
    first_cells = re.findall(r"^\| ([^|]+) \|", section, re.MULTILINE)
    documented = set(re.findall(r"`(\w+)`", " ".join(first_cells)))
    scenario = Scenario(blocks=3, equations="corrected")
    table, simulated = evaluate(scenario, (1, 1, 1, 0.5)), simulate(scenario, (1, 1, 1), **SMALL)
    assert set(table) == documented
    assert (table.index.name, list(table.index)) == ("block", [1, 2, 3])
    metrics = set(table.loc[:, "slot_success":"control_latency"])
    assert set(simulated) == {*table.columns[:3], *metrics, *(f"{name}_se" for name in metrics)}


def test_links_have_positions_only_if_static():
    static, moving = (
        simulate_links(Scenario(blocks=2), (1, 1, 1), geometry=geometry, **SMALL)
        for geometry in ("static", "per_block")
    )
    assert (static.index.names, len(static)) == (["replication", "link"], 200)
    assert static[["x", "y"]].to_numpy().max() == pytest.approx(1000, rel=0.05)
    assert moving["x"].isna().all()


def test_the_fourth_probability_needs_the_corrected_equations_and_loses_ties():
    with pytest.raises(ValueError, match="corrected"):
        optimize(Scenario(blocks=2, equations="printed"), post_block_access=True)
    # With no interference, block access and a δ_C of 1 tie.
    clear = Scenario(blocks=2, density=0, equations="corrected", grid_step=0.5)
    table = optimize(clear, post_block_access=True)
    assert ("post_block_access" in table, table["post_access"][2]) == (False, 1)
