"""A silent planner at standstill is no fault, and the output may fall silent too."""

from rtlc_ros.core.decision import Command, Decision
from rtlc_ros.core.status import Fault, Status

STANDING = 0.02  # m/s beyond the speed's error bound


class IdleWatch:
    def __init__(self, silent_after: float) -> None:
        self._silent_after = silent_after
        self._since: int | None = None
        self._silent = False

    def review(
        self,
        decision: Decision[Command],
        planner_fault: Fault,
        sensor_fault: Fault | None,
        stands: bool,
        now: int,
    ) -> None:
        """Once silent it stays so until the planner is back, since something else may drive."""
        status, reason = planner_fault
        if status != Status.STALE or not (self._silent or (stands and not sensor_fault)):
            self.end()
            return
        self._since = now if self._since is None else min(self._since, now)
        self._silent = self._silent or 0.0 < self._silent_after <= (now - self._since) / 1e9
        decision.silent = self._silent
        if not sensor_fault:
            decision.idle, decision.status, decision.reason = True, status, f"idle: {reason}"

    def end(self) -> None:
        self._since, self._silent = None, False
