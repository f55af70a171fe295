"""What access for each link gains: part of ``make bench``."""

from typing import Any

import numpy as np
import pandas as pd

from paperlib import Plant
from paperlib.base.arrays import FloatArray
from paperlib.base.locations import DATA
from paperlib_extensions.design.site_report import SiteDesign
from paperlib_extensions.network.arrivals import Arrivals
from tests.oracles import plain_site
from tools.benchmarks.sites import BENCHMARKED, scattered

REACTOR, LAYOUTS = DATA / "plants/batch_reactor.yaml", 10


def stable_and_errors(design: SiteDesign, rates: FloatArray, least_rate: float) -> dict[str, Any]:
    size, stable = design.error_size, rates >= least_rate
    ratios = size.ratios(size.of(Arrivals(rates[stable])))
    return {
        "stable": stable.mean(),
        "mean error": ratios.mean(),
        "median error": np.median(ratios),
        "worst error": ratios.max(),
    }


def gains() -> pd.DataFrame:
    """Our design and its peer, which is judged both with our margin and with none."""
    rows = []
    for seed in range(LAYOUTS):
        site = scattered(500, seed)
        design = SiteDesign(Plant.from_file(REACTOR), BENCHMARKED, site, seed)
        each, common = design.policies().to_numpy()[0, :2]
        safe, edge = design.criteria["paper"].needed_rate, design.law.needed_rate
        fair = plain_site.rates(site, plain_site.proportionally_fair(site))
        parts = {
            "each link": stable_and_errors(design, design.links["arrival_rate"].to_numpy(), safe),
            "proportionally fair": stable_and_errors(design, fair, safe),
            "fair, no margin": stable_and_errors(design, fair, edge),
            "common, no margin": {"stable": common / 500},
            "checks": {
                "each link over common": each / common,
                "confirmed": design.simulated().to_numpy()[0, 2] / each,
                "not converged": len(design.own_cautions()),
            },
        }
        rows.append(pd.concat({name: pd.Series(part) for name, part in parts.items()}))
    return pd.DataFrame(rows).agg(["min", "mean", "max"]).T.round(3)


if __name__ == "__main__":
    print(gains().to_string())
