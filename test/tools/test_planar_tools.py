"""`rtlc sim`, `replay`, `doctor` and `bench` with the footprint filter's files."""

import csv
import re
from pathlib import Path

import pytest
import yaml
from support import CONFIG, ROOT
from support.robot_bag import SPEED, WALL, record_robot

from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.gate.planar import PlanarFilterConfig
from rtlc_ros.tools.configs import read_config

SHIPPED = yaml.safe_load((CONFIG / "planar.yaml").read_text())["/**/planar_filter"]
LONG_NOSE = "[[0.5, 0.2], [-0.2, 0.2], [-0.2, -0.2], [0.5, -0.2]]"


def mine(section="/**/planar_filter", plant=None, **changes):
    sections = {section: {"ros__parameters": SHIPPED["ros__parameters"] | changes}}
    sections |= {"planar_plant": {"ros__parameters": plant}} if plant else {}
    Path("mine.yaml").write_text(yaml.safe_dump(sections))
    return "mine.yaml"


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"base": "differential", "avoid": "steer", "speed_error": 0.02},
        {"base": "car", "min_turn_radius": 0.6},
        {"footprint": "[]", "robot_radius": 0.25},
    ],
)
def test_the_worst_robot_that_the_file_allows_comes_close_and_keeps_the_gap(rtlc, changes):
    result = rtlc("sim", "--config", mine(**changes), "--json")
    assert 0.03 <= result["min_gap"] < 0.1 and result["warnings"] == []
    assert result["steps"]["LIMITED"] > 0 == result["steps"]["INFEASIBLE"]


def test_the_car_of_the_ackermann_guide_keeps_the_gap(rtlc):
    guide = (ROOT / "docs/ackermann.md").read_text(encoding="utf-8")
    (section,) = yaml.safe_load(re.search(r"```yaml\n(.*?)```", guide, re.DOTALL)[1]).values()
    result = rtlc("sim", "--config", mine(**section["ros__parameters"]), "--duration", 6, "--json")
    assert result["gap_held"] and result["steps"]["LIMITED"] > 0


def test_a_robot_with_weaker_brakes_than_promised_fails_with_a_warning(rtlc):
    config = mine(plant={"max_decel": 0.3, "walls": [3, -2, 3, 2]})
    result = rtlc("sim", "--config", config, "--duration", 6, "--json", code=1)
    assert result["min_gap"] == 0 and "slows less" in result["warnings"][0]


def test_the_shipped_simulation_is_plotted(rtlc):
    assert "the gap held" in rtlc("sim", "--config", "planar_sim", "--duration", 2)
    assert Path("rtlc_sim.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("arguments", "plant", "words"),
    [
        (["cut_in"], None, "simulated in a room"),
        ([], {"walls": [1, 2, 3]}, "4 numbers for each"),
        ([], {"posts": [0, 0, 0.1]}, "touches a wall or a post"),
        ([], {"duration": 0}, "Pass another --duration"),
    ],
)
def test_a_scene_that_cannot_run_is_refused(rtlc, arguments, plant, words):
    assert words in rtlc("sim", *arguments, "--config", mine(plant=plant), code=2)


@pytest.mark.parametrize("section", ["/robot/planar_filter", "my_guard", "/**"])
def test_the_filter_is_told_by_its_section_or_its_parameters(rtlc, section):
    assert isinstance(read_config(Path(mine(section))), PlanarFilterConfig)
    cruise = (CONFIG / "nav2.yaml").read_text()
    Path("mine.yaml").write_text(cruise.replace("/**/safety_filter", "/**") + "    robot_radius: 1")
    assert isinstance(read_config(Path("mine.yaml")), FilterConfig)


def test_a_replay_limits_only_the_footprint_that_reaches_the_wall(rtlc):
    record_robot()
    assert rtlc("replay", "bag", "--config", "planar", "--json")["intervention_count"] == 0
    config = mine(footprint=LONG_NOSE)
    result = rtlc(
        "replay", "bag", "--config", config, "--json", "--csv", "a.csv", "--plot", "a.png"
    )
    assert result["intervention_count"] > 0 and Path("a.png").exists()
    rows = list(csv.DictReader(Path("a.csv").read_text().splitlines()))
    for row in rows:
        assert float(row["gap"]) == pytest.approx(WALL - 0.5 - SPEED * float(row["time"]), abs=1e-3)
    first = next(row for row in rows if row["status"] != "PASSED")
    assert float(first["output"]) < SPEED and 0.2 < float(first["gap"]) < 0.35


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"nothing": 0.0}, "scan.no_return: zero"),
        ({"every": 16}, "scan.timeout"),
        ({"tf": None}, "set scan.mounting"),
        ({"limits": (0.45, 8.0)}, "Raise min_gap"),
    ],
)
def test_the_doctor_names_the_planar_setting(rtlc, fault, words):
    record_robot(**fault)
    found = rtlc("doctor", "bag", "--config", "planar", "--json", code=1)["findings"]
    assert any(it["is_problem"] and words in it["text"] for it in found), found


def test_the_doctor_writes_a_first_file_that_passes_its_own_check(rtlc):
    record_robot(nothing=0.0, topic="/lidar")
    found = rtlc("doctor", "bag", "--node", "planar_filter", "--json")
    scan = PlanarFilterConfig.from_file(found["written"]).scan
    assert (scan.topic, scan.no_return) == ("/lidar", "zero") and "footprint" in found["to_measure"]
    told = rtlc("doctor", "bag", "--config", "planar", "--node", "safety_filter", code=2)
    assert "is for planar_filter" in told


def test_the_bench_times_the_configured_rate(rtlc):
    """The period is so long that any machine holds it; the timings themselves are not judged."""
    result = rtlc("bench", "--config", mine(period=2, horizon=4), "--duration", 0.2, "--json")
    assert result["configured_rate"] == 0.5 and result["hot_loop"]["median"] > 0
