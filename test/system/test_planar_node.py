"""The `planar_filter` process over DDS, with the shipped file."""

import json
import sys
import time
from math import cos, isnan, pi, sin

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import Point32, PolygonStamped, TransformStamped, Twist, TwistStamped
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rclpy.qos import DurabilityPolicy, QoSProfile
from rtlc_ros.msg import PlanarStatus
from sensor_msgs.msg import LaserScan
from std_srvs.srv import SetBool, Trigger
from support import CONFIG, interfaces
from support.bags import writing
from support.ros import QUEUE
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import Marker, MarkerArray

from rtlc_ros.cli.main import main

SHIPPED, BUMPER, MIN_GAP = CONFIG / "planar.yaml", 0.21, 0.03
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
PASSED, LIMITED, STALE = PlanarStatus.PASSED, PlanarStatus.LIMITED, PlanarStatus.STALE


def twist(ahead, left=0.0, turn=0.0):
    message = Twist()
    message.linear.x, message.linear.y, message.angular.z = ahead, left, turn
    return message


def link(parent, child, x, y, yaw):
    item = TransformStamped(child_frame_id=child)
    place, turn = item.transform.translation, item.transform.rotation
    item.header.frame_id, place.x, place.y = parent, x, y
    turn.z, turn.w = sin(yaw / 2), cos(yaw / 2)
    return TFMessage(transforms=[item])


def scan_of_a_box(wall):
    """From a 270° scanner 0.1 m ahead of the centre, whose frame is turned to the left."""
    bearings = np.radians(np.arange(-135, 135, 0.5) + 0.01)
    ahead, left = np.cos(bearings), np.sin(bearings)
    ranges = np.minimum(np.where(ahead > 0, wall - 0.1, -5) / ahead, 4 / abs(left))
    scan = LaserScan(angle_min=bearings[0] - pi / 2, angle_increment=pi / 360, range_max=20.0)
    scan.header.frame_id, scan.range_min, scan.ranges = "laser", 0.05, ranges.tolist()
    return scan


class Stand:
    """A robot on blocks: it stands, whatever it is told."""

    def __init__(self, ros, command, **parameters):
        self.ros, self.outputs = ros, ros.listen(type(command), "cmd_vel_safe")
        self.statuses = ros.listen(PlanarStatus, "filter_status")
        self._reports = ros.listen(DiagnosticArray, "/diagnostics")
        mounting = link("base_link", "laser", 0.1, 0.0, pi / 2)
        ros.node.create_publisher(TFMessage, "/tf_static", LATCHED).publish(mounting)
        ros.feed("odom", Odometry(child_frame_id="base_link"))
        self.scanner = ros.feed("scan", scan_of_a_box(9.0), 0.1)
        self.planner = ros.feed("cmd_vel", command, 0.05)
        self.process = ros.start("planar_filter", SHIPPED, **parameters)

    def reaches(self, status, word=""):
        return self.ros.next(self.statuses, lambda it: it.status == status and word in it.reason)

    def sends(self, message):
        return self.ros.next(self.outputs, lambda output: output == message)

    def reports(self, level, word):
        def matches(it):
            return self.ros.namespace in it.name and it.level == level and word in it.message

        return self.ros.next(self._reports, lambda array: matches(array.status[0]))

    def call(self, kind, service, **fields):
        return self.ros.call(kind, f"planar_filter/{service}", **fields)

    def set(self, name, value):
        change = Parameter(name, value=value).to_parameter_msg()
        return self.call(SetParameters, "set_parameters", parameters=[change]).results[0]


def test_it_passes_caps_limits_and_shows_why(ros):
    robot = Stand(ros, twist(0.8, 0.1, 0.2))
    markers = ros.listen(MarkerArray, "planar_filter/markers")
    robot.sends(twist(0.8, 0.1, 0.2))
    status = robot.reaches(PASSED)
    assert list(status.output) == [0.8, 0.1, 0.2] and isnan(status.point[0]) and not status.unseen
    robot.reports(DiagnosticStatus.OK, "filtering")

    robot.planner.message = twist(-1.0)
    status = robot.reaches(LIMITED, "no sensor sees")
    assert status.unseen and list(status.output) == pytest.approx([-0.3, 0, 0])

    robot.scanner.message, robot.planner.message = scan_of_a_box(0.45), twist(1.0)
    status = robot.reaches(LIMITED, "'scan'")
    assert 0 < status.output[0] < 0.7 and status.point[0] == pytest.approx(0.45, abs=0.01)
    assert status.header.frame_id == "base_link" and not status.unseen
    area, point = ros.next(markers, lambda it: it.markers[1].action == Marker.ADD).markers
    assert BUMPER + 0.1 < max(corner.x for corner in area.points) <= 0.45 - MIN_GAP
    assert point.points[0].x == pytest.approx(0.45, abs=0.01)
    assert area.header.frame_id == point.header.frame_id == "base_link"

    robot.planner.message = twist(float("nan"))
    robot.reaches(PlanarStatus.INVALID, "NaN")
    robot.planner.on = False
    robot.reaches(STALE, "idle")
    assert robot.process.stop() == 0 and "Traceback" not in robot.process.log


