"""With default effort, an estimate that is not reliable is raised."""

import pytest

import paperlib as pl


def refused(call, *arguments, match=None, **options):
    """The estimate that the call would not return."""
    with pytest.raises(pl.BudgetExceeded, match=match) as caught:
        call(*arguments, **options)
    estimate = caught.value.estimate
    assert not estimate.reliable and estimate.remedy in str(caught.value)
    return estimate
