"""The settings as the kernel reads them: plain numbers, and what follows from them."""

from typing import final

from rtlc_ros.planar.area import Area, standing, swept
from rtlc_ros.planar.body import Body
from rtlc_ros.planar.config import PlanarConfig
from rtlc_ros.planar.envelope import Envelope


@final
class Limits:
    def __init__(self, config: PlanarConfig, body: Body) -> None:
        self.body, self.footprint, self.is_car = body, standing(body), config.base == "car"
        self.min_gap, self.gap_error = config.min_gap, config.gap_error
        self.gap = config.min_gap + config.gap_error
        self.decels, self.errors, self.lag = config.decels, config.errors, config.actuator_lag
        self.obstacle_speed, self.response_time = config.obstacle_speed, config.response_time
        self.wobble = config.speed_error + config.turn_error * body.radius  # of its fastest point

    def area(self, envelope: Envelope, wander: float) -> Area:
        return swept(self.body, envelope, self.lag, wander, self.is_car)
