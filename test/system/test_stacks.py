"""The shipped configurations of each stack, over DDS."""

import math
import time

import pytest
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.qos import DurabilityPolicy, QoSProfile
from rtlc_ros.msg import FilterStatus
from sensor_msgs.msg import LaserScan, Range
from support import CONFIG, ROOT, autoware, interfaces
from support.drive_oracle import SpeedCar
from support.object_road import LANE, Road, Thing, moving
from support.ros import Bench


@pytest.fixture
def install(tmp_path, monkeypatch):
    return lambda name: interfaces.install(name, tmp_path, monkeypatch)


def wall_ahead(distance):
    angles = [-1 + index / 50 for index in range(101)]
    scan = LaserScan(angle_min=-1.0, angle_increment=0.02, range_min=0.05, range_max=30.0)
    scan.ranges = [distance / math.cos(angle) for angle in angles]
    return scan


def odometry(speed):
    message = Odometry()
    message.twist.twist.linear.x = speed
    return message


@pytest.mark.parametrize(("config", "kind"), [("nav2", Twist), ("nav2_stamped", TwistStamped)])
def test_a_nav2_robot_stops_before_a_wall_and_keeps_its_arc(ros, config, kind):
    def twist(message):
        return getattr(message, "twist", message)

    nominal = kind()
    twist(nominal).linear.x, twist(nominal).angular.z = 0.8, 0.25
    outputs = ros.listen(kind, "cmd_vel_safe")
    planner, wheels = ros.feed("cmd_vel", nominal), ros.feed("odom", odometry(0.0))
    laser = ros.feed("scan", wall_ahead(2.0), period=0.1)
    car, last = SpeedCar(0.0, lag=0.1, accel=2.5, decel=1.0), time.monotonic()

    def move():
        nonlocal last
        now = time.monotonic()
        car.move(min(now - last, 0.03))  # if this process stalls, so does its world
        last = now
        car.target = twist(outputs[-1]).linear.x if outputs else 0.0
        wheels.message, laser.message = odometry(car.v), wall_ahead(2.0 - car.x)

    laser.before = wheels.before = move
    ros.start("safety_filter", CONFIG / f"{config}.yaml")
    ros.until(lambda: car.x > 1.5 and car.v < 1e-3)
    assert 0.2 <= 2.0 - car.x - 0.15 < 0.35
    assert 0.8 in {twist(output).linear.x for output in outputs}
    for output in map(twist, outputs):
        assert output.angular.z == pytest.approx(output.linear.x * 0.25 / 0.8)

    twist(nominal).linear.x = -0.1  # a recovery backs away
    ros.next(outputs, lambda output: twist(output).linear.x == -0.1)
    laser.on = False
    assert twist(ros.next(outputs, lambda output: twist(output).linear.x == 0)).angular.z == 0
    twist(nominal).linear.x = 0.0  # a turn on the spot is not guarded
    ros.next(outputs, lambda output: twist(output).angular.z == 0.25)
    planner.on = False
    assert twist(ros.next(outputs, lambda output: twist(output).angular.z == 0)) == Twist()


def test_an_ackermann_car_brakes_by_its_speed_and_loses_a_soft_limit(ros, install):
    install("ackermann_msgs")
    from ackermann_msgs.msg import AckermannDrive, AckermannDriveStamped

    drive = AckermannDrive(steering_angle=0.25, speed=3.0, acceleration=0.5, jerk=1.0)
    outputs = ros.listen(AckermannDriveStamped, "drive")
    ros.feed("drive_nominal", AckermannDriveStamped(drive=drive))
    ros.feed("odom", odometry(3.0))
    laser = ros.feed("scan", wall_ahead(20.0))
    ros.start("safety_filter", CONFIG / "ackermann.yaml")
    ros.next(outputs, lambda output: output.drive == drive)

    laser.message = wall_ahead(1.0)
    stop = ros.next(outputs, lambda output: output.drive.speed == 0).drive
    assert stop == AckermannDrive(steering_angle=0.25, speed=0.0, acceleration=4.0, jerk=0.0)
    drive.acceleration = 0.0  # as fast as possible
    assert ros.next(outputs, lambda output: output.drive.acceleration == 0).drive.speed == 0


