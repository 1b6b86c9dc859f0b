"""The cruise filter in SUMO's traffic, and in a platoon: make traffic-campaign"""

import argparse
import sys
from collections import Counter

from support import ROOT
from support.sumo_platoon import Wave, follow
from support.sumo_road import STEP
from support.sumo_traffic import Run

from rtlc_ros.gate.cruise import FilterConfig

FAULTS = ("avoidable crashes", "avoidable intrusions", "refused states")
COLUMNS = ("runs", "cut-ins", "cut-outs", "stalled cars", "crashes", *FAULTS, "alarms", "late alarms")
WAVES = (
    *(Wave(8, 2, 30), Wave(8, 8, 30), Wave(20, 8, 30)),
    *(Wave(3, 1, 30), Wave(8, 1, 10), Wave(15, 3, 60), Wave(28, 2, 20)),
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


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--ablation-runs", type=int, default=100, help="the first of the same")
    parser.add_argument("--only", choices=("traffic", "platoon"))
    arguments, sound = parser.parse_args(), True
    if arguments.only != "platoon":
        print(f"| Switched off | hours | {' | '.join(COLUMNS)} |")
        for without in (None, "others", "filter"):
            counts = traffic(range(arguments.ablation_runs if without else arguments.runs), without)
            row = " | ".join(str(counts[name]) for name in COLUMNS)
            print(f"| {without or 'nothing'} | {counts['steps'] * STEP / 3600:.1f} | {row} |")
            sound &= counts[FAULTS[0]] > 0 if without else not any(counts[n] for n in FAULTS)
    if arguments.only != "traffic":
        print("| Wave | Noise, of each bound | First car | Last car | Least gap (m) |")
        config = shipped("highway")
        for wave, noise in [*((wave, 0.0) for wave in WAVES), (WAVES[0], 1 / 3)]:
            (first, *_, last), gap = follow(config, wave, noise)
            label = "{} ± {} m/s, {} s".format(*wave)
            print(f"| {label} | {noise:.2f} | {first:.3f} | {last:.3f} | {gap:.2f} |", flush=True)
            sound &= last <= min(first, 1.0) and gap >= config.min_gap
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
