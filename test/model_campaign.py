"""Seeded hostile runs of each shipped model, and how much of the true safe set is admitted."""

import argparse
import sys
from functools import partial
from multiprocessing import Pool

from support.backup_oracle import PLANTS
from support.model_runs import COMPENSATIONS, cart_approach, cart_share, pendulum_share, run

from rtlc_ros.symbolic import Status


def table(*columns):
    print("\n|", " | ".join(columns), "|\n" + "|---" * len(columns) + "|")


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def hostile_runs(pool, names, runs):
    table("Model", "Runs", "Violations", "Least constraint", "Runs with `INFEASIBLE`")
    sound = True
    for name in names:
        results = pool.map(partial(run, name), range(runs), chunksize=10)
        violated = [seed for seed, (least, _) in enumerate(results) if not least >= 0]
        infeasible = sum(bool(statuses[Status.INFEASIBLE]) for _, statuses in results)
        row(name, runs, len(violated), f"{min(least for least, _ in results):.2g}", infeasible)
        if violated:
            print(f"{name} violated with the seeds {violated[:20]}", file=sys.stderr)
        sound = sound and not violated
    return sound


def ablations(pool, names, runs):
    """Whether the runs can tell that each compensation is needed."""
    table(f"Violations in {runs} runs, without", *names)
    telling = True
    for without in COMPENSATIONS:
        results = [pool.map(partial(run, name, without=without), range(runs)) for name in names]
        counts = [sum(least < 0 for least, _ in each) for each in results]
        row(without, *counts)
        telling = telling and any(counts)
    return telling


def tightness(count):
    table("Model", "Admitted share of the exact safe set", "Unsafe states admitted")
    shares = {"cart, undisturbed": cart_share(count), "pendulum": pendulum_share(count)}
    for name, (share, unsafe) in shares.items():
        row(name, f"{share:.1%}", unsafe)
    table("The cart's disturbance", "Its least distance to the wall (m)")
    for push in (-0.1, 0.0, 0.1):
        row(push, f"{cart_approach(push):.4f}")
    return not any(unsafe for _, unsafe in shares.values())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", help=f"of {', '.join(PLANTS)}; by default all")
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--ablation-runs", type=int, default=50, help="the first of the same")
    parser.add_argument("--grid", type=int, default=200, help="cells a side, for the safe sets")
    parser.add_argument("--jobs", type=int, help="processes; by default one for each core")
    arguments = parser.parse_args()
    names, passed = arguments.models or list(PLANTS), []
    if unknown := set(names) - set(PLANTS):
        parser.error(f"unknown model {unknown.pop()}")
    with Pool(arguments.jobs) as pool:
        if arguments.runs:
            passed.append(hostile_runs(pool, names, arguments.runs))
        if arguments.ablation_runs:
            # One model alone need not show every compensation.
            passed.append(ablations(pool, names, arguments.ablation_runs) or arguments.models)
    if arguments.grid:
        passed.append(tightness(arguments.grid))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
