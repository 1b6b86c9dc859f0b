"""Every benchmark of docs/performance.md: make bench, or python benchmarks/run.py PART ..."""

import argparse

import backup
import libraries
import planar
import steps

from rtlc_ros.cli.processes import isolate_ros
from rtlc_ros.tools.timing import machine

SIDE_BY_SIDE = ("cruise_control", "robot", "backup", "start_up", "safety")
OVER_DDS = ("latency", "one_kilohertz")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    known = (*SIDE_BY_SIDE, *OVER_DDS, "planar", "sensing", "memory")
    parser.add_argument(
        "parts", nargs="*", help=f"of {', '.join(known)}; by default all but memory"
    )
    parts = parser.parse_args().parts or (*SIDE_BY_SIDE, *OVER_DDS, "planar", "sensing")
    if unknown := set(parts) - set(known):
        parser.error(f"unknown part {unknown.pop()}")
    isolate_ros()
    print(machine())
    installed = libraries.installed() if set(parts) & set(SIDE_BY_SIDE) else []
    for part in parts:
        if part in SIDE_BY_SIDE:
            getattr(backup if part == "backup" else steps, part)(installed)
        elif part == "planar":
            planar.planar()
        elif part == "sensing":
            import sensing

            sensing.sensing()
        else:
            import node

            getattr(node, part)()


if __name__ == "__main__":
    main()
