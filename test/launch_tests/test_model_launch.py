"""The model examples' launch files. test/system runs the same nodes without launch."""

import unittest

import pytest

launch_testing = pytest.importorskip("launch_testing", reason="launch_testing is not installed")

from ament_index_python.packages import get_package_share_path  # noqa: E402
from launch.actions import IncludeLaunchDescription, SetEnvironmentVariable  # noqa: E402
from launch_testing.actions import ReadyToTest  # noqa: E402
from launch_testing.asserts import assertExitCodes  # noqa: E402

from launch import LaunchDescription  # noqa: E402

EXAMPLES = [("robot_sim", "the robot kept clear"), ("acc_model_sim", "the gap held")]


@pytest.mark.launch_test
@launch_testing.parametrize("example, verdict", EXAMPLES)
def generate_test_description(example, verdict):
    launch_file = get_package_share_path("rtlc_ros") / "launch" / f"{example}.launch.py"
    arguments = {"duration": "10", "namespace": "model_launch_test"}
    return LaunchDescription(
        [
            SetEnvironmentVariable("ROS_DOMAIN_ID", "18"),
            IncludeLaunchDescription(str(launch_file), launch_arguments=arguments.items()),
            ReadyToTest(),
        ]
    )


class TestWhileRunning(unittest.TestCase):
    def test_the_plant_reports_that_it_stayed_safe(self, proc_output, verdict):
        proc_output.assertWaitFor(verdict, timeout=90)


@launch_testing.post_shutdown_test()
class TestAfterwards(unittest.TestCase):
    def test_every_process_exits_cleanly(self, proc_info):
        assertExitCodes(proc_info)
