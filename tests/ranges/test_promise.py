"""By default a true answer, or a refusal whose way on works, over the whole of each range."""

import re
from collections import Counter
from contextlib import suppress

import numpy as np
import pytest
from studies import small_and_whole
from variants import random_variant

import paperlib as pl
from benchmarks import promise
from paperlib.checks import Unsuited

SIZES = [
    pytest.param(seed, size, id=f"{seed}-{size.rule.__name__}-{size.players}-{size.resources}")
    for seed, size in enumerate(promise.sizes())
]


@pytest.mark.study
@pytest.mark.parametrize(("seed", "size"), SIZES)
def test_both_simulators_are_right_or_refuse(seed, size):
    found = list(promise.outcomes(size, seed))
    assert [each for each in found if each.verdict == "wrong"] == []
    assert sum(each.verdict == "right" for each in found) >= len(found) / 4


def test_the_audit_tells_right_from_wrong():
    model = pl.ODL(3, 4, 0.01, c=2)
    truth = pl.exact_chain(model).stability()
    assert promise.outcome(model, "direct", "stability", truth, 10**7).verdict == "right"
    assert promise.outcome(model, "direct", "stability", 0.9 * truth, 10**7).verdict == "wrong"


def simulate_briefly(model):
    """A budget is the reader's to raise, so only a limit counts as a refusal here."""
    with suppress(pl.BudgetExceeded):
        pl.simulate_hitting_time(model, budget=1)


def drawn_model(seed):
    """On both sides of each limit, at sizes whose chains are quick."""
    rng = np.random.default_rng(seed)
    rule = [pl.TEL, pl.ODL, random_variant(seed)][seed % 3]
    K = int(rng.choice([2, 4, 14, 51, 1001]))
    N = int(rng.choice([K, 2 * K, 200_000]))
    p = rng.choice([1e-60, 1e-13, 1e-6, 0.3], p=[0.1, 0.2, 0.5, 0.2])
    return rule(K, N, p, **({"c": rng.choice([0.1, 2, K])} if issubclass(rule, pl.ODL) else {}))


@small_and_whole("seeds, least", (30, 1), (600, 20))
def test_each_method_that_a_limit_names_takes_the_model(seeds, least):
    engines = {
        "exact_chain": pl.exact_chain,
        "reduced_chain": pl.reduced_chain,
        "simulate_hitting_time": simulate_briefly,
    }
    followed = Counter()
    for model in map(drawn_model, range(seeds)):
        refusals = {}
        for name, engine in engines.items():
            try:
                engine(model)
            except (ValueError, TypeError) as error:
                refusals[name] = error
        ways = " ".join(str(each) for each in refusals.values() if isinstance(each, Unsuited))
        for name in set(re.findall("|".join(engines), ways)):
            # A trap shows only once the simulators look for it.
            assert name not in refusals or "never lead" in str(refusals[name]), (model, ways)
            followed[name] += 1
    assert all(followed[name] >= least for name in engines), followed
