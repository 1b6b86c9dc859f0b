"""While a person drives, the filter stands aside."""

from dataclasses import dataclass
from math import nan

from rtlc_ros.commands.nominal import Nominal
from rtlc_ros.core.decision import Command, Decision
from rtlc_ros.core.settings import LARGEST, ConfigError, fixed
from rtlc_ros.core.status import Fault, Status
from rtlc_ros.messages.channel import Message, OptionalChannel, Reader
from rtlc_ros.messages.fields import Field
from rtlc_ros.messages.inputs import Input
from rtlc_ros.messages.types import Typed

A_PERSON_DRIVES = "a person drives, so the filter stands aside"


@dataclass(frozen=True, kw_only=True)
class ManualConfig(Typed):
    topic: str = fixed("", "A topic that keeps saying who drives. Default: the filter always acts")
    type: str = fixed("", "The message type of that topic")
    field: str = fixed("", "The path to the mode, a number or a flag")
    values: tuple[float, ...] = fixed(
        (), "The modes in which a person drives. A flag is 0 or 1", low=-LARGEST
    )
    timeout: float = fixed(
        0.5, "Age at which the mode is unknown, and the filter acts", "s", low=0.001, high=60
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        given = {name: getattr(self, name) for name in ("topic", "type", "field", "values")}
        for name, value in given.items():
            if not value and any(given.values()):
                raise ConfigError(f"{name} is needed to tell when a person drives")


class ManualSwitch(OptionalChannel[bool]):
    def __init__(self, config: ManualConfig) -> None:
        super().__init__(config.topic, config.type, Input("the mode", False), self._reader)
        self._config, self.input.timeout = config, config.timeout

    def is_on(self, now: int) -> bool:
        return self.input.value and not self.input.fault(now)

    def _reader(self, example: Message) -> Reader[bool]:
        mode = Field("manual.field", self._config.field, example).read
        return lambda message: mode(message) in self._config.values


def standing_aside(nominal: Nominal[Command], planner_fault: Fault | None) -> Decision[Command]:
    """The planner's command as it is. If there is none to pass on, nothing is sent."""
    status = planner_fault[0] if planner_fault else Status.PASSED
    return Decision(
        nominal.value, status, A_PERSON_DRIVES, nan, idle=True, silent=bool(planner_fault)
    )
