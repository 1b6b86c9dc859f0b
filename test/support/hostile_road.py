"""One hostile run against a rough actuator and several leads. It imports nothing of rtlc_ros.

The long campaign compiles this file, so it has types. `support/road_draws.py` makes the runs.
"""

import math
import random
from collections.abc import Callable
from typing import Any, Final

from support.plants import Plant, dip

# From the speed, the leads as (gap, speed), the nominal, the age and the elapsed time,
# to the command, whether the status was INFEASIBLE, and the margin.
Decide = Callable[
    [float, list[tuple[float, float]], float, float, float], tuple[float, bool, float]
]
FULL, PULSING, RANDOM = 0, 1, 2  # planners
ALWAYS_WORST, FLIPPING, NOISY = 0, 1, 2  # sensor errors
AT_REST: Final = 1e-9  # of the speed that the run is scaled to


class Other:
    """A vehicle ahead. A negative speed comes toward us, and `floor` is the lowest."""

    def __init__(self, speed: float, floor: float, appears_at: float, brakes_at: float) -> None:
        self.x, self.v, self.accel, self.floor = math.inf, speed, 0.0, floor
        self.appears_at, self.brakes_at = appears_at, brakes_at
        self.spare = 0.0  # how far beyond the edge of the margin it appears

    def move(self, dt: float) -> None:
        changing = min(dt, (self.floor - self.v) / self.accel) if self.accel < 0 else dt
        end = max(self.v + self.accel * changing, self.floor)
        self.x += (self.v + end) / 2 * changing + end * (dt - changing)
        self.v = end


class Sample:
    def __init__(self, time: float, car: Plant, others: list[Other]) -> None:
        self.time, self.x, self.v = time, car.x, car.v
        self.places, self.speeds = [o.x for o in others], [o.v for o in others]


