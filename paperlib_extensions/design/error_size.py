"""How large the error of a design's stable loops is, beside the error on a perfect link.

A loop near the edge of stability is stable and yet useless, because its error is huge.
"""

import numpy as np
import pandas as pd

from paperlib.base.arrays import FloatArray
from paperlib_extensions.network.arrivals import Arrivals
from paperlib_extensions.plants.control_law import ControlLaw
from paperlib_extensions.plants.plant import Plant

# An error is large if it is more than this many times that on a perfect link.
LARGE = 3


def noise_or_unit(law: ControlLaw, noise: FloatArray | None) -> FloatArray:
    """With no noise every stable loop has the error 0, and so we take unit noise instead."""
    return noise if noise is not None and noise.any() else np.eye(len(law.dynamics.own_A))


class ErrorSize:
    """The rms error of one plant under one law. A plant with no noise is given unit noise."""

    def __init__(self, plant: Plant, law: ControlLaw) -> None:
        self.law, self.has_noise = law, bool(plant.noise_covariance.any())
        self._noise = noise_or_unit(law, plant.noise_covariance)
        self.on_perfect_link = float(self.of(Arrivals(np.ones(1)))[0])

    def of(self, arrivals: Arrivals) -> FloatArray:
        return self.law.rms_error(arrivals, self._noise)

    def ratios(self, errors: FloatArray) -> FloatArray:
        """The errors, each divided by that on a perfect link."""
        with np.errstate(invalid="ignore"):
            return errors / self.on_perfect_link

    def table(self, errors: FloatArray) -> pd.DataFrame:
        """The median, the 95th percentile and the maximum of the stable loops' ``errors``."""
        rows = {"a perfect link": self.on_perfect_link}
        if len(errors):
            median, percentile_95, worst = np.quantile(errors, [0.5, 0.95, 1], method="higher")
            rows["the median stable loop"] = median
            rows["95% of the stable loops, at most"] = percentile_95
            rows["the worst stable loop"] = worst
        values = np.array(list(rows.values()))
        heading = "rms error" if self.has_noise else "rms error for unit noise"
        columns = {heading: values, "times that on a perfect link": self.ratios(values)}
        return pd.DataFrame(columns, pd.Index(list(rows), name="on"))

    def in_words(self, errors: FloatArray, chosen: "ErrorSize") -> str:
        """A sentence on the ``errors`` under a law that was not ``chosen``.

        The two laws differ even on a perfect link, so their ratios alone cannot be compared.
        """
        median, worst = np.quantile(self.ratios(errors), [0.5, 1], method="higher")
        if np.isnan(worst):
            return "Round-off hides some of its errors, so see the report for that law."
        return (
            f"Its median stable loop has {median:.3g} times the rms error of a perfect link, and "
            f"the worst that we found has {worst:.3g} times. On a perfect link, its error is "
            f"{chosen.ratios(np.array(self.on_perfect_link)):.3g} times that of {chosen.law.title}."
        )

    def warning(self, errors: FloatArray) -> str | None:
        """A sentence for the headline, if some of the stable loops' ``errors`` are large."""
        ratios = self.ratios(errors)
        if not (ratios > LARGE).any():
            return None
        share = (ratios > LARGE).mean()
        how_many = f"{share:.0%}" if share >= 0.01 else "under 1%"
        noise = "" if self.has_noise else ", for unit noise"
        return (
            f"But {how_many} of the stable loops have an rms error over {LARGE} times that on a "
            f"perfect link, and the worst that we found has {np.nanmax(ratios):.3g} times{noise}."
        )
