"""What every notebook uses: its set-up, and ways to show results that nbval can compare."""

import dataclasses
import gc
import re
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import pandas as pd
from IPython.display import publish_display_data
from matplotlib.figure import Figure

from paperlib.base.locations import user_path
from paperlib.base.outputs import PAPER_FIGURES, csv_bytes, protect_paper_outputs
from paperlib.base.scenario import Scenario
from paperlib.base.wording import in_place_of
from paperlib.notebook.parameters import SCENARIO_KEY, injected_parameters
from paperlib.plots.images import SCREEN_DPI, image
from paperlib.plots.style import use_style

# In an output's metadata, this names a saved figure, so that the reviewer's report can find it.
FIGURE_KEY = "paperlib_figure"
_PRINT_DPI = 300
# A change of these parameters makes no sentence of a page untrue, so it needs no notice.
_RUN_SETTINGS = (
    *("seed", "trials", "workers", "output_dir", "footer", "show_progress", "field", "values"),
    *("control_law", "sample_time", "discrete", "decimal"),
)


def start() -> None:
    """Set the plot style, and check what papermill injected after the parameters cell."""
    use_style()
    # The libraries' objects live as long as the kernel, so the collector need not visit them again.
    gc.freeze()
    changes = {
        name: (value, default)
        for name, (value, default) in injected_parameters().own.items()
        if value != default and name not in _RUN_SETTINGS and not name.endswith("_file")
    }
    if changes:
        say_other_values(changes)


def say_other_values(changes: Mapping[str, Sequence[object]], **metadata: Any) -> None:
    text = (
        f"This run has {in_place_of(changes)}. What the page computes is for these values, but "
        "its written prose describes the defaults."
    )
    emit({"text/html": f"<p><b>{escape(text)}</b></p>", "text/plain": text}, metadata)


def emit(bundle: dict[str, Any], metadata: dict[str, Any] | None = None) -> None:
    """Show one output in several formats; each front end takes the richest that it knows."""
    publish_display_data(bundle, metadata or {})  # type: ignore[no-untyped-call]


def say(markdown: str) -> None:
    """Prose with computed numbers in it."""
    emit({"text/markdown": markdown, "text/plain": markdown})


def show_folded(summary: str, html: str, text: str, metadata: dict[str, Any] | None = None) -> None:
    """An output that stays shut until it is clicked, even after the cell has run again."""
    details = f'<details><summary style="cursor:pointer">{summary}</summary>{html}</details>'
    emit({"text/html": details, "text/plain": text}, metadata)


def rounded(value: object, digits: int = 4) -> str:
    if not isinstance(value, float):
        return str(value)
    if pd.isna(value):
        return "–"
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e9 else f"{value:.{digits}g}"


def show_table(table: pd.DataFrame, digits: int = 4, name: str = "") -> None:
    """Rounded, because nbval fails on a last digit. The report finds a table by its ``name``."""
    # A name on the columns would be shown above an empty column of its own.
    flat = table.reset_index(drop=not any(table.index.names)).rename_axis(columns=None)
    text = flat.map(lambda value: rounded(value, digits)).rename(columns=_in_words)
    bundle = {"text/html": table_html(text), "text/plain": text.to_string(index=False)}
    emit(bundle, {FIGURE_KEY: name} if name else {})


def _in_words(heading: object) -> str:
    """A column's name in the code, such as peak_age_se, as a heading. δ_B is left as it is."""
    text = re.sub(r"_se$", ", standard error", str(heading))
    return re.sub(r"(?<=[a-z]{2})_(?=[a-z])", " ", text)


def as_html(text: object) -> str:
    """Markup and dollar signs stay text, and lines stay lines."""
    # MathJax leaves a dollar sign alone if it stands in an element of its own.
    return "<br>".join(escape(str(text), quote=False).replace("$", "<span>$</span>").splitlines())


def typeset(text: str) -> str:
    """Text as HTML, with the paper's subscripts and superscripts, as in δ_B and Θ^curr, set."""
    html = re.sub(r"\b([δΦ]|P)_([BSCOÕ])\b", r"\1<sub>\2</sub>", as_html(text))
    html = re.sub(r"\b([Xλr])_(k|j|eff)\b", r"\1<sub>\2</sub>", html)
    # A browser would break 1e-12 at its hyphen.
    html = re.sub(r"\b[\d.]+e-\d+", r'<span style="white-space:nowrap">\g<0></span>', html)
    return re.sub(r"Θ\^(curr|pcl|pl|pa)\b", r"Θ<sup>\1</sup>", html)


def table_html(text: pd.DataFrame) -> str:
    """A table of strings, which may hold the paper's symbols or a user's names."""
    safe = text.map(typeset).rename(columns=typeset)
    return safe.to_html(index=False, border=0, justify="right", escape=False)


def show_figure(figure: Figure, description: str = "Figure") -> None:
    emit(
        {"image/png": image(figure), "text/plain": description}, {"image/png": {"alt": description}}
    )


def figure_title(name: str) -> str:
    """A figure's file name as a reader sees it: "figure4" becomes "Fig. 4"."""
    return re.sub(r"^figure(?=\d)", "Fig. ", name).replace("_", " ")


def save_figure(
    figure: Figure,
    data: pd.DataFrame,
    name: str,
    output_dir: str,
    scenario: Scenario | None = None,
    description: str = "",
) -> None:
    """Show a figure. Given ``output_dir``, also write its PDF, its PNG and the CSV it plots."""
    metadata: dict[str, Any] = {FIGURE_KEY: name}
    if output_dir:
        out = user_path(output_dir)
        if scenario:
            metadata[SCENARIO_KEY] = dataclasses.asdict(scenario)
            named = data.reset_index(allow_duplicates=True).columns
            labels = [key for key in ("equations", "cdf_reading") if key not in named]
            data = data.copy()
            data.attrs = {key: getattr(scenario, key) for key in labels} | data.attrs
            if any(name in figures for figures in PAPER_FIGURES.values()):
                protect_paper_outputs(out, scenario)
        picture = image(figure, "png", _PRINT_DPI)
        files = {
            out / f"figures/{name}.png": picture,
            out / f"figures/{name}.pdf": image(figure, "pdf", _PRINT_DPI),
            out / f"data/{name}.csv": csv_bytes(data, scenario),
        }
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    else:
        picture = image(figure)
    # The picture for print serves on screen too, which saves drawing the figure a third time.
    title = description or figure_title(name.removeprefix("extensions/"))
    look = {"alt": title, "width": round(figure.get_figwidth() * SCREEN_DPI)}
    emit({"image/png": picture, "text/plain": title}, metadata | {"image/png": look})
