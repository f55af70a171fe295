import os
from unittest import mock

import pytest

from paperlib.base.locations import ROOT
from paperlib.notebook.sliders import VEGA_LITE

# macOS puts such files beside the others on a foreign disk.
collect_ignore_glob = ["*/._*", "._*"]


def pytest_collectstart(collector):
    # A slider's data are a picture, and nbval compares no pictures.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += (VEGA_LITE,)


# nbval's kernels use ports, for which two workers could race, so one worker runs every notebook.
def pytest_itemcollected(item):
    item.add_marker(pytest.mark.xdist_group("notebooks"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    """The kernel of a notebook on the paper starts with only paperlib to import."""
    is_on_the_paper = item.path.parent.name != "extensions"
    blockers = [str(ROOT / "tests" / name) for name in ("no_extensions", "no_io")]
    path = os.pathsep.join([*blockers, os.environ["PYTHONPATH"]])
    blocked = {"PYTHONPATH": path} if is_on_the_paper else {}
    with mock.patch.dict(os.environ, blocked):
        return (yield)
