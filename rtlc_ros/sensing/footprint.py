"""A footprint from a topic, such as a costmap's `published_footprint`."""

from math import hypot

import numpy as np

from rtlc_ros.core import ConfigError, Status
from rtlc_ros.core.polygon import MAX_CORNERS, Polygon, polygon
from rtlc_ros.core.status import Fault
from rtlc_ros.messages.channel import Channel, Message
from rtlc_ros.messages.inputs import Input
from rtlc_ros.messages.types import POLYGON_STAMPED
from rtlc_ros.planar.pieces import convex_pieces
from rtlc_ros.sensing.frames import FrameError
from rtlc_ros.sensing.surroundings import Surroundings

SAME = 0.005  # m
TF_SLACK = 100_000_000  # ns between a stamp and the nearest transform


class Outline(Input[Polygon]):
    """It does not age, and a clock that jumps does not change the robot's shape."""

    problem = ""

    def fault(self, now: int) -> Fault | None:
        if self.problem:
            return Status.INVALID, f"{self.name} cannot be used: {self.problem}"
        return None if self.value else (Status.STALE, f"waiting for {self.name}")


class FootprintChannel(Channel[Polygon]):
    input: Outline

    def __init__(self, topic: str, surroundings: Surroundings) -> None:
        outline = Outline("the footprint", ())
        super().__init__(topic, POLYGON_STAMPED, outline, lambda _: lambda _: ())
        self._around = surroundings

    def receive(self, message: Message, now: int) -> bool:
        outline, time = self.input, self.stamp(message) or now
        outline.received += 1
        try:
            corners, is_exact = self._in_the_robots_frame(message, time)
            convex_pieces(corners)
        except (ConfigError, FrameError) as error:
            outline.problem = str(error)
            return False
        if not outline.value:  # until now, returns on the robot were taken for obstacles
            self._around.forget()
        if _differ(corners, outline.value, in_place=is_exact or self._stands(corners, time)):
            outline.value = corners
        outline.problem, outline.time = "", now
        return True

    def _in_the_robots_frame(self, message: Message, time: int) -> tuple[Polygon, bool]:
        """The corners, and whether they were placed with no moving frame."""
        points = np.array([(p.x, p.y, 0, 1) for p in message.polygon.points[: MAX_CORNERS + 1]])
        frame, bases = message.header.frame_id.lstrip("/"), self._around.base_frames()
        moves = False
        if frame and frame not in bases and len(points):
            base = next(filter(self._around.frames.knows, bases), bases[0])
            mounting = self._around.frames.mounting(frame, base, time)
            points, moves = points @ mounting.matrix.T, mounting.moves
        return polygon("footprint", points.reshape(-1, 4)[:, :2].tolist()), not moves

    def _stands(self, corners: Polygon, time: int) -> bool:
        before, after = (self._around.track.pose(time + shift) for shift in (-TF_SLACK, TF_SLACK))
        reach = max(hypot(*corner) for corner in corners)
        return after.travelled - before.travelled + (after.turned - before.turned) * reach < SAME


def _differ(new: Polygon, old: Polygon, in_place: bool) -> bool:
    """TF places the outline of a moving robot only roughly, so then only its edges are compared."""
    if len(new) != len(old):
        return True
    rings = np.array([new, old]) @ (1, 1j)
    measures = rings if in_place else np.abs(rings - np.roll(rings, 1, axis=1))
    return bool(np.abs(measures[0] - measures[1]).max() > SAME)
