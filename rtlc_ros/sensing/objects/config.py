"""Settings that name a list of objects, and the path along which they count."""

from dataclasses import dataclass

from rtlc_ros.core.settings import ConfigError, fixed, setting
from rtlc_ros.messages.types import Typed, type_name

PREDICTED_OBJECTS = "autoware_perception_msgs/msg/PredictedObjects"
TRACKED_OBJECTS = "autoware_perception_msgs/msg/TrackedObjects"
AUTOWARE_OBJECTS = PREDICTED_OBJECTS, TRACKED_OBJECTS
PATH_ARRAYS = {"autoware_planning_msgs/msg/Trajectory": "points", "nav_msgs/msg/Path": "poses"}
PATH_COUNTS = {"position_fields": (2, 3), "velocity_fields": (0, 2), "size_fields": (0, 2)}


@dataclass(frozen=True, kw_only=True)
class ObjectsConfig(Typed):
    topic: str = fixed("", "A list of objects, which gives the gaps and the leads' speeds")
    type: str = fixed("", "Its type. Autoware's TrackedObjects and PredictedObjects need no fields")
    timeout: float = setting(
        0.0, "Age at which it counts as lost. 0 is state_timeout", "s", high=60
    )
    offset: float = fixed(
        None, "From the robot's frame forward to the bumper. It must be given", "m", high=100
    )
    corridor_width: float = fixed(0.0, "The vehicle's width, and some to spare", "m", high=100)
    sight: float = fixed(
        0.0,
        "The list is complete this far ahead. A standing obstacle is assumed there",
        "m",
        high=1000,
    )
    heading_error: float = fixed(
        0.035,
        "The error of a course. Within this of the path's, an object keeps its lane",
        "rad",
        high=0.5,
    )
    path_topic: str = fixed("", "The planned path. Without one, the present arc serves")
    path_type: str = fixed("", "Autoware's Trajectory, or nav_msgs/msg/Path")
    path_timeout: float = setting(
        1.0, "Age at which the path is no longer followed", "s", low=0.001, high=3600
    )
    frame: str = fixed("", "The list's frame, if the message names none")
    array_field: str = fixed("objects", "The array of objects in the message")
    position_fields: tuple[str, ...] = fixed(
        (), "[x, y] or [x, y, z] of an object's centre", item=str
    )
    yaw_field: str = fixed("", "Its heading. Default: along the x axis of the list's frame")
    size_fields: tuple[str, ...] = fixed((), "Its [length, width]. Default: a point", item=str)
    velocity_fields: tuple[str, ...] = fixed(
        (), "Its [x, y] velocity. Default: it stands", item=str
    )
    velocity: str = fixed(
        "",
        "What that is: over the ground in the list's axes, or in the object's own, or relative "
        "to the vehicle",
        choices=("", "ground", "own", "relative"),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "path_type", type_name("path_type", self.path_type))
        if not self.topic:
            if self.type or self.path_topic or self.position_fields:
                raise ConfigError("topic is needed when a type, a path or a field is given")
            return
        for name in ("type", "corridor_width", "sight"):
            if not getattr(self, name):
                raise ConfigError(f"{name} is needed for the objects on '{self.topic}'")
        if self.offset is None:
            raise ConfigError("offset is needed: from the robot's frame forward to the bumper")
        if self.path_type and not self.path_topic:
            raise ConfigError("path_topic is needed when a path_type is given")
        if self.path_topic and self.path_type not in PATH_ARRAYS:
            raise ConfigError(f"path_type must be one of {', '.join(PATH_ARRAYS)}")
        self._check_fields()

    def _check_fields(self) -> None:
        if self.type in AUTOWARE_OBJECTS:
            for name in (*PATH_COUNTS, "yaw_field", "velocity"):
                if getattr(self, name):
                    raise ConfigError(f"{name} must be left out for {self.type}")
            return
        for name, counts in PATH_COUNTS.items():
            if len(getattr(self, name)) not in counts:
                wanted = " or ".join(str(count) for count in counts if count)
                raise ConfigError(f"{name} must be {wanted} paths into an object of {self.type}")
        if self.velocity_fields and not self.velocity:
            raise ConfigError(
                "velocity must say what velocity_fields hold: ground, own or relative"
            )
        if self.velocity and not self.velocity_fields:
            raise ConfigError("velocity_fields are needed when velocity is given")
        if self.velocity == "own" and not self.yaw_field:
            raise ConfigError("yaw_field is needed for a velocity in the object's own axes")
