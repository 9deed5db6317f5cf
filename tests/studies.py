"""A study runs whole under `make test-studies`, and as a small seeded case under `make test`."""

import pytest


def small_and_whole(names, small, whole):
    """Parametrize a test by the size of its study, and by the bar that so many seeds allow."""
    cases = [
        pytest.param(*small, id="small"),
        pytest.param(*whole, id="whole", marks=pytest.mark.study),
    ]
    return pytest.mark.parametrize(names, cases)
