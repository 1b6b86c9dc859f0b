"""Planner, filter and plant as three processes."""

import json
import subprocess
import sys

from rtlc_ros.msg import FilterStatus, VehicleState
from support import CONFIG
from support.closed_loop import DURATION, check_gap_held, check_gap_violated

PAPER = CONFIG / "acc_sim.yaml"


def check_clean_exits(ros):
    for process in ros.processes:
        assert (process.stop() if process.running else process.popen.returncode) == 0
        assert "Traceback" not in process.log


def test_the_gap_holds_with_the_filter(ros):
    ros.start("safety_filter", PAPER)
    ros.start("acc_planner", PAPER)
    plant = ros.start("acc_plant", PAPER, duration=DURATION)
    ros.exit_code(plant)
    check_gap_held(plant.log)
    check_clean_exits(ros)


def test_the_gap_is_violated_without_it(ros):
    ros.start("acc_planner", PAPER)
    plant = ros.start("acc_plant", PAPER, "-r", "cmd_safe:=cmd_nominal", duration=DURATION)
    ros.exit_code(plant)
    check_gap_violated(plant.log)
    check_clean_exits(ros)


def test_full_throttle_behind_a_stopping_lead_ends_just_outside_min_gap(ros, tmp_path):
    statuses = ros.listen(FilterStatus, "filter_status")
    report = tmp_path / "report.json"
    ros.start("safety_filter", period=0.05, horizon=0.2, lead_max_decel=8, actuator_delay=0.05)
    ros.start("acc_planner", set_speed=500)
    scenario = {"speed": 20, "gap": 30, "lead_speed": 20, "lead_decel": 8, "lead_brakes_at": 4}
    ros.exit_code(ros.start("acc_plant", **scenario, duration=10, report=str(report)))
    result = json.loads(report.read_text())
    assert 10 <= result["min_gap"] <= result["final_gap"] <= 11
    assert result["final_speed"] < 0.05
    assert statuses[-1].nominal == 3.924


def test_the_plant_brakes_when_commands_stop(ros):
    states = ros.listen(VehicleState, "state")
    planner = ros.start("acc_planner", set_speed=6)
    ros.start("acc_plant", None, "-r", "cmd_safe:=cmd_nominal", speed=5, duration=0)
    ros.next(states, lambda state: state.speed > 5.2)
    planner.popen.kill()
    assert ros.next(states, lambda state: state.speed == 0).gap > 90


def test_the_plant_plays_a_recorded_lead(ros, tmp_path):
    (tmp_path / "lead.csv").write_text("t;v (km/h)\n7,5;36\n8,5;18\n")
    report = tmp_path / "report.json"
    ros.start("acc_planner", set_speed=10)
    trace = {"lead_trace": str(tmp_path / "lead.csv"), "gap": 50, "report": str(report)}
    plant = ros.start("acc_plant", None, "-r", "cmd_safe:=cmd_nominal", command_timeout=9, **trace)
    assert ros.exit_code(plant) == 0
    result = json.loads(report.read_text())
    assert (result["duration"], round(result["final_gap"], 6)) == (1, 47.5)


def test_the_demo_reports_and_plots(tmp_path):
    command = [sys.executable, "-m", "rtlc_ros.cli.main", "demo", "--duration", "2", "--json"]
    done = subprocess.run(
        [*command, "--plot", "a plot.png"], cwd=tmp_path, capture_output=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    assert 69 < result["min_gap"] < 71  # 90 m, closed at 10.11 m/s for 2 s
    assert (tmp_path / "a plot.png").read_bytes().startswith(b"\x89PNG")
