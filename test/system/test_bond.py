"""The bond with a lifecycle manager, whose side upstream's bondpy plays where it is installed."""

import time

import pytest

pytest.importorskip("rclpy")

from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from support.ros import Bench

WITHOUT_BOND = """
import sys
sys.modules["bond"] = None
from rtlc_ros.nodes.safety_filter import main
sys.exit(main())
"""
ADVICE = "bond_timeout: 0.0"


def change(ros, *transitions):
    for name in transitions:
        transition = Transition(id=getattr(Transition, f"TRANSITION_{name}"))
        assert ros.call(ChangeState, "safety_filter/change_state", transition=transition).success


def manager_side(ros):
    """As Nav2 makes it once a node is active, but with less patience."""
    from bondpy.bondpy import Bond

    class Side(Bond):
        def shutdown(self):  # bondpy's would destroy handles that the executor still waits on
            pass

    formed = []
    side = Side(ros.node, "bond", "safety_filter", on_formed=lambda: formed.append(True))
    side.heartbeat_period, side.heartbeat_timeout = 0.1, 2.0
    side.start()
    ros.until(lambda: formed)
    return side


def test_without_the_bond_package_it_filters_and_names_the_setting_once(ros):
    bench = Bench(ros, script=WITHOUT_BOND, autostart=False)
    change(ros, "CONFIGURE", "ACTIVATE", "DEACTIVATE", "ACTIVATE")
    bench.passes()
    assert bench.process.stop() == 0
    assert bench.process.log.count(ADVICE) == 1


def test_a_node_that_starts_itself_wants_no_bond(ros):
    bench = Bench(ros, script=WITHOUT_BOND)
    bench.passes()
    assert ADVICE not in bench.process.log


def test_each_activation_forms_a_bond_that_lasts_until_the_node_stops(ros):
    pytest.importorskip("bondpy.bondpy", reason="needs the ROS package bondpy, as the manager")
    bench = Bench(ros, autostart=False)
    change(ros, "CONFIGURE")
    for ending in ("DEACTIVATE", "ACTIVE_SHUTDOWN"):
        change(ros, "ACTIVATE")
        side = manager_side(ros)
        outlasted = time.monotonic() + 1.5 * side.heartbeat_timeout
        ros.until(lambda outlasted=outlasted: time.monotonic() > outlasted)
        bench.passes()
        assert not side.is_broken()
        change(ros, ending)
        ros.until(side.is_broken)
        assert side.sister_died_first  # it was told, and did not time out
    assert bench.process.stop() == 0
