"""The Makefile's set-up, with the real make, Python and venv, on a project with nothing in it.

pip is slow, so most tests only record what it is asked to install. One test runs it too.
"""

import os
import shlex
import shutil
import subprocess
import sys
import venv
import zipfile
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import distribution

import pytest
from packaging.requirements import Requirement

from paperlib.base.locations import ROOT
from paperlib.base.scenario_keys import OTHER_UNITS

pytestmark = pytest.mark.tooling

RECORDER = """import os, pathlib, sys, sysconfig, time
print("install", *(word for word in sys.argv[1:] if word.startswith((".", "--force"))))
time.sleep(float(os.environ.get("SLOW", 0)))
if os.environ.get("FAIL") in (sys.argv[-1], "offline"):
    sys.exit(1)
package = pathlib.Path(sysconfig.get_path("purelib"), f"p{sys.argv[-1]}-1.dist-info")
package.mkdir(exist_ok=True)
(package / "INSTALLER").touch()
"""
ECHO = "import sys; print(__spec__.name, *sys.argv[1:], sep='\\n')"
PROJECT = """[build-system]
requires = ["hatchling"]
build-backend = "hatchling.build"
[project]
name = "paperlib"
version = "1"
"""


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "Müller"
    shutil.copytree(ROOT / "tools", folder / "tools")
    shutil.copy(ROOT / "Makefile", folder)
    shutil.copytree(ROOT / "data/scenarios", folder / "data/scenarios")
    (folder / "pyproject.toml").write_text(PROJECT)
    (folder / "requirements.lock").touch()
    for program in ("paperlib", "pytest", "ruff", "mypy", "sphinx", "jupyterlab"):
        (folder / program).mkdir()
        (folder / program / "__init__.py").touch()
        (folder / program / "__main__.py").write_text(ECHO)
    return folder


def run_make(folder, *arguments, **environment):
    """Apart from any make, conda or pip settings of the run that these tests are part of."""
    foreign = ("CONDA", "MAKE", "SCENARIO", "PIP_")
    clean = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
    options = {"cwd": folder, "env": clean | environment, "stderr": subprocess.STDOUT}
    result = subprocess.run(["make", "-s", *arguments], stdout=subprocess.PIPE, **options)
    return result.stdout.decode()


@pytest.fixture
def make(checkout):
    (checkout / "tools/install.py").write_text(RECORDER)
    python = shlex.quote(sys.executable)
    return lambda *words, **given: run_make(checkout, *words, **{"PYTHON": python} | given)


def steps(output):
    return [line for line in output.splitlines() if line.startswith(("install .", "install -"))]


def ran(output):
    return "__main__" in output


def test_each_target_installs_only_what_it_needs_and_only_once(make):
    assert steps(make("figures")) == ["install ."]
    assert steps(make("verify", "figures")) == []
    for target, extra in {"test": "test", "lint": "lint", "html": "book", "lab": "lab"}.items():
        assert steps(make(target)) == [f"install .[{extra}]"]
        assert steps(make(target)) == []


@pytest.mark.parametrize("stopped_at", ["editables", "."])
def test_an_interrupted_set_up_carries_on_in_the_same_place(make, checkout, stopped_at):
    assert not ran(make("figures", FAIL=stopped_at))
    assert steps(make("figures")) == ["install ."]
    assert [path.name for path in checkout.glob(".venv*")] == [".venv"]


def test_with_no_network_a_new_extra_fails_and_harms_nothing(make, checkout):
    make("figures")
    before = contents(checkout / ".venv")
    assert not any(ran(make("html", FAIL="offline")) for _ in range(2))
    assert ran(make("figures", FAIL="offline"))
    assert contents(checkout / ".venv") == before


def test_the_content_of_the_pins_decides_and_not_their_time(make, checkout):
    make("figures")
    os.utime(checkout / "requirements.lock", (2e9, 2e9))
    assert ran(make("figures", FAIL="offline"))
    before = contents(checkout / ".venv")
    (checkout / "requirements.lock").write_text("numpy==2")
    assert not ran(make("figures", FAIL="offline"))
    assert contents(checkout / ".venv") == before
    assert steps(make("figures")) == ["install ."]


@pytest.mark.parametrize("version", [None, "2"], ids=["removed", "replaced"])
def test_a_package_that_another_tool_changed_is_noticed(make, checkout, version):
    make("lab")
    [package] = checkout.glob(".venv/lib/*/site-packages/p.?lab?-1.dist-info")
    if version:
        package.rename(package.with_name(f"lab-{version}.dist-info"))
    else:
        shutil.rmtree(package)
    assert steps(make("figures", "lab")) == ["install .", "install .[lab]"]


