"""Round-off changes no figure, and a real change does."""

import io
import re
import zlib

import numpy as np
import pytest
from PIL import Image

from paperlib import Scenario
from paperlib.plots import study as plots
from paperlib.plots.images import image
from paperlib.plots.style import use_style
from paperlib.studies.figures import Study
from paperlib_io.publishing import publish
from paperlib_io.round_off import same_output

STUDY = Study(Scenario())
FIGURES = {
    "4": (plots.three_panel_figure, lambda: STUDY.three_panels(25)),
    "4a": (plots.blocks_figure, lambda: STUDY.over_blocks(2, 25)),
    "4b": (plots.blocks_figure, lambda: STUDY.over_blocks(3, 25)),
    "4c": (plots.indices_figure, lambda: STUDY.over_indices(10)),
    "5": (plots.control_latency_figure, STUDY.latency_curves),
}


def files(name, folder, change=0.0):
    draw, table = FIGURES[name]
    data = table().copy()
    floats = data.select_dtypes(float)
    data[floats.columns] *= 1 + change * np.random.default_rng(0).uniform(-1, 1, floats.shape)
    use_style()
    figure = draw(data, STUDY.scenario)
    return {folder / f"figure.{kind}": image(figure, kind, 300) for kind in ("pdf", "png")}


@pytest.mark.parametrize("name", FIGURES)
@pytest.mark.tooling
def test_the_last_bits_of_the_data_change_no_figure(name, tmp_path):
    changed = files(name, tmp_path, 1e-15)
    for path, content in files(name, tmp_path).items():
        assert same_output(path.suffix, content, changed[path])


def test_only_a_real_change_replaces_a_figure(tmp_path):
    def stored():
        return {path: path.read_bytes() for path in tmp_path.iterdir()}

    first = files("5", tmp_path)
    publish(first)
    # As much as still counts as round-off in a CSV.
    (pdf_path, pdf), (png_path, png) = files("5", tmp_path, 1e-9).items()
    assert pdf != first[pdf_path]
    # Another zlib packs the same content into other bytes.
    repacked = io.BytesIO()
    Image.open(io.BytesIO(png)).save(repacked, "png", compress_level=1)
    pdf = re.sub(
        rb"(?s)(?<=>>\nstream\n).*?(?=\nendstream)",
        lambda stream: zlib.compress(zlib.decompress(stream[0]), 1),
        pdf,
    )
    publish({pdf_path: pdf, png_path: repacked.getvalue()})
    assert stored() == first

    changed = files("5", tmp_path, 1e-2)
    publish(changed)
    assert stored() == changed != first
    for path, content in changed.items():
        path.write_bytes(content[: len(content) // 2])
    publish(changed)
    assert stored() == changed