def test_the_bypass_is_slow_timed_and_shown(ros):
    robot = Stand(ros, twist(0.5))
    robot.scanner.message = scan_of_a_box(BUMPER + 0.02)
    assert robot.reaches(LIMITED).output[0] == 0
    assert "15 s, at up to 0.1 m/s" in robot.call(SetBool, "bypass", data=True).message
    status = robot.reaches(LIMITED, "bypass")
    assert status.output[0] == pytest.approx(0.1) and 0 < status.bypass_left <= 15
    robot.reports(DiagnosticStatus.WARN, "bypass")
    robot.scanner.on = False
    assert not any(robot.reaches(STALE, "the scan is lost").output)

    robot.scanner.on = True
    robot.call(SetBool, "bypass", data=False)
    ros.next(robot.statuses, lambda it: it.status < STALE and not it.bypass_left)
    assert robot.set("bypass_time", 0.5).successful
    start = len(robot.statuses)
    robot.call(SetBool, "bypass", data=True)
    ros.until(lambda: any(it.bypass_left for it in robot.statuses[start:]))
    assert ros.next(robot.statuses, lambda it: not it.bypass_left).output[0] == 0


def test_the_lifecycle_and_the_latch_with_stamped_twists(ros):
    stamped = {"command.type": "geometry_msgs/msg/TwistStamped"}
    command = TwistStamped(twist=twist(0.5))
    robot = Stand(ros, command, autostart=False, latch_faults=True, **stamped)

    def change(transition):
        assert robot.call(ChangeState, "change_state", transition=Transition(id=transition)).success

    change(Transition.TRANSITION_CONFIGURE)
    robot.reports(DiagnosticStatus.ERROR, "not active")
    assert not robot.outputs
    change(Transition.TRANSITION_ACTIVATE)
    ros.next(robot.outputs, lambda output: output.twist == command.twist)

    robot.scanner.on = False
    robot.reaches(STALE, "the scan is lost")
    assert not robot.call(Trigger, "reset").success
    robot.scanner.on = True
    status = robot.reaches(STALE, "latched until reset")
    assert status.latched and not any(status.output)
    ros.until(lambda: robot.call(Trigger, "reset").success)
    ros.next(robot.outputs, lambda output: output.twist == command.twist)

    change(Transition.TRANSITION_DEACTIVATE)
    ros.until(lambda: "deactivated" in robot.statuses[-1].reason)
    ros.until(lambda: robot.outputs[-1].twist == Twist())
    markers = ros.listen(MarkerArray, "planar_filter/markers")
    assert {marker.action for marker in ros.next(markers).markers} == {Marker.DELETE}


def test_shadow_mode_reports_on_a_footprint_as_nav2_writes_it(ros):
    footprint = "[ [0.6, 0.2], [0.6, -0.2], [-0.2, -0.2], [-0.2, 0.2] ]"
    robot = Stand(ros, twist(0.1), shadow=True, footprint=footprint)
    robot.scanner.message = scan_of_a_box(1.0)
    status = robot.reaches(PASSED)
    assert status.shadow and status.margin == pytest.approx(0.4 - MIN_GAP, abs=0.06)
    assert "footprint" in robot.set("footprint", "[[0, 0], [1, 1]").reason
    assert robot.set("footprint", footprint.replace("0.6", "0.95")).successful
    ros.next(robot.statuses, lambda it: it.output[0] < 0.1 and it.margin < 0.02)
    assert not robot.outputs and not ros.node.count_publishers(f"{ros.namespace}/cmd_vel_safe")


