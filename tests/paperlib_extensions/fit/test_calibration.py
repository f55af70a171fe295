import pandas as pd

from paperlib.base.wording import stretches
from paperlib.studies.claims import CLAIMS, DESCRIBED_SCAN_FILE, PAPER_CLAIMS
from paperlib_extensions.fit.calibration import (
    SCAN_FILE,
    SCANNED,
    described_settings,
    judge,
    never_together,
    settings,
    varying,
)

STORED = pd.read_csv(SCAN_FILE, index_col=SCANNED)
DESCRIBED = pd.read_csv(DESCRIBED_SCAN_FILE, index_col=SCANNED)


def test_the_stored_scan_covers_every_setting_and_claim():
    assert STORED.index.to_frame().to_dict("records") == settings()
    assert list(STORED) == list(CLAIMS)


def test_the_described_scan_covers_its_settings_and_ours_passes():
    assert DESCRIBED.index.to_frame().to_dict("records") == described_settings()
    passing = (DESCRIBED[PAPER_CLAIMS] == 1).all(axis=1)
    assert varying(passing.to_frame(), "link_distance").loc[81].item()


def test_the_second_scan_keeps_its_verdicts():
    held = varying(STORED, "link_distance").loc[80, PAPER_CLAIMS]
    assert ((held == 1).sum(), (held == 0).sum(), held.isna().sum()) == (17, 2, 5)
    today = judge({})
    assert [today[key] for key in PAPER_CLAIMS] == [None if pd.isna(x) else x for x in held]


def test_conflicts_and_ranges():
    table = pd.DataFrame({"a": [1, 1, 0, 1], "b": [0, 0, 1, 0], "c": [0, 1, 1, 0]}, [5, 6, 7, 8])
    assert never_together(table) == [("a", "b")]
    assert stretches(table["a"] == 1) == "5 to 6, 8"
