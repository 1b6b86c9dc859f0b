"""A hostile world of any scale, from a toy to a ship. It imports nothing of rtlc_ros."""

import copy
import math
import random

from support.drive_oracle import SECOND, World
from support.plants import DraggedCar, SpeedCar


def between(r, low, high):
    return min(max(math.exp(r.uniform(math.log(low), math.log(high))), low), high)


def sometimes(r, low, high, limit):
    return r.choice([0, 1, 1]) * min(between(r, low, high), limit)


def draw_bounds(r):
    """(Settings, a speed to match them, the sensor's latency and period, whether there is drag)."""
    period = round(r.choice([between(r, 1e-4, 10), between(r, 0.01, 0.5)]), 5)
    decel = r.choice([between(r, 0.01, 100), between(r, 0.3, 10)])
    weak = sometimes(r, decel / 100, decel * 0.8, decel - 0.006)
    speed = min((decel - weak) * period * between(r, 1, 150), 300)
    stop_time = speed / (decel - weak)
    reach, mass = speed * stop_time, between(r, 0.01, 1e6)
    drag_at_speed = [sometimes(r, decel * n / 300, decel * n, math.inf) for n in (1, 100, 100)]
    terms = r.choice([(), (), (0, 1, 2), (0, 1, 2), (1,), (2,), (2,)])
    drag = [min((n in terms) * mass * d / speed**n, 1e6) for n, d in enumerate(drag_at_speed)]
    latency, sensor_period = sometimes(r, period / 5, period * 20, 25), period * between(r, 0.5, 3)
    b = {
        "period": period,
        "horizon": min(period * r.choice([1, 1, 2, between(r, 1, 20)]), 20),
        "min_gap": sometimes(r, reach / 100, reach * 3, 1000),
        "max_accel": min(decel * r.choice([0.001, 1, 1, 1, 1]) * between(r, 0.1, 10), 100),
        "max_decel": decel,
        "max_planner_decel": sometimes(r, decel, decel * 2, 100),
        "lead_max_decel": sometimes(r, decel / 5, decel * 5, 100),
        "mass": mass,
        "drag": tuple(drag),
        "actuator_delay": sometimes(r, period / 5, period * 20, 5),
        "actuator_lag": sometimes(r, period / 5, period * 20, 5) * r.choice([0, 1]),
        "gap_error": sometimes(r, reach / 1e4, reach / 5, 100) * r.choice([0, 1]),
        "speed_error": sometimes(r, speed / 1e3, speed / 5, 100) * r.choice([0, 1]),
        "lead_speed_error": sometimes(r, speed / 1e3, speed / 5, 100),
        "accel_error": weak,
        "state_timeout": min(latency + sensor_period * r.choice([1.1, 4]) + 1e-4, 60),
        "nominal_timeout": min(3 * period, 60),
    }
    if r.random() < 0.4:  # slack in the bounds must not hide a slip in the rest
        b.update(gap_error=0, speed_error=0, lead_speed_error=0, actuator_lag=0)
    return b, speed, latency, sensor_period, bool(terms)


