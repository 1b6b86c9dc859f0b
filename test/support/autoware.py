"""Autoware's messages about an `object_road`, as a bag's reader gives them or as rclpy does."""

from importlib import import_module

import numpy as np

EPOCH = 1_800_000_000 * 10**9  # ns
OBJECTS = "/perception/object_recognition/tracking/objects"
PATH, MODE = "/planning/trajectory", "/vehicle/status/control_mode"
SPEED, COMMAND = "/vehicle/status/velocity_status", "/control/command/control_cmd"
PERCEPTION = "autoware_perception_msgs/msg/"
AUTONOMOUS, MANUAL = 1, 4


def of_rclpy(kind):
    package, _, name = kind.partition("/msg/")
    return getattr(import_module(f"{package}.msg"), name)()


def typestore():
    from support import ROOT
    from support.bags import STORE, get_types_from_msg

    for path in ROOT.glob("test/interfaces/autoware*/*.msg"):
        if (name := f"{path.parent.name}/msg/{path.stem}") not in STORE.types:
            STORE.register(get_types_from_msg(path.read_text(), name))
    return STORE


def of_a_bag(store):
    def default(node, detail):
        if node.name == "BASE":
            return {"string": "", "bool": False}.get(detail[0], 0.0 if "float" in detail[0] else 0)
        if node.name == "NAME":
            return blank(detail)
        (inner, item), count = detail
        return np.zeros(count * (node.name == "ARRAY"), item[0]) if inner.name == "BASE" else []

    def blank(kind):
        return store.types[kind](*(default(*field) for _, field in store.fielddefs[kind][1]))

    return blank


class Messages:
    def __init__(self, blank):
        self.blank = blank

    def stamped(self, kind, time, frame=""):
        message = self.blank(kind)
        header = getattr(message, "header", message)
        header.stamp.sec, header.stamp.nanosec = divmod(EPOCH + round(time * 1e9), 10**9)
        if frame:
            header.frame_id = frame
        return message

    def objects(self, road, things, time, kind="Tracked"):
        message = self.stamped(f"{PERCEPTION}{kind}Objects", time, "map")
        prefix = "initial_" if kind == "Predicted" else ""
        for index, thing in enumerate(things):
            item, label = (
                self.blank(PERCEPTION + k) for k in (f"{kind}Object", "ObjectClassification")
            )
            item.object_id.uuid[:2] = 0xAB, index % 256
            label.label, label.probability = thing.label, 1.0
            item.classification.append(label)
            place, heading, velocity = thing.state(road, time)
            pose = getattr(item.kinematics, f"{prefix}pose_with_covariance").pose
            put(pose.position, place, pose.orientation, heading)
            twist = getattr(item.kinematics, f"{prefix}twist_with_covariance").twist
            put(twist.linear, velocity / heading)
            self._shape(item.shape, thing.size)
            message.objects.append(item)
        return message

    def trajectory(self, road, station, time, length=150.0, spacing=1.0):
        message = self.stamped("autoware_planning_msgs/msg/Trajectory", time, "map")
        for place in road.pose(station + np.arange(-5, length, spacing))[0]:
            message.points.append(self.blank("autoware_planning_msgs/msg/TrajectoryPoint"))
            put(message.points[-1].pose.position, place)
        return message

    def transform(self, place, heading, time, parent="map", child="base_link"):
        link = self.stamped("geometry_msgs/msg/TransformStamped", time, parent)
        link.child_frame_id = child
        put(link.transform.translation, place, link.transform.rotation, heading)
        message = self.blank("tf2_msgs/msg/TFMessage")
        message.transforms.append(link)
        return message

    def speed(self, speed, turn, time):
        message = self.stamped("autoware_vehicle_msgs/msg/VelocityReport", time, "base_link")
        message.longitudinal_velocity, message.heading_rate = float(speed), float(turn)
        return message

    def mode(self, mode, time):
        message = self.stamped("autoware_vehicle_msgs/msg/ControlModeReport", time)
        message.mode = mode
        return message

    def control(self, accel, time):
        message = self.stamped("autoware_control_msgs/msg/Control", time)
        message.longitudinal.acceleration, message.longitudinal.velocity = float(accel), 40.0
        return message

    def _shape(self, shape, size):
        if isinstance(size, list):
            shape.type = 2
            for corner in size:
                shape.footprint.points.append(self.blank("geometry_msgs/msg/Point32"))
                put(shape.footprint.points[-1], corner)
        elif isinstance(size, float):
            shape.type = 1
            put(shape.dimensions, complex(size, size))
        else:
            put(shape.dimensions, complex(*size))


def put(vector, value, quaternion=None, heading=1):
    vector.x, vector.y = float(value.real), float(value.imag)
    if quaternion:
        half = np.sqrt(complex(heading))
        quaternion.z, quaternion.w = float(half.imag), float(half.real)
