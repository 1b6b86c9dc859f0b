"""sensor_msgs/LaserScan."""

from math import inf, isfinite, nan

import numpy as np

from rtlc_ros.messages.channel import Message
from rtlc_ros.sensing.config import SensorConfig
from rtlc_ros.sensing.frames import Mounting
from rtlc_ros.sensing.mask import Mask
from rtlc_ros.sensing.sweep import BadReading, Sweep, by_rep_117

MAX_BEAMS = 20_000
MAX_SCAN_TIME = 2.0  # s


def read(message: Message, config: SensorConfig, mounting: Mounting, mask: Mask) -> Sweep:
    count, first, step = len(message.ranges), message.angle_min, message.angle_increment
    if not 0 < count <= MAX_BEAMS:
        raise BadReading(f"has {count} beams, and the limit is 1 to {MAX_BEAMS}")
    if not (abs(first) < 100 and abs(step) < 7 and (abs(step) > 1e-9 or count == 1)):
        raise BadReading("has an unusable angle_min or angle_increment")
    nearest = float(message.range_min) if 0 < message.range_min < inf else 0.0
    reach = float(message.range_max) if message.range_max > 0 else inf
    ranges = by_rep_117(message.ranges, config.no_return, reach)
    ranges[(ranges < max(nearest, 1e-9)) & (ranges > -inf)] = nan
    ranges[ranges > reach] = inf
    echoes = False
    if config.min_height is not None or config.max_height is not None:
        echoes = bool(np.isfinite(ranges).any())  # of the floor, perhaps
        _drop_floor_and_ceiling(ranges, first + step * np.arange(count), config, mounting)

    sweeping = abs(float(message.time_increment)) * (count - 1)
    duration = sweeping if sweeping > 0 else float(message.scan_time)
    # Some drivers give these in milliseconds, or leave them unset.
    is_sound = isfinite(duration) and 0 <= duration <= MAX_SCAN_TIME
    in_order = is_sound and message.time_increment > 0
    step = float(step) if count > 1 else 1e-3
    duration = duration if is_sound else 0.0
    return Sweep(float(first), step, ranges, nearest, reach, duration, in_order, proves_life=echoes)


def _drop_floor_and_ceiling(
    ranges: np.ndarray, angles: np.ndarray, config: SensorConfig, mounting: Mounting
) -> None:
    hit = np.flatnonzero(np.isfinite(ranges))
    rise = mounting.rotation[2, 0] * np.cos(angles[hit]) + mounting.rotation[2, 1] * np.sin(
        angles[hit]
    )
    heights = mounting.position[2] + rise * ranges[hit]
    lowest = -inf if config.min_height is None else config.min_height
    highest = inf if config.max_height is None else config.max_height
    ranges[hit[(heights < lowest) | (heights > highest)]] = inf
