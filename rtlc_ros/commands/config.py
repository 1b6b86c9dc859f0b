"""Settings that name the topics, the type and the fields of a command."""

from dataclasses import dataclass

from rtlc_ros.core.settings import ConfigError, fixed
from rtlc_ros.messages.types import ACCEL_STAMPED, Typed

SPEED_ONLY = (
    "accel_limit_field",
    "jerk_limit_field",
    "turn_field",
    "lateral_field",
    "zero_when_lost",
)


@dataclass(frozen=True, kw_only=True)
class CommandTopics(Typed):
    input_topic: str = fixed("cmd_nominal", "The planner's topic")
    output_topic: str = fixed("cmd_safe", "The actuator's topic")
    reliability: str = fixed("reliable", "Of the output", choices=("reliable", "best_effort"))
    durability: str = fixed("volatile", "Of the output", choices=("volatile", "transient_local"))
    depth: int = fixed(1, "Of the output's queue", low=1, high=1000)
    observers: tuple[str, ...] = fixed(
        (), "Nodes that may hear the planner's topic, because they move nothing", item=str
    )


@dataclass(frozen=True, kw_only=True)
class CommandConfig(CommandTopics):
    type: str = fixed(ACCEL_STAMPED, "The message type, in and out")
    kind: str = fixed(
        "",
        "Which field the vehicle obeys. Default: accel if there is an accel_field",
        choices=("", "accel", "speed"),
    )
    accel_field: str = fixed(
        "", "The signed acceleration. Default for AccelStamped: accel.linear.x"
    )
    speed_field: str = fixed("", "The target speed")
    accel_limit_field: str = fixed("", "An unsigned limit on reaching that speed; 0 is none")
    jerk_limit_field: str = fixed("", "A limit on jerk; 0 is none")
    defined_field: str = fixed("", "A flag to set when the filter writes accel_field")
    turn_field: str = fixed("", "A turn rate to scale with a limited speed, which keeps the arc")
    lateral_field: str = fixed("", "A sideways speed to scale likewise")
    idle_after: float = fixed(
        0.0,
        "With no planner, fall silent once the vehicle has stood for this long. 0 is never",
        "s",
        high=3600,
    )
    zero_when_lost: bool = fixed(
        False, "Once stopped without a planner, zero the whole message, so that all motion ends"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.type == ACCEL_STAMPED and not self.speed_field:
            self._derive("accel_field", "accel.linear.x")
        self._derive("kind", "accel" if self.accel_field else "speed")
        if not (self.accel_field or self.speed_field):
            raise ConfigError(
                f"speed_field or command.accel_field must name a field of {self.type}"
            )
        if not getattr(self, f"{self.kind}_field"):
            raise ConfigError(f"kind is {self.kind}, so command.{self.kind}_field is needed")
        for name in SPEED_ONLY:
            if self.kind == "accel" and getattr(self, name):
                raise ConfigError(f"kind must be speed for command.{name}")
        has_limits = self.accel_limit_field and self.jerk_limit_field
        if self.type.startswith("ackermann_msgs/") and not has_limits:
            raise ConfigError(
                "accel_limit_field and command.jerk_limit_field must name the acceleration and "
                "jerk of an Ackermann command: each is an unsigned limit, which could slow a stop"
            )
