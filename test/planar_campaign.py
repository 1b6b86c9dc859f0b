"""Seeded closed-loop runs of the footprint filter under reckless planners"""

import argparse
import math
import sys
from collections import Counter
from functools import partial
from multiprocessing import Pool

from support.planar_floor import passes_a_corridor, slide, stop_at_a_wall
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
    *("Filter", "Runs", "Violations", "Least room (m)", "Within 1 cm"),
    *("Infeasible", "Stuck", "Stuck without tracking errors"),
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


def run_from_too_near(seed):
    """The robot starts inside min_gap, and the referee holds it to lemma 6."""
    world, statuses = World(seed), Counter()
    truth, found = world.settings, float(world.body.distances(world.points).min())
    min_gap = min(1.5 * found, 100)  # the largest that is accepted
    guard = PlanarFilter(PlanarConfig(**{**truth, "min_gap": min_gap}))
    # The filter measures along 48 directions, and a line gives way by 0.1 mm.
    skew = (1 - math.cos(math.pi / 48)) * (found + truth["gap_error"] + world.body.radius)
    kept = min(found, min_gap) - 2 * truth["gap_error"] - skew - 1e-4
    truth["min_gap"] = 0.0 if tracks_badly(seed) else max(kept, 0.0)

    def decide(*inputs):
        result = guard.step(*inputs)
        statuses[result.status] += 1
        return result.twist, result.curvature, 0.0  # so the planner starts at once

    return world.drive(decide), statuses


def tracks_badly(seed):
    settings = World(seed).settings
    return bool(settings["speed_error"] or settings["turn_error"])


def report(name, results):
    """Prints a row, and returns the seeds of its violations."""
    verdicts = [verdict for verdict, _ in results]
    violated = [seed for seed, verdict in enumerate(verdicts) if verdict.is_violation]
    stuck = [seed for seed, verdict in enumerate(verdicts) if verdict.is_stuck]
    print(
        f"| {name} | {len(verdicts)} | {len(violated)} "
        f"| {min(verdict.room for verdict in verdicts):.2g} "
        f"| {sum(0 <= verdict.room < 0.01 for verdict in verdicts)} "
        f"| {sum(bool(statuses[Status.INFEASIBLE]) for _, statuses in results)} "
        f"| {len(stuck)} | {sum(not tracks_badly(seed) for seed in stuck)} |",
        flush=True,
    )
    return violated


def report_closeness():
    """How little it intrudes. test/unit holds these to their targets."""
    print("| Drive | Result |\n|---|---|")
    passes = passes_a_corridor(0.06, noise=0.01)
    print(f"| A corridor with 6 cm a side | {'passes unchanged' if passes else 'is LIMITED'} |")
    for speed, distance in ((1, 2.5), (3, 12)):
        floor, _, took = stop_at_a_wall(speed, distance)
        stop = f"stops {100 * min(floor.gaps):.1f} cm away; within 8 cm after {took:.2f} s"
        print(f"| At a wall, {speed} m/s | {stop} |")
    kept = ", ".join(f"{slide(angle, 1.0, 0.01)[2]:.0%} at {angle}°" for angle in (20, 45, 60))
    print(f"| Along a wall with avoid: steer | keeps {kept} |\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=10_000)
    parser.add_argument("--near-runs", type=int, default=2000, help="from inside min_gap")
    parser.add_argument("--ablation-runs", type=int, default=300, help="the first of the same")
    parser.add_argument("--jobs", type=int, help="processes; by default one for each core")
    arguments, sound = parser.parse_args(), True
    rows = [
        ("Whole", run, arguments.runs, True),
        ("Started too near", run_from_too_near, arguments.near_runs, True),
    ] + [
        (f"Without {name}", partial(run, without=name), arguments.ablation_runs, False)
        for name in COMPENSATIONS
    ]
    report_closeness()
    print("|", " | ".join(COLUMNS), "|\n" + "|---" * len(COLUMNS) + "|")
    with Pool(arguments.jobs) as pool:
        for name, one_run, count, must_hold in rows:
            if not count:
                continue
            violated = report(name, pool.map(one_run, range(count), chunksize=10))
            if violated and must_hold:
                print("Violated with the seeds", violated[:20], file=sys.stderr)
            sound &= bool(violated) != must_hold
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
