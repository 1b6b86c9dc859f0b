"""Decides where a sensor sits: as typed, as TF says, or else as if it looked ahead."""

from cmath import phase, rect
from collections.abc import Sequence
from math import degrees

import numpy as np

from rtlc_ros.sensing.config import GapConfig, SensorConfig
from rtlc_ros.sensing.frames import FrameError, Frames, Mounting

MAX_TURN = 0.09  # rad between a typed mounting and TF's, before they disagree
MAX_SHIFT = 0.05  # m


class MountingChoice:
    def __init__(self, name: str, config: SensorConfig, frames: Frames, may_assume: bool) -> None:
        self._name, self._frames, self._may_assume = name, frames, may_assume
        self._typed = Mounting.of(config.mounting, "typed") if config.mounting else None
        self._forward = config.forward_angle if isinstance(config, GapConfig) else 0.0
        self._plain = Mounting.of((0, 0, -self._forward), "typed" if self._forward else "assumed")

    def choose(self, frame: str, bases: Sequence[str], time: int) -> tuple[Mounting, str]:
        """(The mounting, what the user should know about it), or `FrameError`."""
        frames = self._frames
        base = next((name for name in bases if name == frame or frames.knows(name)), bases[0])
        try:
            told = frames.mounting(frame, base, time)
        except FrameError as error:
            if self._typed or self._forward:
                return self._typed or self._plain, ""
            tf_is_silent = not (frame and (frames.describes_a_robot or frames.knows(frame)))
            if self._may_assume and tf_is_silent:
                return self._plain, (
                    f"TF has no frame '{frame}', so it is assumed to look straight ahead. "
                    f"Publish TF, or set {self._name}.mounting"
                )
            raise FrameError(f"{error}. Mend TF, or set {self._name}.mounting") from None
        if self._typed:
            return self._typed, self._disagreement(self._typed, told) if frame != base else ""
        if self._forward:
            _, x_axis, y_axis = told.from_above
            beam = rect(1, self._forward)
            if abs(off := phase(beam.real * x_axis + beam.imag * y_axis)) > MAX_TURN:
                turned = self._plain.matrix.copy()
                turned[:3, 3] = told.position
                return Mounting(turned, "typed"), (
                    f"{self._name}.forward_angle is used, but by TF that beam points "
                    f"{degrees(off):.0f}° from straight ahead. Remove it to follow TF"
                )
        return told, ""

    def _disagreement(self, typed: Mounting, told: Mounting) -> str:
        cosine = (np.trace(typed.rotation.T @ told.rotation) - 1) / 2
        turn = float(np.arccos(np.clip(cosine, -1, 1)))
        shift = abs(typed.from_above[0] - told.from_above[0])
        if turn <= MAX_TURN and shift <= MAX_SHIFT:
            return ""
        return (
            f"{self._name}.mounting is used, but TF differs from it by {degrees(turn):.0f}° "
            f"and {shift:.2f} m"
        )
