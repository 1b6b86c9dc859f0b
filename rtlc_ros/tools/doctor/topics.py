"""Whether a channel's topic exists, with its type."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from rtlc_ros.messages.channel import Channel
from rtlc_ros.tools.doctor.finding import Finding


def check_topic(
    channel: Channel[Any], name: str, types: Mapping[str, Sequence[str]]
) -> Finding | None:
    if name not in types:
        alike = [topic for topic, kinds in types.items() if channel.type in kinds]
        near = get_close_matches(name, alike, 3, 0.0) or get_close_matches(name, types, 3)
        hint = f". Did you mean {' or '.join(map(repr, near))}?" if near else ", nor one like it"
        return Finding("topics", f"there is no topic '{name}' for {channel.input.name}{hint}")
    if others := [kind for kind in types[name] if kind != channel.type]:
        text = f"'{name}' is {' and '.join(others)}, but {channel.type} is configured"
        return Finding("topics", text)
    return None
