"""Packaging, the Makefile and the docs."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import paperlib
from paperlib.base import limits
from paperlib.base.locations import ROOT, notebook_names, notebook_path
from paperlib.base.outputs import same_data
from paperlib.commands.kernels import read_notebook

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def test_the_pins_satisfy_the_project():
    pins = [Requirement(line) for line in (ROOT / "requirements.lock").read_text().splitlines()]
    versions = {canonicalize_name(pin.name): str(pin.specifier).removeprefix("==") for pin in pins}
    assert not any(pin.url for pin in pins)
    for group in (PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()):
        for requirement in map(Requirement, group):
            assert versions[canonicalize_name(requirement.name)] in requirement.specifier


def test_the_conda_file_is_in_step_with_the_project():
    python, *_, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python.startswith("python" + PROJECT["requires-python"])
    assert pip["pip"] == [
        "-r requirements.lock",
        f"-e .[{','.join(PROJECT['optional-dependencies'])}]",
    ]


def test_the_wheel_makes_the_committed_figures_in_an_empty_folder(tmp_path):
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
    subprocess.run(command, cwd=tmp_path / "empty", env=environment, check=True)
    made = tmp_path / "empty/made"
    assert {p.name for p in made.glob("figures/*")} == {p.name for p in ROOT.glob("figures/*.p*")}
    committed = list(ROOT.glob("data/figure*.csv"))
    assert len(committed) == 7
    for path in committed:
        assert same_data(path.read_bytes(), (made / "data" / path.name).read_bytes()), path.name


def make(folder, *arguments, **environment):
    """Run the Makefile in ``folder``, apart from any make or conda that runs these tests."""
    for name in ("Makefile", "pyproject.toml", "requirements.lock", "tools/has_environment.py"):
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copy2(ROOT / name, folder / name)
    clean = {k: v for k, v in os.environ.items() if not k.startswith(("CONDA", "MAKE", "SCENARIO"))}
    options = {"cwd": folder, "env": clean | environment, "text": True}
    return subprocess.check_output(["make", *arguments], **options)


def test_an_active_conda_environment_is_used_as_it_is(tmp_path):
    conda = {"CONDA_PREFIX": sys.prefix, "CONDA_DEFAULT_ENV": "any-name"}
    assert "venv" not in make(tmp_path, "-n", "figures", **conda)
    assert "-m venv" in make(tmp_path, "-n", "figures", **conda | {"CONDA_DEFAULT_ENV": "base"})
    assert "-m venv" in make(tmp_path, "-n", "figures", **conda | {"CONDA_PREFIX": str(tmp_path)})


def test_make_rebuilds_a_half_built_environment_and_passes_paths_as_text(tmp_path):
    python = tmp_path / ".venv/bin/python"
    python.parent.mkdir(parents=True)
    python.write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
    python.chmod(0o755)
    assert "-m venv --clear" in make(tmp_path, "-n", "figures")
    (tmp_path / ".venv/ready").write_text(f"{tmp_path.resolve()}\n")
    path = "é 'a' \"b\" `c` $(shell d) $e; #f.yaml"
    assert make(tmp_path, "figures", f"SCENARIO={path}").splitlines()[-1] == f"--scenario={path}"


def test_links_lead_somewhere_and_the_readme_lists_every_notebook():
    texts = {page: page.read_text() for page in PAGES}
    for path in map(notebook_path, notebook_names()):
        texts[path] = "\n".join(
            c.source for c in read_notebook(path).cells if c.cell_type == "markdown"
        )
        assert path.relative_to(ROOT).as_posix() in texts[PAGES[0]]
    for path, text in texts.items():
        for target in re.findall(r"\]\((?!https:)([^)#]+)", text):
            assert (path.parent / target).exists(), f"{path.name}: {target}"


def test_the_manual_covers_the_interface_and_the_limits():
    manual = "\n".join(page.read_text() for page in PAGES)
    for name in paperlib.__all__:
        assert f"`{getattr(paperlib, name).__name__}(" in manual
    for limit in vars(limits).values():
        if isinstance(limit, limits.Limit):
            assert f"| {limit.quantity} | {limit.most:,.0f} |" in manual
