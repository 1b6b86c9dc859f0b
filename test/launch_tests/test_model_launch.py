"""The launch files for models. test/system runs the same nodes without launch."""

import unittest

import pytest

launch_testing = pytest.importorskip("launch_testing", reason="launch_testing is not installed")

from ament_index_python.packages import get_package_share_path  # noqa: E402
from launch.actions import IncludeLaunchDescription, SetEnvironmentVariable  # noqa: E402
from launch_testing.actions import ReadyToTest  # noqa: E402
from launch_testing.asserts import assertExitCodes  # noqa: E402

from launch import LaunchDescription  # noqa: E402

EXAMPLES = [
    ("robot_sim", "the robot kept clear"),
    ("acc_model_sim", "the gap held"),
    ("model_filter", "waiting for the state"),
]


@pytest.mark.launch_test
@launch_testing.parametrize("example, verdict", EXAMPLES)
def generate_test_description(example, verdict):
    share = get_package_share_path("rtlc_ros")
    launch_file = share / "launch" / f"{example}.launch.py"
    arguments = {"duration": "10", "namespace": "model_launch_test"}
    if example == "model_filter":
        arguments["config"] = str(share / "config/robot_sim.yaml")
    return LaunchDescription(
        [
            SetEnvironmentVariable("ROS_DOMAIN_ID", "18"),
            SetEnvironmentVariable("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST"),
            IncludeLaunchDescription(str(launch_file), launch_arguments=arguments.items()),
            ReadyToTest(),
        ]
    )


class TestWhileRunning(unittest.TestCase):
    def test_it_reports_what_is_expected(self, proc_output, verdict):
        proc_output.assertWaitFor(verdict, timeout=90)


@launch_testing.post_shutdown_test()
class TestAfterwards(unittest.TestCase):
    def test_every_process_exits_cleanly(self, proc_info):
        assertExitCodes(proc_info)
