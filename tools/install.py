"""Run ``pip install`` in the environment of this interpreter, with the user's own index."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from importlib.util import find_spec
from pathlib import Path

PIP = [sys.executable, "-I", "-m", "pip"]
# Our pins have no hashes, and a quiet pip would not list its settings.
_TURNED_OFF = ("USER", "REQUIRE_HASHES", "QUIET", "NO_DEPS", "NO_DEPENDENCIES", "DRY_RUN")
# PIP_PYTHON would send the packages to another environment, and an empty one counts as unset.
ENVIRONMENT = (
    os.environ | {f"PIP_{name}": "0" for name in _TURNED_OFF} | {"PIP_PYTHON": sys.executable}
)
PACKAGES = Path(sysconfig.get_path("purelib"))


def point_to_checkout_relatively() -> None:
    """An editable install writes the checkout's whole path into a .pth file.

    Before version 3.13, Python reads that file in the locale's encoding, and does not start if the
    path has a letter that the locale lacks. Our environments lie inside the checkout, so the
    relative path has no letters at all.
    """
    for pointer in PACKAGES.glob("_*paperlib.pth"):
        pointer.write_text(os.path.relpath(Path.cwd(), PACKAGES.resolve()) + "\n", "ascii")


if __name__ == "__main__":
    # A new environment has no pip, and uv may have removed it from an old one. An interrupt may
    # have left half of it, without the file that is written last.
    if not any(PACKAGES.glob("pip-*.dist-info/INSTALLER")):
        for part in [*PACKAGES.glob("pip"), *PACKAGES.glob("pip-*.dist-info")]:
            shutil.rmtree(part)
        if not find_spec("ensurepip"):
            sys.exit("This Python cannot install pip. On Debian or Ubuntu, install python3-venv.")
        ensurepip = [sys.executable, "-I", "-m", "ensurepip", "--default-pip"]
        subprocess.run(ensurepip, stdout=subprocess.DEVNULL, check=True)
    settings = os.fsdecode(subprocess.check_output([*PIP, "config", "list"], env=ENVIRONMENT))
    if elsewhere := re.search(r"(?m)^\S+\.(target|prefix|root)='.+'", settings):
        sys.exit(f"pip is set to install elsewhere ({elsewhere[0]}); unset that, and retry.")
    command = [*PIP, "install", "--quiet", "--disable-pip-version-check", *sys.argv[1:]]
    status = subprocess.run(command, env=ENVIRONMENT).returncode
    point_to_checkout_relatively()
    sys.exit(status)
