"""What the simulated plants share: a scene that runs in real time once it has started."""

from math import inf
from typing import Protocol

from rclpy.node import Node

from rtlc_ros.nodes.process import Runnable


class Scene(Protocol):
    time: float

    def advance(self, until: float) -> None: ...


class PlantNode(Runnable, Node):
    started: int | None = None  # ns; the scene stands still until a subclass sets this

    def advance(self, scene: Scene, duration: float) -> int:
        """Bring the scene up to the present, and return that. A duration of 0 has no end."""
        now, end = int(self.get_clock().now().nanoseconds), duration or inf
        if self.started is not None:
            scene.advance(min((now - self.started) / 1e9, end))
            self.finished = scene.time >= end
        return now
