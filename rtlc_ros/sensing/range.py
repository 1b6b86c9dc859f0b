"""The gap from a Range, by REP 117: +inf is clear, -inf too close, NaN invalid."""

from math import inf

from rtlc_ros.messages.channel import Message
from rtlc_ros.sensing.config import GapConfig


def range_gap(message: Message, config: GapConfig | None = None) -> float:
    distance = float(message.range)
    if distance < message.min_range:
        return -inf
    # Older drivers say "nothing" by a value past the limit. Only the limit itself is known.
    return float(message.max_range) if 0 < message.max_range < distance < inf else distance
