"""Print the tables of docs/performance.md."""

import argparse
import os
import platform

from . import chains, simulation

PARTS = {
    "sizes": chains.sizes,
    "speed": simulation.speed,
    "coverage": simulation.coverage,
    "stopping": simulation.stopping,
    "peers": chains.peers,
    "direct": chains.largest_accuracy,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"among {', '.join(PARTS)}; all but the last")
    parts = parser.parse_args().parts or list(PARTS)[:-1]
    if unknown := [part for part in parts if part not in PARTS]:
        parser.error(f"parts must be among {', '.join(PARTS)}, got {', '.join(unknown)}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for part in parts:
        PARTS[part]()
