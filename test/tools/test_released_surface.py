"""What version 1 offered still works. test/release/v1 came from that release: never edit it."""

import json
import math
import re
from pathlib import Path

import pytest
import yaml
from support import ROOT

from rtlc_ros import acc, symbolic
from rtlc_ros.cli.main import build_parser, main
from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.gate.model import ModelFilterConfig
from rtlc_ros.sim.config import PlannerConfig, PlantConfig
from rtlc_ros.sim.robot import RobotPlannerConfig, RobotPlantConfig

V1 = ROOT / "test/release/v1"
SURFACE = json.loads((V1 / "surface.json").read_text())
KINDS = [FilterConfig, ModelFilterConfig, PlantConfig, PlannerConfig]
NODES = {kind.node: kind for kind in (*KINDS, RobotPlantConfig, RobotPlannerConfig)}


def test_the_cruise_control_calls():
    config = acc.AccConfig(period=0.1, min_gap=10.0, lead_max_decel=0)
    guard = acc.AccFilter(config=config)
    result = guard.step(speed=24, gap=90, lead_speed=13.89, nominal=0.5, age=0, elapsed=None)
    assert isinstance(result, acc.AccResult) and guard.config is config
    assert (result.accel, result.status, result.reason) == (0.5, acc.Status.PASSED, "")
    assert result.margin == pytest.approx(80 - 10.11**2 / (2 * 6.867))
    guard.reset()
    assert guard.step(24, math.inf, math.nan, 0.5, 0.1, 0.1).status == acc.Status.PASSED
    assert guard.step(24, 11, 0, 0.5).accel == -6.867
    driver = acc.AccController(config=config, target_speed=24, slack_weight=1)
    assert driver.drive(speed=20, gap=90, lead_speed=20, age=0, elapsed=None).accel > 0
    names = ["PASSED", "LIMITED", "INFEASIBLE", "INVALID", "STALE"]
    assert [acc.Status[name] for name in names] == [0, 1, 2, 3, 4]
    with pytest.raises(ValueError, match="min_gap") as caught:
        acc.AccConfig(min_gap=-1)
    assert isinstance(caught.value, acc.ConfigError)


def test_the_model_calls():
    model = symbolic.Model(
        states=["x"],
        inputs={"u": (-1, 1)},
        dynamics={"x": "k * u"},
        constraints={"wall": "1 - x"},
        parameters={"k": 1},
        fallback={"u": 0},
        weights={"u": 2},
    )
    assert [*model.states, *model.inputs, *model.lower, *model.upper] == ["x", "u", -1, 1]
    assert model.relative_degrees == {"wall": 1}
    guard = symbolic.ModelFilter(
        model, period=0.05, horizon=0.2, solver="exact", actuator_delay=0, state_timeout=1
    )
    result = guard.step(state=[0.9], nominal=[1], age=0, elapsed=None)
    guard.reset()
    assert isinstance(result, symbolic.ModelResult) and guard.model is model and result.reason
    assert result.control == [pytest.approx(0.5, abs=0.01)]
    assert result.status == symbolic.Status.LIMITED
    with pytest.raises(symbolic.ConfigError):
        guard.step([0, 0], [0])


@pytest.mark.parametrize("node", NODES)
def test_each_parameter_keeps_its_default_and_its_range(node):
    declared = NODES[node].declared()
    for name, (default, low, high, choices, fixed) in SURFACE[f"parameters of {node}"].items():
        now = declared[name]
        assert json.loads(json.dumps(now.default)) == default, name
        assert now.low <= low and now.high >= high and now.fixed <= fixed, name
        assert set(choices) <= set(now.choices), name


def flat(tree, prefix=""):
    for key, value in tree.items():
        yield from flat(value, f"{key}.") if isinstance(value, dict) else [(prefix + key, value)]


