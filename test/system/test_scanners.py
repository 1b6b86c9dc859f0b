"""The scenes of real scanners against the real node, over DDS, in step with a simulated clock."""

from functools import partial

import pytest
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.duration import Duration
from rclpy.qos import DurabilityPolicy, QoSProfile
from rosgraph_msgs.msg import Clock
from rtlc_ros.msg import FilterStatus
from support import CONFIG, interfaces, scan_oracle
from support.ros import Ros, nanoseconds
from support.scan_scenes import SCENES, Run
from tf2_msgs.msg import TFMessage

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
CARS = [name for name in SCENES if name.startswith("a_fast_car")]


class OverDds(Run):
    def __init__(self, ros, *arguments, **named):
        self.ros = ros
        super().__init__(*arguments, **named)

    def car_command(self):
        from ackermann_msgs.msg import AckermannDriveStamped

        return AckermannDriveStamped()

    def start(self, config, settings, links):
        ros, world, command = self.ros, self.world, type(self.nominal())
        self._planner, output = ("cmd_vel", "cmd_vel_safe")
        if command is not Twist:
            self._planner, output = "drive_nominal", "drive"
        kinds = {"odom": Odometry, "clock": Clock, self._planner: command}
        kinds |= {device.topic: type(device.read(world, 0.0)) for device in world.devices}
        self._publishers = {t: ros.node.create_publisher(kind, t, 50) for t, kind in kinds.items()}
        if links:
            self._publishers["tf"] = ros.node.create_publisher(TFMessage, "tf_static", LATCHED)
            self._publishers["tf"].publish(TFMessage(transforms=links))
        self._outputs = ros.listen(command, output)
        self._statuses = ros.listen(FilterStatus, "filter_status")
        names = ("clock", "tf", "tf_static")
        remaps = [word for name in names for word in ("-r", f"/{name}:={ros.namespace}/{name}")]
        self.process = ros.start(
            "safety_filter", CONFIG / config, *remaps, use_sim_time=True, **settings
        )
        ros.until(lambda: all(p.get_subscription_count() for p in self._publishers.values()))
        # The clock runs until the node is heard, long before the world begins.
        self._now = 10**9
        ros.until(lambda: self._tick(self._now + 10**7) or (self._outputs and self._statuses))
        if links:  # being matched is not yet having it
            ros.until(lambda: self._publishers["tf"].wait_for_all_acked(Duration(seconds=0.1)))
        self._decision_at(scan_oracle.EPOCH)

    def cycle(self, published, nominal):
        now = scan_oracle.nanoseconds(self.world.time)
        # No message may be stamped ahead of the node's clock, so these count in the next cycle.
        heard = len(self._outputs)
        status = self._decision_at(now)
        output = self.ros.until(
            lambda: [m for m in self._outputs[heard:] if self._is_of(m, status)]
        )[-1]
        for topic, message in [*published, (self._planner, nominal)]:
            self._publishers[topic].publish(message)
        return self.command_in(output), status.status, status.reason, status.warnings

    def reports(self, words):
        return self.ros.until(lambda: words in self.process.log)

    def _is_of(self, output, status):
        return self.command_in(output)[0] == pytest.approx(status.output)

    def _tick(self, now):
        self._now, clock = now, Clock()
        clock.clock.sec, clock.clock.nanosec = divmod(now, 10**9)
        self._publishers["clock"].publish(clock)

    def _decision_at(self, now):
        def is_due(status):  # while this process is kept waiting, the node finds the clock stuck
            return nanoseconds(status) == now and "/clock" not in status.reason

        self._tick(now)
        return self.ros.next(self._statuses, is_due)


@pytest.mark.parametrize("name", [name for name in SCENES if name not in CARS])
def test_scene(ros, name):
    SCENES[name](partial(OverDds, ros))


def test_the_scenes_of_a_car(tmp_path, monkeypatch):
    """In one test, since they share a package that is slow to build."""
    interfaces.install("ackermann_msgs", tmp_path, monkeypatch)
    for name in CARS:
        ros = Ros(tmp_path)
        try:
            SCENES[name](partial(OverDds, ros))
        finally:
            ros.close()
