"""One topic of scans, ranges or clouds, with a view for each frame that comes on it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rtlc_ros.core.status import Fault, Status
from rtlc_ros.messages.channel import Channel, Message
from rtlc_ros.messages.inputs import Input
from rtlc_ros.messages.types import POINT_CLOUD
from rtlc_ros.sensing.config import GapConfig, SensorConfig
from rtlc_ros.sensing.frames import FrameError
from rtlc_ros.sensing.kinds import sensor_kind
from rtlc_ros.sensing.memory import Memory
from rtlc_ros.sensing.mounting import MountingChoice
from rtlc_ros.sensing.sweep import BadReading
from rtlc_ros.sensing.view import View

if TYPE_CHECKING:
    from rtlc_ros.sensing.surroundings import Surroundings

MAX_VIEWS = 64
TOO_MANY = "/"  # stands for the frames beyond that; no name of a frame starts so
SAME_DEVICE = 0.1  # m between frames that are layers or echoes of one scanner
STAMP_JITTER = 10_000_000  # ns


class Views(Input[None]):
    """It is as old as its oldest sector, and lost as soon as any is."""

    def __init__(self, name: str) -> None:
        self.by_frame: dict[str, View] = {}
        self.problems: dict[str, str] = {}  # of each frame's last message
        self.heard: dict[str, int] = {}  # when that came
        super().__init__(name, None)

    def clear(self) -> None:
        super().clear()
        self.by_frame.clear()
        self.problems.clear()
        self.heard.clear()

    def drop_stray_frames(self, now: int) -> None:
        """Those that never worked for long, and have fallen silent. A sensor that did is missed."""
        for frame, time in list(self.heard.items()):
            view = self.by_frame.get(frame)
            if abs(now - time) / 1e9 > self.timeout and not (view and view.recurs):
                for table in (self.by_frame, self.problems, self.heard):
                    table.pop(frame, None)

    def fault(self, now: int) -> Fault | None:
        for problem in self.problems.values():
            return Status.INVALID, problem
        if self.time is None or self.time > now or self.is_from_the_future:
            return super().fault(now)
        for frame, view in self.by_frame.items():
            if (now - view.stamp) / 1e9 > self.timeout:
                is_partial = len(view.looks) > 1 and view.looks[-1].start > view.stamp
                where = f"frame '{frame}'" + (f" at {view.bearing}°" if is_partial else "")
                reason = f"{self.name} is lost: no stamp within {self.timeout:g} s [{where}]"
                return Status.STALE, reason
        return None


class Sensor(Channel[None]):
    input: Views
    depth = 32  # echoes and fragments come in bursts, and each one counts

    def __init__(self, name: str, config: SensorConfig, surroundings: "Surroundings") -> None:
        """`name` is that of its group of settings."""
        label = f"the {name.rpartition('.')[2]}"
        super().__init__(config.topic, config.type, Views(label), lambda _: lambda _: None)
        self.name, self.config, self._around = name, config, surroundings
        self.views = self.input.by_frame
        self._kind = sensor_kind(config.type)
        is_cloud = config.type == POINT_CLOUD
        self.depth = 4 if is_cloud else self.depth
        may_assume = isinstance(config, GapConfig) and not is_cloud
        self._mountings = MountingChoice(name, config, surroundings.frames, may_assume)

    def receive(self, message: Message, now: int) -> bool:
        views, stamp = self.input, self.stamp(message)
        if not views.admits(stamp, now):
            return False
        frame = message.header.frame_id.lstrip("/")[:200]
        if frame not in views.heard and len(views.heard) >= MAX_VIEWS:
            views.drop_stray_frames(now)
        if frame not in views.heard and len(views.heard) >= MAX_VIEWS:
            views.problems[TOO_MANY] = f"{views.name} has more than the limit of {MAX_VIEWS} frames"
            views.heard[TOO_MANY] = now
            return False
        views.heard[frame] = now
        try:
            self._take(message, frame, min(stamp, now) if stamp else now, now)
        except BadReading as error:
            views.problems[frame] = f"{views.name} on '{self.topic}' {error}"
        except FrameError as error:
            views.problems[frame] = f"{views.name} on '{self.topic}' cannot be placed: {error}"
        else:
            views.problems.pop(frame, None)
            views.drop_stray_frames(now)
            views.time = min(look.start for view in self.views.values() for look in view.looks)
        return frame not in views.problems

    def blindness(self) -> str:
        """Why a device on this topic shows no sign of life, or nothing."""
        if self.config.allow_empty:
            return ""
        origins = [view.mounting.centre for view in self.views.values() if _is_alive(view)]
        for frame, view in self.views.items():
            if not any(abs(view.mounting.centre - other) <= SAME_DEVICE for other in origins):
                return (
                    f"{self.input.name} has no valid return, as if it were blind [frame '{frame}'; "
                    f"see {self.name}.no_return and {self.name}.allow_empty]"
                )
        return ""

    def notes(self) -> Iterator[tuple[str, bool]]:
        """What is wrong with it, and whether that is known to break the guarantee."""
        for frame, view in self.views.items():
            subject = f"'{self.topic}'" + (f", frame '{frame}'" if frame else "")
            if view.mounting_note:
                yield f"{subject}: {view.mounting_note}", view.mounting.source != "assumed"
            yield from ((f"{subject}: {note}", True) for note in view.notes)

    def _take(self, message: Message, frame: str, stamp: int, now: int) -> None:
        around, view = self._around, self.views.get(frame)
        timeout = round(self.input.timeout * 1e9)
        if view and view.stamp - stamp > timeout:  # a straggler
            return
        mounting, note = self._mountings.choose(frame, around.base_frames(), stamp)
        if view is None or not (mounting.moves or mounting.is_like(view.mounting)):
            view = View(self.config, Memory(around.config.memory, around.range_error), mounting)
        view.mounting, view.mounting_note = mounting, note
        mask = around.mask(self, mounting)
        sweep = self._kind.read(message, self.config, mounting, mask)

        # The stamp should be that of the first beam. It cannot be, if the last would lie ahead.
        start, duration = stamp - round(self.config.latency * 1e9), round(sweep.duration * 1e9)
        if stamp + duration > now + STAMP_JITTER:
            start, sweep.in_order = start - duration, False
        view.receive(sweep, stamp, start, timeout, around.track, mask)
        self.views[frame] = view


def _is_alive(view: View) -> bool:
    return any(look.is_alive for look in view.looks)
