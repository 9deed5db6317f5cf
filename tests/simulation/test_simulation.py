import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from hypothesis import given
from references import close, rows
from refusals import refused
from strategies import models
from studies import small_and_whole

import paperlib as pl
from paperlib.simulation import streams
from paperlib.simulation.direct import Direct

SIMULATORS = [pl.simulate_hitting_time, pl.simulate_stability]


def assert_agrees(model, hitting_time, stability, trials=5000, precision=0.03):
    simulated = pl.simulate_hitting_time(model, trials)
    assert abs(simulated.mean - hitting_time) < 4 * simulated.stderr
    simulated = pl.simulate_stability(model, precision=precision)
    assert abs(simulated.mean - stability) < 4 * simulated.stderr


@pytest.mark.parametrize(("model", "row"), rows("exact"))
def test_reference_values(model, row):
    assert_agrees(model, row.hitting_time, row.stability)


@pytest.mark.parametrize("p", [0.9, 0.3, 1e-6])
@pytest.mark.parametrize("algorithm", [pl.TEL, pl.ODL])
@pytest.mark.slow
@small_and_whole("trials, widening", (12_500, 4), (200_000, 1))
def test_jumps_are_exact_in_distribution(algorithm, p, trials, widening):
    model = algorithm(4, 5, p)
    chain, times = pl.exact_chain(model), pl.sample_hitting_times(model, trials)
    marks = np.array([chain.hitting_time_quantile(q) for q in (0.01, 0.1, 0.5, 0.9, 0.99)])
    expected = chain.survival(marks)
    noise = np.sqrt(expected * (1 - expected) / trials)
    assert (np.abs((times[:, None] > marks).mean(axis=0) - expected) < 4 * noise).all()
    assert times.std() == close(chain.hitting_time_std(), 0.015 * widening)
    precision = widening * (0.003 if p > 0.1 else 0.01)
    assert_agrees(model, chain.hitting_time(), chain.stability(), trials, precision)


@given(models(max_players=4, least_log_p=-3))
@pytest.mark.slow
def test_random_models_agree_with_the_exact_chain(model):
    chain = pl.exact_chain(model)
    assert_agrees(model, chain.hitting_time(), chain.stability())


@pytest.mark.parametrize(
    ("model", "iterations"), [(pl.TEL(4, 4, 1e-3), 3 * 10**8), (pl.ODL(4, 4, 1e-3), 10**6)], ids=str
)
@pytest.mark.slow
@small_and_whole("seeds, least, most", (20, 0.8, 1), (400, 0.92, 0.98))
def test_intervals_cover_the_exact_value(model, iterations, seeds, least, most):
    chain = pl.exact_chain(model)
    for simulate, size, truth in [
        (pl.simulate_hitting_time, 500, chain.hitting_time()),
        (pl.simulate_stability, iterations, chain.stability()),
    ]:
        estimates = [simulate(model, size, seed) for seed in range(seeds)]
        assert least <= np.mean([e.low <= truth <= e.high for e in estimates]) <= most


@pytest.mark.parametrize("simulate", SIMULATORS)
@pytest.mark.parametrize("model", [pl.TEL(4, 4, 0.02), pl.ODL(4, 4, 0.02)], ids=str)
def test_the_seed_alone_decides_the_result(simulate, model, monkeypatch):
    first = simulate(model, seed=7, cores=1)
    assert first == simulate(model, seed=7, cores=2) != simulate(model, seed=8)
    monkeypatch.setattr(streams, "_SLICE", 50)  # pausing a run must not change it either
    assert first == simulate(model, seed=7, cores=5)


@pytest.mark.parametrize("simulate", [*SIMULATORS, pl.sample_hitting_times, pl.trace])
def test_seeds_are_taken_as_in_scipy(simulate):
    def result(**seed):
        return repr(simulate(pl.ODL(3, 3, 0.1), 10_000, **seed))

    rng = np.random.default_rng(5)
    assert result() == result(seed=0)
    assert result(seed=rng) == result(seed=np.random.default_rng(5)) != result(seed=rng)
    assert len({result(seed=None) for _ in range(4)}) > 1


def test_with_no_length_given_it_runs_until_the_interval_is_honest():
    model = pl.TEL(5, 5, 1e-3)
    estimate = pl.simulate_stability(model)
    assert estimate.reliable
    assert abs(estimate.mean - pl.exact_chain(model).stability()) < 4 * estimate.stderr
    refused(pl.simulate_stability, model, budget=5000)


def test_the_work_of_a_tel_trial_grows_as_the_square_of_the_players():
    def moves(K):
        simulator = Direct(pl.TEL(K, K, 1e-6), 0, 10**9, None)
        simulator.hitting_times(200)
        return simulator.spent

    assert moves(200) / moves(50) < 4**2.2


def test_precision_is_reached():
    model = pl.TEL(5, 5, 1e-3)
    time, alpha = (simulate(model, 1, precision=0.02) for simulate in SIMULATORS)
    assert time.high - time.mean <= 0.02 * time.mean
    assert alpha.mean - alpha.low <= 0.02 * (1 - alpha.mean)


@pytest.mark.parametrize(
    ("simulate", "size"),
    [(SIMULATORS[0], 1), (SIMULATORS[0], 20), (SIMULATORS[1], 1), (SIMULATORS[1], 10**6)],
)
def test_a_short_run_says_so(simulate, size):
    with pytest.warns(pl.ShortRunWarning, match="too short"):
        estimate = simulate(pl.TEL(5, 5, 1e-4), size)
    assert not estimate.reliable and "too short" in repr(estimate)


@pytest.mark.parametrize("simulate", [*SIMULATORS, pl.sample_hitting_times])
def test_hopeless_work_stops_at_the_budget(simulate):
    with pytest.raises(pl.BudgetExceeded, match="10,000,000 player moves.*larger budget="):
        simulate(pl.ODL(40, 40, 1e-3), budget=10**7)


@pytest.mark.parametrize("simulate", SIMULATORS)
def test_bad_arguments(simulate):
    model = pl.TEL(3, 3, 0.1)
    for size in (0, -5, 2.5):
        with pytest.raises(ValueError, match="(trials|iterations) must be"):
            simulate(model, size)
    for name, value in [("seed", -1), ("budget", 0), ("cores", 0), ("precision", 2)]:
        with pytest.raises(ValueError, match=f"{name} must be"):
            simulate(model, **{name: value})
    for setting in [(1001, 1001, 0.1), (3, 10**6, 0.1), (3, 3, 1e-13)]:
        with pytest.raises(ValueError, match="for simulation"):
            simulate(pl.TEL(*setting))


@pytest.mark.parametrize(
    "call",
    [
        "simulate_hitting_time(model, budget=10**18)",
        "simulate_stability(model, budget=10**18)",
        "simulate_stability(model, budget=10**18, method='splitting')",
    ],
)
@pytest.mark.slow
def test_ctrl_c_stops_an_endless_simulation(call):
    script = (
        "import signal, paperlib as pl; signal.signal(signal.SIGINT, signal.default_int_handler);"
        f"model = pl.ODL(3, 3, 0.1); pl.{call}; print(flush=True);"
        f"model = pl.ODL(400, 400, 1e-3); pl.{call}"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as process:
        try:
            process.stdout.readline()
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in process.communicate(timeout=120)[1]
        finally:
            process.kill()
