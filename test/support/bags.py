"""Writes bags through the rosbags library."""

from contextlib import contextmanager

import pytest

from support import ROOT

try:
    from rosbags.rosbag2 import StoragePlugin, Writer
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore
except ImportError:
    pytest.skip("needs rosbags, which rosdep does not install", allow_module_level=True)

STORE = get_typestore(Stores.ROS2_JAZZY)
for definition in ROOT.glob("msg/*.msg"):
    name = f"rtlc_ros/msg/{definition.stem}"
    STORE.register(get_types_from_msg(definition.read_text(encoding="utf-8"), name))


def make(kind, *fields):
    return STORE.types[kind.replace("/", "/msg/")](*fields)


def header(time):
    return make("std_msgs/Header", make("builtin_interfaces/Time", *divmod(time, 10**9)), "")


@contextmanager
def writing(path, storage="MCAP"):
    connections = {}
    with Writer(path, version=9, storage_plugin=StoragePlugin[storage]) as writer:

        def write(topic, kind, time, message):
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, typestore=STORE)
            data = message if isinstance(message, bytes) else STORE.serialize_cdr(message, kind)
            writer.write(connections[topic], time, data)

        yield write
