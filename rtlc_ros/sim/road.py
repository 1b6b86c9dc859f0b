"""A vehicle behind a lead, in continuous time."""

from math import inf

from rtlc_ros.sim.scenario import Scenario
from rtlc_ros.sim.vehicle import Vehicle

MAX_STEP = 0.01  # s


class Road:
    """Before time 0 the actuator works and nothing moves, so that a run can start in full swing."""

    def __init__(self, scenario: Scenario, vehicle: Vehicle, time: float = 0.0) -> None:
        self.scenario, self.vehicle, self.time = scenario, vehicle, time
        self.gap = self.least_gap = inf
        self.lead_speed = scenario.lead.at(0.0)[1]
        self._lead_offset = inf
        self._look(0.0)

    def advance(self, until: float) -> None:
        vehicle, lead = self.vehicle, self.scenario.lead
        while self.time < until:
            change = min(vehicle.apply_due_commands(self.time), lead.next_change(self.time))
            if self.time < self.scenario.lead_appears_at:
                change = min(change, self.scenario.lead_appears_at)
            end = min(until, change, self.time + MAX_STEP)
            step, self.time = end - self.time, end
            if end <= 0:
                vehicle.run_actuator(step)
                continue
            gap, closing = self.gap, vehicle.speed - self.lead_speed
            vehicle.move(step)
            self._look(end)
            opening = self.lead_speed - vehicle.speed
            if closing > 0 and opening > 0:  # the gap was least inside this step
                dip = closing * closing * step / (2 * (closing + opening))
                self.least_gap = min(self.least_gap, gap - dip)

    def _look(self, time: float) -> None:
        covered, self.lead_speed = self.scenario.lead.at(time)
        if self._lead_offset == inf and time >= self.scenario.lead_appears_at:
            self._lead_offset = self.scenario.gap + self.vehicle.position - covered
        self.gap = self._lead_offset + covered - self.vehicle.position
        self.least_gap = min(self.least_gap, self.gap)
