"""The doctor and the replay, on a robot with a backward scanner over DDS."""

import json
import sys
import time
from math import pi

from geometry_msgs.msg import TransformStamped, Twist
from nav_msgs.msg import Odometry
from rclpy.qos import DurabilityPolicy, QoSProfile
from rtlc_ros.msg import FilterStatus
from sensor_msgs.msg import LaserScan
from support import CONFIG
from support.bags import writing
from support.ros import QUEUE
from tf2_msgs.msg import TFMessage

from rtlc_ros.cli.main import main

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def ranges(distance):
    return [distance] * 20 + [0.0] * 320 + [distance] * 20


def start_robot(ros, no_return):
    """Returns its configuration, and the feed of its scans."""
    link = TransformStamped(child_frame_id="laser")
    link.header.frame_id = "base_link"
    link.transform.rotation.z, link.transform.rotation.w = 1.0, 0.0
    ros.node.create_publisher(TFMessage, "tf_static", LATCHED).publish(TFMessage(transforms=[link]))
    scan = LaserScan(angle_min=-pi, angle_increment=pi / 180, range_min=0.05, range_max=8.0)
    scan.header.frame_id, scan.ranges = "laser", ranges(2.0)
    command = Twist()
    command.linear.x = 0.5
    ros.feed("odom", Odometry(child_frame_id="base_link"), 0.03)
    ros.feed("cmd_vel", command, 0.05)
    text = (CONFIG / "nav2.yaml").read_text().replace("no_return: inf", f"no_return: {no_return}")
    config = ros.folder / "robot.yaml"
    config.write_text(text + "    sensing.tf_static_topic: tf_static\n    sensing.tf_topic: tf\n")
    return config, ros.feed("scan", scan, 0.1)


def test_the_doctor_finds_the_bypasses_and_commands_nothing(ros):
    config, _ = start_robot(ros, "inf")
    ros.listen(Twist, "cmd_vel")
    ros.node.create_publisher(Twist, "cmd_vel_safe", 1)
    command = [sys.executable, "-m", "rtlc_ros.cli.main", "doctor", "--config", str(config)]
    doctor = ros.spawn([*command, "--namespace", ros.namespace, "--duration", "3", "--json"])
    publishers = set()

    def has_ended():
        for topic in ("cmd_vel", "cmd_vel_safe"):
            ends = ros.node.get_publishers_info_by_topic(f"{ros.namespace}/{topic}")
            publishers.update(end.node_name for end in ends)
        return not doctor.running

    ros.until(has_ended)
    assert ros.exit_code(doctor) == 1 and publishers == {"probe"}, doctor.log
    found = json.loads(doctor.log[doctor.log.index("{") :])
    told = " ".join(finding["text"] for finding in found["findings"] if finding["is_problem"])
    for words in ("gap.no_return: zero", "/probe subscribes to", "/probe publishes on"):
        assert words in told
    assert found["sensors"][0]["mounting_source"] == "TF"


def test_a_recorded_node_with_a_scanner_is_reproduced(ros, tmp_path, capsys):
    config, scans = start_robot(ros, "zero")
    kinds = {"odom": Odometry, "scan": LaserScan, "cmd_vel": Twist, "tf_static": TFMessage}
    kinds["filter_status"], records = FilterStatus, []
    for topic, kind in kinds.items():

        def record(data, topic=topic):
            records.append((topic, time.time_ns(), data))

        qos = LATCHED if topic == "tf_static" else QUEUE
        ros.node.create_subscription(kind, topic, record, qos, raw=True)
    statuses = ros.listen(FilterStatus, "filter_status")
    ros.start("safety_filter", config)
    ros.next(statuses, lambda status: status.status == FilterStatus.PASSED)

    def approach():
        scans.message.ranges = ranges(max(scans.message.ranges[0] - 0.05, 0.45))

    scans.before = approach
    ros.next(statuses, lambda status: status.status == FilterStatus.LIMITED)
    ros.more(statuses, 20)
    scans.on = False
    ros.next(statuses, lambda status: "the gap is lost" in status.reason)

    with writing(tmp_path / "bag") as write:
        for topic, recorded_at, data in records:
            name = f"{kinds[topic].__module__.split('.')[0]}/msg/{kinds[topic].__name__}"
            write(f"{ros.namespace}/{topic}", name, recorded_at, data)
    assert main(["replay", str(tmp_path / "bag"), "--config", str(config), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    print(result["matching_decisions"], "of", result["recorded_decisions"])
    # A status does not say when the node heard TF, so the first cycles may differ.
    assert result["matching_decisions"] >= result["recorded_decisions"] - 5
    assert result["steps"]["LIMITED"] > 10 and result["sensors"][0]["mounting_source"] == "TF"
