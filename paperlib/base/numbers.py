"""Read one number from text, with a decimal point or with a decimal comma."""

import re

from paperlib.base.validation import InputError, conversion_advice, shown

MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013", "-"))
DECIMAL_MARKS = {"point": ".", "comma": ","}
_PLAIN = "write one plain number, such as 0.25 or 1e-4"


def _pattern(decimal_mark: str, thousands_mark: str) -> re.Pattern[str]:
    # Spaces and apostrophes group the thousands in either format.
    group_mark = rf"[{thousands_mark} \u202f\u2009'\u2019]"
    point = re.escape(decimal_mark)
    return re.compile(
        rf"""[+-]? (?:
            [1-9]\d{{0,2}} (?P<group_mark>{group_mark})          # the first group,
            (?: (?: \d{{3}} (?P=group_mark) )*                   # any groups of three,
              | (?: \d{{2}} (?<=,\d\d) (?P=group_mark) )+ )      # or of two, as in India,
            \d{{3}}                                              # the last group,
            (?: {point} \d* )?                                   # and the decimals
          |
            (?: \d+ (?: {point} \d* )? | {point} \d+ )           # or digits with no groups,
            (?: [eE] [+-]? \d+ )?                                # and an exponent
        )""",
        re.ASCII | re.VERBOSE,
    )


# Each number format is filed under its decimal mark.
_FORMATS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def number_in(text: str, decimal_mark: str, allow_groups: bool = True) -> float | None:
    """The number that the text stands for in this format, or None if it is not one."""
    match = _FORMATS[decimal_mark].fullmatch(text.translate(MINUS_SIGNS).strip())
    if not match or (match["group_mark"] and not allow_groups):
        return None
    digits = match[0].replace(match["group_mark"], "") if match["group_mark"] else match[0]
    return float(digits.replace(",", "."))


def meanings(text: str, sign: str = "") -> dict[str, float]:
    """The value of a cell in each format in which it is a number. It may have the given sign."""
    bare, divisor = text.strip(), 1
    if sign == "°":
        # A degree sign between digits would begin the minutes.
        bare = re.sub(r"°(?=[.,]|$)", "", bare)
    elif sign == "%" and "%" in (bare[:1], bare[-1:]):
        bare, divisor = bare.replace("%", "", 1), 100
    values = {mark: number_in(bare, mark) for mark in ".,"}
    return {mark: value / divisor for mark, value in values.items() if value is not None}


def not_a_number(name: str, text: str, cure: str = "") -> InputError:
    if not text.strip():
        return InputError(f"{name} is empty; give it a number")
    cure = cure or f"{_PLAIN}, and convert any unit before you drop it"
    return InputError(f"{name} must be a finite number, not {shown(text)}; {cure}")


def parse_number(name: str, text: object, takes: str = "") -> float:
    """The value of a key or a parameter, which always has a decimal point and no groups.

    ``takes`` is its unit, in words that follow "It takes".
    """
    if not isinstance(text, str):
        raise InputError(f"{name} must be one number, not {shown(text)}")
    number = number_in(text, ".", allow_groups=False)
    if number is not None:
        return number
    if values := dict.fromkeys(f"{value:.15g}" for value in meanings(text, "%").values()):
        which = "whichever" if len(values) > 1 else "if that is what"
        cure = f"write {' or '.join(values)}, {which} you mean"
    else:
        cure = f"{_PLAIN}. {conversion_advice(takes)}" if takes else ""
    raise not_a_number(name, text, cure)
