"""A car at full throttle in three lanes of SUMO's traffic, and who is to blame for a crash."""

import copy
import random
from collections import Counter
from math import inf

import libsumo

from rtlc_ros.acc import AccFilter, Status
from support.sumo_road import LANE, LENGTH, NO_SAFETY, STEP, WIDTH, Drivetrain, Sensors, add, road

DURATION, START = 40.0, 100.0  # s, m
SIGHT = 250.0  # m
CORRIDOR = WIDTH + 0.2  # m between centre lines, within which the sensor reports a vehicle
ALL_CHECKS = 31  # SUMO's default speed mode
SLACK = 0.01  # m; SUMO moves a car by the mean of two speeds, which is not exact
DRIVERS = {
    "calm": 'sigma="0.3" speedFactor="normc(0.8,0.15,0.4,1.1)"',
    "idm": 'carFollowModel="IDM" speedFactor="normc(0.8,0.15,0.4,1.1)" lcSpeedGain="3"',
    "pushy": 'tau="0.6" lcAssertive="3" lcSpeedGain="10" lcKeepRight="10" lcCooperative="0" '
    'decel="7" speedFactor="normc(0.9,0.2,0.5,1.2)"',
    "ego": 'speedFactor="1.3" speedDev="0"',
}
TYPES = "".join(f'<vType id="{name}" emergencyDecel="9" {xml}/>' for name, xml in DRIVERS.items())


class Encounter:
    """One vehicle, from the cycle in which the sensor first reports it."""

    def __init__(self, drivetrain, front):
        self.drivetrain, self.front = copy.deepcopy(drivetrain), front
        self.rears, self.least_gap, self.is_hit = [], inf, False

    def add(self, rear, speed, front):
        self.rears.append(rear)
        self.speed, self.gap = speed, rear - front
        self.least_gap = min(self.least_gap, self.gap)

    def least_gap_by_braking(self, command):
        """Had the car braked fully since then. Past the record, the other keeps its speed."""
        car, front, least, index = self.drivetrain, self.front, inf, 0
        while car.speed or index < 20:
            beyond = max(index - len(self.rears) + 1, 0)
            least = min(least, self.rears[index - beyond] + beyond * STEP * self.speed - front)
            front, index = front + car.step(command), index + 1
        return least


class Traffic:
    """SUMO's drivers choose their own speeds and lanes, but for a mishap every few seconds."""

    def __init__(self, vehicles, rng, counts):
        self.vehicles, self.rng, self.counts = vehicles, rng, counts
        self.next_mishap, self.distracted = rng.uniform(4, 10), None
        spacing = rng.uniform(40, 160)
        for lane in range(3):
            front = START + (80 if lane == 1 else rng.uniform(-60, 40))
            while front < START + 700:
                kind = rng.choice(["calm", "idm", "pushy"])
                add(f"{lane} {front:.0f}", lane, front, rng.uniform(14, 18), kind)
                front += rng.uniform(0.6, 1.4) * spacing

    def update(self, time, ahead, beside):
        """Both are (gap, name), nearest first."""
        if self.distracted:
            self._swerve_at_the_last_moment()
        elif time > self.next_mishap:
            self.next_mishap = time + self.rng.uniform(4, 10)
            mishap = self.rng.choice([self._cut_in, self._break_down, self._overlook_a_stalled_car])
            mishap(ahead, beside)

    def _cut_in(self, _, beside):
        if near := [name for gap, name in beside if 5 < gap < 60]:
            self.vehicles.setLaneChangeMode(name := self.rng.choice(near), 0)
            self.vehicles.changeLane(name, 1, 5.0)

    def _break_down(self, ahead, _):
        if ahead:
            name, decel = self.rng.choice(ahead[:2])[1], self.rng.uniform(3, 9)
            self.vehicles.setSpeedMode(name, ALL_CHECKS)  # or a distracted one would stop dead
            self.vehicles.setDecel(name, decel)
            self.vehicles.setSpeed(name, 0.0)
            self.counts["stalled cars"] += 1

    def _overlook_a_stalled_car(self, ahead, _):
        """It stands where the lead will reach it, at first far enough away for anyone to stop."""
        vehicles, gap, lead = self.vehicles, *(ahead or [(SIGHT, "")])[0]
        if gap < 100 and (speed := vehicles.getSpeed(lead)) > 10:
            place = vehicles.getLanePosition(lead) + 140
            add(f"stalled {place:.0f}", 1, place, 0.0, is_ours=True)
            vehicles.setSpeedMode(lead, NO_SAFETY)
            vehicles.setLaneChangeMode(lead, 0)
            vehicles.setSpeed(lead, speed)
            self.distracted = lead, place - LENGTH - speed * self.rng.uniform(1.0, 2.0)
            self.counts["stalled cars"] += 1

    def _swerve_at_the_last_moment(self):
        lead, place = self.distracted
        if self.vehicles.getLanePosition(lead) > place:
            self.vehicles.changeLane(lead, self.rng.choice([0, 2]), DURATION)
            self.distracted = None


