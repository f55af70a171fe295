"""Tell a real change in an output from what another processor or zlib does to its last bits."""

import io
import re
import zlib

import numpy as np
import pandas as pd
from PIL import Image

_NUMBER = re.compile(rb"(-?\d+(?:\.\d+)?)")
_STREAM = re.compile(rb"\nstream\n(.*?)\nendstream\n", re.DOTALL)
# Matplotlib gives a stream's length in its dictionary, or in an object of its own.
_LENGTH = re.compile(rb"/Length \d+|obj\n\d+\nendobj")


def same_data(first: bytes, second: bytes) -> bool:
    """Whether two CSVs differ by no more than round-off. A name is text, whatever it looks like."""
    try:
        a, b = (pd.read_csv(io.BytesIO(data), converters={"name": str}) for data in (first, second))
    except ValueError:
        return False
    numeric = list(a.select_dtypes("number"))
    if a.shape != b.shape or list(a) != list(b) or numeric != list(b.select_dtypes("number")):
        return False
    close = np.allclose(a[numeric], b[numeric], rtol=1e-9, atol=1e-14, equal_nan=True)
    return close and a.drop(columns=numeric).equals(b.drop(columns=numeric))


def same_pixels(first: bytes, second: bytes) -> bool:
    """Whether two PNGs differ by no more than one level of 255, at any pixel."""
    try:
        a, b = (np.asarray(Image.open(io.BytesIO(png)), np.int16) for png in (first, second))
    except (OSError, SyntaxError):
        return False
    return a.shape == b.shape and bool(np.abs(a - b).max() <= 1)


def same_drawing(first: bytes, second: bytes) -> bool:
    """Whether two of Matplotlib's PDFs differ only by 1e-4 of a point in their coordinates."""
    try:
        a, b = (_NUMBER.split(_unpacked(pdf)) for pdf in (first, second))
    except (ValueError, zlib.error):
        return False
    pairs = zip(a[1::2], b[1::2], strict=False)
    return a[::2] == b[::2] and all(x == y or abs(float(x) - float(y)) <= 1e-4 for x, y in pairs)


def _unpacked(pdf: bytes) -> bytes:
    """Without the stream lengths and the table of offsets, which depend on the compression."""
    if not pdf.endswith(b"%%EOF\n"):
        raise ValueError("cut short")
    body = _STREAM.sub(lambda stream: zlib.decompress(stream[1]), pdf[: pdf.rindex(b"\nxref\n")])
    return _LENGTH.sub(b"", body)


def same_output(suffix: str, first: bytes, second: bytes) -> bool:
    compare = {".csv": same_data, ".png": same_pixels, ".pdf": same_drawing}.get(suffix)
    return first == second or (compare is not None and compare(first, second))
