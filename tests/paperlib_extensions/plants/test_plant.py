import io
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import io as matlab
from scipy import sparse

from paperlib import Plant
from paperlib.base.locations import DATA
from paperlib_extensions.plants.closed_loop import drive
from tests.oracles.exact_loop import enumerated_radius

MASS = {"A": [[1, 1], [0, 1]], "B": [0.5, 1]}
YAML = "A: [[1, 1], [0, 1]]\nB: [0.5, 1]\n"


def saved(save, **arrays):
    stream = io.BytesIO()
    if save is matlab.savemat:
        save(stream, arrays, do_compression=True)
    else:
        save(stream, **arrays)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "index"),
    [("batch_reactor", 2), ("quadruple_tank", 2), ("pendulum", 4), ("double_integrator", 2)],
)
def test_shipped_plants_against_every_string_in_80_digits(name, index):
    plant = Plant.from_file(DATA / f"plants/{name}.yaml")
    assert plant.controllability_index == index
    assert plant.source
    expected = enumerated_radius(plant.A, plant.B, index, 0.35, 5)
    assert plant.mean_square_radius(0.35, 5) == pytest.approx(expected, rel=1e-9)


@settings(max_examples=15)
@given(
    st.integers(0, 1000),
    st.integers(1, 3),
    st.integers(1, 2),
    st.integers(3, 6),
    st.floats(0.05, 0.95),
)
def test_random_plants_against_every_string(seed, n, m, T, p):
    rng = np.random.default_rng(seed)
    plant = Plant(rng.normal(size=(n, n)), rng.normal(size=(n, m)), discrete=True)
    assert plant.controllability_index == -(-n // m)
    expected = enumerated_radius(plant.A, plant.B, plant.controllability_index, p, T)
    assert plant.mean_square_radius(p, T) == pytest.approx(expected, rel=1e-7)


def test_long_blocks_and_overflow():
    assert_allclose(
        Plant(1.2, 1, discrete=True).mean_square_radius([0.3, 1], 1000),
        [(0.7 * 1.44) ** 1000, 0],
        rtol=1e-10,
    )
    assert Plant(50, 1, discrete=True).mean_square_radius(0.1, 1000) == np.inf


def test_the_staircase_sees_what_powers_hide():
    with pytest.warns(UserWarning, match="ill-conditioned"):
        assert (
            Plant(np.diag(np.arange(1, 13)), np.ones(12), discrete=True).controllability_index == 12
        )


def test_continuous_models_and_state_space_objects():
    import control

    system = control.ss([[0, 1], [0, 0]], [[0], [1]], [[1, 0]], 0)
    for plant in (
        Plant(system.A, system.B, sample_time=1),
        Plant.from_state_space(system, sample_time=1),
        Plant.from_state_space(system.sample(1)),
    ):
        assert_allclose(np.c_[plant.A, plant.B], [[1, 1, 0.5], [0, 1, 1]], atol=1e-14)
    with pytest.raises(ValueError, match="give sample_time"):
        Plant.from_state_space(system)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"A": [[1, 2, 3]]}, "square"), ({"B": [1, 2, 3]}, "2 rows"),
        ({"B": [0, 0]}, "not controllable"),
        ({"A": [[1, np.nan], [0, 1]]}, "finite"), ({"A": [[1j, 0], [0, 1]]}, "real numbers"),
        ({"target": [0, 1]}, "no input can hold"), ({"target": [1]}, "2 entries"),
        ({"noise_covariance": [[1, 2], [2, 1]]}, "semidefinite"),
        ({"sample_time": 0}, "sample_time"),
        ({"sample_time": 1e9}, "overflows"), ({"A": np.eye(41)}, "past the limit"),
    ],
)  # fmt: skip
def test_a_bad_plant_is_explained(changes, message):
    with pytest.raises(ValueError, match=message):
        Plant(**MASS | changes, discrete="sample_time" not in changes)


def test_an_index_beyond_the_block():
    with pytest.raises(ValueError, match=r"index \(2\) exceeds block_length \(1\)"):
        Plant(**MASS, discrete=True).mean_square_radius(0.5, 1)


