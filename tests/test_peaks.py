import math

import pandas as pd
import pytest
from references import close

from paperlib.studies.peaks import around_the_peak, room_above

LADDER = [10.0**-n for n in range(1, 9)]


def hill(top):
    return lambda p: {"experiment": p, "value": -(math.log10(p / top) ** 2)}


@pytest.mark.parametrize("first", [[1e-2], [1e-8, 1e-7], [0.05, 1e-3]])
def test_it_climbs_until_the_peak_lies_between_two_tries(first):
    rows = pd.DataFrame(around_the_peak(hill(2e-5), first, LADDER))
    assert rows.experiment[rows.value.idxmax()] == close(1e-5)
    assert rows.value.max() + room_above(rows) == pytest.approx(0, abs=1e-12)


def test_a_best_at_the_end_of_the_ladder_has_no_bound():
    assert room_above(pd.DataFrame(around_the_peak(hill(1e-20), [0.01], LADDER))) == math.inf
