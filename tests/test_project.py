"""Packaging, the Makefile and the docs."""

import errno
import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path
from unittest import mock

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import paperlib
from paperlib.base import limits
from paperlib.base.locations import ROOT
from paperlib_extensions import limits as extension_limits
from paperlib_io.commands.cli import main
from paperlib_io.commands.notebook_files import read_notebook, without_strays
from paperlib_io.commands.notebook_paths import notebook_names, notebook_path
from paperlib_io.round_off import same_data
from tools.environment import NEWEST, OLDEST

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
NO_EXTENSIONS = ROOT / "tests/no_extensions"
PAGES = [
    ROOT / "README.md",
    ROOT / "index.md",
    ROOT / "CHANGELOG.md",
    *sorted(ROOT.glob("docs/*.md")),
]


def test_the_pins_satisfy_the_project():
    pins = [Requirement(line) for line in (ROOT / "requirements.lock").read_text().splitlines()]
    versions = {canonicalize_name(pin.name): str(pin.specifier).removeprefix("==") for pin in pins}
    assert not any(pin.url for pin in pins)
    for group in (PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()):
        for requirement in map(Requirement, group):
            if requirement.name != "paperlib":
                assert versions[canonicalize_name(requirement.name)] in requirement.specifier


def test_every_package_that_the_library_imports_is_declared():
    imported = set()
    for path in ROOT.glob("paperlib*/**/*.py"):
        imported |= set(
            re.findall(
                r"(?m)^ *(?:from|import) (\w+)\S*(?: import | as |$)", path.read_text("utf-8")
            )
        )
    foreign = (
        imported - set(sys.stdlib_module_names) - {"paperlib", "paperlib_io", "paperlib_extensions"}
    )
    # This one is imported only for a user who has a cluster, and the extra "dask" declares it.
    foreign -= {"distributed"}
    providers = packages_distributions()
    needed = {canonicalize_name(providers[module][0]) for module in foreign}
    declared = {canonicalize_name(Requirement(line).name) for line in PROJECT["dependencies"]}
    assert {"numpy", "ipython"} <= needed <= declared


def test_the_conda_file_is_in_step_with_the_project():
    python, *_, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python.startswith("python" + PROJECT["requires-python"])
    assert pip["pip"] == ["-r requirements.lock", "-e .[dev]"]


