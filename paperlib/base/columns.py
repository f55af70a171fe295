"""The columns of a result, defined once for the formulas, the search and the simulator."""

# ``Block`` has a property of each name, but for the two peaks, which need all the earlier blocks.
# A simulation measures each metric as one of its counts over another. None is for a metric that
# only the formulas give.
METRICS: dict[str, tuple[str, str] | None] = {
    "slot_success": ("arrived", "sent"),
    "first_controllable": ("first", "never"),
    "ever_controllable": ("ever", "links"),
    "controllable": ("controllable", "links"),
    "block_success": ("heard", "links"),
    "current_latency": ("leading_failures", "heard"),
    "peak_latency": ("peak_latency", "heard"),
    "peak_age": ("peak_age", "heard"),
    "control_latency": ("control_latency", "controllable"),
}
PEAKS = ("peak_latency", "peak_age")


def is_result(label: object) -> bool:
    """Whether our tables have this label beside the policy. A standard error ends in ``_se``."""
    return str(label).removesuffix("_se") in (*METRICS, "objective", "on_air", "block", "index")
