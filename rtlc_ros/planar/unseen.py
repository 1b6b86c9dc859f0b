"""Slows a twist whose stop would reach into space that no sensor sees."""

from collections.abc import Callable

import numpy as np

from rtlc_ros.planar.config import PlanarConfig, Twist
from rtlc_ros.planar.shape import Flags, Places, Shape

SeenFree = Callable[[Places], Flags]

STATIONS = np.arange(1, 7)[:, None] / 6  # of the stop
SKIN = 0.03  # m around the footprint, where sensors seldom see
BISECTIONS = 3


def share_in_sight(config: PlanarConfig, shape: Shape, twist: Twist, seen: SeenFree) -> float:
    """The largest scale at which the stop stays in sight, or the speed is `unseen_speed`."""
    top_speed = shape.top_speed(twist)
    if top_speed <= config.unseen_speed or _stays_in_sight(config, shape, twist, 1.0, seen):
        return 1.0
    low, high = config.unseen_speed / top_speed, 1.0
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        if _stays_in_sight(config, shape, twist, middle, seen):
            low = middle
        else:
            high = middle
    return low


def _stays_in_sight(
    config: PlanarConfig, shape: Shape, twist: Twist, scale: float, seen: SeenFree
) -> bool:
    ahead, left, turn = (
        scale * speed * (config.response_time + scale * abs(speed) / (2 * decel))
        for speed, decel in zip(twist, config.decels, strict=True)
    )
    if config.base == "car" and twist[0]:
        turn = ahead * twist[2] / twist[0]
    half_turn = np.exp(0.5j * turn * STATIONS)
    probes = (STATIONS * complex(ahead, left) * half_turn + shape.outline * half_turn**2).ravel()
    probes = probes[shape.distances(probes) > SKIN]
    return int(np.count_nonzero(~seen(probes))) < 2  # one may fall on a beam that was dropped
