"""The strips of errors lose no point, and say what they are measured against."""

import numpy as np
import pandas as pd
import pytest

import paperlib as pl
from paperlib import plots

MODELS = [pl.TEL(2, 2, p) for p in np.geomspace(1e-4, 0.1, 7)]


def swept(method):
    if method != "simulation":
        return pl.sweep(MODELS, method, "hitting_time")
    table = swept("exact")
    return table.assign(method=method, low=0.9 * table.value, high=1.1 * table.value)


@pytest.mark.parametrize("method", ["exact", "reduced", "simulation"])
def test_one_method_has_nothing_to_be_compared_with(method):
    assert len(plots.against_experiment(swept(method), errors=True).axes) == 1


def test_a_saved_sweep_is_compared_with_a_fresh_one_at_every_p(tmp_path):
    plots.Page({"FIGURES": tmp_path}).save_table(swept("reduced"), "a")
    table = pd.concat([pd.read_csv(tmp_path / "a.csv"), swept("exact")])
    _, errors = plots.against_experiment(table, errors=True).axes[1].lines
    expected = 100 * (swept("reduced").value / swept("exact").value - 1)
    np.testing.assert_allclose(errors.get_ydata(), expected, atol=1e-6)


@pytest.mark.parametrize(
    ("exact_rows", "reference"),
    [(7, "the exact chain"), (0, "the simulation"), (3, "the exact chain, or else the simulation")],
)
def test_a_strip_names_its_reference(exact_rows, reference):
    table = pd.concat([swept("reduced"), swept("simulation"), swept("exact")[:exact_rows]])
    strip = plots.against_experiment(table, errors=True).axes[1]
    assert strip.get_title() == f"error against {reference}"
    assert strip.lines[0].get_linestyle() != ":", "which is the exact chain's"
