"""sensor_msgs/Range. What it reports may be anywhere across its cone."""

from math import ceil, inf, pi

import numpy as np

from rtlc_ros.messages.channel import Message
from rtlc_ros.sensing.config import SensorConfig
from rtlc_ros.sensing.frames import Mounting
from rtlc_ros.sensing.mask import Mask
from rtlc_ros.sensing.sweep import BadReading, Sweep, by_rep_117

STEP = 0.01  # rad between the beams that stand for the cone


def read(message: Message, config: SensorConfig, mounting: Mounting, mask: Mask) -> Sweep:
    half = float(message.field_of_view) / 2
    if not 0 <= half <= pi:
        raise BadReading("has an unusable field_of_view, which must be in radians")
    nearest = float(message.min_range) if 0 < message.min_range < inf else 0.0
    reach = float(message.max_range) if message.max_range > 0 else inf
    (distance,) = by_rep_117([message.range], config.no_return, reach)
    if distance < nearest:
        distance = -inf
    elif reach < distance < inf:  # older drivers say "nothing" so; only the limit itself is known
        distance = reach
    each_side = max(ceil(half / STEP), 1)
    step = max(half, 1e-6) / each_side
    ranges = np.full(2 * each_side + 1, distance)
    spread = step / 2 if half else 0.0
    # Seeing nothing is its usual answer, so that cannot count as blindness.
    alive = bool(distance == distance)
    return Sweep(
        -step * each_side,
        step,
        ranges,
        nearest,
        reach,
        spread=spread,
        is_cone=True,
        proves_life=alive,
    )
