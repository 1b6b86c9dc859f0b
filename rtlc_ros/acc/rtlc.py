"""The rTLC condition as a ceiling on the command. docs/guarantee.md holds the proof."""

from abc import ABC, abstractmethod
from math import inf
from typing import Final

from rtlc_ros.acc.bounds import Bounds
from rtlc_ros.acc.lead import Lead

RESERVE: Final = 1e-4  # m of margin that a command must leave unused; rounding errs far less
RESOLUTION: Final = 1e-6  # of a limited command
SECANTS: Final = 8  # after these, the search only bisects


class Outlook(ABC):
    """What one cycle knows of the vehicle's future, for each plan "hold a command, then brake"."""

    def __init__(self, full_braking: float) -> None:
        self.full_braking = full_braking

    @abstractmethod
    def margin(self, lead: Lead, command: float) -> float:
        """A lower bound on h, at all times, under the plan for `command`."""

    def judge(self, leads: list[Lead]) -> float:
        """Give each lead its margin under full braking, and return the least."""
        least = inf
        for lead in leads:
            lead.margin = self.margin(lead, self.full_braking)
            least = min(least, lead.margin)
        return least

    def ceiling(self, leads: list[Lead], top: float) -> float:
        """The largest command up to `top` that all judged leads admit, or else full braking."""
        for lead in leads:
            if not lead.margin >= 0.0:
                return self.full_braking
            top = self._largest_admissible(lead, min(RESERVE, lead.margin), top)
        return top

    def _largest_admissible(self, lead: Lead, needed: float, top: float) -> float:
        """Only full braking or a command that was tested is returned, however poor the probes."""
        spare = self.margin(lead, top) - needed
        if spare >= 0.0:
            return top
        good, bad = self.full_braking, top
        probe, earlier, earlier_spare, count = top, good, lead.margin - needed, 0
        while bad - good > RESOLUTION:
            guess = _secant(probe, spare, earlier, earlier_spare) if count < SECANTS else inf
            earlier, earlier_spare, count = probe, spare, count + 1
            probe = _inside(guess, good, bad)
            spare = self.margin(lead, probe) - needed
            if spare >= 0.0:
                good = probe
            else:
                bad = probe
        return good


def _secant(command: float, spare: float, earlier: float, earlier_spare: float) -> float:
    """Where the line through two probes crosses zero."""
    fall = earlier_spare - spare
    return command + spare * (command - earlier) / fall if fall else inf


def _inside(guess: float, good: float, bad: float) -> float:
    """A probe that narrows the bracket: the guess, kept clear of both ends, or the middle."""
    if not good <= guess <= bad:
        return 0.5 * (good + bad)
    return min(max(guess, good + 0.5 * RESOLUTION), bad - 0.5 * RESOLUTION)


def damped_horizon(bounds: Bounds, speed: float) -> float:
    """A longer horizon is always safe. Without it, a slow actuator hunts at low speed."""
    dead_time = bounds.actuator_delay + bounds.actuator_lag
    if not dead_time:
        return bounds.horizon
    # Behind a lead at our own speed, braking ends the approach after this long at most.
    advantage = bounds.assured_decel - bounds.lead_max_decel
    time_to_match = dead_time * bounds.lead_max_decel / advantage if advantage > 0.0 else inf
    share = dead_time / (dead_time + min(speed / bounds.assured_decel, time_to_match))
    return max(bounds.horizon, 2.0 * dead_time * share * share)
