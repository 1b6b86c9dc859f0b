"""The footprint filter on a MuJoCo robot, beside no filter and a baseline"""

import argparse
import sys
from functools import partial
from multiprocessing import Pool

import numpy as np
import yaml
from support import robot_bounds
from support.approach_model import TunedApproachModel
from support.blind_planners import PathFollower, Reckless
from support.obstacle_worlds import BARN, barn, barn_records, clutter, corridor, wall_ahead
from support.physics_loop import MIN_GAP, SETTINGS, SHIPPED, FootprintFilter, NoFilter, drive

OURS, AS_SHIPPED, UNFILTERED = "Footprint filter", "… with planar.yaml unchanged", "No filter"
ERRORS = dict.fromkeys(("gap_error", "speed_error", "turn_error", "sensing.odometry_drift"), 0.0)
TIMING = {"actuator_delay": 0.0, "actuator_lag": 0.0, "horizon": SETTINGS["period"]}
# Bounds cover for each other's slack, so each row switches off a whole kind.
COMPENSATIONS = {
    "delay and lag": TIMING,
    "braking": {"max_decel": 100.0},
    "turn braking": {"max_turn_decel": 1000.0},
    "errors": ERRORS,
    "delay, lag and errors": TIMING | ERRORS,
}
# The slack of the other bounds hides the loss of the remaining two on this robot.
INDISPENSABLE = ("delay and lag", "braking", "delay, lag and errors")
LEAST_ARRIVALS, MOST_TIME_LOST, WALL_WITHIN = 0.92, 0.03, 0.08
SPARES = 0.06, 0.1, 0.15  # m on each side, in a corridor


def reckless_run(make_guard, seed):
    return drive(clutter(seed), Reckless(seed), make_guard(), 10.0, seed)


def barn_run(make_guard, number):
    world = barn(number)
    return drive(world, PathFollower(world.path), make_guard(), 100.0, number)


def wall_run(make_guard, speed=1.0):
    return drive(wall_ahead(speed * (2 + speed)), lambda *_: (speed, 0.0), make_guard(), 15.0)


def corridor_run(make_guard, spare):
    return drive(corridor(spare), lambda *_: (0.8, 0.0), make_guard(), 60.0)


def needed_no_help(outcomes, unfiltered):
    """Pairs of arrival times, in worlds where the unfiltered robot arrives and keeps min_gap."""
    pairs = [
        (ours.arrival, free.arrival)
        for ours, free in zip(outcomes, unfiltered, strict=True)
        if free.least_gap >= MIN_GAP and free.arrival < np.inf
    ]
    return np.array(pairs).reshape(-1, 2)


def time_lost(pairs):
    """As shares: (the losses alone, less the gains, in the worst world).

    Being stuck counts against the arrivals instead.
    """
    arrived = pairs[pairs[:, 0] < np.inf]
    times, free_times = arrived.T if len(arrived) else np.full((2, 1), np.nan)
    lost, whole = times - free_times, free_times.sum()
    return np.maximum(lost, 0).sum() / whole, lost.sum() / whole, (lost / free_times).max()


def check_bounds():
    _head("Bound", "Measured", "Setting")
    measured, sound = robot_bounds.braking() | robot_bounds.errors(range(50)), True
    for name, value in measured.items():
        _row(name, f"{value:.3f}", SETTINGS[name])
        sound &= value >= SETTINGS[name] if "decel" in name else value <= SETTINGS[name]
    return sound


def check_wall(guards, changes):
    """The targets are set for the shipped file. Declared errors of tracking cost more room."""
    guards = guards | {AS_SHIPPED: partial(FootprintFilter, SHIPPED | changes)}
    _head("Guard", "From 1 m/s (cm)", "From 3 m/s (cm)", *(f"{s:g} m a side (s)" for s in SPARES))
    gaps, times = {}, {}
    for name, make_guard in guards.items():
        gaps[name] = [wall_run(make_guard, speed).least_gap for speed in (1.0, 3.0)]
        times[name] = [corridor_run(make_guard, spare).arrival for spare in SPARES]
        stops = (f"{100 * gap:.1f}" if gap else "hits it" for gap in gaps[name])
        _row(name, *stops, *(f"{time:.2f}" if time < np.inf else "stuck" for time in times[name]))
    return (
        min(gaps[OURS] + gaps[AS_SHIPPED]) >= MIN_GAP
        and max(gaps[AS_SHIPPED]) <= WALL_WITHIN
        and times[AS_SHIPPED] == times[UNFILTERED]
    )


