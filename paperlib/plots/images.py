"""A figure as bytes that repeat from run to run."""

import io

from matplotlib import rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

SCREEN_DPI = 130


def image(figure: Figure, kind: str = "png", dpi: int = SCREEN_DPI) -> bytes:
    buffer = io.BytesIO()
    # Without a date or a version in it, the file repeats byte for byte.
    stamps = {"pdf": "CreationDate Creator Producer", "png": "Software", "svg": "Date Creator"}
    _fix_layout(figure, dpi)
    # Without a salt, the names inside an SVG are random.
    with rc_context({"svg.hashsalt": "paperlib"}):
        figure.savefig(buffer, format=kind, dpi=dpi, metadata=dict.fromkeys(stamps[kind].split()))
    return buffer.getvalue()


def _fix_layout(figure: Figure, dpi: int) -> None:
    """Place the panels once, so that every format of the figure has them in the same place.

    While a figure has a layout engine, saving it draws it twice. The text is measured at the
    resolution that it will be drawn in, so that Matplotlib parses each formula only once there.
    """
    if engine := figure.get_layout_engine():
        FigureCanvasAgg(figure)
        figure.set_dpi(dpi)
        engine.execute(figure)
        figure.set_layout_engine(None)
