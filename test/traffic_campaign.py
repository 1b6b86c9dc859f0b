"""The cruise filter in SUMO's traffic, and in a platoon: make traffic-campaign"""

import argparse
import sys
from collections import Counter
from dataclasses import replace

from support import ROOT
from support.sumo_platoon import Wave, follow
from support.sumo_road import STEP
from support.sumo_traffic import Run

from rtlc_ros.gate.cruise import FilterConfig

FAULTS = ("avoidable crashes", "avoidable intrusions", "refused states")
COLUMNS = (
    "runs",
    "cut-ins",
    "cut-outs",
    "stalled cars",
    "crashes",
    *FAULTS,
    "alarms",
    "late alarms",
)
WAVES = (
    *(Wave(8, 2, 30), Wave(8, 8, 30), Wave(8, 1, 10), Wave(8, 2, 120)),
    *(Wave(1, 0.5, 30), Wave(2, 2, 30), Wave(20, 8, 30), Wave(28, 2, 60)),
)


def shipped(name):
    return FilterConfig.from_file(ROOT / f"config/{name}.yaml").acc


def traffic(seeds, without=None):
    config, total = shipped("safety_filter"), Counter()
    for seed in seeds:
        total += (counts := Run(config, seed, without).counts)
        if not without and (found := [name for name in (*FAULTS, "late alarms") if counts[name]]):
            print(f"seed {seed}: {', '.join(found)}", file=sys.stderr)
    return total


def print_traffic(runs, ablation_runs):
    """Whether the filter has no fault, and the check finds one once a part is switched off."""
    print(f"| Switched off | hours | {' | '.join(COLUMNS)} |")
    is_sound = True
    for without in (None, "others", "filter"):
        counts = traffic(range(ablation_runs if without else runs), without)
        row = " | ".join(str(counts[name]) for name in COLUMNS)
        print(f"| {without or 'nothing'} | {counts['steps'] * STEP / 3600:.1f} | {row} |")
        is_sound &= counts[FAULTS[0]] > 0 if without else not any(counts[n] for n in FAULTS)
    return is_sound


def print_platoon():
    """Whether no car swings more than the leader. The table has the last car's swing."""
    print("| Leader | Level | With noise | Uphill | Downhill | Level, without smoothing |")
    config, is_sound = shipped("highway"), True
    roads = (0.0, 0.0), (1 / 3, 0.0), (0.0, -config.accel_error), (0.0, config.accel_error)
    for wave in WAVES:
        runs = [follow(config, wave, *road) for road in roads]
        is_sound &= all(max(swings) <= 1.0 and gap >= config.min_gap for swings, gap in runs)
        runs.append(follow(replace(config, smoothing=0.0), wave))
        row = " | ".join(f"{swings[-1]:.2f}" for swings, _ in runs)
        print("| {} ± {} m/s, {} s |".format(*wave), row, "|", flush=True)
    return is_sound


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--ablation-runs", type=int, default=100, help="the first of the same")
    parser.add_argument("--only", choices=("traffic", "platoon"))
    arguments, is_sound = parser.parse_args(), True
    if arguments.only != "platoon":
        is_sound &= print_traffic(arguments.runs, arguments.ablation_runs)
    if arguments.only != "traffic":
        is_sound &= print_platoon()
    return 0 if is_sound else 1


if __name__ == "__main__":
    sys.exit(main())
