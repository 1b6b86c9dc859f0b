"""How far DDS reaches, and over what. Only the environment is touched, so no ROS is imported."""

import os
import socket
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from rtlc_ros.core import ConfigError
from rtlc_ros.formats.shipped import shipped_config

Changes = Mapping[str, str | None]  # None removes a variable

RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"
TRANSPORTS = "FASTDDS_BUILTIN_TRANSPORTS"
# Fast DDS 2 reads the first of each pair, and Fast DDS 3 the second.
PROFILE_VARIABLES = ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE")
PROFILES_IN_WORKING_FOLDER = ("DEFAULT_FASTRTPS_PROFILES.xml", "DEFAULT_FASTDDS_PROFILES.xml")
TRANSPORT_CHOICES = (TRANSPORTS, *PROFILE_VARIABLES, "ROS2_EASY_MODE")
DISTRIBUTIONS_WITHOUT_RANGE = ("foxy", "galactic", "humble")


def stay_on_this_machine(environment: Mapping[str, str]) -> Changes:
    """What keeps a simulation from finding a robot on the network."""
    ways_out = ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "CYCLONEDDS_URI", *TRANSPORT_CHOICES)
    return {
        **dict.fromkeys(ways_out),
        "SKIP_DEFAULT_XML_FILE": "1",
        RANGE: "LOCALHOST",
        # Jazzy warns about this variable, whatever its value.
        "ROS_LOCALHOST_ONLY": None if _knows_range(environment) else "1",
    }


def udp_only(environment: Mapping[str, str], middleware: str) -> Changes:
    """What turns Fast DDS's shared memory off and leaves the range of discovery as it is.

    Peers share locks in that memory, so one that is frozen or killed can stall the others.
    """
    if not middleware.startswith("rmw_fastrtps") or _user_chose_transport(environment):
        return {}
    range_decides = _knows_range(environment) and environment.get("ROS_LOCALHOST_ONLY") != "1"
    if not (range_decides and environment.get(RANGE) == "LOCALHOST"):
        return {TRANSPORTS: "UDPv4"}
    # Under LOCALHOST, ROS adds shared memory to any profile. So the profile sets the range.
    return {
        RANGE: "SYSTEM_DEFAULT",
        **dict.fromkeys(_profile_variables(), str(shipped_config("localhost_udp.xml"))),
        # Read only if the profile fails to load, and then ROS refuses to make the node.
        TRANSPORTS: "NONE",
    }


@contextmanager
def without_shared_memory(middleware: str) -> Iterator[None]:
    """The first node of this process, if made inside, is `udp_only`."""
    changes = dict(udp_only(os.environ, middleware))
    before = {name: os.environ.get(name) for name in changes}
    with tempfile.TemporaryDirectory() as scratch:
        profile, peers = changes.get(PROFILE_VARIABLES[-1]), os.environ.get("ROS_STATIC_PEERS")
        if profile and peers:  # under SYSTEM_DEFAULT, ROS leaves these to the profile too
            extended = Path(scratch, "profile.xml")
            extended.write_text(_with_peers(Path(profile).read_text(), peers))
            changes.update(dict.fromkeys(_profile_variables(), str(extended)))
        change_environment(changes)
        try:
            yield
        finally:
            change_environment(before)


def change_environment(changes: Changes) -> None:
    for name, value in changes.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value


def _knows_range(environment: Mapping[str, str]) -> bool:
    return environment.get("ROS_DISTRO") not in DISTRIBUTIONS_WITHOUT_RANGE


def _profile_variables() -> tuple[str, ...]:
    """Both names, unless Fast DDS 3 is loaded: with it, ROS warns about the old one."""
    libraries = Path("/proc/self/maps")
    has_version_3 = libraries.exists() and b"/libfastdds.so" in libraries.read_bytes()
    return PROFILE_VARIABLES[1:] if has_version_3 else PROFILE_VARIABLES


def _user_chose_transport(environment: Mapping[str, str]) -> bool:
    reads_folder = not environment.get("SKIP_DEFAULT_XML_FILE", "").startswith("1")
    return any(map(environment.get, TRANSPORT_CHOICES)) or (
        reads_folder and any(map(os.path.exists, PROFILES_IN_WORKING_FOLDER))
    )


def _with_peers(profile: str, peers: str) -> str:
    end = "</initialPeersList>"
    for peer in filter(None, peers.split(";")):
        try:
            address = socket.gethostbyname(peer)
        except (OSError, UnicodeError):
            raise ConfigError(f"ROS_STATIC_PEERS: {peer} has no IPv4 address") from None
        locator = f"<locator><udpv4><address>{address}</address></udpv4></locator>"
        profile = profile.replace(end, locator + end)
    return profile
