"""The settings that a step reads, where compiled code reaches them without Python's help."""

from typing import final

from rtlc_ros.acc.braking import braking_curve
from rtlc_ros.acc.config import AccConfig
from rtlc_ros.acc.drag import Drag


@final
class Bounds:
    """Each name means what it does in `AccConfig`."""

    def __init__(self, config: AccConfig) -> None:
        self.config = config
        self.period, self.horizon = config.period, config.horizon
        self.state_timeout, self.response_time = config.state_timeout, config.response_time
        self.max_accel, self.max_decel = config.max_accel, config.max_decel
        self.max_planner_decel = max(config.max_planner_decel, config.max_decel)
        self.assured_decel, self.accel_error = config.assured_decel, config.accel_error
        self.actuator_delay, self.actuator_lag = config.actuator_delay, config.actuator_lag
        self.min_gap, self.gap_error = config.min_gap, config.gap_error
        self.speed_error, self.lead_speed_error = config.speed_error, config.lead_speed_error
        self.lead_max_decel, self.oncoming_speed = config.lead_max_decel, config.oncoming_speed

        self.drag = drag = Drag.of(config.drag, config.mass)
        decel, lead_decel = config.assured_decel, config.lead_max_decel
        self.stop_with_drag = braking_curve(decel, drag.c0, drag.c1, drag.c2, lead_decel)
        self.stop_without_drag = braking_curve(decel, 0.0, 0.0, 0.0, lead_decel)
