"""The shipped Autoware file in this process, fed from an `object_road`."""

import numpy as np

from rtlc_ros.gate.cruise import CruiseGate, FilterConfig
from support import CONFIG, autoware
from support.autoware import COMMAND, EPOCH, OBJECTS, PATH, SPEED
from support.object_road import Vehicle, overlaps

SAY = autoware.Messages(autoware.of_a_bag(autoware.typestore()))
SHIPPED = FilterConfig.from_file(CONFIG / "autoware.yaml").values()
PERIOD, LATENCY = 0.03, 0.15


class Rig:
    def __init__(self, road, values=None):
        self.gate = CruiseGate(FilterConfig.from_values({**SHIPPED, **(values or {})}))
        self.road, self.time, self._prepared = road, 0.0, set()
        self._channels = {each.topic: each for each in (*self.gate.channels, self.gate.commands)}

    @property
    def now(self):
        return EPOCH + round(self.time * 1e9)

    def send(self, topic, message):
        channel = self._channels[topic]
        if topic not in self._prepared:
            channel.prepare(message)
            self._prepared.add(topic)
        channel.receive(message, self.now)

    def move(self, station, speed, aside=0.0, turn=0.0, tf=True):
        self.send(SPEED, SAY.speed(speed, speed * self.road.curvature(station), self.time))
        if tf:
            place, heading = self.road.pose(station, aside)
            self.send("/tf", SAY.transform(place, heading * np.exp(1j * turn), self.time))

    def plan(self, station=0.0, **named):
        self.send(PATH, SAY.trajectory(self.road, station, self.time, **named))

    def show(self, things):
        self.send(OBJECTS, SAY.objects(self.road, things, self.time))

    def decide(self, nominal=1.0):
        self.send(COMMAND, SAY.control(nominal, self.time))
        return self.gate.decide(self.now)

    def leads(self):
        """Each (gap, speed) that is nearer than the end of sight."""
        state = self.gate.sources.observe(self.now)
        return [lead for lead in (state.values[1:], *state.others) if lead != (100.0, 0.0)]


class Noise:
    """Gaussian, clipped at each bound of the shipped file, with a deviation of `share` of it."""

    def __init__(self, share):
        self._share, self._rng = share, np.random.default_rng(0)

    def of(self, setting):
        return SHIPPED[setting] * float(np.clip(self._rng.normal(0, self._share), -1, 1))

    def blur(self, message):
        for item in message.objects if self._share else ():
            pose, motion = item.kinematics.pose_with_covariance.pose, item.kinematics
            heading = complex(pose.orientation.w, pose.orientation.z) ** 2
            shift = complex(self.of("gap_error"), self.of("gap_error") / 2) * heading
            heading *= np.exp(1j * self.of("objects.heading_error"))
            place = complex(pose.position.x, pose.position.y) + shift
            autoware.put(pose.position, place, pose.orientation, heading)
            motion.twist_with_covariance.twist.linear.x += self.of("lead_speed_error")
        return message


class Drive:
    """A closed loop. Lists come late, at 11 Hz, and hold what is in sight.

    `nominal` is a number, or a function of the time and the vehicle. By default the speed is kept.
    """

    def __init__(
        self, road, things, speed, duration, planned=True, nominal=None, values=None, noise=0.0
    ):
        rig, vehicle, noise = Rig(road, values), Vehicle(speed), Noise(noise)
        self.decisions, self.track = [], []
        for step in range(-12, round(duration / PERIOD)):
            time = rig.time = step * PERIOD
            if step > 0:
                vehicle.advance(time)
            station = vehicle.station + speed * min(time, 0)
            rig.move(station, vehicle.speed + noise.of("speed_error"))
            if step % 30 == 18 and planned:
                rig.plan(station, spacing=2.0)
            if step % 3 == 0:
                then, reach = time - LATENCY, station + rig.gate.config.objects.sight + 15
                seen = [it for it in things if it.seen_from <= then and it.route(then)[0] < reach]
                rig.send(OBJECTS, noise.blur(SAY.objects(road, seen, then)))
            if step >= -1:  # the filter has been driving before
                wanted = (
                    min(max(speed - vehicle.speed - 0.5, -2), 3) if nominal is None else nominal
                )
                decision = rig.decide(wanted(time, vehicle) if callable(wanted) else wanted)
            if step >= 0:
                vehicle.command(decision.output)
                self.decisions.append(decision)
                self.track.append((time, station, vehicle.speed))
        self.station, self.speed = vehicle.station, vehicle.speed
        self.slowest = min(speed for *_, speed in self.track)
        self._road = road

    def runs_into(self, thing, margin=0.0):
        """Whether the moving vehicle, pushed `margin` further along the road, ever touches it."""
        rows = []
        for time, station, speed in self.track:
            place, heading = self._road.pose(station + margin)
            if speed > 0:
                rows.append((thing.corners(self._road, time) - place) / heading)
        return bool(overlaps(np.array(rows)).any())

    @property
    def statuses(self):
        return {decision.status.name for decision in self.decisions}

    @property
    def reasons(self):
        return " ".join({decision.reason for decision in self.decisions})
