"""The nodes share no memory with their peers, and reach no further than the user allows."""

import os
import signal
import subprocess
import sys
from contextlib import ExitStack
from itertools import pairwise
from pathlib import Path

import pytest
from support import network
from support.ros import MIDDLEWARE, Bench, nanoseconds, shared_memory_of

from rtlc_ros.core import ConfigError
from rtlc_ros.nodes import transport
from rtlc_ros.nodes.transport import PROFILE_VARIABLES, RANGE, TRANSPORTS

FAST_DDS = "rmw_fastrtps_cpp"
GROUP, STATIC_PEER = "239.255.0.1", "10.0.0.7"
# `ip netns exec` gives each program its own mounts, so this /dev/shm ends with the program.
OWN_SHARED_MEMORY = ["sh", "-c", 'mount -t tmpfs none /dev/shm && exec "$@"', "sh"]
over_fast_dds = pytest.mark.skipif(
    MIDDLEWARE != FAST_DDS or "ROS_LOCALHOST_ONLY" in os.environ,
    reason="needs Fast DDS, and a distribution that has ranges of discovery",
)


def changed(environment, changes):
    return {name: value for name, value in {**environment, **changes}.items() if value is not None}


@pytest.mark.parametrize(
    ("distribution", "localhost_only"), [("humble", "1"), ("jazzy", None), ("kilted", None)]
)
def test_staying_on_this_machine_closes_every_way_out(distribution, localhost_only):
    ways_out = ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "ROS2_EASY_MODE", "CYCLONEDDS_URI")
    users = dict.fromkeys((*ways_out, *PROFILE_VARIABLES, TRANSPORTS), "robot")
    users |= {"ROS_DISTRO": distribution, RANGE: "SUBNET", "ROS_LOCALHOST_ONLY": "0"}
    local = changed(users, transport.stay_on_this_machine(users))
    assert "robot" not in local.values()
    assert (local[RANGE], local.get("ROS_LOCALHOST_ONLY")) == ("LOCALHOST", localhost_only)


@pytest.mark.parametrize("choice", [TRANSPORTS, *PROFILE_VARIABLES, "ROS2_EASY_MODE"])
def test_a_transport_that_the_user_chose_is_kept(choice):
    assert not transport.udp_only({RANGE: "LOCALHOST", choice: "mine"}, FAST_DDS)


@pytest.mark.parametrize("name", transport.PROFILES_IN_WORKING_FOLDER)
def test_a_profile_in_the_working_folder_is_kept(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).touch()
    assert not transport.udp_only({}, FAST_DDS)
    assert transport.udp_only({"SKIP_DEFAULT_XML_FILE": "1"}, FAST_DDS)


def test_the_range_stays_with_ros_where_the_profile_could_not_stand_in():
    assert not transport.udp_only({RANGE: "LOCALHOST"}, "rmw_cyclonedds_cpp")
    for other in ({"ROS_DISTRO": "humble"}, {"ROS_LOCALHOST_ONLY": "1"}):
        assert RANGE not in transport.udp_only({RANGE: "LOCALHOST", **other}, FAST_DDS)


@over_fast_dds
def test_a_static_peer_without_an_address_is_refused(monkeypatch):
    monkeypatch.setenv("ROS_STATIC_PEERS", "no..host")  # malformed, so no name server is asked
    with pytest.raises(ConfigError, match="no IPv4"), transport.without_shared_memory(FAST_DDS):
        pass


ORDINARY_PLANNER = """
import sys, rclpy
from geometry_msgs.msg import AccelStamped
rclpy.init(signal_handler_options=rclpy.SignalHandlerOptions.NO)
node, message = rclpy.create_node("ordinary", namespace=sys.argv[1]), AccelStamped()
message.accel.linear.x = 0.625
node.create_subscription(AccelStamped, "cmd_safe", lambda _: print("heard", flush=True), 10)
publisher = node.create_publisher(AccelStamped, "cmd_nominal", 10)
while True:
    for _ in range(20):
        publisher.publish(message)
    rclpy.spin_once(node, timeout_sec=0.002)
"""


def files_owned_by(pid):
    """Fast DDS holds a lock, NAME_el, on each piece of shared memory that is its own."""
    opened = [os.path.realpath(link) for link in Path(f"/proc/{pid}/fd").iterdir()]
    names = [Path(path).name.removesuffix("_el") for path in opened if path.endswith("_el")]
    forms = ("{}", "{}_el", "sem.{}_mutex")
    return [Path("/dev/shm", form.format(name)) for name in names for form in forms]


@over_fast_dds
def test_an_ordinary_peer_that_is_frozen_or_killed_does_not_stall_the_filter(ros):
    bench = Bench(ros, period=0.01)
    bench.nominal.on = False
    peer = ros.spawn_as_is([sys.executable, "-c", ORDINARY_PLANNER, ros.namespace])
    bench.passes()
    peers_files = files_owned_by(peer.popen.pid)
    try:
        assert peers_files and not shared_memory_of(bench.process.popen.pid)
        start = len(bench.commands)
        for number in [signal.SIGSTOP, signal.SIGCONT] * 100 + [signal.SIGKILL]:
            peer.popen.send_signal(number)
            ros.more(bench.commands, 2)
        ros.more(bench.commands, 20)
    finally:
        peer.stop(signal.SIGKILL)
        for file in peers_files:
            file.unlink(missing_ok=True)
    times = [nanoseconds(command) / 1e9 for command in bench.commands[start:]]
    # A lock in shared memory is given up after a second.
    assert max(later - earlier for earlier, later in pairwise(times)) < 0.95