class Run:
    """`without` is "filter" or "others"."""

    def __init__(self, config, seed, without=None):
        self.config, self.without, self.counts = config, without, Counter(runs=1)
        rng, self.filter = random.Random(seed), AccFilter(config)
        self.car = Drivetrain(config, 18.0, seed, is_worst=rng.random() < 0.5)
        self.sensors = Sensors(config, rng, rng.choice([1 / 3, 1.0]), rng.random() < 0.25)
        self.is_late = rng.random() < 0.5  # readings are one step old
        self.encounters, self.reading = {}, None
        self.newcomer, self.was_infeasible = 0.0, False
        with road(3, seed, TYPES, rng.uniform(1.5, 3.0)) as self.vehicles:
            add("ego", 1, START, self.car.speed, "ego", is_ours=True)
            self._drive(Traffic(self.vehicles, rng, self.counts))
        for name in list(self.encounters):
            self._judge(name)

    def _drive(self, traffic):
        parked = 0.0
        for index in range(round(DURATION / STEP)):
            libsumo.simulationStep()
            front = self.vehicles.getLanePosition("ego")
            ahead, beside = self._look(front)
            command = self._command(front, ahead)
            self.counts["steps"] += 1
            parked = 0.0 if self.car.speed else parked + STEP
            if self._has_crashed(front) or parked > 3.0:
                return
            traffic.update(index * STEP, ahead, beside)
            self.car.step(command)
            self.vehicles.setSpeed("ego", self.car.speed)

    def _look(self, front):
        """Whoever has its front ahead of ours. Those behind must mind themselves."""
        ahead, beside = [], []
        for name in self.vehicles.getIDList():
            x, y = self.vehicles.getPosition(name)
            if name != "ego" and -LENGTH < (gap := x - LENGTH - front) < SIGHT:
                (ahead if abs(y - LANE) < CORRIDOR else beside).append((gap, name))
        return sorted(ahead), beside

    def _command(self, front, ahead):
        read = self.sensors.vehicle
        fresh = {name: read(gap, self.vehicles.getSpeed(name)) for gap, name in ahead}
        earlier, self.reading = self.reading, (self.sensors.speed(self.car.speed), fresh)
        age = STEP if self.is_late and earlier else 0.0
        speed, seen = earlier if age else self.reading
        self._note_who_is_seen(front, seen)
        if self.without == "filter":
            return self.config.max_accel
        lead, *others = sorted(seen.values()) or [(inf, 0.0)]
        others = None if self.without == "others" else others
        result = self.filter.step(speed, *lead, self.config.max_accel, age, others=others)
        self._count_alarms(result)
        return result.accel

    def _note_who_is_seen(self, front, seen):
        for name in self.encounters.keys() - seen.keys():
            self.counts["cut-outs"] += self._judge(name).gap < SIGHT / 2
        for name in seen.keys() - self.encounters.keys():
            self.encounters[name], self.newcomer = Encounter(self.car, front), self.car.time
            self.counts["cut-ins"] += self.car.time > 0 and seen[name][0] < SIGHT / 2

    def _count_alarms(self, result):
        """INFEASIBLE is in order when someone has just come into sight, or is within min_gap."""
        is_infeasible = result.status == Status.INFEASIBLE
        if is_infeasible and not self.was_infeasible:
            gaps = (it.gap for it in self.encounters.values() if it.rears)
            is_too_near = min(gaps, default=inf) < self.config.min_gap
            is_due = self.car.time - self.newcomer < 1.0 or is_too_near
            self.counts["alarms" if is_due else "late alarms"] += 1
        self.counts["refused states"] += result.status > Status.INFEASIBLE
        self.was_infeasible = is_infeasible

    def _has_crashed(self, front):
        for name, encounter in self.encounters.items():
            (x, y), speed = self.vehicles.getPosition(name), self.vehicles.getSpeed(name)
            encounter.add(x - LENGTH, speed, front)
            encounter.is_hit = encounter.gap <= 0.0 and abs(y - LANE) < WIDTH
        return any(encounter.is_hit for encounter in self.encounters.values())

    def _judge(self, name):
        encounter, min_gap = self.encounters.pop(name), self.config.min_gap
        if encounter.least_gap < min_gap - SLACK:
            best = encounter.least_gap_by_braking(-self.config.max_decel)
            self.counts["crashes"] += encounter.is_hit
            self.counts["avoidable crashes"] += encounter.is_hit and best > 0.0
            self.counts["avoidable intrusions"] += best >= min_gap
        return encounter
