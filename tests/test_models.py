import dataclasses
import math

import numpy as np
import pytest

import paperlib as pl


@pytest.mark.parametrize("algorithm", [pl.TEL, pl.ODL])
@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        *[("players", bad, ValueError) for bad in (1, 2.5, math.nan, math.inf)],
        *[("players", bad, TypeError) for bad in ("3", True, None)],
        *[("resources", bad, ValueError) for bad in (2, 5.5)],
        *[("experiment", bad, ValueError) for bad in (0, 1, -0.1, 1.5, math.nan)],
        ("experiment", "0.1", TypeError),
    ],
)
def test_bad_parameters_are_named_with_their_value(algorithm, name, value, error):
    with pytest.raises(error, match=f"{name} must be .*got '?{value}"):
        algorithm(**{"players": 3, "resources": 5, "experiment": 0.1, name: value})


@pytest.mark.parametrize("c", [0, -1, math.nan, math.inf])
def test_bad_c(c):
    with pytest.raises(ValueError, match="c must be"):
        pl.ODL(3, 3, 0.1, c=c)


def test_numpy_numbers_become_plain_ones():
    model = pl.ODL(np.int64(3), np.float64(5), np.float32(0.25), c=np.uint8(4))
    assert repr(model) == "ODL(players=3, resources=5, experiment=0.25, c=4)"


def test_models_are_frozen_and_c_defaults_to_players():
    assert pl.ODL(5, 7, 0.1) == pl.ODL(5, 7, 0.1, c=5)
    with pytest.raises(dataclasses.FrozenInstanceError):
        pl.TEL(3, 3, 0.1).players = 4


@pytest.mark.parametrize(
    "function",
    [
        pl.reduced_chain,
        pl.exact_chain,
        pl.simulate_stability,
        pl.trace,
        pl.rose_stability,
        pl.sweep,
    ],
)
def test_a_class_is_not_a_model(function):
    with pytest.raises(TypeError, match="model must be"):
        function(pl.TEL)
