"""The model_filter node."""

import re
from math import nan

import pytest
from geometry_msgs.msg import Point, PointStamped
from rtlc_ros.msg import ModelStatus
from std_msgs.msg import Float64MultiArray
from support import CONFIG
from support.closed_loop import DURATION, least_gap

ROBOT = CONFIG / "robot_sim.yaml"


def clearance_and_x(plant):
    return map(float, re.search(r"least clearance (\S+) m, at \((\S+),", plant.log).groups())


def test_the_robot_gets_past_the_obstacles_without_touching_one(ros):
    ros.start("model_filter", ROBOT)
    ros.start("robot_planner", ROBOT)
    plant = ros.start("robot_plant", ROBOT, duration=10)
    assert ros.exit_code(plant, patience=90) == 0
    clearance, x = clearance_and_x(plant)
    assert clearance > 0 and x > 3


def test_the_robot_collides_without_the_filter(ros):
    ros.start("robot_planner", ROBOT)
    plant = ros.start("robot_plant", ROBOT, "-r", "cmd_safe:=cmd_nominal", duration=2.5)
    ros.exit_code(plant)
    assert next(clearance_and_x(plant)) < 0


def test_the_cruise_control_model_holds_the_gap(ros):
    config = CONFIG / "acc_model_sim.yaml"
    ros.start("model_filter", config)
    ros.start("acc_planner", config)
    plant = ros.start("acc_plant", config, duration=DURATION)
    ros.exit_code(plant, patience=90)
    assert 10 <= least_gap(plant.log) < 20


def test_any_model_runs_on_arrays_and_falls_back_when_its_state_is_lost(ros, tmp_path):
    (tmp_path / "cart.yaml").write_text(
        "{states: [x], inputs: {u: [-1, 1]}, dynamics: {x: u}, constraints: {wall: 1 - x},"
        " fallback: {u: -0.5}}"
    )
    outputs = ros.listen(Float64MultiArray, "cmd_safe")
    statuses = ros.listen(ModelStatus, "filter_status")
    state = ros.feed("state", Float64MultiArray(data=[0.5]))
    ros.feed("cmd_nominal", Float64MultiArray(data=[1.0]))
    ros.start("model_filter", model=str(tmp_path / "cart.yaml"), horizon=1)
    limited = ros.next(statuses, lambda status: status.status == ModelStatus.LIMITED)
    assert 0 < limited.output[0] <= 0.5 and "wall" in limited.reason
    state.message = Float64MultiArray(data=[])
    ros.next(statuses, lambda status: status.status == ModelStatus.INVALID)
    ros.next(outputs, lambda output: list(output.data) == [-0.5])
    assert "the model has no backup" in ros.processes[0].log


CHASER = """
states: [x]
inputs: {u: [-1, 1]}
parameters: {wall: 1}
varying: [wall]
dynamics: {x: u}
constraints: {wall: wall - x}
fallback: {u: -0.125}
backup: {control: {u: -0.5 * (x - wall + 1)}, duration: 3, rest: {}}
"""


def test_each_lost_input_gives_the_best_stop_that_is_left(ros, tmp_path):
    (tmp_path / "chaser.yaml").write_text(CHASER)
    outputs = ros.listen(Float64MultiArray, "cmd_safe")
    statuses = ros.listen(ModelStatus, "filter_status")
    state = ros.feed("state", Float64MultiArray(data=[0.5]))
    planner = ros.feed("cmd_nominal", Float64MultiArray(data=[1.0]))
    wall = ros.feed("wall", PointStamped(point=Point(x=2.0)))
    wall.on = False
    varying = {"topic": "wall", "type": "geometry_msgs/msg/PointStamped", "fields": ["point.x"]}
    parameters = {f"varying.{name}": value for name, value in varying.items()}
    node = ros.start("model_filter", model=str(tmp_path / "chaser.yaml"), **parameters)

    def reaches(status, word, command):
        def matches(message):
            seen = message.status, list(message.output)
            return seen == (status, [pytest.approx(command)]) and word in message.reason

        ros.next(statuses, matches)
        ros.next(outputs, lambda output: list(output.data) == [pytest.approx(command)])

    reaches(ModelStatus.STALE, "waiting for the parameter topic", -0.25)  # with the file's wall
    wall.on = True
    reaches(ModelStatus.PASSED, "", 1.0)
    planner.on = False
    reaches(ModelStatus.STALE, "nominal", 0.25)
    planner.on, wall.message.point.x = True, 0.55
    limited = ros.next(statuses, lambda status: status.status == ModelStatus.LIMITED)
    assert limited.output[0] < 0.5 and limited.margin == pytest.approx(0.05)
    wall.message.point.x = nan
    reaches(ModelStatus.INVALID, "the parameter 'wall'", -0.475)
    wall.on = False
    reaches(ModelStatus.STALE, "the parameter topic is lost", -0.475)
    wall.on, wall.message.point.x = True, 2.0
    reaches(ModelStatus.PASSED, "", 1.0)
    state.on = False
    reaches(ModelStatus.STALE, "the state is lost", -0.125)
    assert "no backup" not in node.log
    ros.until(lambda: "states are older" in node.log)
