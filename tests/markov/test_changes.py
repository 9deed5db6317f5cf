"""No change to a chain leaves a stale answer."""

import math

import numpy as np
import pandas as pd
import pytest
from references import close
from scipy import sparse

import paperlib as pl

A = np.array([[1, 0], [2, 3]])
BUILDERS = {
    "exact": lambda: pl.exact_chain(pl.TEL(3, 3, 0.05)),
    "by levels": lambda: pl.reduced_chain(pl.TEL(16, 16, 0.01)),
    "game": lambda: pl.exact_chain(pl.TEL.on(pl.matrix_game(A, A.T), 0.05)),
}


def answers(chain):
    means = chain.hitting_time(), chain.hitting_time_std(), chain.stability(), chain.instability()
    return *means, chain.survival(100), chain.hitting_time_quantile(0.5)


def move_the_start(chain):
    chain.start = 2


def widen_the_goal(chain):
    chain.goal = np.append(chain.goal, 3)


def replace_the_matrix(chain):
    chain.matrix = chain.matrix @ chain.matrix


def edit_the_matrix(chain):
    first_row = chain.matrix.data[: chain.matrix.indptr[1]]
    first_row[:] = 1 / len(first_row)


@pytest.mark.parametrize("kind", BUILDERS)
@pytest.mark.parametrize(
    "change", [move_the_start, widen_the_goal, replace_the_matrix, edit_the_matrix]
)
def test_the_answers_follow(kind, change):
    chain = BUILDERS[kind]()
    before = answers(chain)
    change(chain)
    fresh = pl.Chain(None, "fresh", chain.states, chain.matrix, chain.start, chain.goal)
    assert answers(chain) == close(answers(fresh), 1e-8) != before


@pytest.mark.parametrize("kind", BUILDERS)
def test_an_unchanged_chain_is_solved_once(kind):
    chain = BUILDERS[kind]()
    solution = chain._solution()
    answers(chain)
    assert chain._solution() is solution


def test_a_games_welfare_and_profiles_follow():
    # Nobody can unsettle the first player, so it stays on its better action.
    chain = pl.exact_chain(pl.TEL.on(pl.matrix_game([[0.5], [0.6]], [[0], [1]]), 0.1))
    assert chain.profiles().goal.tolist() == [False, True]
    welfare = chain.welfare()
    chain.goal[:] = 0
    assert chain.profiles().goal.tolist() == [True, False]
    chain.matrix = np.eye(len(chain.states))
    assert chain.welfare() == close(0.9 * 0.25 + 0.1 * 0.8) != welfare


def test_the_error_of_a_cut_is_not_claimed_for_another_start():
    chain = pl.reduced_chain(pl.TEL(60, 60, 1e-6))
    assert chain.cut_error < 1e-6
    chain.start = 5
    assert math.isnan(chain.cut_error)


def test_another_model_needs_another_chain():
    with pytest.raises(AttributeError, match="model"):
        BUILDERS["exact"]().model = pl.TEL(3, 3, 0.5)


@pytest.mark.parametrize(("name", "value"), [("start", (1, 0)), ("start", 10**6), ("goal", "x")])
def test_a_bad_change_is_named(name, value):
    chain = BUILDERS["game"]()
    setattr(chain, name, value)
    with pytest.raises(ValueError, match=f"{name} must be"):
        chain.hitting_time()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda matrix: 2 * matrix, "rows that sum to 1.*sums to 2"),
        (lambda matrix: matrix.T, "rows that sum to 1"),
        (lambda matrix: matrix * math.nan, "probabilities"),
        (lambda matrix: 2 * np.eye(matrix.shape[0]) - matrix, "probabilities.*-"),
        (lambda matrix: matrix[1:], "square"),
    ],
)
@pytest.mark.parametrize("kind", BUILDERS)
def test_a_matrix_that_is_no_chain_is_refused(kind, change, message):
    chain = BUILDERS[kind]()
    chain.matrix = change(chain.matrix)
    for question in (chain.hitting_time, chain.stability, lambda: chain.survival(1)):
        with pytest.raises(ValueError, match=f"matrix must.*{message}"):
            question()


def test_a_stored_zero_is_no_move():
    chain = BUILDERS["exact"]()
    first_row = slice(0, chain.matrix.indptr[1])
    chain.matrix.data[first_row] = chain.matrix.indices[first_row] == 0
    assert (chain.hitting_time(), chain.stability()) == (math.inf, 0)


def test_repeated_entries_add_up():
    columns = [1, 1, 0, 2, 1, 3, 2, 4, 3, 3]
    walk = sparse.csr_array((np.full(10, 0.5), columns, np.arange(0, 11, 2)))
    assert pl.Chain(None, "walk", "abcde", walk, 0, 4).hitting_time() == close(16)


@pytest.mark.parametrize("kind", BUILDERS)
@pytest.mark.parametrize("shares", [[1], [0.25, 0.75], [1, 0], [2, -1]], ids=str)
def test_how_a_matrix_is_stored_changes_no_answer(kind, shares):
    """Each entry is split into these shares, and each row is shuffled."""
    chain = BUILDERS[kind]()
    before, entries = answers(chain), chain.matrix.tocoo()
    rows, columns = np.repeat(entries.coords, len(shares), axis=1)
    order = np.lexsort((np.random.default_rng(0).random(len(rows)), rows))
    data = np.outer(entries.data, shares).ravel()[order]
    stored = data.copy(), columns[order], chain.matrix.indptr * len(shares)
    chain.matrix = sparse.csr_array(stored)
    assert answers(chain) == close(before)
    assert np.array_equal(chain.matrix.data, data)


@pytest.mark.parametrize("kind", ["exact", "game"])
@pytest.mark.parametrize(
    "reorder",
    [
        lambda frame: frame.sort_index().sort_index(axis=1),
        lambda frame: frame.iloc[::-1],
        lambda frame: frame.sample(frac=1, axis=1, random_state=0),
        lambda frame: pd.DataFrame(frame.to_numpy()),
        lambda frame: frame.to_numpy().tolist(),
    ],
)
def test_a_frame_is_read_by_its_labels(kind, reorder):
    chain = BUILDERS[kind]()
    before, frame, text = answers(chain), chain.to_frame(), repr(chain)
    chain.matrix = reorder(frame)
    assert answers(chain) == close(before)
    assert chain.to_frame().equals(frame) and repr(chain) == text


def test_the_sorted_frame_of_the_papers_chain():
    chain = pl.reduced_chain(pl.TEL(3, 3, 0.01))
    chain.matrix = chain.to_frame().sort_index().sort_index(axis=1)
    assert round(chain.hitting_time(), 2) == 136.75


@pytest.mark.parametrize(
    "spoil",
    [
        lambda frame: frame.iloc[1:, 1:],
        lambda frame: frame.add_prefix("my ").add_prefix("my ", axis=0),
        lambda frame: frame.sort_index(axis=1).reset_index(drop=True),
        lambda frame: frame.iloc[[0, *range(len(frame))]],
    ],
)
def test_labels_that_are_not_the_states_are_refused(spoil):
    chain = BUILDERS["exact"]()
    chain.matrix = spoil(chain.to_frame())
    with pytest.raises(ValueError, match="each state once.*to_numpy"):
        chain.hitting_time()
