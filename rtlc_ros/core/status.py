"""What a filter did with a command."""

from enum import IntEnum


class Status(IntEnum):
    """The values are those of the constants in `rtlc_ros/msg/FilterStatus`."""

    PASSED = 0  # the nominal, bit for bit
    LIMITED = 1  # the admissible command nearest to it
    INFEASIBLE = 2  # no command keeps the guarantee
    INVALID = 3  # an input is unusable
    STALE = 4  # an input is lost


Fault = tuple[Status, str]  # and its reason
