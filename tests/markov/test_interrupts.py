"""Wherever Ctrl-C falls, the later answers of a chain are those of a fresh one."""

import sys
from collections import Counter

import pytest

import paperlib as pl
from paperlib.markov import first_passage, krylov, solution, stepping


def answers(chain):
    return chain.survival([3, 60, 200]).tolist(), chain.hitting_time_quantile([0.1, 0.9]).tolist()


def ask(chain, module, stop_at=None):
    """Counts the lines of `module` as they run. `stop_at` is a line, and which visit to it."""
    visits = Counter()

    def on_line(frame, event, _):
        if event == "line":
            visits[frame.f_lineno] += 1
            if (frame.f_lineno, visits[frame.f_lineno]) == stop_at:
                raise KeyboardInterrupt
        return on_line

    before = sys.gettrace()
    sys.settrace(lambda frame, *_: on_line if frame.f_globals is vars(module) else None)
    try:
        answers(chain)
    finally:
        sys.settrace(before)
    return visits


@pytest.mark.parametrize(
    ("module", "most_dense"), [(stepping, 0), (krylov, 0), (first_passage, 100), (solution, 0)]
)
def test_an_interrupt_at_any_line_leaves_no_trace(module, most_dense, monkeypatch):
    monkeypatch.setattr(solution, "MAX_DENSE_STATES", most_dense)
    built = pl.reduced_chain(pl.TEL(3, 3, 0.02))

    def fresh():
        return pl.Chain(None, "fresh", built.states, built.matrix, built.start, built.goal)

    expected = answers(fresh())
    # A line that runs once builds something, which is kept whole or not at all.
    in_loops = {line: count for line, count in ask(fresh(), module).items() if count > 1}
    assert in_loops
    for line, count in in_loops.items():
        chain = fresh()
        with pytest.raises(KeyboardInterrupt):
            ask(chain, module, stop_at=(line, 1 + count // 4))
        assert answers(chain) == expected, line
