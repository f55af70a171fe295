"""nbval's kernels inherit this process's environment, so it must hold no personal settings."""

import os
from pathlib import Path

import pytest

from paperlib_io.commands.own_settings import python_path, without_personal_settings

CHECKOUT = Path(__file__).parent
SETTINGS = CHECKOUT / "build/test-settings"
SETTINGS.mkdir(parents=True, exist_ok=True)
neutral = without_personal_settings(os.environ, SETTINGS)
os.environ.clear()
# Matplotlib also reads the user's own styles, and warns of any fault in them.
os.environ.update(neutral, MPLCONFIGDIR=str(SETTINGS / "matplotlib"))
# The environment may have been installed from another checkout, and we must test this one.
os.environ["PYTHONPATH"] = os.pathsep.join(
    filter(None, [python_path(CHECKOUT), neutral.get("PYTHONPATH")])
)


@pytest.hookimpl(trylast=True)
def pytest_configure(config):
    """Turn on --nbval-current-env. In addopts it would clash with a user's --current-env."""
    config.option.nbval_current_env = not config.getoption("nbval_kernel_name", None)
