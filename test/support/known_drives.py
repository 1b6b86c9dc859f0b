"""Recorded drives of vehicles whose true bounds are known. It shares no code with the estimator."""

import random
from collections import deque
from functools import partial
from math import exp, inf, sin, tau

from rtlc_ros.acc import AccConfig, AccFilter
from support.bags import header, make, writing
from support.robot_bag import START, odometry

TICK = 0.002  # s
FULL = 7.0  # m/s², the hardest command
PLAIN = {  # a car with nothing but a dead time and a lag
    **dict.fromkeys(("brake_rate", "floor", "grip"), inf),
    **{"driver": "steps", "duration": 40, "sample": 0.05, "period": 0.1, "throttle_lag": None},
    **{"delay": 0.2, "lag": 0.15, "share": 1.0, "grade": 0.5, "hills": 0.0},
    "noise": (0.05, 0.5, 0.3),
}


class Sensor:
    def __init__(self, rng, size):
        self.size, self.worst = size, 0.0
        uniform, normal = partial(rng.uniform, -1, 1), partial(rng.gauss, 0, 1 / 3)
        self.noise = rng.choice([uniform, normal, partial(rng.triangular, -1, 1)])

    def read(self, true, at_stamp):
        noise = self.noise()
        self.worst = max(self.worst, abs(true + self.size * noise - at_stamp))
        return true + self.size * noise


class Drive:
    """What is drawn from the seed can be overridden by name."""

    def __init__(self, seed, **given):
        self.rng = rng = random.Random(seed)
        self.duration = rng.uniform(60, 120)
        self.delay = TICK * rng.randint(0, 200)
        self.lag = rng.choice([0.0, *(rng.uniform(0.03, 0.4) for _ in range(3))])
        self.sample, self.period = rng.choice([0.02, 0.05, 0.05, 0.1]), rng.choice([0.05, 0.1])
        self.jitter = rng.choice([0.0, 0.001, 0.003])  # of the stamps, either way
        self.delay_spread = 0.0  # by how much the dead time may be shorter
        self.second_lag = 0.0
        self.draw(rng)
        assert set(given) <= set(vars(self))
        vars(self).update(given)
        self.messages = []

    def ticks(self):
        """Yields (time, whether a command is due, whether a reading is), each a little uneven."""
        due = [0.0, self.rng.uniform(0, self.sample)]
        self.in_flight = deque()
        for index in range(round(self.duration / TICK)):
            time = index * TICK + 1e-9
            flags = time >= due[0], time >= due[1]
            if flags[0]:
                due[0] += self.period + self.rng.uniform(-1, 1) * self.jitter
            if flags[1]:
                due[1] += self.sample
            yield time, *flags

    def send(self, time, command):
        self.in_flight.append((time + self.delay - self.rng.random() * self.delay_spread, command))

    def arrived(self, time, last):
        while self.in_flight and self.in_flight[0][0] <= time + TICK / 2:
            last = self.in_flight.popleft()[1]
        return last

    def stamp_error(self):
        return self.rng.uniform(-1, 1) * self.jitter

    def write(self, path):
        with writing(path) as write:
            for time, topic, message in sorted(self.messages, key=lambda item: item[0]):
                write(topic, message.__msgtype__, nanoseconds(time), message)
        return path


def nanoseconds(time):
    return START + round(time * 1e9)


def vector(x=0.0, y=0.0, z=0.0):
    return make("geometry_msgs/Vector3", x, y, z)


