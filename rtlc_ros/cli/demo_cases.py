"""What `rtlc demo` can run, and how each run is put together from its topics."""

from collections.abc import Iterator
from typing import Any

import rclpy
from nav_msgs.msg import Odometry

from rtlc_ros.core import Status
from rtlc_ros.formats.shipped import shipped_config
from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.messages.channel import Message
from rtlc_ros.messages.stamps import from_stamp
from rtlc_ros.msg import FilterStatus, PlanarStatus, VehicleState
from rtlc_ros.nodes.qos import EVERY_ONE, HEAR_ANYONE
from rtlc_ros.sim.nodes.planar_planner import pose_of
from rtlc_ros.sim.planar.config import PlanarPlantConfig
from rtlc_ros.sim.planar.robot import PlanarRobot
from rtlc_ros.sim.planar.run import PlanarRun, PlanarSample
from rtlc_ros.sim.run import Record, Run, Sample


class DemoCase:
    """Pairs each decision with the newest state."""

    title: str
    activity: str
    duration: float
    guard: str
    plant: str
    planner: str

    def __init__(self, config: str, state: tuple[Any, str], status_type: Any) -> None:
        self.config, self._state_topic, self._status_type = (
            shipped_config(config),
            state,
            status_type,
        )
        self.heard: list[tuple[Message, Message]] = []
        self._state: Message = None

    def listen(self, namespace: str) -> None:
        self.observer = node = rclpy.create_node("observer", namespace=namespace)
        node.create_subscription(*self._state_topic, self._on_state, HEAR_ANYONE)
        node.create_subscription(self._status_type, "filter_status", self._on_status, EVERY_ONE)

    def record(self, start: float, duration: float) -> Record[Any]:
        raise NotImplementedError

    def _during(self, start: float, duration: float) -> Iterator[tuple[float, Message, Message]]:
        for state, status in self.heard:
            if 0 <= (time := from_stamp(status.header.stamp) / 1e9 - start) < duration:
                yield time, state, status

    def _on_state(self, state: Message) -> None:
        self._state = state

    def _on_status(self, status: Message) -> None:
        if self._state:
            self.heard.append((self._state, status))


class PaperCase(DemoCase):
    title, activity, duration = "The paper's case over ROS 2", "Driving up to a slower lead", 30.0
    guard, plant, planner = "safety_filter", "acc_plant", "acc_planner"

    def __init__(self) -> None:
        super().__init__("acc_sim.yaml", (VehicleState, "state"), FilterStatus)

    def record(self, start: float, duration: float) -> Run:
        run = Run(FilterConfig.from_file(self.config).acc.min_gap)
        for time, state, status in self._during(start, duration):
            decided = status.nominal, status.output, Status(status.status)
            run.samples.append(Sample(time, state.speed, state.lead_speed, state.gap, *decided))
        return run


class PlanarCase(DemoCase):
    title, activity, duration = "A reckless planner over ROS 2", "Driving at walls and posts", 15.0
    guard, plant, planner = "planar_filter", "planar_plant", "planar_planner"

    def __init__(self) -> None:
        super().__init__("planar_sim.yaml", (Odometry, "odom"), PlanarStatus)

    def record(self, start: float, duration: float) -> PlanarRun:
        plant = PlanarPlantConfig.from_file(self.config)
        run, robot = PlanarRun(plant.body.min_gap, plant=plant), PlanarRobot(plant)
        for time, odometry, status in self._during(start, duration):
            robot.place, robot.heading = pose = pose_of(odometry)
            state = time, odometry.twist.twist.linear.x, robot.clearance
            run.samples.append(PlanarSample.of(state, status.nominal, status.output, status.status))
            run.poses.append(pose)
            run.warnings |= status.warnings
        return run