@over_fast_dds
def test_the_demo_has_no_shared_memory_to_leave(ros):
    demo = ros.spawn_as_is([sys.executable, "-m", "rtlc_ros.cli.main", "demo", "--duration", "1"])
    pid, seen = demo.popen.pid, set()

    def has_ended():
        seen.update(children := Path(f"/proc/{pid}/task/{pid}/children").read_text().split())
        assert not set().union(*map(shared_memory_of, [pid, *children]))
        return not demo.running

    ros.until(has_ended, patience=120)
    assert demo.popen.returncode == 0 and len(seen) >= 3, demo.log


@pytest.fixture
def hosts():
    """One host, on a network of its own."""
    with ExitStack() as stack:
        try:
            prefixes = stack.enter_context(network.hosts(["robot"]))
            subprocess.run([*prefixes["robot"], *OWN_SHARED_MEMORY, "true"], check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            pytest.skip(f"network namespaces need the ip command and root: {error}")
        yield prefixes


def start_filter(ros, hosts, *settings):
    guard = ros.start("safety_filter", prefix=[*hosts["robot"], *settings])
    ros.until(lambda: "safety_filter]" in guard.log)
    return guard


# Prints where each UDP packet goes, and each address that is looked up.
LISTENER = """
import socket
wire = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(3))
wire.bind(("robot", 0))
print("listening", flush=True)
while frame := wire.recv(65536):
    if frame[12:14] == b"\\x08\\x06":
        print(socket.inet_ntoa(frame[38:42]), flush=True)
    elif frame[12:14] == b"\\x08\\x00" and frame[23] == socket.IPPROTO_UDP:
        print(socket.inet_ntoa(frame[30:34]), flush=True)
"""


def listen(ros, hosts):
    wire = ros.spawn([*hosts["switch"], sys.executable, "-c", LISTENER])
    ros.until(lambda: "listening" in wire.log)
    return wire


def addresses_seen(ros, hosts, wire):
    last = "10.0.0.99"  # all that was sent is seen before this
    send = f"from socket import *; socket(AF_INET, SOCK_DGRAM).sendto(b'', ('{last}', 9))"
    subprocess.run([*hosts["robot"], sys.executable, "-c", send], check=True)
    ros.until(lambda: last in wire.log)
    return set(wire.log.split()) - {"listening", last}


def addresses_reached(ros, hosts, *settings):
    """By a filter, from its start to its end."""
    wire, guard = listen(ros, hosts), start_filter(ros, hosts, *settings)
    assert not shared_memory_of(guard.popen.pid)
    assert guard.stop() == 0 and "deprecated" not in guard.log and "XML" not in guard.log
    return addresses_seen(ros, hosts, wire)


@over_fast_dds
@pytest.mark.parametrize(
    ("discovery", "peers", "expected"),
    [
        ("OFF", "", set()),
        ("LOCALHOST", "", set()),
        ("LOCALHOST", f"localhost;{STATIC_PEER}", {STATIC_PEER}),
        ("SUBNET", "", {GROUP}),
        ("SUBNET", STATIC_PEER, {GROUP, STATIC_PEER}),
    ],
)
def test_discovery_reaches_as_far_as_the_user_said(hosts, ros, discovery, peers, expected):
    settings = f"{RANGE}={discovery}", f"ROS_STATIC_PEERS={peers}"
    assert addresses_reached(ros, hosts, *settings) == expected


@over_fast_dds
def test_a_profile_that_fails_to_load_does_not_open_the_network(hosts, ros):
    settings = transport.udp_only({RANGE: "LOCALHOST"}, FAST_DDS)
    broken = {**settings, **dict.fromkeys(PROFILE_VARIABLES, __file__)}
    wire = listen(ros, hosts)
    guard = ros.start("safety_filter", prefix=[*hosts["robot"], *map("=".join, broken.items())])
    assert ros.exit_code(guard) != 0 and "XML" in guard.log
    assert not addresses_seen(ros, hosts, wire)


USERS_PROFILE = f"""<profiles xmlns="http://www.eprosima.com">
<transport_descriptors><transport_descriptor>
<transport_id>udp</transport_id><type>UDPv4</type>
</transport_descriptor></transport_descriptors>
<participant profile_name="mine" is_default_profile="true"><rtps>
<useBuiltinTransports>false</useBuiltinTransports>
<userTransports><transport_id>udp</transport_id></userTransports>
<builtin><initialPeersList>
<locator><udpv4><address>{STATIC_PEER}</address></udpv4></locator>
</initialPeersList></builtin>
</rtps></participant></profiles>
"""


@over_fast_dds
def test_the_users_profile_is_obeyed(hosts, ros, tmp_path):
    (tmp_path / "mine.xml").write_text(USERS_PROFILE)
    names = transport.udp_only({RANGE: "LOCALHOST"}, FAST_DDS).keys() & PROFILE_VARIABLES
    settings = [f"{name}={tmp_path}/mine.xml" for name in names]
    assert STATIC_PEER in addresses_reached(ros, hosts, *settings)


@over_fast_dds
@pytest.mark.parametrize("peers_range", ["LOCALHOST", "SUBNET"])
@pytest.mark.parametrize("filters_range", ["LOCALHOST", "SUBNET"])
def test_an_ordinary_peer_hears_the_filter(hosts, ros, filters_range, peers_range):
    start_filter(ros, hosts, f"{RANGE}={filters_range}")
    prefix = [*hosts["robot"], f"{RANGE}={peers_range}", *OWN_SHARED_MEMORY]
    peer = ros.spawn_as_is([*prefix, sys.executable, "-c", ORDINARY_PLANNER, ros.namespace])
    ros.until(lambda: "heard" in peer.log)
    assert shared_memory_of(peer.popen.pid)
    peer.stop(signal.SIGKILL)
