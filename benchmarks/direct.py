"""Direct solutions of the largest reduced chains, to check the iterative solver. Slow."""

import numpy as np

import paperlib as pl
from paperlib.markov.elimination import visits_matrix


def direct_metrics(chain: pl.Chain) -> tuple[float, float]:
    """The hitting time and α by elimination alone."""
    if isinstance(chain.model, pl.ODL):  # it fills in too much for the general elimination
        return _level_by_level(chain)
    plain = pl.Chain(chain.model, "direct", chain.states, chain.matrix, chain.start, chain.goal)
    return plain.hitting_time(), plain.stability()


def _level_by_level(chain: pl.Chain) -> tuple[float, float]:
    """Fold each level, as a dense block, into the one above it."""
    P, parts = chain.matrix, np.array([state.count(",") for state in chain.states])
    levels = [np.flatnonzero(parts == n) for n in range(parts.max() + 1)]
    here = levels[0]
    moves, step_time = P[here][:, here].toarray(), np.ones(len(here))
    entry, elapsed = (here == chain.start).astype(float), 0.0
    for above in levels[1:]:
        up, down = P[here][:, above], P[above][:, here]
        visits = visits_matrix(moves, up.sum(axis=1))
        time_here, exit_law = visits @ step_time, visits @ up
        elapsed, entry = elapsed + entry @ time_here, entry @ exit_law
        moves, step_time = P[above][:, above].toarray() + down @ exit_law, 1 + down @ time_here
        here = above
    goal = here == chain.goal
    visits = visits_matrix(moves[~goal][:, ~goal], moves[~goal][:, goal][:, 0])
    to_goal = visits @ step_time[~goal]
    cycle = step_time[goal][0] + moves[goal][0, ~goal] @ to_goal
    return float(elapsed + entry[~goal] @ to_goal), float(1 / cycle)
