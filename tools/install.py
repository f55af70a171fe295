"""Run ``pip install`` with only those of the user's settings that say where packages come from.

Any other setting, such as ``user``, ``target`` or ``require-hashes``, would stop the pinned
packages from reaching our environment. Listing the few that we keep covers those that pip may add.
"""

import configparser
import os
import re
import subprocess
import sys
import sysconfig
from importlib.util import find_spec
from pathlib import Path

PIP = [sys.executable, "-I", "-m", "pip"]
KEPT = {
    *("index-url", "pypi-url", "extra-index-url", "find-links", "no-index", "trusted-host"),
    *("proxy", "cert", "client-cert", "keyring-provider", "no-input", "use-feature"),
    *("use-deprecated", "timeout", "default-timeout", "retries", "cache-dir", "no-cache-dir"),
}


class _Settings(configparser.RawConfigParser):
    def optionxform(self, optionstr: str) -> str:
        return optionstr.lower().replace("_", "-").removeprefix("--")


def variable(setting: str) -> str:
    return "PIP_" + setting.upper().replace("-", "_")


def files_of_settings(environment: dict[str, str]) -> list[str]:
    """From the weakest to the strongest, which is not the order in which pip lists them."""
    if environment.get("PIP_CONFIG_FILE") == os.devnull:
        return []
    # This overrides a "quiet" in those files, under which pip would print nothing.
    loud = environment | {"PIP_QUIET": "0"}
    listing = os.fsdecode(subprocess.check_output([*PIP, "config", "debug"], env=loud))
    _, *parts = re.split(r"(?m)^(\w+):$", listing)
    by_kind = dict(zip(parts[::2], parts[1::2], strict=True))
    return [
        file
        for kind in ("global", "user", "site", "env")
        for file in re.findall(r"(?m)^  (.+), exists: True$", by_kind.get(kind, ""))
    ]


def settings_in_files(environment: dict[str, str]) -> dict[str, str]:
    """As environment variables. The section on installing overrides the global one."""
    files = _Settings()
    files.read(files_of_settings(environment))
    return {
        variable(setting): files[section][setting]
        for section in ("global", "install")
        for setting in KEPT
        if files.has_option(section, setting)
    }


def pip_environment() -> dict[str, str]:
    wanted = {*map(variable, KEPT), "PIP_CONFIG_FILE"}
    own = {
        name: value
        for name, value in os.environ.items()
        if name in wanted or not name.startswith("PIP_")
    }
    # With this file name, pip reads no file of settings at all.
    return settings_in_files(own) | own | {"PIP_CONFIG_FILE": os.devnull}


def point_to_checkout_relatively() -> None:
    """An editable install writes the checkout's whole path into a .pth file.

    Before version 3.13, Python reads that file in the locale's encoding, and does not start if the
    path has a letter that the locale lacks. Our environments lie inside the checkout, so the
    relative path has no letters at all.
    """
    packages = Path(sysconfig.get_path("purelib"))
    for pointer in packages.glob("_*paperlib.pth"):
        pointer.write_text(os.path.relpath(Path.cwd(), packages.resolve()) + "\n", "ascii")


if __name__ == "__main__":
    # A new environment has no pip, and uv may have removed it from an old one.
    if not find_spec("pip"):
        if not find_spec("ensurepip"):
            sys.exit("This Python cannot install pip. On Debian or Ubuntu, install python3-venv.")
        ensurepip = [sys.executable, "-I", "-m", "ensurepip", "--default-pip"]
        subprocess.run(ensurepip, stdout=subprocess.DEVNULL, check=True)
    command = [*PIP, "install", "--quiet", "--disable-pip-version-check", *sys.argv[1:]]
    status = subprocess.run(command, env=pip_environment()).returncode
    point_to_checkout_relatively()
    sys.exit(status)
