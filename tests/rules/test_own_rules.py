"""A reader's own rule gets the right numbers, or a refusal that says why and what to do."""

import math

import pytest
from references import close, metrics
from variants import truth, variant

import paperlib as pl
from paperlib.rules import C0, C1, ROAMED, STAYED, TEL_RULES, D, H, Reaction, W

Home = variant(pl.TEL, {(D, ROAMED): (Reaction(C0, may_refuse=True), Reaction(C1, adopts=True))})
Idle = variant(pl.TEL, {(C0, STAYED): (Reaction(C0), Reaction(C0))})
Restless = variant(pl.TEL, {(C1, STAYED): (Reaction(W), Reaction(H))})
Touchy = variant(pl.TEL, {(C1, STAYED): (Reaction(D), Reaction(C1))})
# Who has been hit twice never settles again. At this p no run would ever see that.
Doomed = variant(pl.TEL, {(D, ROAMED): (Reaction(D), Reaction(D))})

SIMULATORS = [
    pl.sample_hitting_times,
    pl.simulate_hitting_time,
    pl.simulate_stability,
    lambda model: pl.simulate_hitting_time(model, method="splitting"),
    lambda model: pl.simulate_stability(model, method="splitting"),
]
ENGINES = [pl.exact_chain, pl.collision_probabilities, pl.sweep, pl.trace, *SIMULATORS]


def test_a_player_that_goes_back_home_is_simulated():
    model = Home(4, 4, 0.05)
    with pytest.raises(ValueError, match=r"\(D, ROAMED\).*benchmark.*try simulate"):
        pl.exact_chain(model)
    table = pl.sweep([model])
    assert set(table.method) == {"simulation"} and table.reliable.all()
    assert table.value[:2].tolist() == close([47, 0.80], 0.04)


@pytest.mark.parametrize(("rule", "row"), [(Idle, "C0"), (Restless, "C1")])
def test_a_rule_that_rests_elsewhere_than_the_goal_is_solved(rule, row):
    model = rule(2, 3, 0.05)
    for simulate in [*SIMULATORS, pl.trace]:
        with pytest.raises(ValueError, match=rf"\({row}, STAYED\).*use exact_chain"):
            simulate(model)
    assert pl.sweep(model).value.tolist() == close(metrics(truth(model)))


def test_no_method_is_advised_that_would_refuse_too():
    both = variant(Home, {(C0, STAYED): Idle.rules[C0, STAYED]})
    for engine in ENGINES:
        with pytest.raises(ValueError, match="no other method"):
            engine(both(3, 3, 0.1))
    with pytest.raises(ValueError, match="got 8; try simulate"):
        pl.exact_chain(Touchy(8, 8, 0.1))
    for model in (Idle(8, 8, 0.1), Doomed(8, 8, 0.1)):
        with pytest.raises(ValueError, match="no other method"):
            pl.simulate_stability(model)


@pytest.mark.parametrize("simulate", SIMULATORS)
def test_a_trap_is_refused_however_rare(simulate):
    with pytest.raises(ValueError, match=r"\(D, ROAMED\).*never lead to the goal.*exact_chain"):
        simulate(Doomed(6, 6, 1e-9))


def test_the_exact_chain_and_a_trace_take_a_trap():
    stuck = variant(pl.TEL, dict.fromkeys([(C0, ROAMED), (H, STAYED)], 2 * (Reaction(C0),)))
    for model in (Doomed(3, 3, 1e-9), stuck(3, 3, 0.1)):
        assert metrics(pl.exact_chain(model)) == close((math.inf, 0, 1))
        assert len(pl.trace(model, 10)) == 30
    with pytest.raises(ValueError, match="out of reach"):
        pl.tune(stuck, 3, 3, 0.5)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        *(
            ({row: each for row, each in TEL_RULES.items() if row != gone}, f"lack the row {name}")
            for gone, name in [((W, STAYED), ".W, STAYED"), ((C1, ROAMED), ".C1, ROAMED")]
        ),
        ({**TEL_RULES, (H, ROAMED): TEL_RULES[H, STAYED]}, "row .H, ROAMED.*how a player chooses"),
        ({**TEL_RULES, (D, STAYED): TEL_RULES[D, ROAMED]}, "row .D, STAYED"),
        ({**TEL_RULES, ("C1", STAYED): TEL_RULES[H, STAYED]}, "row .'C1', False"),
        ({**TEL_RULES, (C1, STAYED): Reaction(D)}, "row .C1, STAYED.*two Reactions"),
        ({**TEL_RULES, (C1, STAYED): (Reaction("D"), Reaction(C1))}, "row .C1, STAYED.*mood"),
    ],
)
def test_a_bad_table_is_refused_by_its_row(rules, message):
    model = type("Bad", (pl.TEL,), {"rules": rules})(3, 3, 0.1)
    for engine in ENGINES:
        with pytest.raises(ValueError, match=message):
            engine(model)


