"""How large a request may be. Each limit is checked before the memory or time is spent."""

from typing import NamedTuple

from paperlib.base.validation import InputError


class Limit(NamedTuple):
    quantity: str
    most: float
    cure: str

    def excess(self, value: float) -> str:
        """In words, that the value is past the limit, or "" if it is not."""
        if value > self.most:
            size = f"{value:,.0f}" if value < 1e18 else "over 1e18"
            return f"{self.quantity} is {size}, past the limit of {self.most:,.0f}"
        return ""

    def check(self, value: float) -> None:
        if excess := self.excess(value):
            raise InputError(excess, self.cure)


YAML_BYTES = Limit("YAML or JSON size in bytes", 1e6, "check that this is the right file")
YAML_DEPTH = Limit("nesting depth", 8, "use plain keys with numbers or lists of rows")
YAML_VALUES = Limit("number of values", 1e4, "check that this is the right file")
TABLE_BYTES = Limit("file size in bytes", 5e7, "check that this is the right file")
CSV_LINES = Limit("number of lines", 2.5e5, "check that this is the right file")
_SHEET_CURE = "delete what stands far from the table, or copy the table to a new workbook"
WORKBOOK_BYTES = Limit("unpacked size in bytes", 3e8, _SHEET_CURE)
SHEET_ROWS = Limit("number of rows", 2.5e5, _SHEET_CURE)
SHEET_CELLS = Limit("rows × columns", 1e7, _SHEET_CURE)

BLOCK_LENGTH = Limit("block_length", 2e3, "use shorter blocks")
BLOCKS = Limit("blocks", 1e5, "use fewer blocks")
SLOTS = Limit("blocks × block_length", 1e7, "lower either")
FORMULA_LENGTH = Limit("block_length in one formula", 1e7, "use a shorter block")
FORMULA_WORK = Limit("values × block_length in one formula", 2e11, "lower either")
RUN_WINDOW = Limit("values held at once × run length", 1e8, "use fewer values or a coarser grid")
GRID_POINTS = Limit("1 / grid_step", 1e3, "use a coarser grid")
GRID_HELD = Limit(
    "candidates held at once for this cdf_reading", 1e7, "raise grid_step or use 'threshold'"
)
_SEARCH_CURE = "raise grid_step, or lower blocks or block_length"
SEARCH_PLAIN = Limit("candidates × block_length × blocks (plain search)", 1e11, _SEARCH_CURE)
SEARCH_FAST = Limit("candidates × block_length × blocks (screened search)", 3e12, _SEARCH_CURE)
DRAWN_SLOTS = Limit("number of slots drawn", 200, "use a shorter slot string")
ENUMERATED_SLOTS = Limit("block_length in an enumeration", 12, "use a shorter block")
ENUMERATED_PROTOCOL = Limit(
    "block_length in an enumeration of the protocol", 7, "use a shorter block"
)
ENUMERATED_TRACE = Limit("len(history) × block_length", 20, "shorten either")
CHECKED_LOSS = Limit(
    "load plus noise exponent in a lesson or a report",
    25,
    "hardly a packet arrives, so there is nothing to check; lower link_distance, density or noise",
)
VERIFIED_BLOCK_LENGTH = Limit("block_length in a report", 50, "use shorter blocks")
VERIFIED_BLOCKS = Limit("blocks in a report", 1e4, "use fewer blocks")
TRIALS = Limit("trials", 1e6, "use fewer trials")
