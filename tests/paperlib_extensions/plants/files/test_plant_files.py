"""Plant files as engineers have them: workspaces, MATLAB's syntax, and either time base."""

import html
import io
import json
import struct
import warnings
from functools import partial

import control
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import io as matlab
from scipy import linalg, signal

from paperlib import Plant
from paperlib_io.commands.cli import main

A, B = np.array([[1, 0.1], [0, 1]]), np.array([[0.005], [0.1]])
MASS = {"A": np.array([[0.0, 1], [0, 0]]), "B": np.array([[0.0], [1]])}
MOTOR = {"A": [[-10, 1], [-0.02, -2]], "B": [[0], [2]]}
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def saved(suffix, **variables):
    stream = io.BytesIO()
    np.savez(stream, **variables) if suffix == "npz" else matlab.savemat(stream, variables)
    return stream.getvalue()


def matlab_object(name, kind):
    """An opaque variable, in which MATLAB keeps an object: three names, then its own data."""

    def element(data_type, data):
        return struct.pack("<II", data_type, len(data)) + data + bytes(-len(data) % 8)

    names = b"".join(element(1, text.encode()) for text in (name, "MCOS", kind))
    return element(14, element(6, struct.pack("<II", 17, 0)) + names + saved("mat", x=1)[128:])


