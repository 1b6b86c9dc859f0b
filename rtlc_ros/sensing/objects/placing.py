"""Where a frame lies, seen from above from where the vehicle was at some time."""

from cmath import rect
from typing import NamedTuple

from rtlc_ros.sensing.frames import FrameError
from rtlc_ros.sensing.surroundings import Surroundings
from rtlc_ros.sensing.sweep import Floats, Places

LEVEL = 0.7  # the cosine of the greatest tilt


class Placing(NamedTuple):
    origin: complex
    x_axis: complex
    y_axis: complex
    z_axis: complex
    own_height: float  # the vehicle's, in that frame
    doubt: float  # m, where the odometry had to bridge some time

    @classmethod
    def of(cls, around: Surroundings, frame: str, stamp: int, time: int) -> "Placing":
        """For what was given in `frame` at `stamp`, or `FrameError`."""
        if not frame:
            raise FrameError("it names no frame")
        frames, bases = around.frames, around.base_frames()
        base = next((name for name in bases if name == frame or frames.knows(name)), bases[0])
        mounting = frames.mounting(frame, base, time)
        if abs(mounting.rotation[2, 2]) < LEVEL:
            raise FrameError(f"the frame '{frame}' is not level")
        # TF's nearest sample may be metres of driving away, so the odometry bridges the rest.
        placed = mounting.robot_stamp or stamp
        then, wanted = around.track.pose(placed), around.track.pose(time)
        turn = rect(1, then.heading - wanted.heading)
        x_axis, y_axis, z_axis, origin = (mounting.matrix[0] + 1j * mounting.matrix[1]) * turn
        origin += (then.place - wanted.place) * rect(1, -wanted.heading)
        doubt = around.speed_error * abs(time - placed) / 1e9 + then.doubt + wanted.doubt
        own_height = -float(mounting.rotation[:, 2] @ mounting.position)
        return cls(origin, x_axis, y_axis, z_axis, own_height, doubt if placed != time else 0.0)

    def vectors(self, vectors: Places) -> Places:
        return vectors.real * self.x_axis + vectors.imag * self.y_axis

    def places(self, places: Places, heights: Floats | None) -> Places:
        up = self.own_height if heights is None else heights
        return self.origin + self.vectors(places) + up * self.z_axis
