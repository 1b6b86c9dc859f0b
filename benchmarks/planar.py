"""The footprint filter's time for a limited step on 1,080 points, in closed loop."""

import cmath
import math
import time

import numpy as np

from rtlc_ros.native.loader import describe_code
from rtlc_ros.planar import PlanarConfig, PlanarFilter, Status

POINTS, CYCLES, STEPS = 1080, 150, 500
SETTINGS = {
    "footprint": [(0.21, 0.165), (-0.21, 0.165), (-0.21, -0.165), (0.21, -0.165)],
    "period": 0.05,
    "horizon": 0.1,
    "min_gap": 0.03,
    "actuator_delay": 0.1,
    "actuator_lag": 0.05,
    "gap_error": 0.01,
}
ERRORS = {"speed_error": 0.02, "turn_error": 0.05}
FORK = [(0.3, 0.2), (-0.2, 0.2), (-0.2, -0.2), (0.3, -0.2), (0.3, -0.1), (0, -0.1), (0, 0.1)]
DIAGONAL = (math.sqrt(0.5), math.sqrt(0.5), 0.0)
# The settings that differ, the nominal, and the room: ahead, behind, to the left and to the right.
CASES = {
    "At a wall, 1 m/s": ({}, (1, 0, 0), (3, 3, 3, 3)),
    "At a wall, 3 m/s": ({}, (3, 0, 0), (12, 3, 3, 3)),
    "On an arc, 1 m/s": ({}, (1, 0, 0.4), (2, 3, 2, 3)),
    "A dead end with 6 cm a side": ({}, (0.8, 0, 0), (3, 1, 0.225, 0.225)),
    "Along a wall inside min_gap": ({}, (0.5, 0, 0), (2, 1, 0.19, 1)),
    "The same, with tracking errors": (ERRORS, (0.5, 0, 0), (2, 1, 0.19, 1)),
    "On an arc, with tracking errors": (ERRORS, (1, 0, 0.4), (2, 3, 2, 3)),
    "On an arc, a concave footprint": (
        {"footprint": [*FORK, (0.3, 0.1)]},
        (1, 0, 0.4),
        (2, 3, 2, 3),
    ),
    "steer, holonomic": ({"avoid": "steer"}, DIAGONAL, (30, 3, 1.5, 3)),
    "steer, differential": ({"avoid": "steer", "base": "differential"}, (1, 0, 0.3), (9, 3, 1, 3)),
}


def scan(room, place, heading):
    beams = np.exp(1j * (np.arange(POINTS) + 0.5) * math.tau / POINTS)
    world, (ahead, behind, left, right) = beams * cmath.rect(1, heading), room
    to_ends = (np.where(world.real > 0, ahead, -behind) - place.real) / world.real
    to_sides = (np.where(world.imag > 0, left, -right) - place.imag) / world.imag
    return (np.minimum(to_ends, to_sides) * beams).view(float).reshape(-1, 2)


def limited_steps(settings, nominal, room):
    """The CPU time of each step that limits the robot while it still moves."""
    guard = PlanarFilter(PlanarConfig(**{**SETTINGS, **settings}))
    velocity, place, heading, period = np.zeros(3), 0j, 0.0, guard.config.period
    change = np.array(guard.config.decels) * period
    for _ in range(CYCLES):
        points, measured = scan(room, place, heading), velocity.tolist()
        started = time.thread_time()
        result = guard.step(measured, points, nominal)
        spent = time.thread_time() - started
        if result.status != Status.PASSED and any(result.twist):
            yield spent
        velocity += np.clip(result.twist - velocity, -change, change)
        place += complex(*velocity[:2]) * cmath.rect(period, heading)
        heading += velocity[2] * period


def planar():
    print(f"\nThe footprint filter, {describe_code('planar')}:\n")
    print("| Limited step on 1,080 points | Median (ms) | p99 (ms) |\n|---|---|---|")
    for name, case in CASES.items():
        times = list(limited_steps(*case))
        for _ in range(STEPS // len(times)):
            times += limited_steps(*case)
        median, p99 = np.percentile(times, (50, 99)) * 1e3
        print(f"| {name} | {median:.2f} | {p99:.2f} |", flush=True)
