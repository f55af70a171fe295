"""A command replaces only what it wrote and nobody has changed, and never its own input."""

import shutil
from pathlib import Path

import pytest

from paperlib.base.locations import DATA
from paperlib_io.commands.cli import main
from paperlib_io.commands.output_folder import OutputFolder

REPORT, LINKS = Path("report.html"), Path("links.csv")
DESIGN = ["design", f"--plant={DATA}/plants/double_integrator.yaml"]
FIT = ["fit", f"--readings={DATA}/readings/synthetic_example.csv"]


def visible(folder):
    return {path.name: path.read_bytes() for path in folder.glob("[!.]*")}


def test_a_new_result_takes_the_place_of_the_whole_earlier_one_and_of_nothing_else(tmp_path):
    folder = OutputFolder(tmp_path, "design")
    folder.publish({REPORT: b"first", LINKS: b"first"})
    (tmp_path / "notes.txt").write_bytes(b"mine")
    folder.publish({REPORT: b"second"})
    assert visible(tmp_path) == {"report.html": b"second", "notes.txt": b"mine"}


@pytest.mark.parametrize("second", [{REPORT: b"second"}, {REPORT: b"second", LINKS: b"second"}])
def test_an_edited_file_is_neither_replaced_nor_deleted(tmp_path, second):
    folder = OutputFolder(tmp_path, "design")
    folder.publish({REPORT: b"first", LINKS: b"first"})
    (tmp_path / LINKS).write_bytes(b"edited")
    with pytest.raises(ValueError, match=r"links\.csv"):
        folder.publish(second)
    assert visible(tmp_path) == {"report.html": b"first", "links.csv": b"edited"}


def test_one_command_spares_the_files_of_another_and_its_own_input(tmp_path):
    OutputFolder(tmp_path, "design").publish({REPORT: b"first", LINKS: b"first"})
    (tmp_path / "site.csv").symlink_to(LINKS)
    for folder in (
        OutputFolder(tmp_path, "fit"),
        OutputFolder(tmp_path, "design", [tmp_path / "site.csv"]),
    ):
        with pytest.raises(ValueError, match="--out"):
            folder.publish({LINKS: b"second"})
    assert (tmp_path / LINKS).read_bytes() == b"first"


@pytest.mark.parametrize(
    ("command", "own"),
    [
        ([*DESIGN, "--layout=links.csv"], "links.csv"),
        (DESIGN, "policy.csv"),
        (FIT, "scenario.yaml"),
    ],
)
def test_a_users_file_is_refused_before_the_work(tmp_path, monkeypatch, capsys, command, own):
    monkeypatch.chdir(tmp_path)
    shutil.copy(DATA / "layouts/made_up_site.csv", own)
    before = visible(tmp_path)
    assert main([*command, "--out=."]) == 2
    message = capsys.readouterr().err
    assert (own in message, "[1/" in message, visible(tmp_path)) == (True, False, before)


@pytest.mark.tooling
def test_the_links_of_a_design_are_a_layout_and_are_kept_once_edited(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command = [*DESIGN, f"--layout={DATA}/layouts/made_up_site.csv"]
    assert main(command) == 0
    [links] = tmp_path.glob("build/design/*/links.csv")
    assert main([*DESIGN, f"--layout={links}", "--out=again"]) == 0
    links.write_text(edited := links.read_text().replace(",0,", ",0.1,", 1))
    assert (main(command), links.read_text()) == (2, edited)
