"""What only the notebooks of earlier releases call. A reader may have a copy, which must still run.

``old_names`` keeps each of these importable from the module that it was released in.
"""

import inspect
import textwrap
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from paperlib.base.scenario import Scenario
from paperlib.notebook.cells import emit, say, show_folded, typeset
from paperlib.paper.objective import Grid
from paperlib.paper.search import grid_objective
from paperlib.plots import style
from paperlib.plots.images import image
from paperlib.plots.study import ACCESS_LABELS, draw_probabilities, one_panel
from paperlib.studies.figures import Study


def solution(text: str) -> None:
    show_folded("Solution", f"<p>{typeset(text)}</p>", f"Solution: {text}")


def show_source(*functions: Any) -> None:
    """The library's own lines, so that a notebook cannot drift from the code."""
    sources = (inspect.getsource(getattr(function, "func", function)) for function in functions)
    say("```python\n" + "\n\n".join(map(textwrap.dedent, sources)) + "```")


def show_with_sliders(draw: Callable[..., Figure], **sliders: Any) -> None:
    """A figure that follows ipywidgets sliders."""
    import ipywidgets

    def picture() -> bytes:
        return image(draw(**{name: slider.value for name, slider in sliders.items()}))

    canvas = ipywidgets.Image(value=picture(), layout={"max_width": "900px"})
    for slider in sliders.values():
        slider.continuous_update = False
        slider.style.description_width, slider.layout.width = "9em", "36em"
        slider.observe(lambda _: setattr(canvas, "value", picture()), names="value")
    bundle = ipywidgets.VBox([*sliders.values(), canvas])._repr_mimebundle_()
    emit(bundle | {"image/png": bytes(canvas.value), "text/plain": "Figure with sliders"})


def objective_figure(scenario: Scenario, block: int) -> Figure:
    study, v, grid = Study(scenario), scenario.controllability_index, Grid.of(scenario)
    table, values = study.table(v), grid.post_access
    chosen, count = table.loc[block], len(values)
    scores = grid_objective(scenario, study.past(v, block), grid).reshape(count, count, count)[
        :, ::-1
    ]
    figure, (*maps, path) = style.panels(1, 3, style.PAGE, 2.7)
    for axes, name, hidden in zip(maps, ("slot_access", "post_access"), (2, 1), strict=True):
        mesh = axes.pcolormesh(
            values, values, scores.max(axis=hidden).T, vmin=scores.min(), vmax=scores.max()
        )
        star = {"color": "white", "markeredgecolor": "k", "markersize": 11, "clip_on": False}
        axes.plot(chosen["block_access"], chosen[name], "*", **star)
        other = list(ACCESS_LABELS.values())[hidden]
        axes.set(xlabel=ACCESS_LABELS["block_access"], ylabel=ACCESS_LABELS[name])
        axes.set_title(f"Block {block}, at the best {other}")
    figure.colorbar(mesh, ax=maps, label="$J$", pad=0.02)
    for order, (name, label) in enumerate(ACCESS_LABELS.items()):
        path.plot(table[name], label=label, **style.marked(order))
    path.axvline(block, color=style.GREY, linewidth=0.6)
    path.set(xlabel="Block $k$", ylabel="Access probability", ylim=(-0.05, 1.05))
    style.whole_ticks(path, 4)
    style.legend_above(path)
    style.provenance(figure, scenario)
    return figure


def comparison_figure(curves: pd.DataFrame, label: str, shown_blocks: int) -> Figure:
    indices = curves.index.unique("controllability_index")
    figure, grid = style.panels(1, len(indices), style.PAGE, 2.2, squeeze=False)
    for axes, v in zip(grid[0], indices, strict=True):
        for order, name in enumerate(curves):
            axes.plot(curves.loc[v].loc[:shown_blocks, name], label=name, **style.line(order))
        axes.set(title=f"$v={v}$", xlabel="Block $k$")
        style.whole_ticks(axes, 4)
    grid[0, 0].set_ylabel(label)
    style.shared_legend(figure, grid[0, 0])
    return figure


def access_comparison_figure(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """The access probabilities of Fig. 4, with a row for each named ``Study.three_panels``."""
    figure, grid = style.panels(len(tables), 3, style.PAGE, 1.6 * len(tables) + 0.3, sharey=True)
    for row, (name, table) in zip(grid, tables.items(), strict=True):
        for axes, panel in zip(row, "abc", strict=True):
            curves, title, x_label = one_panel(table, panel)
            draw_probabilities(axes, curves, ACCESS_LABELS)
            axes.set(title=title, xlabel=x_label)
            style.whole_ticks(axes, 6)
        row[0].set_ylabel(name)
    style.shared_legend(figure, grid[0, 0])
    return figure
