"""Each function that only released notebooks call, imported and called as they do."""

from unittest import mock

import ipywidgets
import numpy as np
import pytest

from paperlib import Scenario
from paperlib.notebook import cells
from paperlib.notebook.cells import show_source, show_with_sliders
from paperlib.notebook.exercises import Exercise
from paperlib.notebook.lessons import solution
from paperlib.paper.block import Block
from paperlib.plots import style
from paperlib.plots.corrections import comparison_figure
from paperlib.plots.images import image
from paperlib.plots.objective import objective_figure
from paperlib.plots.study import access_comparison_figure
from paperlib.studies.corrections import both_ways
from paperlib.studies.figures import Study

STUDY = Study(Scenario.paper().replace(blocks=6))


@pytest.fixture
def shown():
    with mock.patch.object(cells, "publish_display_data") as publish:
        yield lambda: publish.call_args.args[0]


def test_a_solution_is_folded(shown):
    solution("It is 3.")
    assert shown()["text/html"].startswith("<details>")
    assert "It is 3." in shown()["text/html"]
    Exercise(abs, [(3,)]).show_solution(style.line, "Why.")
    assert "def line(" in shown()["text/html"]


def test_the_source_of_a_cached_property_is_shown(shown):
    show_source(Block.first_controllable)
    assert "def first_controllable(self)" in shown()["text/markdown"]


def test_a_slider_draws_again_when_it_moves(shown):
    heights, slider = [], ipywidgets.IntSlider(2)

    def draw(height):
        heights.append(height)
        return style.panels()[0]

    show_with_sliders(draw, height=slider)
    slider.value = 7
    assert (heights, shown()["image/png"][:4]) == ([2, 7], b"\x89PNG")


def test_the_map_of_the_score_marks_the_chosen_policy():
    figure = objective_figure(STUDY.scenario, 2)
    assert figure.axes[1].lines[0].get_xydata().tolist() == [[0.6, 0]]
    assert image(figure)


def test_the_comparison_draws_both_curves_for_each_index():
    curves = both_ways(STUDY, "control_latency")
    figure = comparison_figure(curves, "Control latency", 4)
    drawn = [[line.get_ydata() for line in axes.lines] for axes in figure.axes]
    np.testing.assert_array_equal(drawn, [curves.loc[v].loc[:4].T for v in STUDY.indices])
    assert image(figure)


def test_the_access_is_drawn_with_a_row_for_each_table():
    figure = access_comparison_figure(dict.fromkeys("ab", STUDY.three_panels(6)))
    assert len(figure.axes) == 6
    np.testing.assert_array_equal(
        figure.axes[4].lines[0].get_ydata(), STUDY.table(3)["block_access"]
    )
    assert image(figure)
