import numpy as np
import pandas as pd
from references import close

from paperlib.analysis import crossovers
from paperlib.studies.summaries import growth_laws, largest_margin, range_of_p


def test_each_law_is_recovered_and_the_other_misfits():
    x = np.arange(2.0, 20)
    power, exponential = growth_laws(x, 3 * x**1.5), growth_laws(x, 3 * 0.4**x)
    assert [power.exponent, power.power_r2, power.power_misfit] == close([1.5, 1, 1])
    assert [exponential.base, exponential.exponential_misfit] == close([0.4, 1])
    assert power.exponential_misfit > 1.5 and exponential.power_misfit > 1.5


def test_the_crossover_ignores_an_early_lead():
    table = pd.DataFrame(
        {"algorithm": name, "players": K, "resources": K, "value": value}
        for name, values in [("TEL", [1, 3, 1, 1]), ("ODL", [2, 2, 2, 2])]
        for K, value in enumerate(values, 2)
    ).assign(metric="hitting_time", experiment=0.1)
    assert crossovers(table)[0, 0.1] == 4


def test_the_largest_margin_looks_both_ways():
    table = pd.DataFrame({"value": [10, 10], "low": [7, None], "high": [11, None]})
    assert largest_margin(table) == close(0.3)


def test_ranges_of_p_are_put_in_words():
    levels = {"players": [3, 5, 7], "spare": [2], "experiment": [0.001, 0.01, 0.1]}
    index = pd.MultiIndex.from_product(levels.values(), names=levels)
    holds = pd.Series([1, 1, 1, 1, 1, 0, 0, 0, 0], index, bool)
    assert range_of_p(holds).split("; ") == [
        "every p at (K, N) = (3, 5)",
        "p = 0.001 to 0.01 at (K, N) = (5, 7)",
        "no p at (K, N) = (7, 9)",
    ]
