"""Checks each sample against the one before: has an assumption been seen to break?

It never makes a command less cautious. docs/guarantee.md, "What INFEASIBLE means".
"""

from math import inf
from typing import Final, final

from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.braking import BrakingCurve
from rtlc_ros.acc.drag import Drag
from rtlc_ros.acc.lead import Lead
from rtlc_ros.acc.lie_detector import LieDetector
from rtlc_ros.acc.margin import advance
from rtlc_ros.acc.state import AT_REST

ROUNDING: Final = 1e-6  # m, m/s and s


@final
class CrossCheck:
    def __init__(self, bounds: Bounds) -> None:
        self._bounds = bounds
        self.lies = LieDetector(bounds)
        self.is_covered = False  # a margin was proved, and nothing has been seen to break since
        self.is_inside = False  # a gap is surely below min_gap, and that was no alarm
        # How far above a reading the truth can be.
        self._gap_allowance = self._speed_allowance = 0.0
        self._overstated = self._was_overstated = 0.0
        self.since = inf  # s from the last sample to this cycle
        self._speed = 0.0  # at the last sample, at the most
        self._leads: list[Lead] = []
        self._expected: list[tuple[float, float]] = []  # the least that their h and speed now are
        self.allow(0.0, 0.0, 0.0)

    def allow(self, gap_slack: float, speed_slack: float, overstated: float) -> None:
        """The caller passes gaps and lead speeds this much too low, or speeds `overstated`."""
        self._overstated = overstated
        self._gap_allowance = 2.0 * self._bounds.gap_error + gap_slack + ROUNDING
        self._speed_allowance = self._bounds.lead_speed_error + speed_slack + ROUNDING

    def continue_from(self, previous: "CrossCheck | None") -> None:
        """What was proved holds only for the same settings."""
        if previous and previous._bounds.config == self._bounds.config:
            self.is_covered, self.since = previous.is_covered, previous.since
            self._speed, self._leads = previous._speed, previous._leads
            self._was_overstated = previous._was_overstated
            self.lies.continue_from(previous.lies)

    def wait(self, elapsed: float) -> None:
        self.since += elapsed
        self.is_inside = False
        self.lies.wait(elapsed)

    def trusted(
        self, speed: float, leads: list[Lead], age: float, top_setpoint: float, top_accel: float
    ) -> list[Lead]:
        """The leads, with the nearest one's speed as far as it is believed.

        Meanwhile the vehicle can have jumped to `top_setpoint`, or sped up by `top_accel`.
        """
        bounds, lead, time = self._bounds, _nearest(leads), self.since - age
        is_in_order, time = time >= -ROUNDING, max(time, 0.0)
        travel = (max(self._speed, top_setpoint) + 0.5 * top_accel * time) * time
        self._expected = [self._moved_on(earlier, time, travel) for earlier in self._leads]
        rooms = [
            (earlier.room, self._expected[index][0] - self._was_overstated * time)
            for index, earlier in enumerate(self._leads)
            if abs(earlier.gap) < inf
        ]
        if is_in_order and rooms and lead.gap < inf:
            self.lies.check(lead, self._gap_allowance, rooms, time)
        else:
            self.lies.restart(lead)
        if not is_in_order:  # an older sample can show nothing new
            self._expected = [(-inf, -inf)]
        self.since, self._speed, self._leads = age, max(speed + bounds.speed_error, 0.0), leads
        self._was_overstated = self._overstated
        if self.lies.lie and lead.speed > 0.0:
            slower = Lead(bounds, lead.gap, max(lead.speed - self.lies.lie, 0.0))
            return [slower if each is lead else each for each in leads]
        return leads

    def is_only_doubt(self, speed: float, leads: list[Lead]) -> bool:
        """Whether every negative margin can be put down to the error bounds alone."""
        slowest = max(speed - self._bounds.speed_error, 0.0)
        was_covered, self.is_covered, is_only_doubt = self.is_covered, True, True
        for index, lead in enumerate(self._leads):  # as reported: distrust alone is no alarm
            if not leads[index].margin >= 0.0:
                has_room = self._has_room_at_best(slowest, lead)
                may_have_come = slowest <= AT_REST and self._bounds.oncoming_speed > 0.0
                is_kept = was_covered and self._is_expected(lead) and (has_room or may_have_come)
                is_at_rest = slowest <= AT_REST and (has_room or lead.is_oncoming)
                self.is_covered = self.is_covered and is_kept
                is_only_doubt = is_only_doubt and (is_kept or is_at_rest)
                self.is_inside = self.is_inside or lead.room + self._gap_allowance < 0.0
        self.is_inside = self.is_inside and is_only_doubt
        return is_only_doubt

    def _moved_on(self, lead: Lead, time: float, travel: float) -> tuple[float, float]:
        """The least that h and the lead's speed can be after `time`, while we cover `travel`."""
        if lead.coming:
            gain = self._bounds.lead_max_decel * time if lead.is_oncoming else 0.0
            return lead.room - travel - lead.approach(time), -lead.coming - gain
        _, distance, speed = advance(lead.slowest, -self._bounds.lead_max_decel, time)
        return lead.room - travel + distance, speed

    def _is_expected(self, lead: Lead) -> bool:
        """It may be no worse than a lead of the last sample can have become."""
        room, speed = lead.room + self._gap_allowance, lead.speed + self._speed_allowance
        return any(room >= least and speed >= slowest for least, slowest in self._expected)

    def _has_room_at_best(self, slowest: float, lead: Lead) -> bool:
        """At the best corner, with brakes that act at once, helped all the way by this drag."""
        bounds = self._bounds
        decel = bounds.assured_decel + bounds.drag.at(slowest)
        stop = BrakingCurve(decel, Drag(), bounds.lead_max_decel)
        fastest = lead.speed + self._speed_allowance
        coming = min(max(-fastest, 0.0), bounds.oncoming_speed)
        time_to_stand = max(slowest - AT_REST, 0.0) / decel
        loss = stop.loss(slowest, max(fastest, 0.0)) + coming * time_to_stand
        return lead.room + self._gap_allowance >= loss


def _nearest(leads: list[Lead]) -> Lead:
    nearest = leads[0]
    for lead in leads:
        if lead.gap < nearest.gap:
            nearest = lead
    return nearest
