"""The reviewer's report: run the notebooks, and compare their verdicts with the documented ones."""

import json
import math
import platform
import subprocess
from collections.abc import Sequence
from html import escape
from importlib.metadata import version
from pathlib import Path
from typing import Any

from paperlib.base.locations import IS_CHECKOUT, ROOT, notebook_path
from paperlib.base.outputs import publish
from paperlib.base.validation import require_known, whole
from paperlib.commands.exits import RunError
from paperlib.commands.html_pages import notebook_page, page
from paperlib.commands.kernels import Run, notebook_bytes, read_notebook, run_notebooks
from paperlib.notebook.verdicts import RECORD_KEY, statements

MISSING = "missing"
_PACKAGES = ("paperlib", "numpy", "scipy", "pandas", "sympy", "papermill")


def _commit() -> str:
    if not (IS_CHECKOUT and (ROOT / ".git").exists()):
        return "unknown (not a git checkout)"
    command = ["git", "describe", "--always", "--abbrev=40", "--dirty= with local changes"]
    try:
        return subprocess.run(
            command, cwd=ROOT, capture_output=True, text=True, check=True
        ).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return "unknown (git did not answer)"


def _takes_seed(name: str) -> bool:
    cells = read_notebook(notebook_path(name)).cells
    parameters = [cell.source for cell in cells if "parameters" in cell.metadata.get("tags", [])]
    return any(line.startswith("seed =") for source in parameters for line in source.splitlines())


def collect_rows(runs: Sequence[Run]) -> list[dict[str, Any]]:
    """One row for each documented statement of the notebooks that were run."""
    found = {}
    for run in runs:
        cells = run.notebook.cells if run.notebook else []
        # After a failure the later cells still hold their stored outputs, which count for nothing.
        for cell in cells:
            if cell.metadata.get("papermill", {}).get("status") in ("completed", "failed"):
                for output in cell.get("outputs", []):
                    for record in output.get("metadata", {}).get(RECORD_KEY, []):
                        found[run.name, record["key"]] = record
    rows = []
    for key, statement in statements().items():
        if statement.notebook in {run.name for run in runs}:
            record = found.get((statement.notebook, key), {"verdict": MISSING, "checks": []})
            rows.append(
                {
                    "key": key,
                    "statement": statement.says,
                    "verdict": record["verdict"],
                    "documented": statement.verdict,
                    "checks": [
                        {**c, "deviation": _json_number(c["deviation"])} for c in record["checks"]
                    ],
                    "notebook": f"notebooks/{statement.notebook}.html",
                }
            )
    return rows


def _json_number(text: str) -> float | None:
    return float(text) if math.isfinite(float(text)) else None


def _against(check: dict[str, Any]) -> tuple[str, str]:
    measured = "undefined" if check["deviation"] is None else f"{check['deviation']:.3g}"
    return measured, f"{check['relation']} {check['tolerance']:.3g}"


def _text_table(rows: Sequence[dict[str, Any]]) -> str:
    """Each row with the check that decides it: one that missed, or else the first."""
    lines = [f"{'Statement':<29}{'Verdict':<25}{'Measured':>9}  {'Needs':<9}Method"]
    for row in rows:
        line = f"{row['key']:<29}{row['verdict']:<25}"
        for check in sorted(row["checks"], key=lambda check: check["passed"])[:1]:
            method = ": ".join(filter(None, (check["role"], check["method"])))
            line += "{:>9}  {:<9}".format(*_against(check)) + (
                method if len(method) < 46 else method[:44] + "…"
            )
        lines.append(
            line
            + (
                ""
                if row["verdict"] == row["documented"]
                else f"  <- documented: {row['documented']}"
            )
        )
    return "\n".join(lines)


def _html_rows(row: dict[str, Any]) -> str:
    wrong = row["verdict"] != row["documented"]
    verdict = f"<b>{row['verdict']}</b>" + (f"<br>documented: {row['documented']}" if wrong else "")
    span = f'<td rowspan="{max(1, len(row["checks"]))}">'
    first = (
        f'{span}<a href="{row["notebook"]}">{escape(row["statement"])}</a></td>{span}{verdict}</td>'
    )
    cells = [
        f"<td>{escape(': '.join(filter(None, (check['role'], check['method']))))}</td>"
        + "".join(f'<td class="number">{text}</td>' for text in _against(check))
        + f"<td>{'yes' if check['passed'] else 'no'}</td>"
        for check in row["checks"]
    ] or ['<td colspan="4">The notebook did not reach this check.</td>']
    cells[0] = first + cells[0]
    return "".join(f"<tr{' class=wrong' * wrong}>{cell}</tr>\n" for cell in cells)


def _html(report: dict[str, Any]) -> bytes:
    versions = ", ".join(f"{name} {number}" for name, number in report["versions"].items())
    headings = ("Statement", "Verdict", "Method", "Measured", "Needs", "Met")
    return page(
        "What holds in arXiv:2605.28399",
        "<h1>What holds in arXiv:2605.28399</h1>"
        f"<p><b>{report['summary']}</b> Each statement links to the notebook that checked it in "
        "this run. A check marked “as printed” or “without the condition” is a counter-example, "
        "and is meant to miss. The figures’ claims are judged at inferred parameters.</p>"
        + "".join(f"<pre class=wrong>{escape(failure)}</pre>" for failure in report["failures"])
        + f"<p>Seed {report['seed']}; commit {escape(report['commit'])}; {escape(versions)}.</p>"
        f"<table><tr>{''.join(f'<th>{heading}</th>' for heading in headings)}</tr>\n"
        f"{''.join(map(_html_rows, report['rows']))}</table>",
    )


def verify(out: Path, seed: int, only: Sequence[str] = ()) -> None:
    """Write the report. Raises ``RunError`` unless every verdict is the documented one."""
    seed = whole("seed", seed, 0)
    names = list(dict.fromkeys(statement.notebook for statement in statements().values()))
    require_known("notebook", only, names)
    out.mkdir(parents=True, exist_ok=True)
    # The last is the slowest, so it starts first.
    jobs = {
        name: {"seed": seed} if _takes_seed(name) else {} for name in only or [names[-1], *names]
    }
    runs = run_notebooks(jobs)
    rows = collect_rows(runs)
    agreeing = sum(row["verdict"] == row["documented"] for row in rows)
    failures = [run.failure for run in runs if run.failure]
    report = {
        "passed": agreeing == len(rows) and not failures,
        "summary": f"{agreeing} of {len(rows)} verdicts are the documented ones"
        + (", in the chosen notebooks only." if only else "."),
        "seed": seed,
        "commit": _commit(),
        "versions": {"python": platform.python_version()} | {p: version(p) for p in _PACKAGES},
        "failures": failures,
        "rows": rows,
    }
    files = {
        out / "report.json": json.dumps(report, indent=1, ensure_ascii=False).encode(),
        out / "report.html": _html(report),
    }
    for run in runs:
        stem = out / "notebooks" / run.name
        if run.notebook:
            files[stem.with_suffix(".ipynb")] = notebook_bytes(run.notebook)
            files[stem.with_suffix(".html")] = notebook_page(run.notebook, run.name, jobs)
        else:
            files[stem.with_suffix(".html")] = page(
                run.name, f"<pre>{escape(str(run.failure))}</pre>"
            )
    publish(files)
    print(f"{_text_table(rows)}\n\n{report['summary']} The report is {out / 'report.html'}")
    if not report["passed"]:
        raise RunError("\n".join(["verification failed", *failures]))
