import dataclasses
import json
import math
import pickle

import pytest

from paperlib import Layout, Plant, Scenario, evaluate, optimize
from paperlib.base.locations import DATA
from paperlib_io.scenario_files import scenario_yaml

CLEAN = "# résumé\nblock_length: 7\ndensity: 0.0002\ntransmit_power_dbm: -3\nequations: corrected\n"
EXPECTED = Scenario(block_length=7, density=2e-4, transmit_power_dbm=-3, equations="corrected")


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        *(CLEAN.encode(name) for name in ("cp1252", "cp1250", "cp850")),
        ("# 密度\n" + CLEAN[9:]).encode("cp932"),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r")),
        *(
            CLEAN.replace("0.0002", number)
            for number in ("2e-4", "2E-4", "'2e−4'", '" .0002 "', "+2.e-04")
        ),
        *(
            CLEAN.replace(": 7", number)
            for number in (": 7.0", ": '7'", ":\t7", ":\u00a07", ": 007")
        ),
        CLEAN.replace("-3", "−3"),
        CLEAN.replace("block_length", "' Block Length '").replace("corrected", "CORRECTED"),
        json.dumps(dataclasses.asdict(EXPECTED), indent="\t"),
        json.dumps(dataclasses.asdict(EXPECTED), separators=(",", ":")),
        scenario_yaml(EXPECTED),
    ],
)
def test_ordinary_files_read_like_clean_ones(write, content):
    assert Scenario.from_file(write(content)) == EXPECTED


def test_the_defaults_in_decibels(write):
    content = "sinr_threshold_db: -10\nnoise_power_dbm: -140"
    assert Scenario.from_file(write(content)) == Scenario()


def test_the_shipped_files_hold_the_default_and_the_paper_which_differ_in_one_field():
    assert Scenario.from_file(DATA / "scenarios/corrected.yaml") == Scenario()
    assert Scenario.from_file(DATA / "scenarios/paper.yaml") == Scenario.paper()
    assert Scenario.paper().replace(equations="corrected") == Scenario() != Scenario.paper()


@pytest.mark.filterwarnings("error")
def test_a_file_of_one_line_changes_one_value(write):
    assert Scenario.from_file(write("density: 5e-5")) == Scenario().replace(density=5e-5)


def test_the_default_has_neither_of_the_papers_errors():
    # In the end everyone sends in 60% of the slots, and all that follows is elementary.
    load = 1e-4 * math.pi * 81**2 * 0.1 ** (2 / 3) * (2 * math.pi / 3) / math.sin(2 * math.pi / 3)
    p = 0.6 * math.exp(-0.6 * load)
    table = evaluate(Scenario(), (0.5, 0, 0.6))
    assert table["block_success"][400] == pytest.approx(1 - (1 - p) ** 5)
    # The printed Theorem 4 overshoots this limit by 12%.
    assert table["control_latency"].max() <= (1 + 1e-9) / (3 * p**3 - 2 * p**4)
    # The search finds the access 1/a = 0.47, which the double count would push towards 1.
    assert optimize(Scenario(density=2e-4))["post_access"][400] == 0.45


WESTERN_NAMES = (
    *("Kühler", "Größe", "Förderband", "Überlauf", "Straße", "chaudière", "réacteur", "façade"),
    *("cœur", "Noël", "válvula", "señal", "depósito", "pressão", "unità", "Kjøler", "blåsare"),
    *("Þór", "Zoë’s", "25 °C – €"),
)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16", "utf-32-be"])
@pytest.mark.filterwarnings("error")
def test_western_names_keep_their_letters(write, encoding):
    for name in WESTERN_NAMES:
        site = f"name,controller_x,controller_y,actuator_x,actuator_y\n{name},0,0,20,5\n"
        plant = f"name: {name}\nA: 1.2\nB: 1\ndiscrete: true\n"
        assert Layout.from_file(write(site.encode(encoding), "site.csv")).names == (name,)
        assert Plant.from_file(write(plant.encode(encoding))).name == name


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("densty: 1", "did you mean 'density'"),
        ("density: 1\nDensity: 2", "line 2: duplicate key 'density'"),
        ('{"blocks": 1, "blocks": 2}', "duplicate key 'blocks'"),
        ("density:", "density is empty"),
        ("density: .nan", "density must be a finite number"),
        ("density: 1e999", "density must be a finite number"),
        ("density: 0,5", "write 0.5"),
        ("blocks: yes", "blocks must be a finite number"),
        ("blocks: 1:30", "blocks must be a finite number"),
        ("blocks: [1, 2]", "blocks must be one number"),
        ("sinr_threshold: -10", "sinr_threshold_db"),
        ("noise_power_w: -140", "noise_power_dbm"),
        ("sinr_threshold: 1\nsinr_threshold_db: 0", "same quantity"),
        ("noise_power_dbm: 1e9", "noise_power_dbm must be in"),
        ("density: !!python/object/apply:os.getpid []", "tags"),
        ("a: &x [1]\nb: *x", "aliases"),
        ("blocks: 1\n---\nblocks: 2", "not valid YAML"),
        ("blocks:5", "space after the colon"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
        pytest.param("a: " + "[" * 100_000, "nesting depth", id="deep"),
        pytest.param("#" * 2_000_000, "size in bytes", id="large"),
        pytest.param("a:\n" + "- 1\n" * 20_000, "number of values", id="long"),
    ],
)
def test_a_wrong_file_is_refused_with_its_name_and_the_cause(write, content, message):
    with pytest.raises(ValueError, match=f"données 1.yaml: .*{message}"):
        Scenario.from_file(write(content))


def test_a_missing_file_or_a_folder(tmp_path):
    for path in (tmp_path / "none.yaml", tmp_path):
        with pytest.raises(ValueError, match="cannot be read"):
            Scenario.from_file(path)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("path_loss_exponent", 2), ("controllability_index", 6), ("density", math.nan),
        ("density", -1), ("grid_step", 0.3), ("grid_step", 2), ("grid_step", 1e-320),
        ("blocks", 0), ("blocks", 2.5), ("blocks", True), ("blocks", 10**400), ("blocks", 10**6),
        ("block_length", 10**5), ("link_distance", 0), ("link_distance", "80"),
        ("latency_weight", 2), ("equations", "true"), ("cdf_reading", None), ("colour", 1),
    ],
)  # fmt: skip
def test_an_invalid_value_names_its_field(field, value):
    with pytest.raises(ValueError, match=field):
        Scenario(**{field: value})


def test_a_scenario_is_an_immutable_value():
    with pytest.raises(dataclasses.FrozenInstanceError):
        EXPECTED.blocks = 3
    assert pickle.loads(pickle.dumps(EXPECTED)) in {EXPECTED}
    assert dataclasses.replace(EXPECTED, blocks=3) == EXPECTED.replace(blocks=3) != EXPECTED


@pytest.mark.parametrize("content", ["", "# nothing\n", "---\n", "{}"])
def test_an_empty_file_gives_the_defaults_and_says_so(write, content):
    with pytest.warns(UserWarning, match="sets nothing"):
        assert Scenario.from_file(write(content)) == Scenario()
