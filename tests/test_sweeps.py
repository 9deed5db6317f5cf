import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import joblib
import networkx as nx
import pandas as pd
import pytest
from distributed import Client
from references import close

import paperlib as pl
from paperlib import sweeps

MODELS = [pl.TEL(3, 4, 0.05), pl.ODL(3, 4, 0.05), pl.ODL(4, 4, 0.1, c=6)]
METHODS = ["reduced", "exact", "simulation"]


def test_rows_equal_the_direct_calls():
    table = pl.sweep(iter(MODELS), METHODS, seed=3)
    assert len(table) == 27
    last = table[table.c == 6].set_index(["method", "metric"])
    alpha = pl.simulate_stability(MODELS[2], seed=3)
    assert last.value["exact", "hitting_time"] == pl.exact_chain(MODELS[2]).hitting_time()
    assert last.value["reduced", "stability"] == pl.reduced_chain(MODELS[2]).stability()
    assert last.low["simulation", "instability"] == 1 - alpha.high
    assert table.stderr.notna().equals(table.method == "simulation")


def test_the_default_method_is_one_that_applies():
    rings = [pl.ODL.on(pl.graph_game(nx.cycle_graph(K), 2), 0.1) for K in (3, 12, 40)]
    table = pl.sweep([*rings, MODELS[0]], metrics="welfare", cores=1)
    assert table.method.tolist() == ["exact", "simulation", "simulation", "simulation"]
    assert pl.sweep([MODELS[0], rings[0]]).method.tolist() == 6 * ["exact"]


def test_the_default_method_takes_a_p_too_small_to_simulate_if_the_chain_fits():
    small, large = (pl.ODL.on(pl.graph_game(nx.cycle_graph(K), 2), 1e-15) for K in (3, 40))
    assert pl.sweep(small, metrics="welfare").method.tolist() == ["exact"]
    with pytest.raises(ValueError, match="experiment must be at least") as caught:
        pl.sweep([small, large])
    assert not hasattr(caught.value, "table"), "refused before any work"


def test_rose_rows():
    model = MODELS[0]
    expected = [pl.rose_hitting_time(model), pl.rose_stability(model), 1 - pl.rose_stability(model)]
    assert pl.sweep(model, "rose_reconstruction").value.tolist() == close(expected)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_table():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    with Client(dashboard_address=None, **options) as client:
        with joblib.parallel_config(backend="dask"):
            remote = pl.sweep(MODELS, METHODS)
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 0
    pd.testing.assert_frame_equal(remote, pl.sweep(MODELS, METHODS), rtol=1e-12, atol=0)


@pytest.mark.parametrize("backend", ["sequential", "threading", "loky", "multiprocessing"])
@pytest.mark.slow
def test_every_backend_gives_the_same_table_and_keeps_it_past_the_budget(backend):
    models, options = [MODELS[0], pl.ODL(30, 30, 1e-3), MODELS[1]], {"budget": 10**7}
    with joblib.parallel_config(backend, n_jobs=2), pytest.raises(pl.BudgetExceeded) as caught:
        pl.sweep(models, "simulation", "hitting_time", **options)
    expected = pl.sweep(MODELS[:2], "simulation", "hitting_time")
    pd.testing.assert_frame_equal(caught.value.table, expected)


def test_ctrl_c_keeps_the_finished_rows(monkeypatch):
    def interrupted(model):
        if model is MODELS[1]:
            raise KeyboardInterrupt
        return pl.exact_chain(model)

    monkeypatch.setattr(sweeps, "exact_chain", interrupted)
    with pytest.raises(KeyboardInterrupt) as caught:
        pl.sweep(MODELS, "exact")
    pd.testing.assert_frame_equal(caught.value.table, pl.sweep(MODELS[0], "exact"))


def test_splitting_rows():
    table = pl.sweep(MODELS[1], "splitting", "stability", seed=2)
    assert table.value[0] == pl.simulate_stability(MODELS[1], seed=2, method="splitting").mean


def test_limits_are_checked_before_any_work(monkeypatch):
    monkeypatch.delattr(sweeps, "_work")
    with pytest.raises(ValueError, match="players must be at most"):
        pl.sweep([*MODELS, pl.TEL(30, 30, 0.1)], "exact")


@pytest.mark.parametrize(
    "bad", [{"methods": "magic"}, {"metrics": []}, {"trials": 0}, {"cores": 0}], ids=str
)
def test_bad_arguments(bad):
    with pytest.raises(ValueError, match=f"{next(iter(bad))} must be"):
        pl.sweep(MODELS, **bad)


def test_short_runs_are_marked():
    with pytest.warns(pl.ShortRunWarning, match="2 rows"):
        table = pl.sweep(pl.TEL(3, 3, 1e-5), "simulation", iterations=10**6)
    assert table.reliable.tolist() == [True, False, False]


@pytest.mark.slow
def test_other_processes_keep_the_warnings_and_the_numbers_of_a_local_rule():
    @dataclass(frozen=True)
    class Local(pl.TEL):
        key: object = lambda: 0  # noqa: E731 (its repr holds an address)

    restless = pl.ODL.on(pl.graph_game(nx.path_graph(2), 2, goal=0.0), 0.5, c=1)
    with joblib.parallel_config("loky", n_jobs=2):
        remote = pl.sweep(2 * [Local(3, 3, 0.1)], "simulation", "hitting_time")
        with pytest.warns(UserWarning, match="for lack of rest") as caught:
            pl.sweep(2 * [restless], "exact", "stability")
    assert remote.value[0] == pl.simulate_hitting_time(Local(3, 3, 0.1)).mean
    assert caught[0].filename == __file__


def test_a_worker_with_several_threads_loses_no_warning(monkeypatch):
    """The first job ends while the second is at work, and then the second warns."""
    began, ended = threading.Event(), threading.Event()

    def solved(model):
        if model is MODELS[0]:
            assert began.wait(60)
        else:
            began.set()
            assert ended.wait(60)
        pl.checks.warn(model.algorithm)
        return pl.exact_chain(model)

    def worker(tasks):
        with ThreadPoolExecutor(2) as pool:
            first, second = (pool.submit(work, *arguments) for work, arguments, _ in tasks)
            first.add_done_callback(lambda _: ended.set())
        outcomes = first.result(), second.result()
        assert [len(outcome.warnings) for outcome in outcomes] == [1, 1]
        return outcomes

    monkeypatch.setattr(sweeps, "exact_chain", solved)
    monkeypatch.setattr(sweeps, "Parallel", lambda **options: worker)
    with pytest.warns(UserWarning) as caught:
        pl.sweep(MODELS[:2], "exact")
    assert [str(each.message) for each in caught] == ["TEL", "ODL"]


@pytest.mark.study
def test_nor_does_one_of_dask():
    pair = nx.path_graph(2)
    models = [pl.ODL.on(pl.graph_game(pair, 2, goal=n / 1000), 0.5, c=1) for n in range(-24, 0)]
    options = {"n_workers": 1, "threads_per_worker": 4, "host": "127.0.0.1"}
    with (
        Client(dashboard_address=None, **options),
        joblib.parallel_config(backend="dask"),
        pytest.warns(UserWarning, match="for lack of rest") as caught,
    ):
        pl.sweep(models, "simulation", "stability")
    assert sum("for lack of rest" in str(each.message) for each in caught) == len(models)