def test_a_package_that_was_half_installed_is_installed_again(make, checkout):
    make("figures")
    [packages] = checkout.glob(".venv/lib/*/site-packages")
    (packages / "half-1.dist-info").mkdir()
    assert steps(make("figures")) == ["install ."]
    assert not (packages / "half-1.dist-info").exists()


def test_of_two_first_runs_the_second_waits_and_installs_nothing(make):
    with ThreadPoolExecutor(2) as pool:
        outputs = list(pool.map(lambda _: make("figures", SLOW="0.5"), range(2)))
    assert all(map(ran, outputs))
    assert sorted(map(steps, outputs)) == [[], ["install ."]]


def test_an_environment_that_was_moved_or_lost_its_python_is_repaired(make, checkout, tmp_path):
    make("figures")
    (checkout / ".venv/bin/python").unlink()
    assert steps(make("figures")) == ["install ."]
    moved = checkout.rename(tmp_path / "elsewhere")
    output = run_make(moved, "figures", PYTHON=shlex.quote(sys.executable))
    assert (steps(output), ran(output)) == (["install ."], True)


def test_after_an_upgrade_of_python_the_environment_is_built_again(make, checkout):
    make("figures")
    [packages] = checkout.glob(".venv/lib/python*")
    packages.rename(packages.with_name("python3.9"))
    output = make("figures")
    assert (steps(output), "python3.9" in output) == (["install ."], True)
    assert list(checkout.glob(".venv/lib/python*")) == [packages]
    assert steps(make("figures")) == []


def contents(folder):
    return {path: path.lstat().st_mtime_ns for path in folder.rglob("*")}


@pytest.mark.parametrize("kind", ["by hand", "a link", "a link to a ready one"])
def test_an_environment_that_is_not_ours_is_left_as_it_is(make, checkout, tmp_path, kind):
    theirs = checkout / ".venv" if kind == "by hand" else tmp_path / "shared"
    venv.create(theirs)
    (theirs / "thesis.txt").write_text("years of work")
    if kind != "by hand":
        (checkout / ".venv").symlink_to(theirs)
    if kind == "a link to a ready one":
        (theirs / "ready").write_text("another checkout")
    before = contents(theirs)
    first = make("figures", "test")
    assert (ran(first), ".venv-paperlib" in first) == (True, True)
    assert steps(make("figures", "test")) == []
    assert contents(theirs) == before


def test_with_no_free_place_make_says_what_it_found(make, checkout):
    (checkout / ".venv").write_text("the name of an environment elsewhere")
    venv.create(checkout / ".venv-paperlib")
    before = contents(checkout / ".venv-paperlib")
    output = make("figures")
    assert (ran(output), "Move it away" in output) == (False, True)
    assert contents(checkout / ".venv-paperlib") == before


def pack_as_wheels(name, folder):
    """An installed package and all that it needs, as a package index that needs no network."""
    package = distribution(name)
    wheel = folder / f"{name.replace('-', '_')}-{package.version}-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        for file in package.files:
            if file.suffix != ".pyc" and ".." not in file.parts:
                archive.write(file.locate(), file)
    for need in map(Requirement, package.requires or []):
        if not need.marker or need.marker.evaluate({"extra": ""}):
            pack_as_wheels(need.name, folder)


def test_personal_settings_do_not_stop_pip_and_the_users_own_index_is_used(checkout, tmp_path):
    index, settings = tmp_path / "index", tmp_path / "pip.conf"
    index.mkdir()
    for name in ("hatchling", "editables"):
        pack_as_wheels(name, index)
    settings.write_text(
        f"[global]\nquiet = 1\nfind-links = {index}\nrequire-hashes = true\nno-deps = true\n"
    )
    venv.create(tmp_path / "other")
    # An interrupt has left half of pip behind.
    venv.create(checkout / ".venv")
    (checkout / ".venv/made-by-paperlib").write_text("{}")
    [packages] = checkout.glob(".venv/lib/*/site-packages")
    (packages / "pip").mkdir()
    (packages / "pip/__init__.py").touch()
    personal = {"PIP_CONFIG_FILE": str(settings), "PIP_NO_INDEX": "1", "PIP_USER": "1"}
    personal |= {"LC_ALL": "C", "PYTHONSAFEPATH": "1", "PYTHON": shlex.quote(sys.executable)}
    personal |= {"PIP_PYTHON": str(tmp_path / "other/bin/python")}
    output = run_make(checkout, "figures", PIP_TARGET="", **personal)
    assert ran(output), output
    assert list(tmp_path.glob("other/lib/*/site-packages/*")) == []
    # The environment also starts outside make, and outside the checkout.
    command = [checkout / ".venv/bin/python", "-m", "paperlib"]
    assert ran(subprocess.check_output(command, cwd=tmp_path, env={"LC_ALL": "C"}, text=True))

    (checkout / "requirements.lock").write_text("# changed")
    output = run_make(checkout, "figures", PIP_TARGET=str(tmp_path / "elsewhere"), **personal)
    assert (ran(output), "target" in output, list(tmp_path.glob("elsewhere"))) == (False, True, [])