class AnyWorld(World):
    """Each setting spans all that the filter accepts. The lead appears at the edge of the margin.

    Times are drawn as multiples of the period, so that a run needs only some hundred cycles.
    """

    def __init__(self, seed):
        self.random = r = random.Random(seed)
        b, speed, latency, sensor_period, has_drag = draw_bounds(r)
        self.bounds, period, decel = b, b["period"], b["max_decel"]
        stop_time = speed / (decel - b["accel_error"])
        self.takes_speeds = r.random() < 0.15
        # Separate sources assume that no speed changes very fast, which strong drag would break.
        self.separate_sources = (self.takes_speeds or not has_drag) and r.random() < 0.5
        if r.random() < 0.15:
            b["time_headway"] = sometimes(r, 0.01, 20, 20)
            b["comfort_decel"] = sometimes(r, 0.01, 100, 100)
            b["max_jerk"] = 0 if self.takes_speeds else sometimes(r, 0.01, 1000, 1000)
        self._draw_truth(speed, latency, sensor_period)
        self.beat = max(stop_time / 3, 4 * period)
        self.step = max(stop_time / 100, period / 4)
        self.speed_range = 2 * speed
        # The planner may brake first, so that nothing is in flight when the lead appears.
        dead_time = b["actuator_delay"] + b["actuator_lag"] + latency
        self.appears_at = dead_time + sensor_period + period * r.uniform(0, 3)
        self.brakes_first = r.random() < 0.5
        if self.brakes_first and not self.takes_speeds:
            self.car.v = min(self.car.v + decel * self.appears_at, 300)
        self.brakes_at = self.appears_at + r.choice([0, 0, r.uniform(0, stop_time)])
        self.ends_at = self.brakes_at + 2 * (stop_time + dead_time + b["horizon"])
        self.spare = r.choice([0, r.random(), r.random()])
        self.lead_x, self.lead_v, self.lead_accel = math.inf, r.choice([0, r.random() * speed]), 0.0
        self._appeared, self._delivered = None, {}

    def _draw_truth(self, speed, latency, sensor_period):
        r, b = self.random, self.bounds
        lag, push = self._draw_actuator_and_errors()
        self.late_share, self.drop_share = r.choice([0, 1, r.random()]), r.choice([0, 0, 0.2])
        self.sensor_timing = lambda: (sensor_period, latency * r.choice([1, 1, r.random()]))
        self.planner = r.choice(["full", "full", "bang_bang", "random", "faulty"])
        if self.takes_speeds:
            self.car = SpeedCar(speed, lag, b["max_accel"], b["max_decel"] - push)
        else:
            drag = [force / b["mass"] for force in b["drag"]]
            self.car = DraggedCar(speed, b["max_accel"], lag, push, drag)

    def _nominal(self, low, high):
        return low if self.brakes_first and self._appeared is None else super()._nominal(low, high)

    def _steer_lead(self):
        if self._appeared is not None:
            super()._steer_lead()

    def _read(self, truth):
        time, speed, position, lead_x, lead_v = truth
        if lead_x == math.inf and self._appeared is not None:  # it was there, and came up steadily
            when, where = self._appeared
            lead_x = where - lead_v * (when - time) / SECOND
        return super()._read((time, speed, position, lead_x, lead_v))

    def _deliver(self, channel, truth):
        self._delivered[channel] = truth
        super()._deliver(channel, truth)

    def _cycle(self):
        if self._appeared is None and self.now >= self.appears_at * SECOND:
            self._place_lead()
        super()._cycle()

    def _place_lead(self):
        """Where full braking from this cycle on keeps the gap, and one more push would not."""
        b = self.bounds
        low, high = self._command_range()
        braking = self._loss([(self.delay, low)])
        pushing = self._loss([(self.delay, high), (self.delay + b["horizon"], low)])
        needed = 1.0001 * braking + self.spare * max(pushing - braking, 0) + 1e-6
        self.lead_x = self.car.x + b["min_gap"] + needed
        self._appeared = self.now, self.lead_x
        for channel, truth in self._delivered.items():
            super()._deliver(channel, truth)
        self._steer_lead()

    def _loss(self, plan):
        """The most that the gap would shrink, by a trial of the true car and a braking lead."""
        car, lead_decel = copy.copy(self.car), self.bounds["lead_max_decel"]
        commands = [
            ((due - self.now) / SECOND, arguments[0])
            for due, _, action, arguments in sorted(self._events)
            if action == self._actuate
        ] + plan
        time, loss, quiet = 0.0, 0.0, plan[-1][0] + 12 * self.bounds["actuator_lag"]
        while commands or time < quiet or car.v > 1e-9 * self.speed_range:
            while commands and commands[0][0] <= time:
                car.target = commands.pop(0)[1]
            end = min(time + self.step, commands[0][0] if commands else math.inf)
            moving = min(time, self.lead_v / lead_decel) if lead_decel else time
            car.move(end - time)  # set against the lead's place before this step, to be safe
            loss = max(loss, car.x - self.car.x - (self.lead_v - lead_decel * moving / 2) * moving)
            time = end
        return loss
