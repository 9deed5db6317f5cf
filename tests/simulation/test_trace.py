import re

import networkx as nx
import pytest
from references import close

import paperlib as pl
from paperlib.games.optimum import search


@pytest.mark.parametrize("model", [pl.TEL(3, 4, 0.1), pl.ODL(3, 4, 0.1)], ids=str)
def test_a_long_trace_has_the_exact_shares(model):
    steps = pl.trace(model, 300_000).groupby("iteration")[["goal", "collided"]].any()
    chain = pl.exact_chain(model)
    assert steps.goal.mean() == close(chain.stability(), 0.03)
    assert steps.collided.mean() == close(
        chain.stationary() @ pl.collision_probabilities(model), 0.03
    )


def test_rows_follow_the_rules():
    run = pl.trace(pl.TEL(4, 4, 0.1), 2000, seed=1)
    before = run.groupby("player").shift()
    assert len(run) == 8000 and run.equals(pl.trace(pl.TEL(4, 4, 0.1), 2000, seed=1))
    assert (run.resource == before.benchmark.fillna(0))[~run.roamed].all()
    assert run.collided[run.mood == "watchful"].all()
    assert not run.collided[run.mood == "hopeful"].any()
    assert run.roamed[before.mood == "discontent"].all()
    assert set(run.mood) == {"content", "hopeful", "watchful", "discontent"}


@pytest.mark.parametrize("iterations", [0, 10**9])
def test_bad_lengths(iterations):
    with pytest.raises(ValueError, match="iterations must be"):
        pl.trace(pl.TEL(3, 3, 0.1), iterations)


def test_the_goal_is_true_or_refused_while_the_optimum_is_not_proved(monkeypatch):
    graph = nx.mycielski_graph(4)  # needs four colours, but has no triangle
    model = pl.TEL.on(pl.graph_game(graph, 3), 0.01)
    truth = pl.trace(pl.TEL.on(pl.graph_game(graph, 3), 0.01), 2000)
    arrival = truth.query("goal").iteration.min()
    with monkeypatch.context() as no_search:
        no_search.setattr(search, "_improved", lambda part, plan, _: search._Result(plan, 2))
        assert pl.trace(model, arrival - 1).equals(truth[truth.iteration < arrival])
        with pytest.raises(ValueError, match="cannot tell.*not proved.*optimum.seconds") as refusal:
            pl.trace(model, 2000)
        best_found = float(re.search(r"goal=(\S+) asks", str(refusal.value))[1])
        run = pl.trace(pl.TEL.on(pl.graph_game(graph, 3, goal=best_found), 0.01), 2000)
        assert run.goal.any()
    assert model.game.optimum(seconds=20).proved and pl.trace(model, 2000).equals(truth)
