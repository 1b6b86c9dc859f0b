"""A silent planner at standstill is no fault, and the output may fall silent too."""

from rtlc_ros.core import Status
from rtlc_ros.gate.inputs import Fault

STANDING = 0.02  # m/s beyond the speed's error bound


class IdleWatch:
    def __init__(self, silent_after: float) -> None:
        self._silent_after = silent_after
        self._since: int | None = None
        self.silent = False

    def is_idle(self, planner_fault: Fault | None, stands: bool, now: int) -> bool:
        """Once silent it stays so until the planner is back, since something else may drive."""
        resting = planner_fault is not None and planner_fault[0] == Status.STALE
        if not (resting and (stands or self.silent)):
            self._since, self.silent = None, False
            return False
        self._since = now if self._since is None else min(self._since, now)
        self.silent = self.silent or 0.0 < self._silent_after <= (now - self._since) / 1e9
        return True
