"""Planner, filter and plant on separate hosts, with packet loss and partitions."""

import subprocess
import sys
from contextlib import ExitStack

import pytest
from support import network
from support.closed_loop import least_gap

HOSTS = ("planner", "filter", "plant")
LOSS = 0.1


@pytest.fixture
def hosts():
    with ExitStack() as stack:
        try:
            prefixes = stack.enter_context(network.hosts(HOSTS))
            raw = "import socket; socket.socket(socket.AF_PACKET, socket.SOCK_RAW)"
            subprocess.run([*prefixes["switch"], sys.executable, "-c", raw], check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            pytest.skip(f"network namespaces need the ip command and root: {error}")
        yield prefixes


def test_the_gap_holds_through_loss_and_partitions(hosts, ros, tmp_path):
    ros.spawn([*hosts["switch"], sys.executable, network.__file__, str(LOSS), tmp_path, *HOSTS])
    bounds = {"period": 0.05, "horizon": 0.4, "actuator_delay": 0.1, "state_timeout": 1}
    guard = ros.start("safety_filter", prefix=hosts["filter"], **bounds)
    ros.start("acc_planner", prefix=hosts["planner"], set_speed=100)
    scene = {"speed": 10, "gap": 30, "lead_speed": 10, "lead_decel": 1, "duration": 0}
    plant = ros.start("acc_plant", prefix=hosts["plant"], command_timeout=0.4, **scene)

    def logs(words):
        start = len(guard.log)
        ros.until(lambda: words in guard.log[start:], patience=90)

    ros.until(lambda: "the run starts" in plant.log, patience=90)
    for host, symptom in (("planner", "nominal command is lost"), ("plant", "state is lost")):
        (tmp_path / host).touch()
        logs(symptom)
        (tmp_path / host).unlink()
        logs("filtering")
    assert plant.stop() == 0
    assert 10 <= least_gap(plant.log) < 29
