import pandas as pd

from paperlib.notebook.verdicts import NOT_REPRODUCED, statements
from paperlib.studies.calibration import (
    SCAN_FILE,
    SCANNED,
    never_together,
    settings,
    stretches,
    varying,
)
from paperlib.studies.claims import CLAIMS, PAPER_CLAIMS

STORED = pd.read_csv(SCAN_FILE, index_col=SCANNED)


def test_the_stored_scan_covers_every_setting_and_claim():
    assert STORED.index.to_frame().to_dict("records") == settings()
    assert list(STORED) == list(CLAIMS)


def test_at_the_defaults_the_scan_agrees_with_the_documented_verdicts():
    held = varying(STORED, "link_distance").loc[80]
    rows = {key: statements()[key] for key in CLAIMS}
    decided = {k: row.verdict != NOT_REPRODUCED for k, row in rows.items() if not row.undecidable}
    assert held.dropna().to_dict() == decided
    assert [key for key, row in rows.items() if not row.ours] == PAPER_CLAIMS


def test_conflicts_and_ranges():
    table = pd.DataFrame({"a": [1, 1, 0, 1], "b": [0, 0, 1, 0], "c": [0, 1, 1, 0]}, [5, 6, 7, 8])
    assert never_together(table) == [("a", "b")]
    assert stretches(table["a"] == 1) == "5 to 6, 8"
