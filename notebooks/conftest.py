import pytest

from paperlib.notebook.sliders import VEGA_LITE


def pytest_collectstart(collector):
    # A slider's data are a picture, and nbval compares no pictures.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += (VEGA_LITE,)


# nbval's kernels use ports, for which two workers could race, so one worker runs every notebook.
def pytest_itemcollected(item):
    item.add_marker(pytest.mark.xdist_group("notebooks"))
