"""A slider over curves that are computed in advance, so that it moves without a kernel.

The output is a Vega-Lite chart, which JupyterLab draws itself and docs/conf.py embeds in the
book. Anything else shows the still picture that goes with it.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd

from paperlib.notebook.cells import emit
from paperlib.plots import style
from paperlib.plots.images import image

VEGA_LITE = "application/vnd.vegalite.v5+json"
# By the label of its y-axis, a table with a column for each curve. Its index names the x-axis.
Panels = Mapping[str, pd.DataFrame]
_DASHES = ([1, 0], [6, 3], [6, 2, 1, 2], [1, 2])


def show_slider(
    curves: Callable[[Any], Panels],
    name: str,
    values: Sequence[float],
    start: float,
    bars: bool = False,
) -> None:
    """``values`` are evenly spaced, and ``curves`` gives the panels at each.

    ``bars`` is for the chances of whole numbers, between which a line would mean nothing.
    """
    frames = {value: curves(value) for value in values}
    step = round(values[1] - values[0], 9)
    slider = {"input": "range", "name": f"{name} ", "min": values[0], "max": values[-1]}
    panels = [_panel(label, frames, step) for label in frames[start]]
    chart = {
        "params": [{"name": "chosen", "value": start, "bind": slider | {"step": step}}],
        # Stacked and narrow, so that every panel fits on a phone.
        "vconcat": [*map(_as_bars, panels)] if bars else panels,
        "resolve": {"scale": {"color": "independent", "strokeDash": "independent"}},
        "config": {"legend": {"orient": "top", "title": None, "symbolType": "stroke"}},
        "usermeta": {"embedOptions": {"actions": False}},
    }
    drawn = "; ".join(
        f"{label} against {table.index.name}" for label, table in frames[start].items()
    )
    description = f"For each {name}, a chart shows: {drawn}."
    how = "In JupyterLab, Run > Run All Cells adds a slider."
    still = _still(frames[start], f"Shown at {name} = {start:g}. {how}", bars)
    bundle = {
        VEGA_LITE: _as_javascript_saves_it(chart),
        "image/png": still,
        "text/plain": description,
    }
    emit(bundle, {"image/png": {"alt": description}})


def _as_javascript_saves_it(chart: dict[str, Any]) -> Any:
    """JupyterLab saves 1.0 as 1, and that would change a notebook that was only opened."""

    def number(text: str) -> float:
        return int(float(text)) if float(text).is_integer() else float(text)

    return json.loads(json.dumps(chart), parse_float=number)


def _panel(label: str, frames: Mapping[float, Panels], step: float) -> dict[str, Any]:
    table = pd.concat({value: panels[label] for value, panels in frames.items()})
    names, x_label = list(table), table.index.names[1]
    rows = table.rename_axis(["slider", "x"]).to_csv(float_format="%.3g", lineterminator="\n")
    x = table.index.get_level_values(1)
    curve = {"field": "key", "type": "nominal"} | ({} if len(names) > 1 else {"legend": None})

    def axis(field: str, title: object, least: float, most: float) -> dict[str, Any]:
        # The range covers every position of the slider, so that the curves move and not the axes.
        scale = {"domain": [float(f"{least:.3g}"), float(f"{most:.3g}")], "nice": field != "x"}
        return {"field": field, "type": "quantitative", "title": title, "scale": scale}

    return {
        "width": 290,
        "height": 170,
        "data": {"values": rows, "format": {"type": "csv"}},
        "transform": [
            {"filter": f"abs(datum.slider - chosen) < {step / 2}"},
            {"fold": names},
            {"calculate": "toNumber(datum.value)", "as": "y"},
        ],
        "mark": {"type": "line", "tooltip": True},
        "encoding": {
            "x": axis("x", x_label, x.min(), x.max()),
            "y": axis("y", label, 0, table.max().max()),
            "color": curve | {"scale": {"domain": names, "range": list(style.COLOURS[:4])}},
            "strokeDash": curve | {"scale": {"domain": names, "range": list(_DASHES)}},
        },
    }


def _as_bars(panel: dict[str, Any]) -> dict[str, Any]:
    lines = panel["encoding"]
    first, last = map(int, lines["x"]["scale"]["domain"])
    places = {"domain": [str(x) for x in range(first, last + 1)]}
    x = lines["x"] | {"type": "ordinal", "scale": places, "axis": {"labelAngle": 0}}
    color = lines["color"] | {"legend": {"symbolType": "square"}}
    side_by_side = {"field": "key", "sort": color["scale"]["domain"]}
    encoding = {"x": x, "xOffset": side_by_side, "y": lines["y"], "color": color}
    return panel | {"mark": {"type": "bar", "tooltip": True}, "encoding": encoding}


def _still(panels: Panels, caption: str, bars: bool) -> bytes:
    figure, grid = style.panels(1, len(panels), 6, 2.5, squeeze=False)
    for axes, (label, table) in zip(grid[0], panels.items(), strict=True):
        for order, name in enumerate(table):
            if bars:
                width = 0.8 / table.shape[1]
                places = table.index.to_numpy() - 0.4 + (order + 0.5) * width
                axes.bar(places, table[name], width, label=name, color=style.COLOURS[order])
            else:
                axes.plot(table[name], label=name, **style.line(order))
        axes.set(xlabel=table.index.name, ylabel=label, ylim=(0, None))
        if table.shape[1] > 1:
            style.legend_above(axes)
    style.footnote(figure, caption)
    return image(figure)
