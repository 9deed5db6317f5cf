"""Ctrl-C during a compiled loop is a KeyboardInterrupt, and nothing else."""

import subprocess
import sys
from pathlib import Path

import pytest

# In a process of its own, since the fault was a crash. An alarm stands in for the key.
SCRIPT = """
import signal
import sys
import numpy as np
import paperlib as pl

game = pl.matrix_game(*np.random.default_rng(0).random((2, 4, 4)))
calls = [
    lambda: pl.trace(pl.TEL(3, 3, 0.1), 1),
    lambda: pl.trace(pl.TEL.on(game, 0.1), 1),
    lambda: pl.exact_chain(pl.TEL.on(game, 0.1)),
]
signal.signal(signal.SIGALRM, signal.default_int_handler)
# Python drops an interrupt that falls in a finalizer. As a user would, we then press again.
sys.unraisablehook = lambda _: None
for call in calls:
    call()
    for delay in np.linspace(1e-3, 1e-2, int(sys.argv[1])):
        try:
            signal.setitimer(signal.ITIMER_REAL, delay, 1)
            while True:
                call()
        except KeyboardInterrupt:
            signal.setitimer(signal.ITIMER_REAL, 0)
"""


@pytest.mark.slow
def test_traces_and_a_games_exact_chain():
    command = [sys.executable, "-c", SCRIPT, "50"]
    root = Path(__file__).parents[2]
    run = subprocess.run(command, cwd=root, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
