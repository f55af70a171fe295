"""Run both calibration scans in full: ``make calibration``."""

import sys

from paperlib.base.outputs import csv_bytes
from paperlib.studies.claims import DESCRIBED_SCAN_FILE
from paperlib_extensions.fit import calibration
from paperlib_io.commands.exits import run_guarded
from paperlib_io.publishing import publish


def main() -> None:
    scans = {
        DESCRIBED_SCAN_FILE: (calibration.described_settings(), calibration.judge_described),
        calibration.SCAN_FILE: (calibration.settings(), calibration.judge),
    }
    for file, (settings, judge) in scans.items():
        table = calibration.scan(settings, progress=True, quick=True, judge=judge)
        publish({file: csv_bytes(table)})
        print(f"Wrote {len(table)} settings to data/{file.name}")


if __name__ == "__main__":
    sys.exit(run_guarded(main))
