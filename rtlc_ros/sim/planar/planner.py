"""A planner that drives straight at each goal, forward or backward, whatever is in the way."""

from cmath import phase, rect
from math import inf

from rtlc_ros.commands.twist import Motion
from rtlc_ros.sim.planar.config import Route

ARRIVED = 0.3  # m
PROGRESS, PATIENCE = 0.1, 1.5  # m and s; with less than the one in the other, it gives a goal up
TURN_GAIN, MAX_TURN = 2.0, 1.5  # 1/s and rad/s


class RecklessPlanner:
    def __init__(self, route: Route) -> None:
        self._goals, self._speed = [*map(complex, route.goals[::2], route.goals[1::2])], route.speed
        self._nearest, self._since = inf, 0.0

    def command(self, place: complex, heading: float, time: float) -> Motion:
        distance = abs(self._goals[0] - place)
        if distance < self._nearest - PROGRESS or not place:  # it waits for the run to start
            self._nearest, self._since = distance, time
        if distance < ARRIVED or time - self._since > PATIENCE:
            self._goals.append(self._goals.pop(0))
            self._nearest = inf
        toward = rect(1.0, phase(self._goals[0] - place) - heading)
        off_course = phase(toward if toward.real >= 0.0 else -toward)
        ahead = self._speed * toward.real
        turn = min(max(TURN_GAIN * off_course, -MAX_TURN), MAX_TURN)
        return Motion(ahead, 0.0, turn, turn / ahead if abs(ahead) > 1e-3 else 0.0)
