"""A hostile world in continuous time, for whole runs. It imports nothing of rtlc_ros."""

import heapq
import itertools
import math
import random

from support.plants import DraggedCar, SpeedCar, dip

SECOND = 10**9


class Car:
    """The lag is solved exactly, and drag by the midpoint rule."""

    def __init__(self, speed, drive, lag, push, drag):
        self.x, self.v, self.drive, self.target = 0.0, speed, drive, drive
        self.lag, self.push, self.drag = lag, push, drag

    def move(self, dt):
        gained, covered = self.target * dt, self.target * dt * dt / 2
        if self.lag:
            left, faded = self.drive - self.target, -math.expm1(-dt / self.lag)
            gained += left * self.lag * faded
            covered += left * self.lag * (dt - self.lag * faded)
            self.drive -= left * faded
        middle = max(self.v + (gained + self.push * dt) / 2, 0)
        rest = self.push - self.drag[0] - middle * (self.drag[1] + self.drag[2] * middle)
        gained += rest * dt
        if self.v + gained < 0:
            self.x, self.v = self.x + self.v**2 * dt / (-2 * gained), 0.0
        else:
            self.x += max(self.v * dt + covered + rest * dt * dt / 2, 0)
            self.v += gained


class World:
    """Drawn from a seed. `bounds` is what the filter is told; the truth lies anywhere inside."""

    step = 0.005  # s, of the integration
    beat = 1.0  # s, about how often the lead and the planner change their minds
    speed_range = 45  # m/s, of the planner's setpoints

    def __init__(self, seed):
        self.random = r = random.Random(seed)

        def sometimes(high):
            return r.choice([0, high, r.uniform(0, high)])

        period, decel = r.choice([0.02, 0.05, 0.05, 0.1]), r.uniform(4, 9)
        self.takes_speeds, self.separate_sources = r.random() < 0.25, r.random() < 0.3
        self.bounds = b = {
            "period": period,
            "horizon": period * r.choice([1.5, 2, 3]),
            "min_gap": r.uniform(0.5, 10),
            "max_accel": r.uniform(1, 4),
            "max_decel": decel,
            "lead_max_decel": decel * r.choice([0, 0.5, 1, 1.2, 1.5]),
            "drag": r.choice([(0, 0, 0), (0.1, 5, 0.25), (150, 10, 0.5)]),
            "actuator_delay": sometimes(0.5),
            "actuator_lag": sometimes(0.3),
            "gap_error": sometimes(1.8),
            "speed_error": sometimes(0.3),
            "lead_speed_error": sometimes(0.5),
            "accel_error": sometimes(1.0),
        }
        lag, push = self._draw_actuator_and_errors()
        self.late_share, self.drop_share = sometimes(1.0), sometimes(0.3)
        self.planner = r.choice(["full", "full", "bang_bang", "random", "faulty"])
        self.sensor_timing = lambda: (r.choice([0.01, 0.05, 0.08, 0.15]), r.choice([0, 0, 0.06]))
        speed = r.uniform(0, 35)
        if self.takes_speeds:
            self.car = SpeedCar(speed, lag, r.choice([b["max_accel"], 2 * decel]), decel - push)
        else:
            self.car = Car(speed, b["max_accel"], lag, push, [f / 1650 for f in b["drag"]])
        reaction = b["actuator_delay"] + b["actuator_lag"]
        fastest = speed + (b["max_accel"] + push) * reaction
        self.lead_v = max(speed + r.uniform(-8, 4), 0)
        lead_stop = self.lead_v**2 / (2 * max(b["lead_max_decel"], decel))
        stop = fastest * reaction + fastest**2 / (2 * (decel - push))
        self.lead_x = b["min_gap"] + max(stop - lead_stop, 0) + 1
        self.lead_accel, self.brakes_at = 0.0, r.uniform(5, 10)
        self.ends_at = self.brakes_at + 9

    def _draw_actuator_and_errors(self):
        r, at_the_bounds = self.random, self.random.random() < 0.6
        self.error_sign = (lambda: 1.0) if at_the_bounds else lambda: r.choice([1, 1, -1])
        self.delay, lag, push = (
            self.bounds[name] * (1.0 if at_the_bounds else r.choice([0, 1, r.random()]))
            for name in ("actuator_delay", "actuator_lag", "accel_error")
        )
        return lag, push

    def drive(self, controller):
        """The least gap - min_gap. The controller has sense(...) and decide(...); times are ns."""
        self._events, self._order, self._controller = [], itertools.count(), controller
        self.now, self.least = 0, math.inf
        for channel in ("speed", "gap", "lead_speed") if self.separate_sources else ("state",):
            self._after(0, self._sense, channel, *self.sensor_timing())
        self._after(0, self._cycle)
        self._after(0, self._steer_lead)
        while self.now < self.ends_at * SECOND:
            time, _, action, arguments = heapq.heappop(self._events)
            self._advance(time)
            action(*arguments)
        return self.least - self.bounds["min_gap"]

    def _after(self, seconds, action, *arguments):
        time = self.now + int(seconds * SECOND)
        heapq.heappush(self._events, (time, next(self._order), action, arguments))

    def _advance(self, time):
        steps = math.ceil((time - self.now) / SECOND / self.step)
        dt, self.now, car = (time - self.now) / SECOND / max(steps, 1), time, self.car
        for _ in range(steps):
            gap, closing = self.lead_x - car.x, car.v - self.lead_v
            car.move(dt)
            moving = min(dt, -self.lead_v / self.lead_accel) if self.lead_accel < 0 else dt
            self.lead_x += self.lead_v * moving + self.lead_accel * moving**2 / 2
            self.lead_v = max(self.lead_v + self.lead_accel * moving, 0.0)
            opening = self.lead_v - car.v
            if closing > 0 and opening > 0 and self.lead_v > 0 and car.v > 0 and gap < math.inf:
                ends = gap, self.lead_x - car.x
                self.least = min(self.least, dip(*ends, closing * dt, opening * dt))
            self.least = min(self.least, self.lead_x - car.x)

    def _steer_lead(self):
        hardest, brisk = -self.bounds["lead_max_decel"], self.bounds["max_decel"] / 3
        stopping = self.now >= self.brakes_at * SECOND
        self.lead_accel = hardest if stopping else self.random.choice([0, 0, 0, brisk, hardest / 3])
        self._after(self.beat * self.random.uniform(0.3, 2), self._steer_lead)

    def _sense(self, channel, period, latency):
        if self.random.random() >= self.drop_share:
            truth = self.now, self.car.v, self.car.x, self.lead_x, self.lead_v
            self._after(latency, self._deliver, channel, truth)
        self._after(period, self._sense, channel, period, latency)

    def _read(self, truth):
        b, sign, (_, speed, position, lead_x, lead_v) = self.bounds, self.error_sign, truth
        return (
            speed - sign() * b["speed_error"],
            lead_x - position + sign() * b["gap_error"],
            lead_v + sign() * b["lead_speed_error"],
        )

    def _deliver(self, channel, truth):
        self._controller.sense(channel, self._read(truth), truth[0], self.now)

    def _nominal(self, low, high):
        r, beats = self.random, self.now / SECOND / self.beat
        return {
            "full": high,
            "bang_bang": 3 * low if beats % 1.3 < 0.25 else high,
            "random": r.uniform(low / 3, 2 * high),
            "faulty": None if beats % 4 > 3 else r.choice([high] * 20 + [math.nan, 1e9]),
        }[self.planner]

    def _command_range(self):
        b = self.bounds
        return (0, self.speed_range) if self.takes_speeds else (-b["max_decel"], b["max_accel"])

    def _actuate(self, target):
        self.car.target = target

    def _dead_time(self, output):
        return self.delay

    def _cycle(self):
        b = self.bounds
        low, high = self._command_range()
        output = self._controller.decide(self._nominal(low, high), self.now)
        if self.takes_speeds and output > 0:
            output += b["speed_error"] * self.error_sign()
        self._after(self._dead_time(output), self._actuate, max(output, low))
        late = self.random.random() < self.late_share
        self._after(b["horizon"] if late else b["period"], self._cycle)


class RoughWorld(World):
    """Throttle acts at once, braking late and slowly, and the filter is told to expect that."""

    def __init__(self, seed):
        super().__init__(seed)
        r, b, car = self.random, self.bounds, self.car
        b.update(actuator_varies=True, cross_check=True, smoothing=r.choice([0, 1]))
        b.update(brake_rate=r.choice([0, 10, 20, 50]), oncoming_speed=r.choice([0, 14]))
        if not self.takes_speeds:
            self.car = DraggedCar(car.v, car.drive, car.lag, car.push, tuple(car.drag))
            self.car.brake_rate, self.car.throttle_is_instant = b["brake_rate"], True
        self.lead_x += 2 * car.v + 10  # for the slower brakes
        self._last_output, self._last_due = math.inf, 0

    def _dead_time(self, output):
        wait = max(self.delay * (output < self._last_output), (self._last_due - self.now) / SECOND)
        self._last_output, self._last_due = output, self.now + int(wait * SECOND) + 1
        return wait