FULL = MASS | {"target": [3, 0], "noise_covariance": [1, 2], "name": "café", "discrete": True}
FULL_YAML = YAML + "target: [3, 0]\nnoise_covariance: [1, 2]\nname: café\ndiscrete: true\n"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("p.yaml", FULL_YAML),
        ("p.yml", FULL_YAML.replace("\n", "\r\n").replace("B:", "b :").encode("utf-16")),
        ("p.yaml", FULL_YAML.replace("0.5", "'5E−1'").encode("utf-8-sig")),
        ("p.yaml", FULL_YAML.encode("cp1252")),
        ("p.json", str(FULL).replace("'", '"')),
        ("p.npz", saved(np.savez_compressed, **FULL)),
        ("p.MAT", saved(matlab.savemat, **FULL, C=[[1, 0]], D=0)),
        (
            "p.mat",
            saved(matlab.savemat, **FULL | {"A": sparse.csc_matrix(np.array(MASS["A"], float))}),
        ),
    ],
    ids=lambda value: value if len(value) < 9 else "",
)
def test_every_format_gives_the_same_plant(write, name, content):
    plant = Plant.from_file(write(content, name))
    assert np.c_[plant.A, plant.B, plant.target].tolist() == [[1, 1, 0.5, 3], [0, 1, 1, 0]]
    assert (plant.noise_covariance.tolist(), plant.name) == ([[1, 0], [0, 2]], "café")


def npz_that_lies_about_its_size():
    header, stream = io.BytesIO(), io.BytesIO()
    np.lib.format.write_array_header_1_0(
        header, {"descr": "<f8", "fortran_order": False, "shape": (10**6,) * 2}
    )
    with zipfile.ZipFile(stream, "w") as archive:
        for name in ("A.npy", "B.npy"):
            archive.writestr(name, header.getvalue())
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("p.yaml", "A: [[1]]", "B is missing"),
        ("p.yaml", YAML + "targt: [0, 0]", "did you mean 'target'"),
        ("p.yaml", YAML + "Ts: 0.1", "ambiguous"),
        ("p.yaml", YAML.replace("[0, 1]", "[0]"), "equal length"),
        ("p.yaml", YAML.replace("0.5", "half"), r"B\[1\] must be a finite number"),
        ("p.npz", saved(np.savez, A=np.array([{}]), B=1), "pickled"),
        ("p.npz", saved(np.savez, A=1, a=2, B=1), "duplicate"),
        ("p.npz", saved(np.savez_compressed, A=np.zeros((1500, 1500)), B=1), "past the limit"),
        ("p.npz", npz_that_lies_about_its_size(), "past the limit"),
        ("p.npz", "text", "not a readable .npz"),
        ("p.mat", "text", "not a readable .mat"),
        ("p.mat", saved(matlab.savemat, A=np.zeros((1500, 1500)), B=1), "past the limit"),
        ("p.mat", b"MATLAB 7.3".ljust(124) + b"\0\2IM" + bytes(400), "-v7"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_file_is_refused_with_its_name_and_the_cause(write, name, content, message):
    with pytest.raises(ValueError, match=f"{name}: .*{message}"):
        Plant.from_file(write(content, name))


def test_the_loop_by_hand():
    arrived = np.array([[1, 0, 1, 1, 0]], bool)[:, :, None]
    run = drive(Plant(**MASS, discrete=True), arrived, start=[1, 0])
    assert_allclose(run.inputs.ravel(), [-1, 0, 2, -1, 0], atol=1e-12)
    assert_allclose(run.states[-2:], 0, atol=1e-12)


def test_a_diverging_loop_is_reported_and_does_not_overflow():
    arrived = np.tile([False, True], (2000, 1, 1))
    run = drive(Plant(10, 1, discrete=True), arrived, start=[1])
    assert run.diverged.tolist() == [True, False]
    assert not np.isinf(run.states).any()


def test_null_means_absent(write):
    content = '{"name": "réacteur", "A": 1.2, "B": 1, "sample_time": null, "target": null}'
    plant = Plant.from_file(write(content), discrete=True)
    assert (plant.name, plant.A.item(), plant.sample_time) == ("réacteur", 1.2, None)
