"""The real launch file of the robot in its room, under launch_testing."""

import re
import unittest

import pytest

launch_testing = pytest.importorskip("launch_testing", reason="launch_testing is not installed")

from ament_index_python.packages import get_package_share_path  # noqa: E402
from launch.actions import IncludeLaunchDescription, SetEnvironmentVariable  # noqa: E402
from launch_testing.actions import ReadyToTest  # noqa: E402
from launch_testing.asserts import assertExitCodes  # noqa: E402

from launch import LaunchDescription  # noqa: E402

DURATION, MIN_GAP = 5, 0.05
FIRST_POST = 1.5  # m ahead of the start, and in the planner's way
REPORT = re.compile(r"least gap (\S+) m .* ending at \((\S+),")


@pytest.mark.launch_test
@launch_testing.parametrize("filtered", ["true", "false"])
def generate_test_description(filtered):
    room = get_package_share_path("rtlc_ros") / "launch" / "planar_sim.launch.py"
    arguments = [("filter", filtered), ("duration", str(DURATION)), ("namespace", "planar_test")]
    own_domain = SetEnvironmentVariable("ROS_DOMAIN_ID", "17")
    return LaunchDescription(
        [own_domain, IncludeLaunchDescription(str(room), launch_arguments=arguments), ReadyToTest()]
    )


class TestWhileRunning(unittest.TestCase):
    def test_the_run_ends(self, proc_output):
        proc_output.assertWaitFor("least gap", timeout=DURATION + 60)


@launch_testing.post_shutdown_test()
class TestAfterwards(unittest.TestCase):
    def test_only_the_filter_takes_the_robot_round_the_post(self, proc_output, filtered):
        log = b"".join(output.text for output in proc_output).decode()
        least_gap, final_x = map(float, REPORT.search(log).groups())
        if filtered == "true":
            assert least_gap >= MIN_GAP and final_x > FIRST_POST, log
        else:
            assert least_gap == 0 and final_x < FIRST_POST, log
        assert "Traceback" not in log

    def test_no_process_fails(self, proc_info):
        assertExitCodes(proc_info)