@pytest.mark.parametrize(
    ("suffix", "content", "note"),
    [
        ("mat", saved("mat", A=A, B=B, Q=np.eye(2), R=1), "ignored Q, R. To use.*state_weight"),
        ("npz", saved("npz", A=A, B=B, log=np.array([{}])), "took A, B; ignored log$"),
        ("mat", saved("mat", A=A, B=B, b=0.1, e=2.7, source=3), "ignored b, e, source$"),
        ("mat", saved("mat", A=A, B=B) + matlab_object("sys", "ss") + matlab_object("G", "tf"),
         "ignored sys, G$"),
        ("mat", saved("mat", model={"a": A, "b": B}), "took model.a, model.b$"),
        ("mat", saved("mat", A=A, B=B, copy={"A": A, "B": B}, E=np.eye(2)), "took A, B; ignored"),
        ("mat", saved("mat", Ad=A, Bd=B, Ts=0.1), "took Ad, Bd, as discrete-time; ignored Ts"),
        ("npz", saved("npz", A_d=A, B_d=B, sample_time=0.1), "as discrete-time"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)  # fmt: skip
def test_the_plant_is_taken_from_a_workspace(write, suffix, content, note):
    with pytest.warns(UserWarning, match=note):
        plant = Plant.from_file(write(content, f"w.{suffix}"), discrete=True)
    assert_allclose(np.c_[plant.A, plant.B], np.c_[A, B])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (saved("mat") + matlab_object("sys", "ss"), r"sys is .*ss.*\[A,B\] = ssdata\(sys\); save"),
        (saved("mat", x={"A": A, "B": B}, y={"A": 2 * A, "B": B}), "x.A, x.B; y.A, y.B.*A = x.A"),
        (saved("mat", A=A, B=B, E=2 * np.eye(2)), r"descriptor.*A = E \\ A"),
        (saved("mat", F=A, G=B), "A is missing among F, G"),
        (b"# Created by Octave 8.4.0\n# name: A\n", r"load\('w.mat'\); save\('w_v7.mat', '-v7'\)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_guessed_gets_the_line_to_type(write, content, message):
    with pytest.raises(ValueError, match=message):
        Plant.from_file(write(content, "w.mat"))


@pytest.mark.parametrize(
    ("variables", "cure"),
    [
        (MASS | {"Ad": A, "Bd": B, "Ts": 0.1}, {"discrete": True}),
        (MASS | {"Ad": 2 * A, "Bd": B}, {"sample_time": 0.1}),
        (MASS | {"Ts": 0.1}, {"sample_time": 0.1}),
        ({"A": A, "B": B, "dt": 0.1}, {"discrete": True}),
    ],
)
def test_an_open_time_base_is_asked_for_and_the_cure_works(write, variables, cure):
    path = write(saved("mat", **variables), "w.mat")
    with warnings.catch_warnings(action="ignore"), pytest.raises(ValueError, match="--discrete"):
        Plant.from_file(path)
    with pytest.warns(UserWarning, match="ignored"):
        assert_allclose(Plant.from_file(path, **cure).A, A)


def test_nothing_is_sampled_twice_or_against_the_files_word(write):
    with pytest.raises(ValueError, match="already sampled"):
        Plant.from_file(write(saved("mat", Ad=A, Bd=B), "w.mat"), sample_time=0.1)
    path = write("A: [0 1; 0 0]\nB: [0; 1]\nsample_time: 7")
    with pytest.raises(ValueError, match="remove the sample_time"):
        Plant.from_file(path, discrete=True)
    assert_allclose(Plant.from_file(path, sample_time=0.1).A, A)


@pytest.mark.parametrize(
    "text",
    [
        "A: [1 0.1; 0 1]\nB: [0.005; 0.1]",
        "A: [1, .1; 0, 1];\nB: [5e-3 .1];",
        "A: [1 0.1;\n    0 1;]\nB: [0.005, 0.1]",
        "A: [[1 0.1], [0 1]]\nB: [[0.005], [0.1]]",
        '{"A": "[1, 0.1; 0, 1]", "B": "[0.005; 0.1]"}',
    ],
)
def test_matrices_typed_as_in_matlab(write, text):
    plant = Plant.from_file(write(text), discrete=True)
    assert np.c_[plant.A, plant.B].tolist() == np.c_[A, B].tolist()


@pytest.mark.parametrize("text", ["[1 0.1; 0]", "[1 - 0.1; 0 1]", "[[1 000, 2], [0, 1]]"])
def test_a_matrix_that_is_not_plain_numbers_is_refused(write, text):
    with pytest.raises(ValueError, match="A"):
        Plant.from_file(write(f"A: {text}\nB: [0; 1]"), discrete=True)


@pytest.mark.parametrize("matrices", [MOTOR, MASS, {"A": [[0, 1], [-1, 0.1]], "B": [0, 1]}])
def test_every_source_must_say_its_time_base(write, matrices):
    typed = json.dumps({name: np.asarray(values).tolist() for name, values in matrices.items()})
    files = [write(typed), *(write(saved(end, **matrices), f"w.{end}") for end in ("mat", "npz"))]
    continuous = np.array(matrices["A"], float)
    for make in (partial(Plant, **matrices), *(partial(Plant.from_file, path) for path in files)):
        with pytest.raises(ValueError, match=r"sample_time.*discrete"):
            make()
        assert_allclose(make(discrete=True).A, continuous)
        assert_allclose(make(sample_time=0.05).A, linalg.expm(0.05 * continuous), atol=1e-15)
    with pytest.raises(ValueError, match=r"sample_time.*discrete"):
        Plant.from_file(write("A: -2\nB: 1\ndiscrete: false"))


def test_each_kind_of_system_is_asked_for_its_time_base():
    unspecified = control.ss(0.5, 1, 1, 0, dt=None)
    with pytest.raises(ValueError, match=r"ambiguous.*sample_time.*discrete=True"):
        Plant.from_state_space(unspecified)
    for system, options, pole in [
        (unspecified, {"discrete": True}, 0.5),
        (unspecified, {"sample_time": 1}, np.exp(0.5)),
        (control.ss(-0.5, 1, 1, 0, dt=True), {}, -0.5),
        (signal.StateSpace(0.5, 1, 1, 0), {"sample_time": 1}, np.exp(0.5)),
        (signal.dlti(0.5, 1, 1, 0, dt=None), {}, 0.5),
        (signal.dlti(0.5, 1, 1, 0, dt=0), {}, 0.5),
        (control.ss(control.tf(1, [1, 0])), {"sample_time": 1}, 1),
    ]:
        assert Plant.from_state_space(system, **options).A.item() == pytest.approx(pole)
    with pytest.raises(ValueError, match="is continuous-time"):
        Plant.from_state_space(signal.StateSpace(0.5, 1, 1, 0))
    with pytest.raises(ValueError, match=r"control\.ss\(system\)"):
        Plant.from_state_space(control.tf(1, [1, 0]))


@pytest.mark.tooling
def test_the_report_states_the_time_base_and_keeps_a_linked_files_name_as_text(write, tmp_path):
    name = "<img src=x> *a* [b](c).mat"
    source = np.array(["line <i>one", "line two"])
    link = tmp_path / name
    link.symlink_to(write(saved("mat", **MOTOR, Q=1, source=source), "no suffix"))
    with warnings.catch_warnings(action="ignore"):
        assert main(["design", f"--plant={link}", "--sample-time=0.05", f"--out={tmp_path}"]) == 0
    page = (tmp_path / "report.html").read_text()
    assert page.index("sampled every 0.05") < page.index("of loops are stable, with")
    assert f"{html.escape(name)}: took A, B" in page
    assert "<img src=x>" not in page
    assert "line &lt;i&gt;one<br/>line two" in page


def with_an_emoji(name):
    """MATLAB counts an emoji as two characters, where SciPy finds one."""
    content = saved("mat", **{name: "abcd"})[128:]
    as_utf8, as_utf16 = struct.pack("<HH", 16, 4) + b"abcd", struct.pack("<HH", 17, 4)
    content = content.replace(as_utf8, as_utf16 + "🙂".encode("utf-16-le"))
    return content.replace(struct.pack("<ii", 1, 4), struct.pack("<ii", 1, 2), 1)


def test_an_emoji_in_another_variable_does_not_hide_the_plant(tmp_path):
    (tmp_path / "p.mat").write_bytes(saved("mat", A=A, B=B) + with_an_emoji("remark"))
    with pytest.warns(UserWarning, match="took A, B; ignored remark"):
        assert Plant.from_file(tmp_path / "p.mat", discrete=True).A.tolist() == np.array(A).tolist()


def test_a_mat_file_that_crashes_scipy_gets_a_message(tmp_path):
    path = tmp_path / "damaged.mat"
    matlab.savemat(path, {"A": np.eye(2), "B": np.eye(2)})
    content = bytearray(path.read_bytes())
    # This byte says of which type the numbers of A are.
    assert content[176] == 9
    content[176] = 0
    path.write_bytes(content)
    with pytest.raises(ValueError, match=r"damaged\.mat: is not a readable \.mat file"):
        Plant.from_file(path)
