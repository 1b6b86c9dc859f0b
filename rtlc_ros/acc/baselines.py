"""The paper's four constraints, as printed. They are for comparison, and carry no guarantee.

With h = gap - min_gap and the command a = u/M: h' = lead_speed - speed, and h'' = drag - a.
"""

from math import inf, nan

from rtlc_ros.acc.config import AccConfig
from rtlc_ros.acc.drag import Drag


class Baseline:
    def __init__(self, config: AccConfig) -> None:
        self._config = config
        self._drag = Drag.of(config.drag, config.mass)
        self._row = getattr(self, f"_{config.method}")
        self._event = (nan, nan, nan)

    def ceiling(self, speed: float, gap: float, lead_speed: float) -> float:
        """The largest command that the method's row admits."""
        return inf if gap == inf else self._row(speed, gap - self._config.min_gap, lead_speed)

    def _hocbf(self, speed: float, room: float, lead_speed: float) -> float:
        p1, p2 = self._config.hocbf_gains
        return self._drag.at(speed) + (p1 + p2) * (lead_speed - speed) + p1 * p2 * room

    def _tlc(self, speed: float, room: float, lead_speed: float) -> float:
        step = self._config.horizon
        return self._drag.at(speed) + 2 * (lead_speed - speed) / step + 2 * room / step**2

    def _rtlc_paper(self, speed: float, room: float, lead_speed: float) -> float:
        return self._tlc(speed, room, lead_speed) + printed_remainder(self._config, speed)

    def _event_tlc(self, speed: float, room: float, lead_speed: float) -> float:
        """TLC with each term at its least over a box, kept until the state leaves that box."""
        speed_box, gap_box = self._config.event_box
        old_speed, old_room, old_lead_speed = self._event
        if not (
            abs(speed - old_speed) < speed_box
            and abs(room - old_room) < gap_box
            and abs(lead_speed - old_lead_speed) < speed_box  # the paper's lead is steady
        ):
            self._event = speed, room, lead_speed
        speed, room, lead_speed = self._event
        least_drag = self._drag.at(max(speed - speed_box, 0.0))
        fastest = speed + speed_box
        return self._tlc(fastest, room - gap_box, lead_speed) - self._drag.at(fastest) + least_drag


def printed_remainder(config: AccConfig, speed: float) -> float:
    """The paper's R_min. Its drag terms are divided by M where the derivative gives M²."""
    _, f1, f2 = config.drag
    mass, step = config.mass, config.horizon
    u_min, u_max = -config.max_decel * mass, config.max_accel * mass
    fastest = speed + step * u_max / mass
    return step / 3 * (-(u_max - u_min) / step + f1 * u_min + 2 * f2 * fastest * u_min) / mass
