"""sensor_msgs/PointCloud2, as the nearest point within a band of heights in each direction."""

from math import inf, nan, pi, tau
from typing import Any

import numpy as np

from rtlc_ros.messages.channel import Message
from rtlc_ros.sensing.config import SensorConfig
from rtlc_ros.sensing.frames import Mounting
from rtlc_ros.sensing.mask import Mask
from rtlc_ros.sensing.sweep import BadReading, Sweep

MAX_POINTS = 500_000
BEAMS = 1440
STEP = tau / BEAMS
FLOOR, CEILING = 0.05, 2.0  # m
BLIND_AT_MOST = 0.5  # m, unless min_range says otherwise
FORMATS = {7: "f4", 8: "f8"}  # PointField's FLOAT32 and FLOAT64


def read(message: Message, config: SensorConfig, mounting: Mounting, mask: Mask) -> Sweep:
    x, y, z = _coordinates(message)
    turn, centre = mounting.rotation.astype(np.float32), mounting.centre
    shift = mounting.position - (centre.real, centre.imag, 0.0)
    with np.errstate(invalid="ignore", over="ignore"):
        ahead, left, up = (
            row[0] * x + row[1] * y + row[2] * z + np.float32(offset)
            for row, offset in zip(turn, shift, strict=True)
        )
        squares = ahead * ahead + left * left
        sound = (squares < inf) & ((x != 0) | (y != 0) | (z != 0))  # zeros are "no return"
        beams = ((np.arctan2(left, ahead) + np.float32(pi)) / np.float32(STEP)).astype(np.int32)
    lowest = FLOOR if config.min_height is None else config.min_height
    highest = CEILING if config.max_height is None else config.max_height
    in_band = sound & (up >= lowest) & (up <= highest)
    near = np.flatnonzero(in_band & (squares <= (mask.reach + abs(centre)) ** 2))
    on_the_robot = near[mask.covers(ahead[near] + 1j * left[near] + centre)]
    sound[on_the_robot] = in_band[on_the_robot] = False

    # One more slot takes the angle pi, which is the first beam again.
    nearest, seen = np.full(BEAMS + 1, inf, np.float32), np.zeros(BEAMS + 1, bool)
    np.minimum.at(nearest, beams[in_band], squares[in_band])
    seen[beams[sound]] = True
    nearest[0], seen[0] = min(nearest[0], nearest[-1]), seen[0] or seen[-1]
    ranges = np.where(seen, np.sqrt(nearest, dtype=float), nan)[:-1]
    blind = min(BLIND_AT_MOST, float(nearest.min()) ** 0.5)
    alive = bool(seen.any())
    return Sweep(
        STEP / 2 - pi, STEP, ranges, blind, inf, spread=STEP / 2, level=True, proves_life=alive
    )


def _coordinates(cloud: Message) -> list[Any]:
    height, width, size = int(cloud.height), int(cloud.width), int(cloud.point_step)
    if height * width > MAX_POINTS:
        raise BadReading(f"has {height * width} points, and the limit is {MAX_POINTS}")
    if not height * width:
        return [np.zeros(0, np.float32)] * 3
    row = max(int(cloud.row_step), width * size)
    if len(cloud.data) < (needed := (height - 1) * row + width * size):
        raise BadReading(f"is truncated: it has {len(cloud.data)} bytes of {needed}")
    fields, columns = {field.name: field for field in cloud.fields}, []
    for name in "xyz":
        if name not in fields or fields[name].datatype not in FORMATS:
            raise BadReading(f"has no floating-point field '{name}'")
        kind = np.dtype((">" if cloud.is_bigendian else "<") + FORMATS[fields[name].datatype])
        if fields[name].offset + kind.itemsize > size:
            raise BadReading(f"has its field '{name}' beyond point_step")
        column = np.ndarray((height, width), kind, cloud.data, fields[name].offset, (row, size))
        with np.errstate(invalid="ignore", over="ignore"):
            columns.append(column.astype(np.float32).ravel())
    return columns