@pytest.mark.tooling
def test_the_wheel_makes_the_committed_figures_and_a_design_in_an_empty_folder(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
    )
    [wheel] = tmp_path.glob("*.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    (tmp_path / "empty").mkdir()
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    script = (
        "from paperlib.base.locations import IS_CHECKOUT; assert not IS_CHECKOUT;"
        "import paperlib.__main__"
    )
    command = [sys.executable, "-c", script, "figures", "--out", "made"]
    alone = os.environ | {
        "PYTHONPATH": os.pathsep.join([str(NO_EXTENSIONS), str(tmp_path / "site")])
    }
    subprocess.run(command, cwd=tmp_path / "empty", env=alone, check=True)
    made = tmp_path / "empty/made"
    assert {p.name for p in made.glob("figures/*")} == {p.name for p in ROOT.glob("figures/*.p*")}
    committed = [*ROOT.glob("data/figure*.csv"), ROOT / "data/corrections.csv"]
    assert {p.name for p in made.glob("data/*.csv")} == {p.name for p in committed} != set()
    for path in committed:
        assert same_data(path.read_bytes(), (made / "data" / path.name).read_bytes()), path.name

    # The manual's first design, as typed.
    manual = (ROOT / "docs/design.md").read_text("utf-8")
    typed = re.search(r"^paperlib (design .*)", manual, re.MULTILINE)[1].split()
    options = {"cwd": tmp_path / "empty", "env": environment, "encoding": "utf-8"}
    printed = subprocess.check_output(
        [sys.executable, "-X", "utf8", "-c", script, *typed], **options
    )
    share = re.search(r"([\d.]+%) of loops are stable", printed)[1]
    assert share in manual


def test_links_lead_somewhere():
    texts = {page: page.read_text() for page in PAGES}
    for path in map(notebook_path, without_strays(notebook_names())):
        texts[path] = "\n".join(
            c.source for c in read_notebook(path).cells if c.cell_type == "markdown"
        )
    for path, text in texts.items():
        for target in re.findall(r"\]\((?!https:)([^)#]+)", text):
            assert (path.parent / target).exists(), f"{path.name}: {target}"


def test_the_manual_covers_the_interface_and_the_limits():
    manual = "\n".join(page.read_text() for page in PAGES)
    for name in paperlib.__all__:
        assert f"`{name}`" in (ROOT / "docs/api.md").read_text("utf-8")
    for limit in (vars(limits) | vars(extension_limits)).values():
        if isinstance(limit, limits.Limit):
            assert f"| {limit.quantity} | {limit.most:,.0f} |" in manual


@pytest.mark.tooling
def test_a_foreign_pytest_plugin_is_not_loaded(tmp_path):
    (tmp_path / "robot-1.dist-info").mkdir()
    (tmp_path / "robot-1.dist-info/METADATA").write_text("Name: robot\nVersion: 1")
    (tmp_path / "robot-1.dist-info/entry_points.txt").write_text("[pytest11]\nrobot = absent")
    command = [sys.executable, "-m", "pytest", "--collect-only", "tests/test_layout.py"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    assert b"tests collected" in subprocess.check_output(command, cwd=ROOT, env=environment)


@pytest.mark.xdist_group("notebooks")
@pytest.mark.tooling
def test_personal_settings_do_not_fail_the_notebook_tests(tmp_path):
    for name in ("matplotlibrc", "stylelib/mine.mplstyle"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("savefig.jpeg_quality: 95\nfont.size: 30\n")
    (tmp_path / "profile_default").mkdir()
    (tmp_path / "profile_default/ipython_config.py").write_text(
        "c.InteractiveShell.ast_node_interactivity = 'all'\n"
        "c.InteractiveShellApp.exec_lines = ['import builtins; builtins.len = print']"
    )
    personal = dict.fromkeys(["IPYTHONDIR", "MPLCONFIGDIR", "MATPLOTLIBRC"], str(tmp_path))
    personal |= {"MPLBACKEND": "absent", "PYTHONWARNINGS": "always"}
    command = [sys.executable, "-m", "pytest", "-q", "notebooks/figures/figure3.ipynb"]
    result = subprocess.run(command, cwd=ROOT, env=os.environ | personal, capture_output=True)
    assert result.returncode == 0, result.stdout.decode()


@pytest.mark.xdist_group("notebooks")
@pytest.mark.tooling
def test_a_second_checkout_tests_its_own_library(tmp_path):
    for part in ("paperlib", "paperlib_io", "notebooks", "data", "docs"):
        shutil.copytree(ROOT / part, tmp_path / part)
    for file in ("conftest.py", "pyproject.toml"):
        shutil.copy(ROOT / file, tmp_path)
    with (tmp_path / "paperlib/paper/trace.py").open("a") as source:
        source.write("raise RuntimeError('planted in the copy')")
    command = [sys.executable, "-m", "pytest", "-qx", "notebooks/figures/figure3.ipynb"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert (result.returncode, b"planted in the copy" in result.stdout) == (1, True)


@pytest.mark.parametrize(
    "command", ["figures", "verify", "design --plant data/plants/pendulum.yaml"]
)
def test_a_folder_that_cannot_be_written_is_refused_before_any_notebook_runs(
    command, tmp_path, capsys, monkeypatch
):
    # Permissions do not stop root, so the refusal is put in by hand.
    refusal = PermissionError(errno.EACCES, "Permission denied")
    monkeypatch.setattr(Path, "touch", mock.Mock(side_effect=refusal))
    monkeypatch.chdir(ROOT)
    assert main([*command.split(), f"--out={tmp_path / 'new'}"]) == 2
    message = capsys.readouterr().err
    assert ("--out" in message, "[1/" in message, list(tmp_path.iterdir())) == (True, False, [])


def test_binder_has_one_python_that_the_pins_support():
    [python] = yaml.safe_load((ROOT / ".binder/environment.yml").read_text())["dependencies"]
    assert OLDEST <= tuple(map(int, python.removeprefix("python=").split("."))) <= NEWEST
