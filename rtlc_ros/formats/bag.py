"""A rosbag2 recording, MCAP or SQLite, as a stream of messages."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from rosbags.highlevel import AnyReader
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from rtlc_ros.core.settings import ConfigError, suggestion
from rtlc_ros.formats.shipped import shipped_file

OUR_MESSAGES = ("VehicleState", "FilterStatus")


class Record(NamedTuple):
    topic: str
    time: int  # ns, when it was recorded
    message: Any


class Bag:
    def __init__(self, reader: Any, path: Path) -> None:
        self._reader, self._path = reader, path
        self.types: dict[str, str] = {item.topic: item.msgtype for item in reader.connections}
        self._older: dict[str, Any] = {}
        self.start, self.end = reader.start_time, reader.end_time

    def find(self, topic: str, namespace: str) -> str | None:
        """The recorded name of a topic. With no namespace, a relative one may be in any."""
        name = (
            topic
            if topic.startswith("/")
            else "/".join(["", *filter(None, [namespace.strip("/"), topic])])
        )
        if name in self.types or namespace or topic.startswith("/"):
            return name if name in self.types else None
        found = [other for other in self.types if f"/{other}".endswith(name)]
        if len(found) > 1:
            raise ConfigError(f"'{topic}' could be {' or '.join(found)}. Pass --namespace")
        return found[0] if found else None

    def require(self, topic: str, namespace: str, kind: str) -> str:
        name = self.find(topic, namespace)
        if name is None:
            hint = (
                suggestion(topic, self.types) or f" It has: {', '.join(self.types) or 'nothing'}."
            )
            raise ConfigError(
                f"{self._path} has no topic '{topic}'.{hint} Set it in --config, or --remap it"
            )
        if self.types[name] != kind:
            raise ConfigError(f"{name} is recorded as {self.types[name]}, but {kind} is configured")
        if kind not in self._reader.typestore.types:
            raise ConfigError(f"{self._path} lacks the definition of {kind}. Record it as MCAP")
        return name

    def records(self, topics: Collection[str]) -> Iterator[Record]:
        connections = [item for item in self._reader.connections if item.topic in topics]
        with _explained(self._path):
            for connection, time, data in self._reader.messages(connections):
                yield Record(connection.topic, time, self._decode(data, connection.msgtype))

    def _decode(self, data: bytes, kind: str) -> Any:
        """A bag without definitions may be Humble's, where a `Range` has no variance yet."""
        if kind not in self._older:
            try:
                return self._reader.deserialize(data, kind)
            except Exception:
                if kind not in (older := get_typestore(Stores.ROS2_HUMBLE)).types:
                    raise
                self._older[kind] = older
        return self._older[kind].deserialize_cdr(data, kind)


@contextmanager
def open_bag(path: Path) -> Iterator[Bag]:
    if not path.exists():
        raise ConfigError(f"cannot read {path}: no such file or folder")
    known = get_typestore(Stores.ROS2_JAZZY)  # older bags do not hold their definitions
    for name in OUR_MESSAGES:
        text = shipped_file(f"msg/{name}.msg").read_text(encoding="utf-8")
        known.register(get_types_from_msg(text, f"rtlc_ros/msg/{name}"))
    with _explained(path):
        reader = AnyReader(
            [path.parent if path.name == "metadata.yaml" else path], default_typestore=known
        )
        reader.open()
    try:
        yield Bag(reader, path)
    finally:
        reader.close()


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # a damaged file surfaces as any decoder's own exception
        raise ConfigError(f"cannot read {path} as a rosbag2 recording: {error}") from None
