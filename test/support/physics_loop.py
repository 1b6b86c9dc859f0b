"""Closes the loop: a planner, a filter, and the MuJoCo robot."""

from array import array
from math import cos, inf, sin, tau
from typing import NamedTuple

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan

from rtlc_ros.gate.planar import PlanarFilterConfig, PlanarGate
from support import CONFIG
from support.mujoco_robot import ANGLES, BEAMS, MAX_RANGE, MIN_RANGE, Robot

PERIOD = 0.05  # s; a scan is taken in every second cycle, and arrives one cycle late
ARRIVED_WITHIN = 1.0  # m, as in BARN
STUCK_AFTER = 5.0  # s in which it moves less than 1 cm and 0.01 rad

SHIPPED = PlanarFilterConfig.from_file(CONFIG / "planar.yaml").values()
# Where the shipped file is not true of this robot. robot_bounds.py measures them.
MEASURED = {"speed_error": 0.04, "turn_error": 0.045, "sensing.odometry_drift": 0.12}
SETTINGS = SHIPPED | MEASURED
MIN_GAP = SETTINGS["min_gap"]


class NoFilter:
    def see(self, _ranges, _odometry, _taken, _now):
        pass

    def decide(self, command, _odometry, _now):
        return command


class FootprintFilter:
    """The whole gate of the node, on the messages that the node would get."""

    def __init__(self, changes=()):
        self.gate = PlanarGate(PlanarFilterConfig.from_values({**SETTINGS, **dict(changes)}))
        self._wheels, self._scanner = self.gate.sensing.channels[:2]
        self._wheels.prepare(Odometry())
        self._scanner.prepare(LaserScan())
        self.gate.commands.prepare(Twist())
        self.decision, self.warnings = None, 0

    def see(self, ranges, _odometry, taken, now):
        scan = LaserScan(angle_min=float(ANGLES[0]), angle_increment=tau / BEAMS)
        scan.range_min, scan.range_max, scan.ranges = MIN_RANGE, MAX_RANGE, array("f", ranges)
        self._scanner.receive(_stamped(scan, "base_link", taken), _clock(now))

    def decide(self, command, odometry, now):
        message, nominal = Odometry(child_frame_id="base_link"), Twist()
        pose, twist = message.pose.pose, message.twist.twist
        pose.position.x, pose.position.y = odometry.place.real, odometry.place.imag
        half_turn = odometry.heading / 2
        pose.orientation.z, pose.orientation.w = sin(half_turn), cos(half_turn)
        twist.linear.x, twist.angular.z = odometry.speed.real, odometry.turn
        nominal.linear.x, nominal.angular.z = command
        self._wheels.receive(_stamped(message, "odom", now), _clock(now))
        self.gate.commands.receive(nominal, _clock(now))
        self.decision = self.gate.decide(_clock(now))
        self.warnings |= self.decision.warnings
        sent = self.gate.commands.outgoing(self.decision, _clock(now))
        return sent.linear.x, sent.angular.z


class Outcome(NamedTuple):
    least_gap: float
    arrival: float  # s; inf if it never arrived
    way: float
    time: float


def drive(world, planner, guard, duration, seed=0):
    """Until the time is up or it touches. With a goal, also until it arrives or is stuck."""
    robot, way, arrival = Robot(world, seed), 0.0, inf
    moved_at, moved_to = 0.0, robot.truth
    for cycle in range(round(duration / PERIOD)):
        now, state = cycle * PERIOD, robot.truth
        if cycle % 2 == 0:
            scan = robot.scan(), robot.odometry, now
        else:
            guard.see(*scan, now)
        command = planner(now, state) if cycle else (0.0, 0.0)  # no scan has arrived yet
        robot.drive(guard.decide(command, robot.odometry, now), PERIOD)
        way += abs(robot.truth.place - state.place)
        if abs(state.place - moved_to.place) + abs(state.heading - moved_to.heading) > 0.01:
            moved_at, moved_to = now, state
        if not robot.least_gap or (world.path and now - moved_at > STUCK_AFTER):
            break
        if world.path and abs(robot.truth.place - world.path[-1]) <= ARRIVED_WITHIN:
            arrival = now + PERIOD
            break
    return Outcome(robot.least_gap, arrival, way, now + PERIOD)


def _clock(time):
    return round((1 + time) * 1e9)


def _stamped(message, frame, time):
    message.header.frame_id = frame
    message.header.stamp.sec, message.header.stamp.nanosec = divmod(_clock(time), 10**9)
    return message
