"""Run the full calibration scan: ``make calibration``."""

import sys

from paperlib.base.outputs import csv_bytes, publish
from paperlib.commands.exits import run_guarded
from paperlib.studies.calibration import SCAN_FILE, scan, settings


def main() -> None:
    table = scan(settings(), progress=True, quick=True)
    publish({SCAN_FILE: csv_bytes(table)})
    print(f"Wrote {len(table)} settings to data/calibration_scan.csv")


if __name__ == "__main__":
    sys.exit(run_guarded(main))
