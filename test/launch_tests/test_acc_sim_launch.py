"""The real launch file, under launch_testing. test/system runs the same checks without it."""

import sys
import unittest
from pathlib import Path

import pytest

launch_testing = pytest.importorskip("launch_testing", reason="launch_testing is not installed")

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))  # `launch_test` reads no pytest.ini

from ament_index_python.packages import get_package_share_path  # noqa: E402
from launch.actions import IncludeLaunchDescription, SetEnvironmentVariable  # noqa: E402
from launch_testing.actions import ReadyToTest  # noqa: E402
from launch_testing.asserts import assertExitCodes  # noqa: E402
from support.closed_loop import DURATION, check_gap_held, check_gap_violated  # noqa: E402

from launch import LaunchDescription  # noqa: E402


@pytest.mark.launch_test
@launch_testing.parametrize("filtered", ["true", "false"])
def generate_test_description(filtered):
    launch_file = get_package_share_path("rtlc_ros") / "launch" / "acc_sim.launch.py"
    arguments = {"filter": filtered, "duration": str(DURATION), "namespace": "launch_test"}
    return LaunchDescription(
        [
            SetEnvironmentVariable("ROS_DOMAIN_ID", "19"),
            IncludeLaunchDescription(str(launch_file), launch_arguments=arguments.items()),
            ReadyToTest(),
        ]
    )


class TestWhileRunning(unittest.TestCase):
    def test_the_plant_reports(self, proc_output):
        proc_output.assertWaitFor("least gap", timeout=DURATION + 60)


@launch_testing.post_shutdown_test()
class TestAfterwards(unittest.TestCase):
    def test_the_gap_holds_only_with_the_filter(self, proc_output, filtered):
        log = "".join(output.text.decode() for output in proc_output)
        (check_gap_held if filtered == "true" else check_gap_violated)(log)
        assert "Traceback" not in log

    def test_every_process_exits_cleanly(self, proc_info, filtered):
        assert len(proc_info.process_names()) == (3 if filtered == "true" else 2)
        assertExitCodes(proc_info)