class Car(Drive):
    """It takes accelerations, under the default topic names."""

    def draw(self, rng):
        self.driver = rng.choice(["steps", "stop_and_go", "follower", "filtered"])
        self.hardest = FULL
        self.brake_rate = rng.choice([inf, rng.uniform(6, 25)])
        weakness = rng.choice(["", "", "share", "actuator", "tyres"])
        self.share = rng.uniform(0.75, 0.95) if weakness == "share" else 1.0
        self.floor = rng.uniform(4, 6) if weakness == "actuator" else inf
        self.grip = rng.uniform(4, 6) if weakness == "tyres" else inf
        self.throttle_lag = rng.choice([None, None, rng.uniform(0.0, 0.3)])
        self.grade = rng.choice([0.0, rng.uniform(-0.3, 0.6)])
        self.hills = rng.choice([0.0, rng.uniform(0.2, 0.6), rng.uniform(0.2, 0.6)])
        self.hill_length = rng.uniform(300, 1200)
        self.rolling, self.air = rng.choice([(0.0, 0.0), (0.1, 2.5e-4)])
        self.noise = rng.uniform(0.02, 0.15), rng.uniform(0.1, 1.0), rng.uniform(0.1, 0.4)
        self.has_lead = True

    def run(self):
        rng, sensors = self.rng, [Sensor(self.rng, size) for size in self.noise]
        self.speed, self.gap, self.lead_speed = 15.0, 45.0, 15.0
        way = output = felt = target = accel = lead_accel = 0.0
        self.state, self.until, lead_until = (15.0, 45.0, 15.0), 0.0, 0.0
        self.descent, self.filter = -inf, self.make_filter()
        for time, commands, reads in self.ticks():
            if reads:
                error, true = self.stamp_error(), (self.speed, self.gap, self.lead_speed)
                rates = accel, self.lead_speed - self.speed, lead_accel
                self.state = [
                    sensor.read(value, value + rate * error)
                    for sensor, value, rate in zip(sensors, true, rates, strict=True)
                ]
                shown = self.state if self.has_lead else (self.state[0], inf, 0.0)
                state = make("rtlc_ros/VehicleState", header(nanoseconds(time + error)), *shown)
                self.messages.append((time + 0.01, "/state", state))
            if commands:
                self.send(time, self.command(time))
            if time > lead_until:
                lead_accel, lead_until = self.next_for_the_lead(time)
            target = self.arrived(time, target)
            wanted = max(target * self.share, -self.floor) if target < 0 else target
            lag = self.lag if wanted < output or self.throttle_lag is None else self.throttle_lag
            change = (wanted - output) * (1 - exp(-TICK / lag) if lag else 1)
            output += max(change, -self.brake_rate * TICK)
            felt += (output - felt) * (TICK / self.second_lag if self.second_lag else 1)
            slope = self.grade + self.hills * sin(tau * way / self.hill_length) - self.rolling
            self.descent = max(self.descent, slope)
            accel = max(felt, -self.grip) + slope - self.air * self.speed**2
            accel = max(accel, -self.speed / TICK)
            lead_accel = max(lead_accel, -self.lead_speed / TICK)
            self.speed += accel * TICK
            self.lead_speed += lead_accel * TICK
            way += self.speed * TICK
            self.gap += (self.lead_speed - self.speed) * TICK
            if not 1.0 < self.gap < 150.0:  # another lead
                self.gap, self.lead_speed = rng.uniform(30, 80), self.speed + rng.uniform(0, 3)
        self.errors = [sensor.worst for sensor in sensors]
        return self

    def next_for_the_lead(self, time):
        rng = self.rng
        if self.lead_speed > rng.uniform(12, 22):
            return -rng.choice([1.0, 4.0, 8.0, 8.0]), time + rng.uniform(1.5, 3.5)
        return rng.choice([0.0, 1.5, 2.5, 2.5]), time + rng.uniform(2, 5)

    def make_filter(self):
        bounds = dict(
            zip(("speed_error", "gap_error", "lead_speed_error"), self.noise, strict=True)
        )
        bounds |= {"actuator_delay": 0.2, "actuator_lag": 0.2, "max_accel": 2.5, "max_decel": FULL}
        return AccFilter(AccConfig(period=self.period, min_gap=3.0, lead_max_decel=8.0, **bounds))

    def command(self, time):
        command = max(getattr(self, f"_{self.driver}")(time), -self.hardest)
        self.publish("/cmd_nominal", time, command)
        if self.driver == "filtered":
            command = self.filter.step(*self.state, command).accel
            self.publish("/cmd_safe", time, command)
        return command

    def publish(self, topic, time, command):
        stamp = header(nanoseconds(time + self.stamp_error()))
        accel = make("geometry_msgs/Accel", vector(command), vector())
        self.messages.append(
            (time + 0.001, topic, make("geometry_msgs/AccelStamped", stamp, accel))
        )

    def _steps(self, time):
        if time >= self.until:
            is_fast = self.speed > self.rng.uniform(12, 25)
            self.held = self.rng.choice([-FULL, -FULL, -3.0, -1.0] if is_fast else [0.0, 1.5, 2.5])
            self.until = time + self.rng.uniform(1.2, 2.2) * (1 if is_fast else 2)
        return self.held

    def _stop_and_go(self, time):
        if time >= self.until:
            goes = self.speed < 1.0
            self.held = (
                self.rng.uniform(1.8, 2.5) if goes else self.rng.choice([-FULL, -FULL, -3.0])
            )
            self.until = time + self.rng.uniform(4.5, 7)
        return self.held

    def _follower(self, time):
        """A smooth controller, with a test of the brakes now and then."""
        speed, gap, lead_speed = self.state
        if time > self.until + 12 and speed > 10:
            self.until = time + 1.5
        eased = min(0.15 * (gap - 5 - 1.5 * speed) + 0.6 * (lead_speed - speed), 2.5)
        return -FULL if time < self.until else eased

    def _filtered(self, _):
        return 2.5

    def _cruise(self, _):
        return 0.0

    def _wave(self, time):
        return 0.5 * sin(time / 4)

    def truth(self, settings):
        """Of each setting. `braking` is max_decel less accel_error."""
        most = min(FULL * self.share, self.floor, self.grip)
        full = settings.get("max_decel", FULL)
        # A limit that the printed lag never reaches needs no setting.
        within_lag = self.brake_rate * settings.get("actuator_lag", 0.0) >= full * self.share + 2.5
        is_moot = within_lag and not settings.get("brake_rate")
        return {
            "actuator_delay": self.delay,
            "actuator_lag": self.lag,
            "braking": most - max(self.descent, 0.0),
            "accel_error": max(self.descent, 0.0) + full - min(full * self.share, most),
            "brake_rate": inf if is_moot else self.brake_rate,
            **dict(zip(("speed_error", "gap_error", "lead_speed_error"), self.errors, strict=True)),
        }


