"""The filters side by side: time a step, start-up, and safety."""

import random
from collections import defaultdict
from contextlib import ExitStack
from math import cos, sin, tau
from statistics import median
from typing import Any

import problems as p
from filters.ours import acc_filter
from libraries import Worker
from report import microseconds, table

from rtlc_ros.sim.lead import Lead
from rtlc_ros.sim.road import Road
from rtlc_ros.sim.scenario import Scenario
from rtlc_ros.sim.vehicle import Vehicle, VehicleConfig

TURNS, CASES_A_TURN, PACED_A_TURN = 20, 500, 50
Entry = tuple[str, str]  # library, problem


def acc_cases(problem: str) -> list[Any]:
    """Three in four lie so near the boundary that every filter must limit the nominal."""
    r, twin, cases = random.Random(0), acc_filter(problem), []
    for index in range(CASES_A_TURN):
        lead_speed, closing = r.uniform(5, 30), r.uniform(0.5, 3.5)
        probe = acc_filter(problem)
        probe.continue_from(twin)
        boundary = 1000 - probe.step(lead_speed + closing, 1000, lead_speed, 0).margin
        spare = r.uniform(0.01, 0.2 * closing) if index % 4 else r.uniform(20, 60)
        cases.append(([lead_speed + closing, boundary + spare, lead_speed], [3.0]))
        twin.step(*cases[-1][0], 3.0)
    return cases


def robot_cases(count: int) -> list[Any]:
    """Three in four drive at an obstacle from close by."""
    r, centres, cases = random.Random(0), p.obstacles(count), []
    for index in range(CASES_A_TURN):
        (x, y), bearing = r.choice(centres), r.uniform(0, tau)
        distance = p.OBSTACLE_RADIUS + r.uniform(0.01, 0.12)
        yaw = bearing + r.uniform(-0.7, 0.7) + (0 if index % 4 else tau / 2)
        x -= distance * cos(bearing) + p.NOSE * cos(yaw)
        y -= distance * sin(bearing) + p.NOSE * sin(yaw)
        cases.append(([x, y, yaw], [0.9, r.uniform(-1, 1)]))
    return cases


def cases_of(problem: str) -> list[Any]:
    return robot_cases(int(problem.split("_")[1])) if "robot" in problem else acc_cases(problem)


def race(entries: list[Entry], paced: bool) -> dict[Entry, dict[str, list[float]]]:
    """Turn by turn, so that the machine's moods fall on all alike."""
    times: dict[Entry, dict[str, list[float]]] = {entry: defaultdict(list) for entry in entries}
    cases = {problem: cases_of(problem) for _, problem in entries}
    with ExitStack() as stack:
        workers = {name: stack.enter_context(Worker(name)) for name in dict(entries)}
        for name, problem in entries:
            workers[name].ask(problem, cases[problem])  # compiles, and warms up
        for _ in range(TURNS):
            for name, problem in entries:
                own, answer = times[name, problem], workers[name].ask(problem, cases[problem])
                own["hot"] += answer["times"]
                results = zip(cases[problem], answer["outputs"], answer["times"], strict=True)
                own["active"] += [t for (_, wanted), got, t in results if got[0] < wanted[0] - 0.01]
                if paced:
                    slow = workers[name].ask(problem, cases[problem][:PACED_A_TURN], pause=0.01)
                    own["paced"] += slow["times"]
    return times


def cruise_control(libraries: list[str]) -> None:
    ours = {"acc_imperfect": "with delay, lag and errors", "acc_rough": "and a rough actuator too"}
    entries = [("rtlc_ros", problem) for problem in ours] + [(name, "acc") for name in libraries]
    table(
        "One cruise-control step: median / p99 / maximum, µs",
        ["Filter", "Hot loop", "Hot, constraint active", "Share active", "Paced at 100 Hz"],
        (
            [
                name if problem == "acc" else f"{name} {ours[problem]}",
                *map(microseconds, (t["hot"], t["active"])),
                f"{len(t['active']) / len(t['hot']):.0%}",
                microseconds(t["paced"]),
            ]
            for (name, problem), t in race(entries, paced=True).items()
        ),
    )


def robot(libraries: list[str]) -> None:
    columns = {name: (name, "") for name in libraries if name != "run-time-assurance"}
    columns["rtlc_ros, solver: osqp"] = "rtlc_ros", "_osqp"
    counts = (1, 3, 10, 30, 100)
    entries = [(name, f"robot_{n}{suffix}") for n in counts for name, suffix in columns.values()]
    times = race(entries, paced=False)
    table(
        "The robot, three states in four active: median / p99 / maximum, µs",
        ["Obstacles", *columns],
        (
            [
                n,
                *(
                    microseconds(times[name, f"robot_{n}{s}"]["hot"])
                    for name, s in columns.values()
                ),
            ]
            for n in counts
        ),
    )


def start_up(libraries: list[str]) -> None:
    answers, case = defaultdict(list), acc_cases("acc")[1]
    for name in libraries * 3:
        with Worker(name) as worker:
            answers[name].append(worker.ask("acc", [case]))
    table(
        "From import to the first command, median of three",
        ["Filter", "Seconds", "Peak memory, MB"],
        (
            [name, f"{median(a['uptime'] for a in runs):.2f}", f"{runs[-1]['memory']:.0f}"]
            for name, runs in answers.items()
        ),
    )


def follow_and_stop(worker: Worker, problem: str) -> tuple[float, float]:
    """(The gap while following at 25 m/s, the least gap once the lead brakes to a stop)."""
    slow = VehicleConfig(drag=p.DRAG, actuator_delay=p.DELAY, actuator_lag=p.LAG)
    road = Road(Scenario(25, 80, Lead.braking(25, p.LEAD_DECEL, 40), 60), Vehicle(slow, 25))
    for cycle in range(1, round(60 / p.PERIOD)):
        state = [road.vehicle.speed, road.gap, road.lead_speed]
        nominal = min(30 - road.vehicle.speed, p.MAX_ACCEL)
        road.vehicle.command(worker.ask(problem, [(state, [nominal])])["outputs"][0][0], road.time)
        road.advance(cycle * p.PERIOD)
        if road.time <= 40:
            following = road.gap
    return following, road.least_gap


def safety(libraries: list[str]) -> None:
    peers = {
        "acc": "gap, unit gains",
        "stopping": "stopping distance, gain 1",
        "quick_stopping": "stopping distance, gain 10",
        "headway": "1.8 s headway",
    }
    rows = []
    for name in libraries:
        with Worker(name) as worker:
            for problem, label in ({"safety": "rtlc"} if name == "rtlc_ros" else peers).items():
                rows.append(
                    [name, label, *(f"{gap:.2f}" for gap in follow_and_stop(worker, problem))]
                )
    header = ["Filter", "Constraint", "Following gap, m", "Least gap, m"]
    table(f"A braking lead and a slow actuator, with {p.MIN_GAP:g} m to keep", header, rows)
