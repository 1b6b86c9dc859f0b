"""The age of each sector of a sensor's view, for scans that come in fragments."""

from math import tau

from rtlc_ros.sensing.sweep import Sweep

SECTORS = 72
ALL = (1 << SECTORS) - 1


class SectorAges:
    """A set of sectors is the bits of an integer."""

    def __init__(self) -> None:
        self._by_stamp: dict[int, int] = {}
        self._expected = 0

    def note(self, sweep: Sweep, stamp: int) -> None:
        start, width = sweep.start, tau if sweep.is_round else sweep.width
        first, last = int(start * SECTORS // tau), int((start + width) * SECTORS // tau)
        # A fan must go on covering all but its ragged ends.
        self._expected |= _span(first + 1, last - 1) if last - first > 1 else _span(first, first)
        self._by_stamp[stamp] = self._by_stamp.get(stamp, 0) | _span(first - 1, last + 1)
        kept, newer = {}, 0
        for time, sectors in sorted(self._by_stamp.items(), reverse=True):
            if own := sectors & ~newer:
                kept[time] = own
            newer |= sectors
        self._by_stamp = kept

    def oldest(self) -> tuple[int, int]:
        """Its stamp, and its bearing in degrees, in the sensor's frame."""
        stamp = min(time for time, sectors in self._by_stamp.items() if sectors & self._expected)
        sector = (self._by_stamp[stamp] & self._expected).bit_length() - 1
        return stamp, (sector * 360 // SECTORS + 180) % 360 - 180


def _span(first: int, last: int) -> int:
    bits = ((1 << min(last - first + 1, SECTORS)) - 1) << first % SECTORS
    return (bits | bits >> SECTORS) & ALL