def test_the_released_autoware_file_has_both_fields_lowered_and_its_steering_kept(ros, install):
    install("autoware_control_msgs")
    install("autoware_vehicle_msgs")
    from autoware_control_msgs.msg import Control
    from autoware_vehicle_msgs.msg import VelocityReport

    nominal = Control()
    nominal.lateral.steering_tire_angle = 0.125
    nominal.longitudinal.velocity, nominal.longitudinal.acceleration = 15.0, 1.0
    latched = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    outputs = ros.listen(Control, "/control/command/control_cmd_safe", latched)
    planner = ros.feed("/control/command/control_cmd", nominal, qos=latched)
    ros.feed("/vehicle/status/velocity_status", VelocityReport(longitudinal_velocity=10.0))
    radar = ros.feed("/sensing/front_range", Range(range=math.inf, max_range=150.0))
    ros.start("safety_filter", ROOT / "test/release/v1/config/autoware.yaml")
    ros.next(outputs, lambda output: output.longitudinal == nominal.longitudinal)

    planner.on = False
    gentle = ros.next(outputs, lambda output: output.longitudinal.acceleration == -2.5)
    assert 9 < gentle.longitudinal.velocity < 10 and gentle.longitudinal.is_defined_acceleration
    assert gentle.lateral == nominal.lateral and gentle.longitudinal.stamp == gentle.stamp
    planner.on, radar.message.range = True, 8.0
    stop = ros.next(outputs, lambda output: output.longitudinal.acceleration == -6)
    assert (stop.longitudinal.velocity, stop.lateral) == (0, nominal.lateral)


@pytest.mark.parametrize("kind", ["Tracked", "Predicted"])
def test_autoware_is_guarded_by_its_own_objects_while_it_drives(ros, install, kind):
    for package in ("control", "perception", "planning", "vehicle"):
        install(f"autoware_{package}_msgs")
    say, road = autoware.Messages(autoware.of_rclpy), Road((15, 0), (100, 1 / 40))
    traffic = [Thing(moving(25, LANE, -10)), Thing(moving(12, -LANE, 8), (18.0, 2.5))]
    nominal = say.control(-0.25, 0)
    outputs = ros.listen(type(nominal), f"{autoware.COMMAND}_safe")
    statuses = ros.listen(FilterStatus, "filter_status")
    ros.feed(autoware.COMMAND, nominal)
    ros.feed(autoware.SPEED, say.speed(15, 0, 0))
    ros.feed(autoware.PATH, say.trajectory(road, 0, 0), period=0.1)
    mode = ros.feed(autoware.MODE, say.mode(autoware.AUTONOMOUS, 0))
    objects = ros.feed(autoware.OBJECTS, say.objects(road, traffic, 0, kind), period=0.05)
    tf = ros.feed("/tf", say.transform(*road.pose(0), 0))
    tf.before = lambda: setattr(
        tf.message.transforms[0].header, "stamp", ros.node.get_clock().now().to_msg()
    )
    other_kind = {"objects.type": f"{autoware.PERCEPTION}{kind}Objects"}
    ros.start("safety_filter", CONFIG / "autoware.yaml", **other_kind if kind != "Tracked" else {})

    def reaches(status, words=""):
        ros.next(statuses, lambda each: each.status == status and words in each.reason)

    def passes():
        ros.next(outputs, lambda output: output.longitudinal == nominal.longitudinal)

    passes()
    person = Thing(moving(25), 0.6, label=7)
    objects.message = say.objects(road, [*traffic, person], 0, kind)
    reaches(FilterStatus.INFEASIBLE, "pedestrian ab020000, 21 m ahead, on the planned path")
    ros.next(outputs, lambda output: output.longitudinal.acceleration == -6)
    mode.message.mode = autoware.MANUAL
    reaches(FilterStatus.PASSED, "a person drives")
    passes()
    mode.on = False
    reaches(FilterStatus.INFEASIBLE)
    objects.message.header.frame_id = "nowhere"
    reaches(FilterStatus.INVALID, "'nowhere'")
    objects.on = False
    reaches(FilterStatus.STALE, "the object list is lost")


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"command.type": "no_such_msgs/Drive", "command.speed_field": "v"}, "no_such_msgs"),
        ({"command.type": "geometry_msgs/Twits", "command.speed_field": "v"}, "mean 'Twist'"),
        ({"command.accel_field": "accel.linaer.x"}, "mean 'linear'"),
        ({"command.output_topic": "cmd_nominal"}, "both an input and the output"),
        ({"command.input_topic": "no spaces"}, "no spaces"),
    ],
)
def test_a_wrong_type_field_or_topic_is_named(ros, parameters, words):
    process = ros.start("safety_filter", **parameters)
    assert ros.exit_code(process) == 2
    assert words in process.log and "Traceback" not in process.log


def test_shadow_mode_reports_and_commands_nothing(ros):
    bench = Bench(ros, shadow=True)
    assert bench.reaches(FilterStatus.PASSED).shadow
    bench.state.message.gap = 5.0
    assert bench.reaches(FilterStatus.INFEASIBLE).output == bench.FULL_BRAKING
    assert bench.process.stop() == 0
    assert not bench.commands and not ros.node.count_publishers(f"{ros.namespace}/cmd_safe")
