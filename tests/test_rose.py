import pytest
from references import close

import paperlib as pl


def test_two_players_by_hand():
    model = pl.TEL(2, 2, 0.1)
    leave, back = 2 * 0.01 / 4, 0.5 * 20 + 0.5
    assert pl.rose_hitting_time(model) == close(25)
    assert pl.rose_stability(model) == close(1 / (1 + leave * back))


@pytest.mark.parametrize(
    ("K", "N", "ratio"), [(3, 3, 0.98), (3, 5, 0.61), (5, 5, 2.22), (7, 7, 2.59)]
)
def test_instability_against_the_reduced_chain(K, N, ratio):
    model = pl.TEL(K, N, 0.01)
    assert round((1 - pl.rose_stability(model)) / pl.reduced_chain(model).instability(), 2) == ratio


def test_odl_has_no_baseline():
    with pytest.raises(TypeError, match="TEL"):
        pl.rose_hitting_time(pl.ODL(3, 3, 0.1))
