"""Three hosts: network namespaces, each joined by a veth pair to a switch in a fourth.

The switch is this file, run as a program. It forwards frames and loses some, because not every
kernel has netem. Nothing here touches the machine's own network.
"""

import os
import random
import secrets
import select
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

ETH_P_ALL = 3


def ip(*arguments):
    subprocess.run(["ip", *arguments], check=True, capture_output=True)


@contextmanager
def hosts(names):
    """Yields the command prefix of each host, and of the switch."""
    tag, made = secrets.token_hex(4), []
    spaces = {name: f"rtlc_{tag}_{name}" for name in ("switch", *names)}
    try:
        for space in spaces.values():
            ip("netns", "add", space)
            made.append(space)
        for number, name in enumerate(names, start=1):
            here, switch = ("-n", spaces[name]), ("-n", spaces["switch"])
            ip(*here, "link", "add", "eth0", "type", "veth", "peer", name, "netns", switch[1])
            ip(*here, "address", "add", f"10.0.0.{number}/24", "dev", "eth0")
            for side, device in ((here, "lo"), (here, "eth0"), (switch, name)):
                ip(*side, "link", "set", device, "up")
            ip(*here, "route", "add", "default", "dev", "eth0")
        # The hosts must find each other by multicast. ROS_LOCALHOST_ONLY is set on Humble.
        settings = ["-u", "ROS_LOCALHOST_ONLY", "ROS_AUTOMATIC_DISCOVERY_RANGE=SUBNET"]
        yield {name: ["ip", "netns", "exec", s, "env", *settings] for name, s in spaces.items()}
    finally:
        for space in made:
            ip("netns", "delete", space)


def forward(loss, cuts, names):
    """A host is cut off while a file of its name exists in `cuts`."""
    ports = {}
    for name in names:
        port = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(ETH_P_ALL))
        port.bind((name, 0))
        ports[port] = name
    chance, parent = random.Random(0), os.getppid()
    while os.getppid() == parent:
        for source in select.select(list(ports), [], [], 1)[0]:
            frame, address = source.recvfrom(65536)
            if address[2] == socket.PACKET_OUTGOING or (cuts / ports[source]).exists():
                continue
            if frame[12:14] == b"\x08\x00" and frame[23] == socket.IPPROTO_UDP:
                frame = without_checksum(frame)
            for port, name in ports.items():
                if port is not source and not (cuts / name).exists() and chance.random() >= loss:
                    port.send(frame)


def without_checksum(frame):
    """veth leaves the UDP checksum to hardware that is not there. Zero means "none"."""
    is_first_fragment = int.from_bytes(frame[20:22], "big") & 0x1FFF == 0
    at = 14 + 4 * (frame[14] & 15) + 6
    return frame[:at] + b"\0\0" + frame[at + 2 :] if is_first_fragment else frame


if __name__ == "__main__":
    forward(float(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:])
