"""Chains from a bare matrix: goals of several states, and goals that can be missed."""

import math

import numpy as np
import pytest
from references import close
from scipy import sparse

import paperlib as pl

# From 0, a quarter of the runs are caught in 1, and the others alternate between 2 and 3.
FORK = [[0.6, 0.1, 0.3, 0], [0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]]


def chain_of(rows, start, goal):
    return pl.Chain(None, "bare", "abcdefgh"[: len(rows)], sparse.csr_array(rows), start, goal)


def test_a_goal_of_several_states():
    matrix = np.random.default_rng(0).dirichlet(np.ones(6), 6)
    chain = chain_of(matrix, 0, [4, 5])
    law = np.linalg.matrix_power(matrix, 200)[0]
    assert chain.hitting_time() == close(np.linalg.inv(np.eye(4) - matrix[:4, :4])[0].sum())
    assert chain.stationary() == close(law)
    assert chain.stability() == close(law[4:].sum())


def test_a_goal_that_can_be_missed():
    chain = chain_of(FORK, 0, 3)
    assert chain.hitting_time() == math.inf
    assert chain.stationary() == close([0, 1 / 4, 3 / 8, 3 / 8])
    assert chain.survival([0, 1, 2, 3, 1e9]) == close([1, 1, 0.7, 0.52, 0.25])
    assert chain.hitting_time_quantile([0.2, 0.4, 0.75, 0.8]).tolist() == [2, 3, np.inf, np.inf]


@pytest.mark.parametrize("size", [6, 700], ids=["by squaring", "by Arnoldi"])
def test_its_survival_is_that_of_plain_steps(size):
    matrix = np.random.default_rng(0).dirichlet(np.ones(size), size)
    matrix[1] = np.eye(size)[1]
    chain = pl.Chain(None, "bare", size * "s", sparse.csr_array(matrix), 0, [2, 3])
    where, expected = np.eye(size)[0], []
    for _ in range(200):
        where = where @ matrix
        where[[2, 3]] = 0
        expected.append(where.sum())
    assert chain.survival(range(1, 201)) == close(expected)
    assert chain.hitting_time_quantile(0.2) == 1 + np.argmax(np.less_equal(expected, 0.8))


def test_it_keeps_its_digits_where_moves_are_rare():
    p = 1e-15
    chain = chain_of([[1 - 4 * p, p, 3 * p], [0, 1, 0], [0, 0, 1]], 0, 2)
    assert chain.survival(1 / p) == close(1 / 4 + 3 / 4 * math.exp(-4))


def test_a_goal_that_is_out_of_reach_or_reached_at_once_if_at_all():
    never = chain_of(FORK, 1, 3)
    assert (never.survival(5), never.hitting_time_quantile(0.1)) == (1, math.inf)
    assert chain_of([[0, 0.5, 0.5], [0, 1, 0], [0, 0, 1]], 0, 2).hitting_time_quantile(0.5) == 1


def test_only_what_the_start_leads_to_counts():
    assert chain_of(FORK, 0, [1, 3]).hitting_time() == close(2.5 + 0.75)
    assert chain_of(FORK, 2, 3).hitting_time() == 1
    assert chain_of(FORK, 2, 3).stability() == close(0.5)


def test_a_start_in_the_goal_takes_no_time():
    chain = chain_of(FORK, 0, 0)
    assert chain.hitting_time() == chain.hitting_time_std() == chain.stability() == 0
    assert chain.survival(0) == chain.hitting_time_quantile(0.9) == 0
