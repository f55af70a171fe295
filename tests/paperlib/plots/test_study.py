"""Figs. 1 to 5 as a journal and a reviewer with other values see them."""

import pytest
from matplotlib.text import Text

from paperlib import Scenario
from paperlib.plots import study as plots
from paperlib.plots import style, traces
from paperlib.plots.images import image
from paperlib.studies.figures import Study


def figure5(footer=True, **changes):
    scenario = Scenario.paper().replace(blocks=60, **changes)
    return plots.control_latency_figure(Study(scenario).latency_curves(), scenario, footer)


def test_no_text_of_the_papers_figures_is_below_9_points():
    style.use_style()
    study, slots = Study(Scenario.paper().replace(blocks=8)), "01100 00000 00111"
    figures = [
        traces.latency_figure(slots),
        traces.age_figure(slots),
        traces.timing_figure(slots, 3),
    ]
    figures += [
        plots.three_panel_figure(study.three_panels(8), study.scenario, False),
        plots.blocks_figure(study.over_blocks(2, 8), study.scenario, False),
        plots.indices_figure(study.over_indices(4), study.scenario, False),
        figure5(False),
    ]
    for figure in figures:
        image(figure, dpi=30)
        assert min(text.get_fontsize() for text in figure.findobj(Text) if text.get_text()) == 9


@pytest.mark.parametrize(
    "changes", [{"density": 2.5e-4}, {"noise_power_w": 3e-09}, {"link_distance": 81.000001}]
)
def test_the_footer_names_a_changed_value_and_can_be_left_out(changes):
    [value] = changes.values()
    assert str(value) in figure5(**changes).get_supxlabel()
    assert figure5(False, **changes).get_supxlabel() == ""


def test_the_curves_fill_their_axis_on_short_links():
    [axes] = figure5(link_distance=25).axes
    low, high = axes.get_ylim()
    assert (axes.dataLim.ymax - axes.dataLim.ymin) / (high - low) > 0.7


def test_only_a_curve_that_stops_is_called_undefined():
    stops, whole = figure5(latency_weight=0, control_latency_weight=0, link_distance=25), figure5()
    notes = [any("undefined" in t.get_text() for t in f.axes[0].texts) for f in (stops, whole)]
    assert notes == [True, False]
