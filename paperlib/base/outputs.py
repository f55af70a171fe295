"""Write results so that a failure, or another scenario, never damages earlier ones."""

import io
import os
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from paperlib.base.locations import IS_CHECKOUT, ROOT
from paperlib.base.scenario import Scenario
from paperlib.base.validation import InputError

# A folder that has this file holds the paper's outputs.
PAPER_MARK = Path("data/scenarios/paper.yaml")


def csv_bytes(table: pd.DataFrame) -> bytes:
    """The table as CSV, with columns that say which equations produced it."""
    labels = {key: table.attrs[key] for key in ("equations", "cdf_reading") if key in table.attrs}
    return table.assign(**labels).to_csv(float_format="%.12g", lineterminator="\n").encode()


def same_data(first: bytes, second: bytes) -> bool:
    """Whether two CSVs differ by no more than round-off."""
    try:
        a, b = (pd.read_csv(io.BytesIO(content)) for content in (first, second))
    except ValueError:
        return False
    numeric = list(a.select_dtypes("number"))
    if a.shape != b.shape or list(a) != list(b) or numeric != list(b.select_dtypes("number")):
        return False
    close = np.allclose(a[numeric], b[numeric], rtol=1e-9, atol=1e-14, equal_nan=True)
    return close and a.drop(columns=numeric).equals(b.drop(columns=numeric))


def protect_paper_outputs(folder: Path, scenario: Scenario) -> None:
    holds_paper = (folder / PAPER_MARK).exists() or (IS_CHECKOUT and folder.resolve() == ROOT)
    if holds_paper and scenario != Scenario():
        raise InputError(
            f"{folder} holds the paper's outputs and this is another scenario; "
            "choose another folder"
        )


def publish(files: Mapping[Path, bytes]) -> None:
    """Write all files or none: each goes to a draft first, and the drafts are renamed last."""
    drafts = {path: path.with_name(f".{path.name}.partial") for path in files}
    try:
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            # Another processor's last digit is no reason to change a committed file.
            if path.suffix == ".csv" and path.is_file() and same_data(path.read_bytes(), content):
                content = path.read_bytes()
            with drafts[path].open("wb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()
