import pytest

from paperlib import Scenario
from paperlib.studies.corrections import both_ways, effect_range, error_in_words
from paperlib.studies.figures import Study

# From a separate program: the least and the greatest error in percent, for Theorem 4 and Eq. (20).
RANGES = {25: (-18.7, 48.5, 0, 0), 50: (-22.1, 38.6, -52.6, 0), 81: (-22.6, 37.7, -36.5, 0)}


@pytest.mark.parametrize("metres", RANGES)
def test_the_size_of_each_error(metres):
    study = Study(Scenario.paper().replace(link_distance=metres))
    gaps, waits = (
        both_ways(study, "control_latency"),
        both_ways(study, "current_latency").loc[[2, 3]],
    )
    found = [100 * end for curves in (gaps, waits) for end in effect_range(curves)]
    assert found == pytest.approx(RANGES[metres], abs=0.05)
    assert ("too low" in error_in_words(waits)) == (metres != 25)
