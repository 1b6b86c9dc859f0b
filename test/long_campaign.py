"""A million hostile cruise runs, then a search toward the least margin: make long-campaign

It uses every core. Stop it at any time: the same command goes on where it was.
"""

import argparse
import hashlib
import json
import math
import random
import shutil
import subprocess
import sys
from multiprocessing import Pool
from pathlib import Path

TEST = Path(__file__).resolve().parent
ORACLE = ["support/plants.py", "support/hostile_road.py"]
BATCH, CLIMB = 2000, 400  # runs in one job of each kind
ROUGHNESS = ("actuator_varies", "brake_rate", "oncoming_speed", "others", "cross_check")


def run(genes, without=None):
    """The road after its run. `without` names what the filter is not told."""
    from support.road_draws import draw_road

    from rtlc_ros.acc import AccConfig, AccFilter, Status
    from rtlc_ros.acc.speed_filter import SpeedFilter

    settings, road = draw_road(genes)
    settings.pop(without, None)
    config, infeasible = AccConfig(**settings), Status.INFEASIBLE
    step = (SpeedFilter if road.takes_speeds else AccFilter)(config).step
    count = 1 if without == "others" else None

    def by_accelerations(speed, leads, nominal, age, elapsed):
        result = step(speed, *leads[0], nominal, age, elapsed, leads[1:count] or None)
        return result.accel, result.status is infeasible, result.margin

    def by_speeds(speed, leads, nominal, age, elapsed):
        result = step((speed, *leads[0]), nominal, age, elapsed, 0.0, tuple(leads[1:count]))
        return result.speed, result.status is infeasible, result.margin

    road.least = road.drive(by_speeds if road.takes_speeds else by_accelerations)
    if not (config.cross_check or without == "cross_check"):
        road.false_alarms = 0  # nothing is promised
    return road


def batch(first, count=BATCH, without=None):
    from support.road_draws import genes_of

    return summary((seed, run(genes_of(seed), without)) for seed in range(first, first + count))


def climb(seed, count=CLIMB, without=None):
    """Changes a few genes at a time, and keeps each change that leaves less of the margin."""
    from support.road_draws import genes_of

    def runs():
        r, genes, best = random.Random(seed), genes_of(-1 - seed), math.inf
        for _ in range(count):
            trial, spread = list(genes), r.choice([0.03, 0.2, 1])
            for index in r.sample(range(len(genes)), r.choice([1, 4, 16])):
                trial[index] = min(max(r.gauss(trial[index], spread), 0.0), 1.0)
            road = run(trial, without)
            yield trial, road
            # As a share of the run's own scale, or the search would only make things small. A run
            # that starts in alarm is close by its own doing, and not by the filter's.
            left = (road.least + 1e-3) / (road.scale * road.ends_at) + bool(road.alarms)
            if left <= best:
                genes, best = trial, left

    return summary(runs())


def summary(named_roads):
    found = {"runs": 0, "least": math.inf, "close": 0, "violations": [], "false_alarms": []}
    for name, road in named_roads:
        found["runs"] += 1
        found["least"] = min(found["least"], road.least)
        found["close"] += road.was_limited and road.least < 0.05
        found["violations"] += [name] * (not road.least >= 0)
        found["false_alarms"] += [name] * bool(road.false_alarms)
    return found


def do(job):
    kind, number, without = job.split()
    work = batch if kind == "random" else climb
    return job, work(int(number), without=None if without == "nothing" else without)


def fingerprint():
    """Results count only for the code that gave them."""
    files = [*sorted((TEST.parent / "rtlc_ros/acc").glob("*.py")), Path(__file__)]
    files += [TEST / name for name in (*ORACLE, "support/road_draws.py", "support/range_oracle.py")]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]


def compile_oracle(folder):
    """As plain Python it takes ten times as long."""
    if not (folder / "compiled").exists():
        print("Compiling the oracle", flush=True)
        shutil.copytree(TEST / "support", folder / "support", dirs_exist_ok=True)
        command = [sys.executable, "-m", "mypyc", "--config-file=", *ORACLE]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        (folder / "compiled").touch()
    sys.path.insert(0, str(folder))


def finish(jobs, log):
    """The result of each job, from the log or from doing it."""
    from rich.progress import track

    lines = log.read_text().splitlines(keepends=True) if log.exists() else []
    done = dict(json.loads(line) for line in lines if line.endswith("}]\n"))
    left = [job for job in jobs if job not in done]
    with Pool() as pool, log.open("w") as file:
        file.writelines(json.dumps(entry) + "\n" for entry in done.items())
        results = pool.imap_unordered(do, left)
        for job, found in track(results, "Runs", len(jobs), completed=len(jobs) - len(left)):
            done[job] = found
            print(json.dumps((job, found)), file=file, flush=True)
    return done


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1_000_000)
    parser.add_argument("--climbs", type=int, default=100, help=f"of {CLIMB} runs each")
    parser.add_argument("--folder", type=Path, default=TEST.parent / ".campaign")
    arguments, sound = parser.parse_args(), True
    folder = arguments.folder / fingerprint()
    compile_oracle(folder)
    rows = {
        ("random", "nothing"): range(0, arguments.runs, BATCH),
        ("search", "nothing"): range(arguments.climbs),
        **{("random", without): [0] for without in ROUGHNESS},
    }
    jobs = {row: [f"{row[0]} {n} {row[1]}" for n in numbers] for row, numbers in rows.items()}
    done = finish([job for row in jobs.values() for job in row], folder / "results.jsonl")
    print("| Runs | Switched off | Count | Violations | Least h (m) | Within 5 cm | False alarms |")
    for (kind, without), names in jobs.items():
        found = {key: [done[name][key] for name in names] for key in summary(())}
        violations, alarms = (sum(map(len, found[key])) for key in ("violations", "false_alarms"))
        print(
            f"| {kind} | {without} | {sum(found['runs']):,} | {violations} "
            f"| {min(found['least'], default=math.inf):.2g} | {sum(found['close']):,} | {alarms} |"
        )
        sound = sound and bool(violations + alarms) == (without != "nothing")
    print(f"Each failing run's seed or genes is in {folder / 'results.jsonl'}")
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
