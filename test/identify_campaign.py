"""`rtlc identify` on seeded drives whose true bounds are known."""

import argparse
import io
import json
import sys
import tempfile
from collections import defaultdict
from contextlib import redirect_stdout
from itertools import chain
from pathlib import Path

from support.known_drives import Car, Robot, verdicts

from rtlc_ros.cli.main import main as rtlc


def judge(drive):
    config = "planar" if isinstance(drive, Robot) else "safety_filter"
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.StringIO()) as printed:
        bag = drive.run().write(Path(folder, "bag"))
        rtlc(["identify", str(bag), "--config", config, "--json"])
    return verdicts(drive, json.loads(printed.getvalue())["settings"])


def gentle(seed):
    """It never brakes by more than half of what it could."""
    driver = ("steps", "stop_and_go", "follower")[seed % 3]
    return Car(seed, driver=driver, hardest=1.5 + seed % 5 / 2)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-seed", type=int, default=30_000)
    parser.add_argument("--cars", type=int, default=150)
    parser.add_argument("--robots", type=int, default=75)
    parser.add_argument("--gentle", type=int, default=30, help="drives with no hard braking")
    arguments, rows = parser.parse_args(), defaultdict(list)

    def seeds(count):
        return range(arguments.first_seed, arguments.first_seed + count)

    for kind, count in ((Car, arguments.cars), (Robot, arguments.robots)):
        for seed in seeds(count):
            for name, (true, figure, covers, is_close) in judge(kind(seed)).items():
                rows[kind.__name__, name].append((figure is not None, covers, is_close))
                if not is_close:
                    print(f"{kind.__name__} {seed}: {name} {figure}, truly {true:.4f}", flush=True)
    print("| Vehicle | Bound | Drives | With a figure | It covers | And within the limit |")
    for (vehicle, name), results in rows.items():
        counts = " | ".join(str(sum(column)) for column in zip(*results, strict=True))
        print(f"| {vehicle} | {name} | {len(results)} | {counts} |")
    given, covering, close = map(sum, zip(*chain(*rows.values()), strict=True))
    print(f"In all: {given} figures, {covering} cover, {close} within the limit", flush=True)
    guessed = sum(judge(gentle(seed))["braking"][1] is not None for seed in seeds(arguments.gentle))
    print(f"Of {arguments.gentle} gentle drives, {guessed} got a figure for their braking")
    return 0 if covering >= 0.95 * given and not guessed else 1


if __name__ == "__main__":
    sys.exit(main())
