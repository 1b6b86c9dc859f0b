"""Seeded closed-loop runs of the footprint filter under reckless planners."""

import argparse
import sys
from collections import Counter
from functools import partial
from multiprocessing import Pool

from support.planar_oracle import World

from rtlc_ros.planar import PlanarConfig, PlanarFilter, Status

BOUNDS = {
    **dict.fromkeys(("actuator_delay", "actuator_lag", "steering_time", "obstacle_speed"), 0.0),
    **dict.fromkeys(("gap_error", "speed_error", "turn_error"), 0.0),
    "max_decel": 100.0,
    "max_lateral_decel": 100.0,
    "max_turn_decel": 1000.0,
}
COMPENSATIONS = (*BOUNDS, "age", "late_cycles")
COLUMNS = (
    *("Switched off", "Runs", "Violations", "Least room (m)"),
    *("Within 1 cm", "Infeasible", "Stuck"),
)


def run(seed, without=None):
    """(The referee's verdict, how many cycles had each status)."""
    world, statuses = World(seed), Counter()
    settings = dict(world.settings)
    if without in BOUNDS:
        settings[without] = BOUNDS[without]
    if without == "late_cycles":
        settings["horizon"] = settings["period"]
    guard = PlanarFilter(PlanarConfig(**settings))

    def decide(velocity, points, nominal, age, elapsed):
        result = guard.step(velocity, points, nominal, 0.0 if without == "age" else age, elapsed)
        # What walks into a stop is no fault of the filter's.
        statuses[result.status] += result.status != Status.INFEASIBLE or world.mover is None
        return result.twist, result.curvature, result.margin

    return world.drive(decide), statuses


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=10_000)
    parser.add_argument("--ablation-runs", type=int, default=200, help="the first of the same")
    arguments, sound = parser.parse_args(), True
    print("|", " | ".join(COLUMNS), "|\n" + "|---" * len(COLUMNS) + "|")
    with Pool() as pool:
        for without in (None, *COMPENSATIONS):
            if not (seeds := range(arguments.ablation_runs if without else arguments.runs)):
                continue
            results = pool.map(partial(run, without=without), seeds, chunksize=10)
            verdicts = [verdict for verdict, _ in results]
            violated = [seed for seed in seeds if verdicts[seed].is_violation]
            print(
                f"| {without or 'nothing'} | {len(seeds)} | {len(violated)} "
                f"| {min(verdict.room for verdict in verdicts):.2g} "
                f"| {sum(0 <= verdict.room < 0.01 for verdict in verdicts)} "
                f"| {sum(bool(statuses[Status.INFEASIBLE]) for _, statuses in results)} "
                f"| {sum(verdict.is_stuck for verdict in verdicts)} |",
                flush=True,
            )
            if violated and not without:
                print("Violated with the seeds", violated[:20], file=sys.stderr)
            sound = sound and bool(violated) == bool(without)
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