@pytest.mark.parametrize("acceptance", [0, 0.2, 1, property(lambda model: 1 / model.players)])
def test_a_rule_may_set_its_acceptance(acceptance):
    model = variant(pl.ODL, {}, acceptance=acceptance)(2, 3, 0.1)
    expected = truth(model)
    assert metrics(pl.exact_chain(model)) == close(metrics(expected))
    estimate = pl.simulate_hitting_time(model)
    assert abs(estimate.mean - expected.hitting_time()) < 4.5 * estimate.stderr


@pytest.mark.parametrize(
    "wrong", [{"acceptance": 2}, {"acceptance_exponent": -1}, {"refusal": 0.5}], ids=str
)
def test_an_acceptance_that_is_no_probability_is_refused(wrong):
    for engine in ENGINES:
        with pytest.raises(ValueError, match="acceptance"):
            engine(variant(pl.TEL, {}, **wrong)(3, 3, 0.1))


@pytest.mark.parametrize("rule", [Touchy, variant(pl.TEL, {}, acceptance_exponent=1)])
def test_a_variant_does_not_get_the_answers_of_tel(rule):
    for baseline in (pl.rose_hitting_time, pl.rose_stability):
        with pytest.raises(TypeError, match="TEL's own rules"):
            baseline(rule(3, 3, 1e-3))
    assert pl.reduced_error_bound(rule(3, 3, 1e-3)) == math.inf


@pytest.mark.parametrize("name", ["Same", "TEL"])
def test_a_subclass_is_the_readers_own_whatever_its_name(name):
    copy, tel = type(name, (pl.TEL,), {}), pl.TEL(3, 3, 1e-3)
    assert pl.reduced_error_bound(copy(3, 3, 1e-3)) == math.inf
    assert copy(3, 3, 1e-3).algorithm != tel.algorithm
    with pytest.raises(ValueError, match="at most 7"):
        pl.exact_chain(copy(8, 8, 1e-3))
    assert pl.rose_stability(copy(3, 3, 1e-3)) == pl.rose_stability(tel), "its formulas still hold"


def test_a_borrowed_reach_does_not_bring_the_reduced_chain():
    model = variant(Touchy, {}, reach=pl.TEL.reach)(3, 3, 0.01)
    with pytest.raises(ValueError, match="not those for which reduced/tel.py"):
        pl.reduced_chain(model)
    assert set(pl.sweep(model).method) == {"exact"}


def test_a_class_that_gets_another_table_is_enumerated_again():
    rule = variant(pl.TEL, {})
    before = pl.exact_chain(rule(3, 3, 0.01)).stability()
    rule.rules = Touchy.rules
    after = pl.exact_chain(rule(3, 3, 0.01)).stability()
    assert after == pl.exact_chain(Touchy(3, 3, 0.01)).stability() < before


def test_a_sweep_simulates_a_rule_past_its_exact_size():
    table = pl.sweep([Touchy(3, 3, 0.01), Touchy(8, 10, 0.01)], metrics="hitting_time")
    assert table.method.tolist() == ["exact", "simulation"]


def test_a_sweep_refuses_the_welfare_of_a_variant_before_any_work(monkeypatch):
    monkeypatch.delattr(pl.sweeps, "_work")
    with pytest.raises(TypeError, match="only TEL and ODL have an estimate of the welfare.*trace"):
        pl.sweep([pl.TEL(3, 3, 0.1), Touchy(3, 3, 0.1)], metrics="welfare")
