"""The baseline simulators: plain compiled loops over every iteration and player."""

import numpy as np
from numba import njit
from numpy.random import Generator

CONTENT, HOPEFUL, WATCHFUL, DISCONTENT = range(4)


@njit(inline="always")
def _choose(mood: int, benchmark: int, N: int, p: float, rng: Generator) -> int:
    if mood == DISCONTENT:
        return int(rng.random() * N)
    if mood == CONTENT and rng.random() < p:
        return (benchmark + 1 + int(rng.random() * (N - 1))) % N
    return benchmark


@njit(inline="always")
def _react(is_tel: bool, mood: int, moved: bool, u: int, held: int) -> tuple[int, bool, bool]:
    """The new mood, whether it takes new benchmarks, and whether it may refuse them."""
    if mood == DISCONTENT or (not is_tel and (moved or u != held)):
        return CONTENT, True, not u
    if u > held and (moved or mood == HOPEFUL):
        return CONTENT, True, False
    if moved or u == held:
        return CONTENT, False, False
    return HOPEFUL if u > held else DISCONTENT if mood == WATCHFUL else WATCHFUL, False, False


@njit
def total_iterations(
    is_tel: bool, K: int, N: int, p: float, accept: float, trials: int, rng: Generator
) -> int:
    """The sum of so many hitting times in the paper's game."""
    state, load, total = np.zeros((4, K), np.int64), np.zeros(N, np.int64), 0
    mood, benchmark, utility, action = state[0], state[1], state[2], state[3]
    for _ in range(trials):
        state[:] = 0
        settled = False
        while not settled:
            total += 1
            load[:] = 0
            for k in range(K):
                action[k] = _choose(mood[k], benchmark[k], N, p, rng)
                load[action[k]] += 1
            settled = True
            for k in range(K):
                u, moved = int(load[action[k]] == 1), action[k] != benchmark[k]
                mood[k], adopts, draws = _react(is_tel, mood[k], moved, u, utility[k])
                if adopts:
                    benchmark[k], utility[k] = action[k], u
                if draws and rng.random() >= accept:
                    mood[k] = DISCONTENT
                settled &= mood[k] == CONTENT and utility[k] == 1
            if settled:
                settled = len(np.unique(benchmark)) == K
    return total
