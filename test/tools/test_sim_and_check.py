from pathlib import Path

import pytest

from rtlc_ros.sim.scenario import NAMED


def configure(text):
    Path("mine.yaml").write_text(text)
    return "--config", "mine.yaml"


@pytest.mark.parametrize("scenario", NAMED)
def test_every_named_scenario_keeps_the_gap(rtlc, scenario):
    result = rtlc("sim", scenario, "--json")
    assert result["min_gap"] >= result["required_gap"] and result["steps"]["LIMITED"] > 0
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    "command", [["sim"], ["paper"], ["example", "robot"], ["example", "acc"]], ids=" ".join
)
def test_people_get_a_table_and_a_plot(rtlc, command):
    assert f"Plot: rtlc_{command[0]}.png" in rtlc(*command)
    assert Path(f"rtlc_{command[0]}.png").read_bytes().startswith(b"\x89PNG")


def test_the_paper_is_printed_beside_our_figures(rtlc):
    rows = rtlc("paper", "--json")["rows"]
    assert {row["paper_min_h"] for row in rows} >= {
        1.825e-7,
        -0.6414,
        0.6511,
        6.2487,
        1.1867,
        0.0092,
    }


def test_a_plant_worse_than_promised_fails_the_run_and_says_why(rtlc):
    config = configure(
        "safety_filter: {ros__parameters: {min_gap: 5}}\n"
        "acc_plant: {ros__parameters: {max_decel: 4}}"
    )
    result = rtlc("sim", "standing_obstacle", *config, "--json", code=1)
    assert result["min_gap"] < 5 and "slows less" in result["warnings"][0]


def test_a_recorded_lead(rtlc):
    Path("lead.txt").write_text("5\t36\n15\t72\n25\t0\n")
    assert "--speed-unit" in rtlc("sim", "--lead-trace", "lead.txt", code=2)
    result = rtlc("sim", "--lead-trace", "lead.txt", "--speed-unit", "km/h", "--json")
    assert (result["duration"], result["lead_top_speed"]) == (20, pytest.approx(20))
    assert 10 <= result["min_gap"] < 11


@pytest.mark.parametrize(
    "command",
    [["sim", "--config"], ["sim", "--lead-trace"], ["check"], ["replay"], ["bench", "--config"]],
)
def test_a_missing_file_is_named(rtlc, command):
    if command == ["replay"]:
        pytest.importorskip("rosbags", reason="rtlc replay needs rosbags")
    assert "cannot read nowhere" in rtlc(*command, "nowhere", code=2)


@pytest.mark.parametrize("config", ["safety_filter", "highway", "autoware", "ackermann"])
def test_the_shipped_configurations_violate_nothing(rtlc, config):
    result = rtlc("check", "--config", config, "--json")
    assert result["violated"] == 0 and result["kept"] > 100 and result["unavoidable"] > 10
    assert all(case["min_gap"] >= 0.3 for case in result["cases"] if case["verdict"] == "kept")


def test_a_method_without_the_guarantee_fails_the_check(rtlc):
    config = configure("safety_filter: {ros__parameters: {method: tlc, min_gap: 2, period: 0.1}}")
    assert "The worst" in rtlc("check", *config, code=1)
