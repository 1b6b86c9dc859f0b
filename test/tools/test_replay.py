"""Bags of a vehicle that ran without the filter."""

import sqlite3
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from support.bags import Stores, get_typestore, header, make, writing

START, STEP = 1_700_000_000 * 10**9, 50_000_000
ZERO = make("geometry_msgs/Vector3", 0.0, 0.0, 0.0)


def record(name, seconds, gap_at, storage="MCAP", namespaces=("",)):
    push = make("geometry_msgs/Accel", make("geometry_msgs/Vector3", 0.5, 0.0, 0.0), ZERO)
    with writing(Path(name), storage) as write:
        for time in range(START, START + seconds * 10**9, STEP):
            gap = gap_at((time - START) / 1e9)
            for namespace in namespaces:
                if gap is not None:
                    state = make("rtlc_ros/VehicleState", header(time), 10.0, gap, 0.0)
                    write(f"{namespace}/state", state.__msgtype__, time, state)
                command = make("geometry_msgs/AccelStamped", header(time), push)
                write(f"{namespace}/cmd_nominal", command.__msgtype__, time, command)


@pytest.mark.parametrize("storage", ["MCAP", "SQLITE3"])
def test_it_says_when_and_why(rtlc, storage):
    record("bag", 8, lambda time: None if 1 <= time < 2 else 80 - 10 * time, storage)
    found = rtlc("replay", next(Path("bag").glob("bag.*")), "--json")["interventions"]
    assert [(item["status"], round(item["start"], 2)) for item in found] == [
        ("STALE", 1.5),
        ("LIMITED", 6.2),
        ("INFEASIBLE", 6.3),
    ]
    assert "the state is lost" in rtlc("replay", "bag", "--csv", "all.csv")
    assert len(Path("all.csv").read_text().splitlines()) == 161 and Path("rtlc_replay.png").exists()


def test_a_bag_without_definitions_is_read(rtlc):
    record("bag", 1, lambda _: 5.0, "SQLITE3")
    with sqlite3.connect("bag/bag.db3") as database:
        database.execute("DELETE FROM message_definitions")
    assert rtlc("replay", "bag", "--json")["steps"]["INFEASIBLE"] == 20


def test_topics_are_found_in_a_namespace_or_asked_for(rtlc):
    record("bag", 1, lambda _: 90.0, namespaces=("/a", "/b"))
    assert "Pass --namespace" in rtlc("replay", "bag", code=2)
    assert "no topic 'odom'" in rtlc("replay", "bag", "--config", "nav2", code=2)
    assert "is recorded as" in rtlc("replay", "bag", "--remap", "state:=/a/cmd_nominal", code=2)
    assert rtlc("replay", "bag", "--namespace", "b", "--json")["steps"]["PASSED"] == 20


def test_a_damaged_bag_is_a_message(rtlc):
    record("bag", 1, lambda _: 90.0)
    Path("cut.mcap").write_bytes(Path("bag/bag.mcap").read_bytes()[:900])
    assert "cannot read cut.mcap" in rtlc("replay", "cut.mcap", code=2)


def test_a_nav2_bag(rtlc):
    twist = make("geometry_msgs/Twist", make("geometry_msgs/Vector3", 0.5, 0.0, 0.0), ZERO)
    pose = make("geometry_msgs/Pose", ZERO, make("geometry_msgs/Quaternion", 0.0, 0.0, 0.0, 1.0))
    pose.position = make("geometry_msgs/Point", 0.0, 0.0, 0.0)
    moving = [
        make("geometry_msgs/PoseWithCovariance", pose, np.zeros(36)),
        make("geometry_msgs/TwistWithCovariance", twist, np.zeros(36)),
    ]
    with writing(Path("bag")) as write:
        for index, time in enumerate(range(START, START + 60 * STEP, STEP)):
            ranges = np.full(3, 2 - 0.025 * index, dtype=np.float32)
            angles = -0.1, 0.1, 0.1, 0.0, 0.0, 0.05, 10.0
            for topic, message in (
                ("/odom", make("nav_msgs/Odometry", header(time), "", *moving)),
                ("/scan", make("sensor_msgs/LaserScan", header(time), *angles, ranges, ranges)),
                ("/cmd_vel", twist),
            ):
                write(topic, message.__msgtype__, time, message)
    first = rtlc("replay", "bag", "--config", "nav2", "--json")["interventions"][0]
    assert first["status"] == "LIMITED" and 2.4 < first["start"] < 2.8


def test_memory_does_not_grow_with_the_recording(rtlc):
    peaks = []
    for minutes in (4, 12):
        record(f"bag{minutes}", 60 * minutes, lambda _: 17.0, "SQLITE3")
        rtlc("replay", "nowhere", code=2)  # loads the modules
        tracemalloc.start()
        rtlc("replay", f"bag{minutes}", "--json")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < peaks[0] + 500_000


def record_simulated(clock_step=0, recorder_follows=False):
    """Stamps from 5 s on, at 50 Hz, by a simulator that runs at half speed."""
    push = make("geometry_msgs/Accel", make("geometry_msgs/Vector3", 0.5, 0.0, 0.0), ZERO)
    with writing(Path("bag")) as write:
        for stamp in range(5 * 10**9, 9 * 10**9, 20_000_000):
            ticked = stamp - stamp % (clock_step or 1)
            time = ticked if recorder_follows else START + 2 * stamp
            if clock_step and not recorder_follows and ticked == stamp:
                clock = make("rosgraph_msgs/Clock", header(stamp).stamp)
                write("/clock", clock.__msgtype__, time, clock)
            state = make("rtlc_ros/VehicleState", header(stamp), 10.0, 90.0, 0.0)
            write("/state", state.__msgtype__, time, state)
            command = make("geometry_msgs/AccelStamped", header(0), push)
            write("/cmd_nominal", command.__msgtype__, time, command)


@pytest.mark.parametrize(
    ("clock_step", "recorder_follows"), [(0, False), (10**8, False), (10**8, True)]
)
def test_a_simulators_bag_replays_with_a_coarse_clock_or_none(rtlc, clock_step, recorder_follows):
    record_simulated(clock_step, recorder_follows)
    found = rtlc("replay", "bag", "--json")
    assert found["duration"] == pytest.approx(4, abs=0.15)
    assert found["steps"]["PASSED"] >= sum(found["steps"].values()) - 2  # until the first tick


def test_a_humble_bag_with_a_range_is_read(rtlc):
    humble = get_typestore(Stores.ROS2_HUMBLE)
    push = make("geometry_msgs/Accel", ZERO, ZERO)
    with writing(Path("bag"), "SQLITE3") as write:
        for time in range(START, START + 10**9, STEP):
            kind = "sensor_msgs/msg/Range"
            sonar = humble.types[kind](header(time), 0, 0.1, 0.1, 100.0, 42.0)
            write("/sonar", kind, time, bytes(humble.serialize_cdr(sonar, kind)))
            for topic, message in (
                ("/state", make("rtlc_ros/VehicleState", header(time), 1.0, 0.0, 0.0)),
                ("/cmd_nominal", make("geometry_msgs/AccelStamped", header(time), push)),
            ):
                write(topic, message.__msgtype__, time, message)
    with sqlite3.connect("bag/bag.db3") as database:
        database.execute("DELETE FROM message_definitions")
    ranger = "{gap: {topic: sonar, type: sensor_msgs/Range}}"
    Path("mine.yaml").write_text(f"safety_filter: {{ros__parameters: {ranger}}}")
    assert rtlc("replay", "bag", "--config", "mine.yaml", "--json")["min_gap"] == pytest.approx(
        42, abs=0.3
    )
