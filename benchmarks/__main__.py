"""Print the measurements of docs/performance.md, beside our targets."""

import argparse
import os
import platform

from . import (
    chains,
    games,
    networks,
    over_time,
    promise,
    random_games,
    release,
    simulation,
    sizes,
    splitting,
)

PARTS = {
    "sizes": sizes.sizes,
    "speed": simulation.speed,
    "release": release.speed,
    "splitting": splitting.speed,
    "games": games.speed,
    "over-time": networks.speed_over_time,
    "networks": networks.speed_to_the_long_run,
    "optima": games.optima,
    "coverage": simulation.coverage,
    "splitting-coverage": splitting.coverage,
    "games-coverage": games.coverage,
    "over-time-coverage": over_time.honesty,
    "stopping": simulation.stopping,
    "peers": chains.peers,
    "random-games": random_games.honesty,
    "unions": networks.honesty,
    "promise": promise.audit,
    "direct": chains.largest_accuracy,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"among {', '.join(PARTS)}; all but the last four")
    parts = parser.parse_args().parts or list(PARTS)[:-4]
    if unknown := [part for part in parts if part not in PARTS]:
        parser.error(f"parts must be among {', '.join(PARTS)}, got {', '.join(unknown)}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for part in parts:
        PARTS[part]()
