"""Read the numbers that a text quotes, in their order."""

import re
from fractions import Fraction

# These numbers name something, and measure nothing.
_NAMES = r"(Eqs?\.|Figs?\.|Theorem|Algorithm) \(?\d+\)?( and \d)?|\]\([^)]*\)|_\d"


def numbers_in(text):
    return re.findall(r"\d+(?:[.,/]\d+)?%?", re.sub(_NAMES, "", text))


def as_written(value, written):
    """The value in the form of a quoted number, and rounded to as many digits."""
    if "/" in written:
        return str(Fraction(float(value)).limit_denominator(10_000))
    digits = len(written.rstrip("%").partition(".")[2])
    return f"{float(value):.{digits}{'%' if written.endswith('%') else 'f'}}"


def assert_quotes(text, quantities):
    """The text must quote these quantities and no others, in this order."""
    written = numbers_in(text)
    assert len(written) == len(quantities), (written, list(quantities))
    expected = map(as_written, quantities.values(), written)
    assert dict(zip(quantities, written, strict=True)) == dict(
        zip(quantities, expected, strict=True)
    )