class Road:
    """`bounds` is what the filter is told, and `truth` says where inside them this run lies."""

    def __init__(
        self, bounds: dict[str, Any], truth: dict[str, Any], car: Plant, others: list[Other]
    ) -> None:
        self.car, self.others = car, others
        self.chance: Callable[[], float] = random.Random(truth["seed"]).random
        self.period: float = bounds["period"]
        self.horizon: float = bounds["horizon"]
        self.min_gap: float = bounds["min_gap"]
        self.lead_decel: float = bounds["lead_max_decel"]
        self.gap_error: float = bounds["gap_error"]
        self.speed_error: float = bounds["speed_error"]
        self.lead_error: float = bounds["lead_speed_error"]
        self.takes_speeds: bool = truth["takes_speeds"]
        self.low: float = truth["lowest_command"]
        self.high: float = truth["highest_command"]
        self.delay: float = truth["delay"]
        self.jitters: bool = truth["jitters"]
        self.loss_share: float = truth["loss_share"]
        self.late_share: float = truth["late_share"]
        self.blind_share: float = truth["blind_share"]
        self.latency: float = truth["latency"]
        self.errors: int = truth["errors"]
        self.planner: int = truth["planner"]
        self.pulse: float = truth["pulse"]
        self.brakes_until: float = truth["brakes_until"]
        self.step: float = truth["step"]
        self.scale: float = truth["speed"]
        self.ends_at: float = truth["ends_at"]
        self.now, self.least = 0.0, math.inf
        self.false_alarms = self.alarms = 0
        self.was_limited = False  # by a filter that had a margin, and so made a choice
        self._arrivals: list[tuple[float, float]] = []  # time and command, in order
        self._samples = [Sample(0.0, car, others)]
        self._kept_at, self._kept = -math.inf, self.high  # the last command that was not lost

    def drive(self, decide: Decide) -> float:
        """The least gap - min_gap. To what comes toward us, only while we move."""
        elapsed, is_proved = self.period, False
        while self.now < self.ends_at:
            is_proved = self._steer_others() and is_proved
            sample, nominal = self._newest_sample(), min(self._nominal(), self.high)
            speed = sample.v - self._error() * self.speed_error
            if self.chance() < self.blind_share:
                speed = math.nan
            command, is_alarm, margin = decide(
                speed, self._readings(sample), nominal, self.now - sample.time, elapsed
            )
            self.was_limited = self.was_limited or (margin >= 0 and self.low < command < nominal)
            self.alarms += is_alarm
            self.false_alarms += is_alarm and is_proved
            is_proved = is_proved or margin >= 0
            elapsed = self.horizon if self.chance() < self.late_share else self.period
            self._send(command, elapsed)
            phase = self.chance() * elapsed
            self._advance(phase)
            self._samples.append(Sample(self.now, self.car, self.others))
            self._advance(elapsed - phase)
            if not self.latency:
                self._samples.append(Sample(self.now, self.car, self.others))
        return self.least - self.min_gap

    def _error(self) -> float:
        if self.errors == ALWAYS_WORST:
            return 1.0
        return (
            2 * self.chance() - 1 if self.errors == NOISY else math.copysign(1, self.chance() - 0.3)
        )

    def _newest_sample(self) -> Sample:
        while len(self._samples) > 1 and self._samples[1].time <= self.now - self.latency:
            self._samples.pop(0)
        return self._samples[0]

    def _readings(self, sample: Sample) -> list[tuple[float, float]]:
        readings = []
        for index in range(len(self.others)):
            gap = sample.places[index] - sample.x + self._error() * self.gap_error
            readings.append((gap, sample.speeds[index] + self._error() * self.lead_error))
        return readings

    def _nominal(self) -> float:
        if self.now < self.brakes_until:
            return self.low
        if self.planner == RANDOM:
            return self.low + (self.high - self.low) * 1.3 * self.chance()
        return (
            self.low if self.planner == PULSING and self.now / self.pulse % 1 < 0.4 else self.high
        )

    def _send(self, command: float, until_next: float) -> None:
        """A rough actuator takes throttle at once, and is late with braking or loses it."""
        if self.takes_speeds and command > 0:
            command += self.speed_error * self._error()
        is_braking = command < self._kept
        can_be_lost = self.now + until_next - self._kept_at <= self.horizon * (1 + 1e-12)
        if can_be_lost and is_braking and self.chance() < self.loss_share:
            return
        due = self.now + self.delay
        if self.jitters:
            due = self.now + self.delay * (self.chance() if self.chance() < 0.3 else is_braking)
        self._arrivals.append((max(due, self._arrivals[-1][0]) if self._arrivals else due, command))
        self._kept_at, self._kept = self.now, command

    def _advance(self, time: float) -> None:
        end = self.now + time
        while self.now < end:
            while self._arrivals and self._arrivals[0][0] <= self.now:
                self.car.target = max(self._arrivals.pop(0)[1], self.low)
            until = min(
                min(self.now + self.step, end), self._arrivals[0][0] if self._arrivals else end
            )
            self._move(until - self.now)
            self.now = until

    def _move(self, dt: float) -> None:
        car = self.car
        x, v = car.x, car.v
        car.move(dt)
        for other in self.others:
            gap, closing = other.x - x, v - other.v
            other.move(dt)
            opening = other.v - car.v
            if closing > 0 and opening > 0 and other.v > 0 and car.v > 0 and gap < math.inf:
                self.least = min(self.least, dip(gap, other.x - car.x, closing * dt, opening * dt))
            if other.floor >= 0 or car.v > self._creep():
                self.least = min(self.least, other.x - car.x)

    def _creep(self) -> float:
        """A speed controller with a lag never quite stops: under 1 cm/s is rest."""
        return 0.01 if self.takes_speeds else AT_REST * self.scale

    def _steer_others(self) -> bool:
        """Whether none has just appeared."""
        is_unchanged = True
        for index, other in enumerate(self.others):
            if other.x == math.inf:
                if self.now < other.appears_at:
                    continue
                self._place(other, index)
                is_unchanged = False
            if self.now >= other.brakes_at:
                other.accel = -self.lead_decel
            elif other.floor == 0 and self.chance() < 0.1:
                rise = 0.3 * self.scale / self.ends_at
                other.accel = rise if self.chance() < 0.5 else -self.lead_decel * self.chance() ** 3
        return is_unchanged

    def _place(self, other: Other, index: int) -> None:
        """Where full braking from now on keeps the gap, and one more push might not."""
        # The first braking command may be lost, and is then replaced within the horizon.
        wait = max(self._kept_at + self.horizon - self.now, 0.0) if self.loss_share else 0.0
        due = self.now + self.delay
        braking = self._loss(other, [(due + wait, self.low)])
        pushing = self._loss(other, [(due, self.high), (due + self.horizon, self.low)])
        needed = 1.0001 * braking + other.spare * max(pushing - braking, 0.0) + 1e-6
        other.x = self.car.x + self.min_gap + needed
        for sample in self._samples:  # it was there, and came up steadily
            sample.places[index] = other.x - other.v * (self.now - sample.time)

    def _loss(self, other: Other, plan: list[tuple[float, float]]) -> float:
        """The most that the gap would shrink, by a trial of the true car and a braking lead."""
        car, lead = self.car.twin(), Other(other.v, other.floor, 0.0, 0.0)
        lead.x, lead.accel = car.x, -self.lead_decel
        commands, time, loss = [*self._arrivals, *plan], self.now, 0.0
        quiet = plan[-1][0] + 3 * car.lag
        while commands or time < quiet or car.v > AT_REST * self.scale or car.can_move_off():
            while commands and commands[0][0] <= time:
                car.target = max(commands.pop(0)[1], self.low)
            until = min(time + self.step, commands[0][0] if commands else math.inf)
            before = lead.x
            car.move(until - time)
            lead.move(until - time)
            loss, time = max(loss, car.x - min(before, lead.x)), until
        return loss
