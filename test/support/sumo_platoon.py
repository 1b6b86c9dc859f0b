"""Eight filtered cars at full throttle, in SUMO, behind a leader whose speed is a sine wave."""

import random
from math import sin, tau
from typing import NamedTuple

import libsumo
import numpy as np

from rtlc_ros.acc import AccFilter
from support.sumo_road import LENGTH, STEP, Drivetrain, Sensors, add, road

CARS, SETTLING = 8, 90.0  # s


class Wave(NamedTuple):
    mean: float
    amplitude: float
    period: float


def follow(config, wave, noise=0.0, slope=0.0):
    """(The swing of each car's speed over the leader's, the least gap). `slope` is in m/s²."""
    rng, names = random.Random(0), [str(index) for index in range(CARS + 1)]
    sensors = Sensors(config, rng, noise)
    cars = [Drivetrain(config, wave.mean, seed, is_worst=True) for seed in range(CARS)]
    for car in cars:
        car.slope = slope
    filters, history, least_gap = [AccFilter(config) for _ in cars], [], np.inf
    spacing = LENGTH + config.min_gap + 1.0 + wave.mean * max(config.time_headway, 1.5)
    measured = round(wave.period / STEP) * max(round(30 / wave.period), 1)
    with road(1, 0, '<vType id="car" speedFactor="1.3" speedDev="0"/>') as vehicles:
        for index, name in enumerate(names):
            add(name, 0, 1000 - index * spacing, wave.mean, "car", is_ours=True)
        for step in range(round(SETTLING / STEP) + measured):
            libsumo.simulationStep()
            history.append(speeds := [vehicles.getSpeed(name) for name in names])
            gaps = -np.diff([vehicles.getLanePosition(name) for name in names]) - LENGTH
            least_gap = min(least_gap, gaps.min())
            vehicles.setSpeed(
                "0", wave.mean + wave.amplitude * sin(tau * step * STEP / wave.period)
            )
            for index, (car, guard) in enumerate(zip(cars, filters, strict=True)):
                lead = sensors.vehicle(gaps[index], speeds[index])
                car.step(guard.step(sensors.speed(car.speed), *lead, config.max_accel).accel)
                vehicles.setSpeed(names[index + 1], car.speed)
    swings = np.ptp(history[-measured:], axis=0)
    return swings[1:] / swings[0], least_gap
