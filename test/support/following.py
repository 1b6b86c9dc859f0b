"""A car with a slow actuator and noisy sensors, behind a lead, under a planner that pushes."""

import math
import random
from collections import deque
from types import SimpleNamespace

import numpy as np
import yaml

from rtlc_ros.acc import AccConfig, AccFilter
from rtlc_ros.formats.shipped import shipped_config
from support.plants import DraggedCar


def shipped(name, **changes):
    values = yaml.safe_load(shipped_config(name).read_text())["/**/safety_filter"][
        "ros__parameters"
    ]
    return AccConfig(**{**values, **changes})


def follow(config, lead_speeds, gap, noise=1 / 3, seed=0, lie=0.0):
    """`lead_speeds` has one for each cycle. `noise` is the deviation, as a share of each bound."""
    r, acc, dt = random.Random(seed), AccFilter(config), config.period
    car = DraggedCar(lead_speeds[0], 0.0, config.actuator_lag, 0.0, (0.0, 0.0, 0.0))
    in_flight, rows = deque([0.0] * round(config.actuator_delay / dt)), []

    def read(truth, bound):
        return truth + min(max(r.gauss(0, noise * bound), -bound), bound)

    for lead_speed in lead_speeds:
        result = acc.step(
            read(car.v, config.speed_error),
            read(gap - car.x, config.gap_error),
            read(lead_speed, config.lead_speed_error) + lie,
            config.max_accel,
        )
        rows.append((result.accel, result.status, gap - car.x, car.v, result.reason))
        in_flight.append(result.accel)
        car.target = in_flight.popleft()
        car.move(dt)
        gap += lead_speed * dt
    names = "command", "status", "gap", "speed", "reason"
    return SimpleNamespace(**dict(zip(names, map(np.array, zip(*rows, strict=True)), strict=True)))


def rms_jerk(commands, period):
    return math.sqrt(np.mean(np.diff(commands) ** 2)) / period


def wave_gain(config, speed, amplitude, period, cars=8, noise=0.0):
    """The last car's swing in speed over the lead's, in the last of four periods."""
    cycles = round(period / config.period)
    speeds = speed + amplitude * np.sin(2 * math.pi * np.arange(4 * cycles + 800) / cycles)
    for car in range(cars):
        speeds = follow(config, speeds.tolist(), 6 + 2 * speed, noise, car).speed
    return np.ptp(speeds[-cycles:]) / (2 * amplitude)