def check_reckless(pool, guards, runs, ablation_runs, changes):
    _head("Guard", "Runs", "Contacts", "Inside min_gap", "Least gap (cm)", "Mean way (m)")
    rows, inside = [(name, make_guard, runs) for name, make_guard in guards.items()], {}
    for name, off in COMPENSATIONS.items() if ablation_runs else ():
        rows.append((f"… without {name}", partial(FootprintFilter, changes | off), ablation_runs))
    for name, make_guard, count in rows:
        outcomes = _all(pool, name, partial(reckless_run, make_guard), range(count))
        _row(name, count, *_gaps(outcomes), f"{np.mean([o.way for o in outcomes]):.2f}")
        inside[name] = any(outcome.least_gap < MIN_GAP for outcome in outcomes)
    bites = not ablation_runs or all(inside[f"… without {name}"] for name in INDISPENSABLE)
    return bites and not inside[OURS]


def check_barn(pool, guards, count):
    if not BARN.is_file():
        print("\nBARN is skipped: RTLC_TEST_DATA names no folder with its worlds")
        return True
    numbers = list(barn_records())
    numbers = numbers[:: max(len(numbers) // count, 1)][:count]  # they go from easy to hard
    runs = {
        name: _all(pool, name, partial(barn_run, make), numbers) for name, make in guards.items()
    }
    easy = {name: needed_no_help(outcomes, runs[UNFILTERED]) for name, outcomes in runs.items()}
    safety = ("Contacts", "Inside min_gap", "Least gap (cm)")
    _head("Guard", "Worlds", *safety, "Arrived", "Arrived, of the easy", "Time lost in those")
    for name, outcomes in runs.items():
        arrived = sum(outcome.arrival < np.inf for outcome in outcomes)
        of_the_easy = f"{(easy[name][:, 0] < np.inf).sum()} of {len(easy[name])}"
        lost = "{:.1%}; net {:+.1%}; worst {:+.0%}".format(*time_lost(easy[name]))
        _row(name, len(numbers), *_gaps(outcomes), arrived, of_the_easy, lost)
    ours = dict(zip(numbers, runs[OURS], strict=True))
    failed = [number for number, outcome in ours.items() if outcome.arrival == np.inf]
    print("\nIn an easy world, the unfiltered robot arrives and keeps min_gap.")
    print("The footprint filter did not arrive in:", failed or "none")
    return (
        min(outcome.least_gap for outcome in runs[OURS]) >= MIN_GAP
        and 1 - len(failed) / len(numbers) >= LEAST_ARRIVALS
        and time_lost(easy[OURS])[0] <= MOST_TIME_LOST
    )


def _all(pool, name, run, cases):
    outcomes = []
    for outcome in pool.imap(run, cases):
        outcomes.append(outcome)
        if sys.stderr.isatty():
            progress = f"{name}: {len(outcomes)}/{len(cases)}" if len(outcomes) < len(cases) else ""
            print(f"\033[K{progress}", end="\r", file=sys.stderr, flush=True)
    return outcomes


def _gaps(outcomes):
    gaps = np.array([outcome.least_gap for outcome in outcomes])
    return (gaps == 0).sum(), (gaps < MIN_GAP).sum(), f"{100 * gaps.min():.1f}"


def _head(*names):
    print()
    _row(*names)
    print("|---" * len(names) + "|")


def _row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=500, help="reckless ones, of 10 s")
    parser.add_argument("--ablation-runs", type=int, default=100, help="the first of the same")
    parser.add_argument("--worlds", type=int, default=250, help="of BARN")
    parser.add_argument("--set", type=yaml.safe_load, default={}, help="as '{avoid: steer}'")
    parser.add_argument("--jobs", type=int, help="processes; by default one for each core")
    arguments = parser.parse_args()
    changes = arguments.set
    guards = {UNFILTERED: NoFilter, "Tuned approach model": TunedApproachModel}
    guards[OURS] = partial(FootprintFilter, changes)
    met = {"bounds": check_bounds(), "wall": check_wall(guards, changes)}
    with Pool(arguments.jobs) as pool:
        if runs := arguments.runs:
            met["reckless"] = check_reckless(pool, guards, runs, arguments.ablation_runs, changes)
        if arguments.worlds:
            met["BARN"] = check_barn(pool, guards, arguments.worlds)
    missed = [name for name, is_met in met.items() if not is_met]
    print("\nTargets missed:", ", ".join(missed) or "none")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
