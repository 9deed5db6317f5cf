"""This version against the last release, which is taken from the git history."""

import io
import json
import subprocess
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from . import report

ROOT = Path(__file__).parents[1]
VERSION, COMMIT = "2.0", "871fd56"
ROUNDS = 3
# What is timed, its code, and the most that its time may grow.
CASES = [
    ("TEL trials, K = 200, p = 1e-6", "sample_hitting_times(TEL(200, 200, 1e-6), 256, **one)", 1.1),
    ("TEL trials, K = 7, p = 1e-4", "simulate_hitting_time(TEL(7, 7, 1e-4), 10**5, **one)", 1.1),
    ("TEL trials, K = 7, p = 0.1", "sample_hitting_times(TEL(7, 7, 0.1), 20_000, **one)", 1.1),
    ("ODL trials, K = 14, p = 1e-3", "sample_hitting_times(ODL(14, 14, 1e-3), 200, **one)", 1.1),
    ("TEL α, K = 7, p = 1e-4", "simulate_stability(TEL(7, 7, 1e-4), 10**12, **one)", 1.1),
    ("ODL α, K = 7, p = 1e-3", "simulate_stability(ODL(7, 7, 1e-3), 10**8, **one)", 1.1),
    ("splitting, K = 20", "simulate_stability(ODL(20, 20, 1e-3), method='splitting', **one)", 1.1),
    ("the paper's welfare, K = 5", "simulate_welfare(TEL(5, 7, 1e-3), **one)", 1.1),
    ("TEL welfare, 1,000 nodes", "simulate_welfare(TEL.on(network, 1e-5), 10**8, **one)", 1.05),
    ("ODL welfare, 1,000 nodes", "simulate_welfare(ODL.on(network, 1e-3), 10**5, **one)", 1.05),
    ("TEL trials, a ring of 20", "sample_hitting_times(TEL.on(ring, 1e-3), 20_000, **one)", 1.05),
    ("ODL α, a payoff table", "simulate_stability(ODL.on(table, 0.01), 10**8, **one)", 1.05),
    ("TEL's chain, a path of 5", "exact_chain(TEL.on(graph_game(path_graph(5), 2), 0.01))", 1.05),
    ("ODL's chain, a path of 6", "exact_chain(ODL.on(graph_game(path_graph(6), 2), 0.01))", 1.05),
]
SCRIPT = """
import json, sys, timeit, warnings
from networkx import cycle_graph, path_graph, random_geometric_graph
from paperlib import *
warnings.simplefilter("ignore", ShortRunWarning)
one = {"cores": 1}
network = graph_game(random_geometric_graph(1000, 0.05, seed=0), 12)
ring = graph_game(cycle_graph(20), 3)
table = matrix_game([[4, 0], [5, 2]], [[4, 5], [0, 2]])
works = json.loads(sys.argv[1])
print([min(timeit.repeat(work, repeat=2, number=1, globals=globals())) for work in works])
"""


def times(folder: Path | str) -> list[float]:
    works = json.dumps([work for _, work, _ in CASES])
    command = [sys.executable, "-c", SCRIPT, works]  # imports from its working folder
    return json.loads(subprocess.check_output(command, cwd=folder))


def speed() -> None:
    report.heading(f"Against version {VERSION}, on one core")
    archive = subprocess.run(["git", "archive", COMMIT, "paperlib"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        print(f"Left out: this copy's git history lacks commit {COMMIT}")
        return
    with TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
        # In turns, so that a busy spell of the machine does not fall on one side only.
        before, now = np.min([[times(folder), times(ROOT)] for _ in range(ROUNDS)], axis=0)
    for (work, _, limit), ours, baseline in zip(CASES, now, before, strict=True):
        report.slow_down(work, ours, f"version {VERSION}", baseline, limit)
