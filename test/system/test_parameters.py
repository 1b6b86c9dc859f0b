"""The filter node's parameters, from files and at run time."""

import json

import pytest
from rcl_interfaces.srv import DescribeParameters, GetParameters, SetParametersAtomically
from rclpy.parameter import Parameter
from rtlc_ros.msg import FilterStatus, VehicleState
from support.ros import Bench


def change(ros, **values):
    parameters = [Parameter(name, value=value).to_parameter_msg() for name, value in values.items()]
    service = "safety_filter/set_parameters_atomically"
    return ros.call(SetParametersAtomically, service, parameters=parameters).result


def test_a_change_is_applied_whole_or_refused_with_the_reason(ros):
    bench = Bench(ros)
    bench.passes()
    for values, words in (
        ({"min_gap": 600, "horizon": 0.01}, "horizon"),
        ({"min_gap": -1.0}, "min_gap"),
        ({"min_gap": "far"}, "min_gap"),
        ({"period": 0.01}, "read-only"),
        ({"min_gapp": 600.0}, "min_gapp"),
    ):
        result = change(ros, **values)
        assert not result.successful and words in result.reason
    stored = ros.call(GetParameters, "safety_filter/get_parameters", names=["min_gap"])
    assert stored.values[0].double_value == 10 and bench.passes().margin > 400

    assert change(ros, min_gap=600, max_decel=5.0).successful
    assert bench.reaches(FilterStatus.INFEASIBLE).output == -5
    assert change(ros, method="tlc").successful
    ros.until(lambda: "method tlc carries no guarantee" in bench.process.log)


def test_parameters_carry_descriptions_and_ranges(ros):
    ros.start("safety_filter")
    service = "safety_filter/describe_parameters"
    (descriptor,) = ros.call(DescribeParameters, service, names=["max_decel"]).descriptors
    assert "m/s²" in descriptor.description
    assert descriptor.floating_point_range[0].from_value > 0


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("/**: {ros__parameters: {min_gapp: 50}}", "Did you mean 'min_gap'?"),
        ("/**: {ros__parameters: {min_gap: 5, min_gap: 50}}", "given twice"),
        ("safety_filtre: {ros__parameters: {min_gap: 50}}", "would be ignored"),
        ("/**: {ros__parameters: {max_decel: -7}}", "max_decel must be"),
    ],
)
def test_a_mistake_in_the_file_ends_the_node_with_its_cause(ros, tmp_path, text, words):
    (tmp_path / "bad.yaml").write_text(text)
    process = ros.start("safety_filter", tmp_path / "bad.yaml")
    assert ros.exit_code(process) == 2
    assert words in process.log and "Traceback" not in process.log


def test_a_file_from_windows_is_read(ros, tmp_path):
    text = "/**:\r\n\tros__parameters:\r\n\t\tmin_gap: 1e2\r\n\t\tdrag: [0.1, 5, 0.25]\r\n"
    (tmp_path / "odd.yaml").write_text(text, encoding="utf-16")
    assert 390 < Bench(ros, "--params-file", str(tmp_path / "odd.yaml")).passes().margin < 400


SHARED_FIRST = """\
/**: {ros__parameters: {use_sim_time: false, robot_radius: 0.2}}
/**/safety_filter:
  ros__parameters: {shadow: false, use_sim_time: true, command: {output_topic: elsewhere}}
"""


@pytest.mark.parametrize("shadow", [True, False])
@pytest.mark.parametrize("given_by", ["argument", "later file"])
def test_a_launch_argument_beats_every_section_of_the_file(ros, tmp_path, shadow, given_by):
    (tmp_path / "first.yaml").write_text(SHARED_FIRST)
    arguments = ["--params-file", str(tmp_path / "first.yaml")]
    values = {"shadow": shadow, "use_sim_time": False, "command.output_topic": "cmd_safe"}
    if given_by == "later file":
        (tmp_path / "last.yaml").write_text(json.dumps({"/**": {"ros__parameters": values}}))
        arguments, values = [*arguments, "--params-file", str(tmp_path / "last.yaml")], {}
    bench = Bench(ros, *arguments, **values)
    assert bench.reaches(FilterStatus.PASSED).shadow == shadow
    if not shadow:
        bench.passes()
    assert not ros.node.count_publishers(f"{ros.namespace}/elsewhere")
    assert not (shadow and bench.commands) and "robot_radius" in bench.process.log


def test_weaker_brakes_are_refused_during_a_stop(ros):
    bench = Bench(ros, max_decel=7)
    bench.state.message = VehicleState(speed=25.0, gap=57.0, lead_speed=0.0)  # limited at any age
    ros.next(bench.statuses, lambda status: status.status in (1, 2))
    result = change(ros, max_decel=5.0)
    assert not result.successful and "margin" in result.reason
