"""The doctor, on bags with one fault each."""

from math import nan
from pathlib import Path

import pytest
from support import CONFIG
from support.robot_bag import record_robot

from rtlc_ros.gate.cruise import FilterConfig


def problems(rtlc, config="nav2"):
    found = rtlc("doctor", "bag", "--config", config, "--json", code=1)
    return [finding for finding in found["findings"] if finding["is_problem"]]


def test_a_sound_robot_has_no_findings(rtlc):
    record_robot()
    assert rtlc("doctor", "bag", "--config", "nav2", "--json")["findings"] == []
    assert "No problems found" in rtlc("doctor", "bag", "--config", "nav2")


def test_it_listens_only_for_the_duration(rtlc):
    record_robot()
    found = rtlc("doctor", "bag", "--config", "nav2", "--duration", 1, "--json")
    assert found["sensors"][0]["messages"] == 11


@pytest.mark.parametrize(
    ("fault", "words", "settings"),
    [
        ({"topic": "/scan_raw"}, "Did you mean '/scan_raw'?", {}),
        ({"nothing": 0.0}, "sends 0 in 80%", {"gap.no_return": "zero"}),
        ({"nothing": nan}, "sends NaN in 80%", {"gap.no_return": "nan"}),
        ({"every": 16}, "at 1.2 Hz", {"gap.timeout": 1.0}),
        ({"late": 0.7}, "0.70 s after its stamp", {"gap.timeout": 1.0}),
        ({"late": 30}, "30 s old on arrival", {}),
        ({"late": -2}, "2 s in the future", {}),
        ({"tf": None}, "contradict the odometry", {}),
        ({"limits": (0.45, 8.0)}, "Raise min_gap", {}),
        ({"limits": (0.05, 3.0)}, "gap.sight is beyond", {}),
    ],
)
def test_a_fault_is_named_with_what_to_set(rtlc, fault, words, settings):
    record_robot(**fault)
    found = problems(rtlc)
    assert [it["settings"] for it in found if words in it["text"]] == [settings], found


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("msg/LaserScan", "msg/PointCloud2", "is sensor_msgs/msg/LaserScan, but"),
        ("field: twist.twist.linear.x", "field: twist.linear.x", "has no field 'linear'"),
        ("no_return: inf", "mounting: [0.0, 0.0, 0.0]", "TF differs from it by 180°"),
    ],
)
def test_a_mistake_in_the_file_is_named(rtlc, old, new, words):
    record_robot()
    Path("mine.yaml").write_text((CONFIG / "nav2.yaml").read_text().replace(old, new))
    assert any(words in finding["text"] for finding in problems(rtlc, "mine.yaml"))


def test_the_first_configuration_fits_the_robot(rtlc):
    record_robot(nothing=0.0, every=16, limits=(0.45, 3.0), topic="/lidar", prefix="/r1")
    found = rtlc("doctor", "bag", "--json")
    config, text = FilterConfig.from_file(found["written"]), Path(found["written"]).read_text()
    gap = config.gap
    assert (gap.topic, gap.no_return, gap.timeout, gap.sight) == ("/r1/lidar", "zero", 1, 3)
    assert config.acc.min_gap > 0.3 and found["sensors"][0]["mounting_source"] == "TF"
    assert "max_decel: 1.0  # MEASURE" in text and "max_decel" in found["to_measure"]
    assert rtlc("replay", "bag", "--config", found["written"], "--json")["steps"]["PASSED"] > 30


def test_nothing_is_written_over_a_file_or_without_a_robot(rtlc):
    record_robot()
    Path("mine.yaml").write_text("mine")
    assert "exists" in rtlc("doctor", "bag", "--write", "mine.yaml", code=2)
    assert Path("mine.yaml").read_text() == "mine"
    assert "cannot write" in rtlc("doctor", "bag", "--write", "no/folder.yaml", code=2)
    assert "no topic is" in rtlc("doctor", "bag", "--namespace", "other", code=1)
    assert "cannot read" in rtlc("doctor", "nowhere", code=2)
    assert not Path("rtlc_doctor.yaml").exists()
