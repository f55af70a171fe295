"""The baselines, the stored table of Algorithm 1's versions, and the verdict drawn from it."""

import numpy as np
import pandas as pd
import pytest

from paperlib import Scenario, baseline, compare, evaluate
from paperlib.base.policy import Access
from paperlib_extensions.tradeoff import effectiveness, versions
from paperlib_extensions.tradeoff.versions import Sample

QUICK = Scenario.paper().replace(blocks=30, grid_step=0.1, equations="corrected")
STORED = versions.stored_versions(Scenario.paper()).sort_index()


def total(policy):
    return evaluate(QUICK, policy)["objective"].sum()


def test_a_baseline_is_the_policy_of_its_row_and_the_alohas_reserve_no_name():
    own = {name: baseline(QUICK, name) for name in ("slot_aloha", "block_aloha")}
    totals = compare(QUICK, own, progress=False)["total_score"]
    assert [total(baseline(QUICK, name)) for name in totals.index] == pytest.approx(list(totals))
    grid = np.arange(11) / 10
    assert totals["slot_aloha"] == pytest.approx(max(total((0, d, d)) for d in grid))
    assert totals["block_aloha"] == pytest.approx(max(total((d, 0, 0, d)) for d in grid))
    with pytest.raises(ValueError, match="slot_aloha"):
        baseline(QUICK, "aloha")


def test_a_part_of_the_stored_table_is_computed_again():
    case = Scenario.paper().replace(link_distance=85, controllability_index=2)
    in_mean_field, static = (STORED.loc[85, 2, model] for model in ("mean_field", "static"))
    policies = {
        "threshold, feedback": versions.versions_of(case)["threshold, feedback"],
        "block_aloha": Access(*static.loc["block_aloha", list(Access._fields)]),
    }
    for stored, again in (
        (in_mean_field, versions.mean_field_rows(case)),
        (static, versions.static_rows(case, policies, Sample())),
    ):
        expected = stored.loc[again.index, again.columns]
        pd.testing.assert_frame_equal(again, expected, check_names=False, rtol=1e-6)


def test_a_baseline_is_tuned_on_other_networks_than_it_is_judged_on(monkeypatch):
    seeds, score = [], Sample.score
    monkeypatch.setattr(Sample, "score", lambda s, *a: seeds.append(s.seed) or score(s, *a))
    small = QUICK.replace(block_length=2, controllability_index=2, blocks=6, grid_step=0.5)
    table = versions.versions_table(small, [60], Sample(100, 3, seed=7), workers=1)
    assert (seeds[-8:], set(seeds[:-8])) == ([7] * 8, {8})
    assert set(table) == set(STORED)


def with_leads(by_version):
    """One distance, and for each version and v its leads over slot and block Aloha, each ± 1."""
    rows = {}
    for version, by_index in by_version.items():
        for v, pair in enumerate(by_index, start=2):
            leads = dict(zip(versions.BASELINES, [*pair, -99, -99], strict=True))
            row = {f"lead_over_{name}": lead for name, lead in leads.items()}
            row |= {f"{column}_se": 1 for column in row} | {"networks": 32, "total_score": 200}
            rows |= {(81, v, "static", name): row for name in (version, *versions.BASELINES)}
    return effectiveness.leads_of(pd.DataFrame(rows).T.rename_axis(versions.INDEX))


@pytest.mark.parametrize(
    ("second", "best", "verdict"),
    [
        ([(9, -3), (9, 9)], "second", "holds"),
        ([(9, -4), (9, 9)], "second", "holds under a condition"),
        ([(9, -4), (-9, 9)], "first", "holds under a condition"),
    ],
)
def test_the_verdict_is_that_of_the_most_favourable_version(second, best, verdict):
    leads = with_leads({"first": [(9, 0), (9, -50)], "second": second})
    finding = effectiveness.claim_finding(leads, 81, "static")
    assert (finding.verdict, best in finding.checks[0][1].method) == (verdict, True)
    words = effectiveness.claim_in_words(leads, 81, "static")
    assert min(["first", "second"], key=words.index) == best
    # A total of 200 that is 50 behind is a fifth below the baseline's 250.
    cells = effectiveness.aloha_table(leads, 81)["static: first"].tolist()
    assert cells == ["unresolved", "20.0% lower"]