@pytest.mark.parametrize("minor", [10, 15])
def test_a_python_without_pinned_wheels_is_refused_at_once(make, checkout, tmp_path, minor):
    (tmp_path / "other.py").write_text(
        f"import runpy, sys; sys.version_info = (3, {minor}, 0); del sys.argv[:2]\n"
        "runpy.run_path(sys.argv[0], run_name='__main__')"
    )
    output = make("figures", PYTHON=shlex.join([sys.executable, str(tmp_path / "other.py")]))
    assert f"3.11 to 3.14, and this is 3.{minor}" in output
    assert not (checkout / ".venv").exists()


def test_an_active_conda_environment_is_used_as_it_is(make, checkout, tmp_path):
    prefix = tmp_path / "conda"
    (checkout / "tools/has_environment.py").write_text("")
    conda = {"CONDA_PREFIX": str(prefix), "CONDA_DEFAULT_ENV": "any-name"}
    assert "environment.py" in make("-n", "figures", **conda)
    venv.create(prefix)
    assert "venv" not in make("-n", "figures", "test", **conda)
    assert "environment.py" in make("-n", "figures", **conda | {"CONDA_DEFAULT_ENV": "base"})


def test_paths_are_passed_as_text(make):
    path = "é 'a' \"b\" `c` $(shell d) $e; #f.yaml"
    assert make("figures", f"SCENARIO={path}").splitlines()[-1] == f"--scenario={path}"


@pytest.mark.parametrize("goal", ["figures", "verify", "fit READINGS=r", "design PLANT=p"])
def test_settings_reach_each_command_as_typed(make, goal):
    output = make(*goal.split(), "SET=density=5e-5 blocks=*")
    assert "--set=density=5e-5 blocks=*" in output.splitlines()


def test_the_time_base_and_the_readings_reach_their_commands(make):
    assert make("design", "PLANT=p", "SAMPLE_TIME=0.05").endswith("--sample-time=0.05\n")
    both = make("design", "PLANT=p", "LAYOUT=my site.csv", "CONTROL_LAW=loss_aware")
    assert both.split()[-3:] == ["--layout=my", "site.csv", "--control-law=loss_aware"]
    assert make("design", "PLANT=p", "DISCRETE=1").endswith("--discrete\n")
    assert make("design", "PLANT=p", "DISCRETE=True").endswith("--discrete\n")
    for no in ("0", "False", "NO", "off"):
        assert make("design", "PLANT=p", f"DISCRETE={no}").endswith("--plant=p\n")
    assert make("design", "PLANT=p", "DISCRETE=maybe").startswith("DISCRETE must be 1 or 0")
    assert make("fit", "READINGS=a b.csv").endswith("--readings=a b.csv\n")


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ("figures SEED=3", "verify"),
        ("test SCENARIO=a.yaml", "figures"),
        ("figures SCENARIOS=a.yaml", "SCENARIO?"),
        ("verify scenario_file=a.yaml", "SCENARIO?"),
        ("design PLANT=p CONTROL-LAW=paper", "CONTROL_LAW?"),
        ("SCENARIO=a.yaml", "figures"),
        ("figures LINK_DISTANCE=70", 'SET="link_distance='),
        ("verify density=5e-5", 'SET="density='),
        *((f"figures {key.upper()}=1", f'SET="{key}=') for key in OTHER_UNITS),
        ("test SET=blocks=3", "figures"),
    ],
)
def test_a_variable_that_would_be_dropped_is_refused_before_any_work(make, words, named):
    output = make(*words.split())
    assert (named in output, ran(output), steps(output)) == (True, False, [])


def test_an_unknown_variable_gets_one_line_and_only_reaches_its_command(make):
    warning, *_, last = make("figures", "OUT=mine", "ONLY=figure5").splitlines()
    assert ("OUT" in warning, last) == (True, "--only=figure5")


def test_variables_that_are_used_or_foreign_or_in_the_environment_pass(make):
    output = make("figures", "verify", "SEED=3", "SCENARIO=a", "CFLAGS=-g", "PLANT=", LAYOUT="x")
    assert output.endswith("verify\n--scenario=a\n--seed=3\n")
