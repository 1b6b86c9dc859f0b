"""A straight road in SUMO, and a car on it that SUMO only carries along."""

import random
import tempfile
from collections import deque
from contextlib import contextmanager
from math import exp, inf
from pathlib import Path

import libsumo

STEP, TICKS = 0.05, 5  # s, and the actuator's steps within one
LENGTH, WIDTH, LANE, ROAD = 5.0, 1.8, 3.2, 10_000.0  # m
NO_SAFETY = 96  # SUMO's speed mode in which it obeys any speed that it is given
TOP_SPEED = 40.0  # m/s, where the engine gives out


@contextmanager
def road(lanes, seed, types="", lane_change=2.0):
    """`types` is the XML of SUMO's drivers."""
    stripes = "".join(
        f'<lane id="road_{i}" index="{i}" speed="33" length="{ROAD}" width="{LANE}" '
        f'shape="0,{i * LANE} {ROAD},{i * LANE}"/>'
        for i in range(lanes)
    )
    ends = "".join(
        f'<junction id="{name}" type="dead_end" x="{x}" y="0" incLanes="" intLanes=""/>'
        for name, x in (("start", 0), ("end", ROAD))
    )
    with tempfile.TemporaryDirectory() as folder:
        net, routes = Path(folder, "road.net.xml"), Path(folder, "road.rou.xml")
        edge = f'<edge id="road" from="start" to="end">{stripes}</edge>'
        net.write_text(f'<net version="1.20">{edge}{ends}</net>')
        routes.write_text(f'<routes>{types}<route id="along" edges="road"/></routes>')
        options = (
            f"--step-length {STEP} --step-method.ballistic --lanechange.duration {lane_change} "
            f"--seed {seed} --collision.action none --time-to-teleport -1 --insertion-checks none "
            "--no-step-log --no-warnings --xml-validation never"
        )
        libsumo.start(["sumo", "-n", str(net), "-r", str(routes), *options.split()])
    try:
        yield libsumo.vehicle
    finally:
        libsumo.close()


def add(name, lane, front, speed, kind="DEFAULT_VEHTYPE", is_ours=False):
    place = {"departLane": str(lane), "departPos": str(front), "departSpeed": str(speed)}
    libsumo.vehicle.add(name, "along", kind, **place)
    if is_ours:
        libsumo.vehicle.setSpeedMode(name, NO_SAFETY)
        libsumo.vehicle.setLaneChangeMode(name, 0)
        libsumo.vehicle.setSpeed(name, speed)


class Drivetrain:
    """Dead time, lag, build-up and slope: all at the bounds of `config`, or drawn within them."""

    def __init__(self, config, speed, seed, is_worst):
        self.rng = rng = random.Random(seed)
        share = (lambda: 1.0) if is_worst else rng.random
        self.delay, self.lag = config.actuator_delay * share(), config.actuator_lag * share()
        self.brake_rate = (config.brake_rate or inf) * (2 - share())
        self.slope = config.accel_error * (2 * share() - 1)
        self.is_rough = config.actuator_varies and rng.random() < 0.5
        self.speed, self.time, self.target, self.output = speed, 0.0, 0.0, 0.0
        self.in_flight = deque()

    def step(self, command):
        """Returns the way covered, as SUMO's ballistic update has it."""
        before, tick = self.speed, STEP / TICKS
        early = self.rng.choice([0.0, self.rng.random()]) if self.is_rough else 0.0
        self.in_flight.append((self.time + self.delay * (1 - early), command))
        for _ in range(TICKS):
            while self.in_flight and self.in_flight[0][0] < self.time + tick - 1e-9:
                self.target = self.in_flight.popleft()[1]
            last, change = self.output, self.target - self.output
            if self.lag and not (self.is_rough and change > 0):  # a throttle quicker than brakes
                change *= 1 - exp(-tick / self.lag)
            self.output += max(change, -self.brake_rate * tick)
            accel = (last + self.output) / 2 + self.slope
            self.speed = min(max(self.speed + accel * tick, 0.0), TOP_SPEED)
            self.time += tick
        return (before + self.speed) / 2 * STEP


class Sensors:
    """Errors within `share` of each bound: white, or all at the corner that flatters the gap."""

    def __init__(self, config, rng, share, is_biased=False):
        self._config, self._rng, self._share, self._is_biased = config, rng, share, is_biased

    def speed(self, speed):
        return speed - self._error(self._config.speed_error)

    def vehicle(self, gap, speed):
        config = self._config
        return gap + self._error(config.gap_error), speed + self._error(config.lead_speed_error)

    def _error(self, bound):
        return bound * self._share * (1.0 if self._is_biased else self._rng.uniform(-1, 1))