class Robot(Drive):
    """It takes a Twist, which has no stamp, and reports odometry."""

    def draw(self, rng):
        self.driver = rng.choice(["keys", "goals"])
        self.delay, self.lag = TICK * rng.randint(0, 120), self.lag / 2
        self.tops = rng.uniform(0.3, 1.5), rng.uniform(0.8, 2.0)
        self.decels = rng.uniform(0.5, 2.5) * self.tops[0], rng.uniform(1.0, 3.0) * self.tops[1]
        self.accels = [decel * rng.uniform(0.5, 1.5) for decel in self.decels]
        self.noise = [top * rng.uniform(0.005, 0.04) for top in self.tops]
        self.turns = True

    def run(self):
        sensors = [Sensor(self.rng, size) for size in self.noise]
        speeds, rates, targets, self.sent = [0.0, 0.0], [0.0, 0.0], (0.0, 0.0), (0.0, 0.0)
        self.until = self.still_since = 0.0
        for time, commands, reads in self.ticks():
            if reads:
                error = self.stamp_error()
                message = odometry(nanoseconds(time + error), 0.0)
                twist = message.twist.twist
                twist.linear.x, twist.angular.z = (
                    sensor.read(speed, speed + rate * error)
                    for sensor, speed, rate in zip(sensors, speeds, rates, strict=True)
                )
                self.messages.append((time + 0.005, "/odom", message))
            if commands:
                self.command(time)
            targets = self.arrived(time, targets)
            for axis, (speed, target) in enumerate(zip(speeds, targets, strict=True)):
                limit = (self.decels if (target - speed) * speed < 0 else self.accels)[axis]
                change = (target - speed) * (1 - exp(-TICK / self.lag) if self.lag else 1)
                rates[axis] = min(max(change / TICK, -limit), limit)
                speeds[axis] += rates[axis] * TICK
        self.errors = [sensor.worst for sensor in sensors]
        return self

    def command(self, time):
        rng = self.rng
        if time >= self.until:
            shares = [1.0, 1.0, 0.5, -0.4], [1.0, -1.0, 0.4, 0.0] if self.turns else [0.0]
            self.goal = [top * rng.choice(s) for top, s in zip(self.tops, shares, strict=True)]
            if any(self.sent) and rng.random() < 0.7:
                self.goal = [0.0, 0.0]
            self.until = time + rng.uniform(2.5, 5)
        if self.driver == "goals" and any(self.goal):  # smoothed, but for its stops
            self.sent = [
                sent + (goal - sent) * 2 * self.period + rng.gauss(0, 0.01) * goal
                for sent, goal in zip(self.sent, self.goal, strict=True)
            ]
        else:
            self.sent = self.goal
        self.still_since = time if any(self.sent) else self.still_since
        if time < self.still_since + 1.0 or self.driver == "keys":
            self.send(time, self.sent)
            twist = make("geometry_msgs/Twist", vector(self.sent[0]), vector(z=self.sent[1]))
            self.messages.append((time + abs(self.stamp_error()), "/cmd_vel", twist))

    def truth(self, _):
        return {
            "actuator_delay": self.delay,
            "actuator_lag": self.lag,
            **dict(zip(("max_decel", "max_turn_decel"), self.decels, strict=True)),
            **dict(zip(("speed_error", "turn_error"), self.errors, strict=True)),
        }


def verdicts(drive, settings):
    """For each true bound: (truth, figure, whether that covers it, whether within the limit)."""
    figures, judged = dict(settings), {}
    if "accel_error" in figures:
        figures["braking"] = figures["max_decel"] - figures["accel_error"]
    if figures.get("brake_rate") == 0.0:
        figures["brake_rate"] = inf
    for name, true in drive.truth(settings).items():
        figure = figures.get(name)
        if figure is None:
            judged[name] = true, None, False, False
        elif name.endswith(("decel", "braking", "rate")):
            judged[name] = true, figure, figure <= true, 0.7 * true <= figure <= true
        else:
            most = max(1.3 * true, true + drive.sample * name.startswith("actuator"))
            judged[name] = true, figure, figure >= true, true <= figure <= most + 1e-9
    return judged