@pytest.mark.parametrize("path", sorted(V1.glob("config/*.yaml")), ids=lambda path: path.name)
def test_a_parameter_file_opens_whole(path):
    assert (ROOT / "config" / path.name).exists()
    for section, tree in yaml.safe_load(path.read_text(encoding="utf-8")).items():
        values = NODES[section.rsplit("/")[-1]].from_file(path).values()
        for name, value in flat(tree["ros__parameters"]):
            expected = str(path.parent / value) if name == "model" else value
            assert values[name] == (tuple(value) if isinstance(value, list) else expected)


@pytest.mark.parametrize(
    ("name", "free", "tight", "nominal"),
    [("acc", [20, 200, 20], [20, 22.5, 14], [1.0]), ("robot", [-5, 0, 0], [0.8, 0.1, 0], [1, 0])],
)
def test_a_model_file_opens_and_filters(name, free, tight, nominal):
    guard = symbolic.ModelFilter.from_file(V1 / f"config/models/{name}.yaml", horizon=0.3)
    assert guard.step(free, nominal).control == nominal
    assert guard.step(tight, nominal).status == symbolic.Status.LIMITED


@pytest.mark.parametrize("command", SURFACE["flags"])
def test_each_flag_is_still_taken(command):
    parser = build_parser()._subparsers._group_actions[0].choices[command]
    flags = {name: a for a in parser._actions for name in a.option_strings or [a.dest]}
    for flag, choices in SURFACE["flags"][command].items():
        assert set(choices) <= set(flags[flag].choices or choices)


def keys(value, prefix=""):
    if isinstance(value, dict):
        inner = (key for name, item in value.items() for key in keys(item, f"{prefix}{name}."))
        return {*(prefix + name for name in value), *inner}
    return {key for item in value for key in keys(item, prefix)} if type(value) is list else set()


@pytest.mark.parametrize("command", SURFACE["json_keys"])
def test_each_json_key_is_still_printed(command, capsys):
    if "bag" in command:
        pytest.importorskip("rosbags", reason="rtlc replay needs rosbags")
    words = [str(V1 / word) if word == "bag" else word for word in command.split()]
    assert main([*words, "--json"]) in (0, 1)
    assert set(SURFACE["json_keys"][command]) <= keys(json.loads(capsys.readouterr().out))


def test_the_messages_launch_files_and_executables_are_all_there():
    for path in V1.glob("msg/*.msg"):
        assert (ROOT / "msg" / path.name).read_bytes() == path.read_bytes()
    for name in ("acc_sim", "acc_model_sim", "robot_sim", "safety_filter", "model_filter"):
        assert (ROOT / f"launch/{name}.launch.py").exists()
    assert set(NODES) <= set(re.findall(r"\w+", Path(ROOT / "CMakeLists.txt").read_text()))


def test_the_bag_replays_as_it_was_recorded(rtlc):
    pytest.importorskip("rosbags", reason="rtlc replay needs rosbags")
    found = rtlc("replay", V1 / "bag", "--json")
    assert found["matching_decisions"] == found["recorded_decisions"] == 12
    assert all(found["steps"][name] for name in ("PASSED", "LIMITED", "INFEASIBLE"))


def test_ros_reads_every_message_of_the_bag():
    rosbag2 = pytest.importorskip("rosbags.rosbag2", reason="the bag is opened by rosbags")
    from rclpy.serialization import deserialize_message

    from rtlc_ros import msg

    with rosbag2.Reader(V1 / "bag") as reader:
        last = {
            connection.topic: deserialize_message(bytes(data), getattr(msg, name))
            for connection, _, data in reader.messages()
            if hasattr(msg, name := connection.msgtype.rsplit("/")[-1])
        }
    assert (last["/state"].speed, last["/state"].gap) == (10, 14.5)
    assert (last["/filter_status"].status, last["/filter_status"].output) == (2, -6.867)
    assert (list(last["/model/status"].output), last["/model/status"].latched) == ([0.5, 2], True)
