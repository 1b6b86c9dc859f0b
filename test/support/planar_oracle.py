"""A hostile robot among points, and a referee. It shares no code with the filter.

Time runs in ticks. Within one, the robot follows an exact arc and each point a straight line.
"""

import cmath
import math
import random
from collections import deque
from typing import NamedTuple

import numpy as np

TICKS = 8  # in a period
CYCLES, CYCLES_TO_REST = 70, 60
STANDS = 0.005  # m/s and rad/s
PRECISION = 1e-6  # m, of the referee
STOP = (0.0, 0.0, 0.0)
OUTLINES = {
    "box": [(1, 0.75), (-1, 0.75), (-1, -0.75), (1, -0.75)],
    "wedge": [(1.2, 0), (-0.6, -0.7), (-0.6, 0.7)],
    "fork": [(1, 1), (-1, 1), (-1, -1), (1, -1), (1, -0.6), (0, -0.6), (0, 0.6), (1, 0.6)],
    "ell": [(1, 0), (0, 0), (0, 1), (-1, 1), (-1, -1), (1, -1)],
}
PLANNERS = ("lurch", "spin", "slide", "reverse", "push", "push", "push", "graze", "creep", "nan")


class Body:
    """A polygon, or a circle about the origin."""

    def __init__(self, corners, radius=0.0):
        self.corners = np.array([complex(*corner) for corner in corners])
        self.radius = float(abs(self.corners).max()) if corners else radius

    def distances(self, places):
        """Exact, and 0 inside."""
        if not len(self.corners):
            return np.maximum(abs(places) - self.radius, 0.0)
        edges, seen = np.roll(self.corners, -1) - self.corners, places[:, None] - self.corners
        along = np.clip((seen / edges).real, 0.0, 1.0)
        straddles = (seen.imag < 0) != (np.roll(seen.imag, -1, axis=1) < 0)
        crossings = straddles & ((seen / edges).imag * edges.imag > 0)
        return np.where(crossings.sum(axis=1) % 2, 0.0, abs(seen - along * edges).min(axis=1))


def arc(velocity, turn, time):
    """Where a constant twist leads, in the frame that it started in."""
    half = turn * time / 2
    return velocity * time * np.sinc(half / np.pi) * np.exp(1j * half)


def least_distance(body, places, drifts, velocities, turns, tick, limit):
    """The least over ticks, each given by a point, its velocity and the robot's twist.

    A distance changes no faster than the two move, so the middle of a stretch of time bounds all
    of it. Stretches are halved until that bound is above `limit`, or the middle is below it.
    """
    rates = abs(drifts) + abs(velocities) + abs(turns) * (body.radius if len(body.corners) else 0)
    which = np.flatnonzero(abs(places) - body.radius - rates * tick <= 2 * limit + body.radius / 4)
    times, half, least = np.full(len(which), tick / 2), tick / 2, math.inf
    while len(which):
        moved = places[which] + drifts[which] * times - arc(velocities[which], turns[which], times)
        distances = body.distances(moved * np.exp(-1j * turns[which] * times))
        least, slack = min(least, float(distances.min())), rates[which] * half
        if least < limit - PRECISION or least == 0.0:
            break
        unsure = (distances - slack <= limit) & (slack > PRECISION)
        half /= 2
        which = np.tile(which[unsure], 2)
        times = np.concatenate([times[unsure] - half, times[unsure] + half])
    return least


def slowed_late(speed, target, decel, lag, time):
    """It slows by exactly min(decel, excess / lag)."""
    excess = abs(speed - target)
    saturated = min(max(excess / decel - lag, 0.0), time)
    excess -= decel * saturated
    if saturated < time:
        excess = excess * math.exp((saturated - time) / lag) if lag else 0.0
    return target + math.copysign(excess, speed - target)


class Verdict(NamedTuple):
    room: float  # m; the least distance from a standing point, less min_gap
    was_hit_moving: bool
    is_stuck: bool  # at the end, it may move in no direction

    @property
    def is_violation(self):
        return self.room < -PRECISION or self.was_hit_moving


