"""The tree of frames that TF publishes, and where it puts a sensor on the robot."""

from collections import deque
from dataclasses import dataclass
from functools import cached_property
from math import cos, isfinite, sin, sqrt

import numpy as np
from numpy.typing import NDArray

from rtlc_ros.messages.channel import Message
from rtlc_ros.messages.stamps import from_stamp

Matrix = NDArray[np.float64]  # 4 by 4: from the child's coordinates to the parent's
Link = tuple[int, tuple[float, ...]]  # its stamp; x, y, z and a quaternion

MAX_FRAMES = 2000
LINKS_KEPT = 100  # of a moving frame
LINK_TIMEOUT = 1_000_000_000  # ns


class FrameError(ValueError):
    """TF cannot place the frame. The text says why."""


@dataclass(frozen=True, eq=False)
class Mounting:
    matrix: Matrix
    source: str  # TF, typed or assumed
    moves: bool = False
    robot_stamp: int = 0  # for a frame that the robot moves in: when it was at this place

    @classmethod
    def of(cls, values: tuple[float, ...], source: str) -> "Mounting":
        """From (x, y, yaw), or from (x, y, z, roll, pitch, yaw) as in a URDF."""
        x, y, z, roll, pitch, yaw = (
            values if len(values) == 6 else (*values[:2], 0, 0, 0, values[2])
        )
        matrix = np.eye(4)
        for angle, a, b in ((yaw, 0, 1), (pitch, 2, 0), (roll, 1, 2)):
            turn = np.eye(4)
            turn[[a, a, b, b], [a, b, a, b]] = cos(angle), -sin(angle), sin(angle), cos(angle)
            matrix = matrix @ turn
        matrix[:3, 3] = x, y, z
        return cls(matrix, source)

    def is_like(self, other: "Mounting") -> bool:
        return self is other or bool((self.matrix == other.matrix).all())

    def turned(self, turn: complex) -> "Mounting":
        """About the upright through its own origin."""
        matrix = self.matrix.copy()
        matrix[:2, :3] = (
            np.array([[turn.real, -turn.imag], [turn.imag, turn.real]]) @ matrix[:2, :3]
        )
        return Mounting(matrix, self.source, self.moves)

    @property
    def rotation(self) -> Matrix:
        return self.matrix[:3, :3]

    @property
    def position(self) -> Matrix:
        return self.matrix[:3, 3]

    @cached_property
    def from_above(self) -> tuple[complex, complex, complex]:
        """Its origin, its x axis and its y axis."""
        x_axis, y_axis, _, origin = map(complex, self.matrix[0] + 1j * self.matrix[1])
        return origin, x_axis, y_axis

    @property
    def centre(self) -> complex:
        """Where a cloud is seen from. One in a moving frame, such as odom, does not say."""
        return 0j if self.moves else self.from_above[0]


class Frames:
    def __init__(self) -> None:
        self._parents: dict[str, str] = {}
        self._fixed: dict[str, Link] = {}
        self._moving: dict[str, deque[Link]] = {}
        self._found: dict[tuple[str, str], Mounting] = {}

    @property
    def describes_a_robot(self) -> bool:
        return bool(self._fixed)

    def knows(self, frame: str) -> bool:
        return frame in self._parents or frame in self._parents.values()

    def receive(self, message: Message, is_static: bool) -> None:
        for item in message.transforms[:MAX_FRAMES]:
            child, parent = item.child_frame_id.lstrip("/"), item.header.frame_id.lstrip("/")
            if child not in self._parents and len(self._parents) >= MAX_FRAMES:
                continue
            p, q = item.transform.translation, item.transform.rotation
            link = from_stamp(item.header.stamp), (p.x, p.y, p.z, q.x, q.y, q.z, q.w)
            if is_static or child in self._fixed or self._parents.get(child) != parent:
                self._found.clear()
            self._parents[child] = parent
            if is_static:
                self._fixed[child] = link
            else:
                self._fixed.pop(child, None)
                self._moving.setdefault(child, deque(maxlen=LINKS_KEPT)).append(link)

    def mounting(self, frame: str, base: str, time: int) -> Mounting:
        if found := self._found.get((frame, base)):
            return found
        up, down = self._ancestors(frame), self._ancestors(base)
        if up[-1] != down[-1]:
            raise FrameError(f"TF does not connect the frame '{frame}' to '{base}'")
        while up and down and up[-1] == down[-1]:
            del up[-1], down[-1]
        matrix = np.linalg.inv(self._chain(down, time)) @ self._chain(up, time)
        stamp = next((self._nearest(f, time)[0] for f in down if f not in self._fixed), 0)
        found = Mounting(matrix, "TF", not self._fixed.keys() >= {*up, *down}, stamp)
        if not found.moves:
            self._found[frame, base] = found
        return found

    def _ancestors(self, frame: str) -> list[str]:
        line = {frame: None}
        while frame in self._parents:
            if (frame := self._parents[frame]) in line:
                raise FrameError(f"TF has a loop through the frame '{frame}'")
            line[frame] = None
        return list(line)

    def _chain(self, frames: list[str], time: int) -> Matrix:
        matrix = np.eye(4)
        for frame in frames:
            if frame in self._fixed:
                values = self._fixed[frame][1]
            else:
                stamp, values = self._nearest(frame, time)
                if stamp and abs(stamp - time) > LINK_TIMEOUT:
                    raise FrameError(f"TF has no recent place for the frame '{frame}'")
            matrix = _matrix(frame, values) @ matrix
        return matrix

    def _nearest(self, frame: str, time: int) -> Link:
        return min(self._moving[frame], key=lambda link: abs(link[0] - time))


def _matrix(frame: str, values: tuple[float, ...]) -> Matrix:
    length = sqrt(sum(part * part for part in values[3:]))
    if not (isfinite(sum(values)) and 0.9 < length < 1.1 and max(map(abs, values)) < 1e8):
        raise FrameError(f"TF has an invalid transform for the frame '{frame}'")
    x, y, z, w = (part / length for part in values[3:])
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    matrix = np.eye(4)
    matrix[:3, :3] += 2 * w * cross + 2 * cross @ cross
    matrix[:3, 3] = values[:3]
    return matrix