def test_a_costmaps_footprint_is_placed_by_tf(ros):
    """A costmap publishes it in `odom`, where this robot is at (3, 2) and faces along y."""
    robot = Stand(ros, twist(0.1), footprint_topic="local_costmap/published_footprint")
    robot.scanner.message = scan_of_a_box(1.0)
    assert not any(robot.reaches(STALE, "waiting for the footprint").output)
    outline = PolygonStamped()
    outline.header.frame_id = "odom"
    corners = (2.8, 2.6), (3.2, 2.6), (3.2, 1.8), (2.8, 1.8)
    outline.polygon.points = [Point32(x=x, y=y) for x, y in corners]
    ros.feed("/tf", link("odom", "base_link", 3.0, 2.0, pi / 2), 0.05)
    ros.feed("local_costmap/published_footprint", outline, 0.2)
    assert robot.reaches(PASSED).margin == pytest.approx(0.4 - MIN_GAP, abs=0.06)


def test_an_ackermann_car_keeps_its_steering_while_it_brakes(ros, tmp_path, monkeypatch):
    interfaces.install("ackermann_msgs", tmp_path, monkeypatch)
    from ackermann_msgs.msg import AckermannDrive, AckermannDriveStamped

    drive = AckermannDrive(speed=1.0, steering_angle=0.125)
    car = {"command.type": "ackermann_msgs/msg/AckermannDriveStamped", "command.wheelbase": 0.3}
    robot = Stand(ros, AckermannDriveStamped(drive=drive), base="car", min_turn_radius=0.6, **car)
    ros.next(robot.outputs, lambda output: output.drive == drive)
    robot.scanner.message = scan_of_a_box(0.6)
    slowed = ros.next(robot.outputs, lambda output: 0 < output.drive.speed < 0.8).drive
    assert slowed.steering_angle == pytest.approx(0.125)
    robot.scanner.on = False
    stop = ros.next(robot.outputs, lambda output: output.drive.speed == 0).drive
    assert stop.steering_angle == pytest.approx(0.125)


def test_it_stops_near_a_wall_and_the_recording_replays(ros, tmp_path, capsys):
    kinds = {"odom": Odometry, "scan": LaserScan, "cmd_vel": Twist, "/tf_static": TFMessage}
    kinds["filter_status"], records = PlanarStatus, []
    for topic, kind in kinds.items():

        def record(data, topic=topic):
            records.append((topic, time.time_ns(), data))

        qos = LATCHED if kind is TFMessage else QUEUE
        ros.node.create_subscription(kind, topic, record, qos, raw=True)
    statuses, report = ros.listen(PlanarStatus, "filter_status"), tmp_path / "report.json"
    body = {"footprint": "[[0.21, 0.165], [-0.21, 0.165], [-0.21, -0.165], [0.21, -0.165]]"}
    body |= {"actuator_delay": 0.05, "actuator_lag": 0.05, "scan.mounting": [0.1, 0.0, 3.0]}
    wiring = "-r", "cmd_safe:=cmd_vel_safe", "-r", "tf_static:=/tf_static"
    scene = {"walls": [1.5, -3.0, 1.5, 3.0], "duration": 0, "report": str(report)}
    plant = ros.start("planar_plant", None, *wiring, **scene, **body)
    ros.feed("cmd_vel", twist(1.0), 0.05)
    # Under load, discovering one topic can take longer than the whole drive.
    ros.until(lambda: len({topic for topic, *_ in records}) == len(kinds) - 1)
    ros.start("planar_filter", SHIPPED)
    ros.next(statuses, lambda it: it.status == LIMITED and it.output[0] < 0.01)
    assert plant.stop() == 0
    assert MIN_GAP <= json.loads(report.read_text())["min_gap"] <= 0.08
    ros.next(statuses, lambda it: it.status == STALE)

    with writing(tmp_path / "bag") as write:
        for topic, recorded_at, data in records:
            name = f"{kinds[topic].__module__.split('.')[0]}/msg/{kinds[topic].__name__}"
            write(ros.node.resolve_topic_name(topic), name, recorded_at, data)
    assert main(["replay", str(tmp_path / "bag"), "--config", "planar", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    print(result["matching_decisions"], "of", result["recorded_decisions"])
    # A status does not say when the node heard TF, so the first cycles may differ.
    assert result["matching_decisions"] >= result["recorded_decisions"] - 5
    assert result["steps"]["LIMITED"] > 10


def test_the_demo_runs_without_launch(ros):
    command = [sys.executable, "-m", "rtlc_ros.cli.main", "demo", "planar", "--duration", "1.5"]
    demo = ros.spawn([*command, "--json"])
    assert ros.exit_code(demo) == 0, demo.log
    result, _ = json.JSONDecoder().raw_decode(demo.log[demo.log.index("{") :])
    assert result["min_gap"] >= 0.05 and result["steps"]["LIMITED"] > 0
