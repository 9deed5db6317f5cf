"""The simulator against that of version 1.0, which is taken from the git history."""

import io
import json
import subprocess
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from . import report

ROOT, COMMIT = Path(__file__).parents[1], "a5fdc3f"
# What is timed, its number of trials, and the least speed-up.
CASES = [
    ("TEL trial, K = N = 200, p = 1e-6", "TEL(200, 200, 1e-6)", 64, 20),
    ("TEL trial, K = N = 7, p = 1e-4", "TEL(7, 7, 1e-4)", 100_000, 0.8),
    ("TEL trial, K = N = 7, p = 0.1", "TEL(7, 7, 0.1)", 100_000, 0.8),
    ("ODL trial, K = N = 7, p = 1e-4", "ODL(7, 7, 1e-4)", 50_000, 0.8),
    ("ODL trial, K = N = 14, p = 1e-3", "ODL(14, 14, 1e-3)", 500, 0.8),
]
SCRIPT = """
import json, sys, timeit
from paperlib import ODL, TEL, sample_hitting_times
times = []
for _, model, trials, _ in json.loads(sys.argv[1]):
    work = f"sample_hitting_times({model}, {trials}, cores=1)"
    times.append(min(timeit.repeat(work, repeat=2, number=1, globals=globals())) / trials)
print(times)
"""


def per_trial(folder: Path | str) -> list[float]:
    command = [sys.executable, "-c", SCRIPT, json.dumps(CASES)]  # imports from its working folder
    return json.loads(subprocess.check_output(command, cwd=folder))


def speed() -> None:
    report.heading("Simulation against version 1.0, on one core")
    archive = subprocess.run(["git", "archive", COMMIT, "paperlib"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        print(f"Left out: this copy's git history lacks commit {COMMIT}")
        return
    with TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
        # In turns, so that a busy spell of the machine does not fall on one side only.
        before, now = np.min([[per_trial(folder), per_trial(ROOT)] for _ in range(3)], axis=0)
    for (work, *_, target), ours, baseline in zip(CASES, now, before, strict=True):
        report.speed_up(work, ours, "version 1.0", baseline, target)
