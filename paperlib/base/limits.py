"""How large a request may be. Each limit is checked before the memory or time is spent."""

from typing import NamedTuple

from paperlib.base.validation import InputError


class WorkerKilledError(MemoryError):
    """The system stopped a worker, which it does when the memory runs out."""


class Limit(NamedTuple):
    quantity: str
    most: float
    cure: str

    def check(self, value: float) -> None:
        if value > self.most:
            size = f"{value:,.0f}" if value < 1e18 else "over 1e18"
            raise InputError(
                f"{self.quantity} is {size}, past the limit of {self.most:,.0f}; {self.cure}"
            )


YAML_BYTES = Limit("YAML or JSON size in bytes", 1e6, "check that this is the right file")
YAML_DEPTH = Limit("nesting depth", 8, "use plain keys with numbers or lists of rows")
YAML_VALUES = Limit("number of values", 1e4, "check that this is the right file")
CSV_BYTES = Limit("CSV size in bytes", 5e7, "check that this is the right file")
CSV_LINES = Limit("number of lines", 2.5e5, "check that this is the right file")
ARRAY_BYTES = Limit("unpacked array size in bytes", 1e8, "save only the plant's matrices")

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
ENUMERATED_TRACE = Limit("len(history) × block_length", 20, "shorten either")
TRIALS = Limit("trials", 1e6, "use fewer trials")
READINGS = Limit("number of readings", 1e4, "keep a few hundred points")
FIT_BLOCKS = Limit("blocks in a fit", 2e3, "use fewer blocks")
FIT_BLOCK_LENGTH = Limit("block_length in a fit", 24, "use shorter blocks")

LINKS = Limit("links", 5e6, "use fewer links and more replications")
REPLICATIONS = Limit("replications", 1e4, "use fewer replications")
BLOCK_LINK_SLOTS = Limit("links × block_length", 5e7, "lower either")
NEAR_PAIRS = Limit("links × near neighbours", 6e7, "use fewer links and more replications")
LINK_SLOTS = Limit("links × slots × replications", 1e11, "lower any of them")
LAYOUT_WORK = Limit("near pairs × layouts drawn", 3e10, "lower links, blocks or replications")
TALLIES = Limit("blocks × replications", 5e6, "lower either")
LINK_ROWS = Limit("links × replications (per-link rows)", 1e7, "lower either")
MOMENT_BLOCK_LENGTH = Limit("block_length for the joint moments", 200, "use the simulator")

LAYOUT_LINKS = Limit("links in a layout", 2e5, "split the site")
SIMULATED_SITE = Limit("links in a simulated layout", 5e3, "use predict")
PREDICTED_BLOCK_LENGTH = Limit(
    "block_length for a prediction",
    20,
    "its sums alternate and would lose their digits; use simulate",
)
PREDICTED_LINK_SLOTS = Limit("links × block_length in a prediction", 1e6, "lower either")
PREDICTION_WORK = Limit("links × slots × layouts in a prediction", 5e9, "lower any of them")

PLANT_ORDER = Limit("plant order (states or inputs)", 40, "reduce the model first")
RADIUS_WORK = Limit("values of p × block_length × index × order⁶", 1e13, "lower any of them")
DESIGN_ORDER = Limit("plant order for a design report", 16, "reduce the model first")
DESIGN_LINKS = Limit("links in a design report", 5e3, "split the site")
DESIGN_BLOCK_LENGTH = Limit("block_length for a design report", 100, "use shorter blocks")
DESIGN_WORK = Limit(
    "block_length × index × order⁶ for a design report", 3e9, "lower block_length or the order"
)
