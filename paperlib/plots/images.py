"""A figure as bytes that repeat on any machine."""

import io
from collections.abc import Iterator
from contextlib import contextmanager

from matplotlib.backends import backend_pdf
from matplotlib.figure import Figure


def image(figure: Figure, kind: str = "png", dpi: int = 130) -> bytes:
    buffer = io.BytesIO()
    # Without a date or a version in it, the file repeats byte for byte.
    blank = ["CreationDate", "Creator", "Producer"] if kind == "pdf" else ["Software"]
    with _rounded_pdf_numbers():
        figure.savefig(buffer, format=kind, dpi=dpi, metadata=dict.fromkeys(blank))
    # A second layout pass would move things slightly between the formats.
    figure.set_layout_engine("none")
    return buffer.getvalue()


@contextmanager
def _rounded_pdf_numbers() -> Iterator[None]:
    """Matplotlib has no setting for its ten decimals, which show round-off, as in 0 against -0."""
    write = backend_pdf.pdfRepr

    def write_rounded(item: object) -> object:
        if isinstance(item, float):
            # The nudge takes sizes such as 1/64 off the midpoint between two roundings.
            item = round(item + 1.37e-8, 5) + 0.0
        return write(item)  # type: ignore[no-untyped-call]

    backend_pdf.pdfRepr = write_rounded
    try:
        yield
    finally:
        backend_pdf.pdfRepr = write
