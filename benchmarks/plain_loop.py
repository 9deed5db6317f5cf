"""The baseline simulator: a plain compiled loop over every iteration and player."""

import numpy as np
from numba import njit

CONTENT, HOPEFUL, WATCHFUL, DISCONTENT = range(4)


@njit
def total_iterations(
    is_tel: bool, K: int, N: int, p: float, accept: float, trials: int, rng: np.random.Generator
) -> int:
    """The sum of so many hitting times."""
    state, load, total = np.zeros((4, K), np.int64), np.zeros(N, np.int64), 0
    mood, benchmark, utility, action = state[0], state[1], state[2], state[3]
    for _ in range(trials):
        state[:] = 0
        settled = False
        while not settled:
            total += 1
            load[:] = 0
            for k in range(K):
                action[k] = benchmark[k]
                if mood[k] == DISCONTENT:
                    action[k] = int(rng.random() * N)
                elif mood[k] == CONTENT and rng.random() < p:
                    action[k] = (benchmark[k] + 1 + int(rng.random() * (N - 1))) % N
                load[action[k]] += 1
            settled = True
            for k in range(K):
                u, moved = int(load[action[k]] == 1), action[k] != benchmark[k]
                if mood[k] == DISCONTENT or (not is_tel and (moved or u != utility[k])):
                    mood[k] = CONTENT if u or rng.random() < accept else DISCONTENT
                    benchmark[k], utility[k] = action[k], u
                elif u > utility[k] and (moved or mood[k] == HOPEFUL):
                    mood[k], benchmark[k], utility[k] = CONTENT, action[k], u
                elif moved or u == utility[k]:
                    mood[k] = CONTENT
                elif u > utility[k]:
                    mood[k] = HOPEFUL
                else:
                    mood[k] = DISCONTENT if mood[k] == WATCHFUL else WATCHFUL
                settled &= mood[k] == CONTENT and utility[k] == 1
            if settled:
                settled = len(np.unique(benchmark)) == K
    return total