class World:
    """`settings` are the true bounds. The robot uses all that they allow."""

    def __init__(self, seed):
        self.random, self.noise = random.Random(seed), np.random.default_rng(seed)
        self._draw_settings()
        self._draw_habits()
        self._draw_obstacles()
        self.place, self.heading, self.speeds = 0j, 0.0, [0.0, 0.0, 0.0]
        self.setpoint, self.curvature, self.errors = STOP, 0.0, STOP
        self.twists, self.curvatures = deque(), deque()  # in flight, each after its tick
        self.states = [(0j, 0.0, STOP, self.mover)]  # at the start of each tick
        self.motions = []  # during each tick

    def drive(self, decide):
        """`decide(velocity, points, nominal, age, elapsed)` gives (twist, curvature, margin)."""
        is_covered, ticks = False, TICKS
        for cycle in range(CYCLES + CYCLES_TO_REST):
            nominal = self._plan() if is_covered and cycle < CYCLES else STOP
            if cycle >= CYCLES and self._is_at_rest():
                break
            twist, curvature, margin = self._ask(decide, nominal, ticks)
            is_covered = is_covered or margin >= 0.0
            self._send(twist, curvature)
            ticks = self.random.choice((TICKS, self.horizon)) if self.is_late else TICKS
            self._run(ticks)
        is_free = self.mover is not None or not self._is_at_rest() or self._can_leave(decide)
        return Verdict(self._room(), self._was_hit_moving(), not is_free)

    def _draw_settings(self):
        draw = self.random
        is_extreme = draw.random() < 0.2
        self.size = size = self._between(0.01, 40) if is_extreme else draw.uniform(0.12, 0.6)
        period = self._between(1e-4, 10) if is_extreme else draw.choice((0.02, 0.05, 0.05, 0.1))
        self.tick, stop = period / TICKS, period * draw.uniform(3, 20)
        decel = min(max(size * draw.uniform(1, 8) / stop**2, 0.01), 100)
        turn_decel = min(max(draw.uniform(0.5, 5) / stop**2, 0.01), 1000)
        self.speed, self.turn = min(decel * stop, 200), min(turn_decel * stop, 200)
        self.way = self.speed * stop

        def ticks(periods, longest):
            return min(draw.randint(1, periods * TICKS), int(longest / self.tick) - 1)

        def maybe(value, chance=0.5):
            return value if draw.random() < chance else 0

        self.horizon = TICKS + maybe(ticks(3, 10), 0.7)
        self.delay, self.oldest = maybe(ticks(5, 5), 0.7), maybe(ticks(3, 10))
        self.steering = ticks(8, 10)
        self.base = draw.choice(("holonomic", "differential", "car"))
        corners = self._draw_outline()
        self.body = Body(corners, size)
        self.settings = {
            "footprint": corners,
            "robot_radius": 0.0 if corners else size,
            "base": self.base,
            "avoid": draw.choice(("slow", "steer")),
            "period": period,
            "horizon": self.horizon * self.tick,
            "min_gap": maybe(size * draw.uniform(0.02, 0.5), 0.95),
            "max_decel": decel,
            "max_lateral_decel": min(max(decel * draw.uniform(0.3, 2), 0.01), 100),
            "max_turn_decel": turn_decel,
            "actuator_delay": self.delay * self.tick,
            "actuator_lag": maybe(ticks(4, 5), 0.6) * self.tick,
            "gap_error": maybe(size * draw.uniform(0, 0.15)),
            "speed_error": maybe(min(self.speed * draw.uniform(0, 0.08), 10), 0.35),
            "turn_error": maybe(min(self.turn * draw.uniform(0, 0.08), 10), 0.35),
            "obstacle_speed": maybe(min(self.speed * draw.uniform(0.05, 0.6), 100), 0.2),
            "min_turn_radius": max(size * draw.uniform(1, 5), 0.01),
            "steering_time": self.steering * self.tick,
        }

    def _between(self, low, high):
        return math.exp(self.random.uniform(math.log(low), math.log(high)))

    def _draw_outline(self):
        draw = self.random
        kind = draw.choice((*OUTLINES, "box", "round", "round", "star"))
        if kind == "star":
            count = draw.randint(5, 12)
            ring = [cmath.rect(draw.uniform(0.5, 1), math.tau * i / count) for i in range(count)]
        else:
            ring = [complex(*corner) for corner in OUTLINES.get(kind, ())]
        shift = cmath.rect(draw.choice((0, 0, 0.5, 1.1)), draw.uniform(0, math.tau))
        return [(z.real, z.imag) for z in (0.8 * self.size * (z + shift) for z in ring)]

    def _draw_habits(self):
        draw = self.random
        self.is_late, self.jitters = draw.random() < 0.6, draw.random() < 0.4
        self.noise_kind = draw.choice(("flatters", "flatters", "random", "sideways"))
        self.eagerness = [draw.choice((1.0, 1.0, 0.1)) for _ in range(3)]
        self.sudden_stops = draw.choice((0.0, 0.0, 0.15, 0.5))  # the chance, per axis and cycle
        self.planner, self.nominal = None, STOP

    def _draw_obstacles(self):
        """Walls and posts, from just outside the robot to a few stops away."""
        draw, groups = self.random, []
        start = self.body.radius + self.settings["min_gap"] + 2 * self.settings["gap_error"]
        for _ in range(draw.randint(2, 7)):
            outward = cmath.rect(1, draw.uniform(0, math.tau))
            middle = outward * (1.05 * start + self.way * draw.uniform(0.02, 1.2))
            count = draw.choice((1, 1, 5, 31))
            groups.append(middle + 1j * outward * self.size / 5 * (np.arange(count) - count // 2))
        self.points, self.mover, self.drift = np.concatenate(groups), None, 0j
        if self.settings["obstacle_speed"]:
            self.mover = cmath.rect(start + 2 * self.way, draw.uniform(0, math.tau))

    def _nearest(self):
        """The point that is nearest to the robot's origin, in its frame."""
        offset = complex(self.points[abs(self.points - self.place).argmin()]) - self.place
        if self.mover is not None and self.eagerness[0] == 1.0:
            offset = self.mover - self.place
        return (offset or 1) * cmath.rect(1, -self.heading)

    def _plan(self):
        draw = self.random
        if self.planner is None or draw.random() < (0.5 if self.planner == "nan" else 0.06):
            self.planner = draw.choice(PLANNERS)
            self.nominal = [
                draw.uniform(-1, 1) * top for top in (self.speed, self.speed, self.turn)
            ]
        (ahead, left, turn), bearing = self.nominal, cmath.phase(self._nearest())
        if self.planner == "graze":
            bearing += math.copysign(math.pi / 2, left) * draw.uniform(0.9, 1.1)
        toward = cmath.rect(self.speed * (0.05 if self.planner == "creep" else 1), bearing)
        aim = 0.0 if self.base == "holonomic" else self.turn * math.sin(2 * bearing)
        return {
            "lurch": (draw.choice((-1, 0, 1, 1)) * self.speed, left, draw.choice((-1, 1)) * turn),
            "spin": (0.0, 0.0, 2 * turn) if self.base != "car" else (ahead, 0.0, 100 * turn),
            "slide": (ahead, left, turn),
            "reverse": (-self.speed, 0.0, turn / 2),
            "nan": (ahead, draw.choice((math.nan, math.inf, 1e300)), turn),
        }.get(self.planner, (toward.real, toward.imag, aim))

    def _ask(self, decide, nominal, elapsed):
        draw, settings = self.random, self.settings
        age = min(draw.randint(0, self.oldest) if self.jitters else self.oldest, len(self.motions))
        place, heading, speeds, mover = self.states[-1 - age]
        points = self.points if mover is None else np.append(self.points, mover)
        points = (points - place) * cmath.rect(1, -heading)
        shifts = np.exp(1j * np.angle(points))
        if self.noise_kind == "random":
            shifts = np.exp(1j * self.noise.uniform(0, math.tau, len(points)))
        elif self.noise_kind == "sideways":  # a point ahead seems to have been passed
            shifts = -cmath.rect(1, math.atan2(nominal[1], nominal[0])) if sum(nominal) < 1e9 else 1
        points = points + settings["gap_error"] * shifts
        signs = [
            draw.choice((-1, 1)) if self.noise_kind == "random" else -math.copysign(1, speed)
            for speed in speeds
        ]
        velocity = [v + sign * e for v, sign, e in zip(speeds, signs, self._bounds(), strict=True)]
        seen = np.stack((points.real, points.imag), axis=1)
        return decide(velocity, seen, nominal, age * self.tick, elapsed * self.tick)

    def _bounds(self):
        error = self.settings["speed_error"]
        return error, error if self.base == "holonomic" else 0.0, self.settings["turn_error"]

    def _send(self, twist, curvature):
        draw, now = self.random, len(self.motions)
        due = now + (draw.choice((0, self.delay, self.delay)) if self.jitters else self.delay)
        self.twists.append((due, twist))
        self.curvatures.append((due + (0 if draw.random() < 0.2 else self.steering), curvature))

    def _run(self, ticks):
        draw, settings, nearest = self.random, self.settings, self._nearest()
        signs = nearest.real, nearest.imag, nearest.real * nearest.imag
        self.errors = [math.copysign(*pair) for pair in zip(self._bounds(), signs, strict=True)]
        is_sudden = [draw.random() < self.sudden_stops for _ in range(3)]
        if self.mover is not None and draw.random() < 0.3:
            bearing = cmath.phase(self.place - self.mover) + draw.choice((0, 0, 0, 2))
            self.drift = cmath.rect(settings["obstacle_speed"], bearing)
        for _ in range(ticks):
            while self.twists and self.twists[0][0] <= len(self.motions):
                self.setpoint = self.twists.popleft()[1]
            while self.curvatures and self.curvatures[0][0] <= len(self.motions):
                self.curvature = self.curvatures.popleft()[1]
            self._move([self._axis(axis, is_sudden[axis]) for axis in range(3)])

    def _axis(self, axis, is_sudden):
        """Advances one speed by a tick, and returns that of the middle of the tick."""
        speed, target = self.speeds[axis], self.setpoint[axis]
        target += self.errors[axis] if any(self.setpoint) else 0.0
        if speed * (target - speed) >= 0.0:
            middle = end = speed + self.eagerness[axis] * (target - speed)
        elif is_sudden:
            middle = end = target
        else:
            decel = self.settings[("max_decel", "max_lateral_decel", "max_turn_decel")[axis]]
            lag = self.settings["actuator_lag"]
            middle = slowed_late(speed, target, decel, lag, self.tick / 2)
            end = slowed_late(speed, target, decel, lag, self.tick)
        self.speeds[axis] = end
        return middle

    def _move(self, speeds):
        ahead, left, turn = speeds
        if self.base == "car":
            turn, self.speeds[2] = ahead * self.curvature, self.speeds[0] * self.curvature
        velocity = complex(ahead, left if self.base == "holonomic" else 0.0)
        is_moving = max(map(abs, self.speeds[: 1 if self.base == "car" else 3])) > STANDS
        if max(map(abs, self.speeds[:2])) > STANDS:
            turn += self.errors[2]
        self.motions.append((velocity, turn, self.drift, is_moving))
        half = turn * self.tick / 2
        chord = self.tick * (math.sin(half) / half if half else 1.0)
        self.place += velocity * cmath.rect(chord, self.heading + half)
        self.heading += 2 * half
        if self.mover is not None:
            self.mover += self.drift * self.tick
        self.states.append((self.place, self.heading, tuple(self.speeds), self.mover))

    def _is_at_rest(self):
        recent = self.states[-1 - self.oldest - self.delay :]
        is_still = all(max(map(abs, state[2])) < 1e-4 * self.speed for state in recent)
        return is_still and not any(self.setpoint) and not any(any(t) for _, t in self.twists)

    def _can_leave(self, decide):
        ways = [cmath.rect(self.speed / 2, math.tau * index / 8) for index in range(8)]
        twists = [(way.real, way.imag, 0.0) for way in ways]
        twists += [(v * self.speed, 0.0, w * self.turn) for v in (0, -1, 1) for w in (-1, 1)]
        return any(any(self._ask(decide, twist, TICKS)[0]) for twist in twists * 2)

    def _history(self):
        places, headings, _, movers = zip(*self.states[:-1], strict=True)
        motions = [np.array(column) for column in zip(*self.motions, strict=True)]
        return np.array(places), np.exp(-1j * np.array(headings)), movers, *motions

    def _room(self):
        places, back, _, velocities, turns, _, _ = self._history()
        seen, gap = (self.points - places[:, None]) * back[:, None], self.settings["min_gap"]
        twists = (np.repeat(values, len(self.points)) for values in (velocities, turns))
        least = least_distance(
            self.body, seen.ravel(), np.zeros(seen.size), *twists, self.tick, gap
        )
        return least - gap if least else -max(gap, 2 * PRECISION)

    def _was_hit_moving(self):
        if self.mover is None:
            return False
        places, back, movers, velocities, turns, drifts, is_moving = self._history()
        columns = (np.array(movers) - places) * back, drifts * back, velocities, turns
        return least_distance(self.body, *(c[is_moving] for c in columns), self.tick, 0.0) == 0.0
