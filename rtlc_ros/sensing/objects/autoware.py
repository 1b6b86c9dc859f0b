"""One of Autoware's objects. Its twist and its footprint are in its own frame."""

from collections.abc import Sequence

from rtlc_ros.messages.channel import Message
from rtlc_ros.messages.fields import yaw_of
from rtlc_ros.sensing.objects.shapes import MAX_CORNERS, Object, box, disc
from rtlc_ros.sensing.sweep import BadReading

BOX, CYLINDER, POLYGON = range(3)
LABELS = dict(
    enumerate(
        ("car", "truck", "bus", "trailer", "motorcycle", "bicycle", "pedestrian", "animal"), 1
    )
)


def tracked(item: Message) -> Object:
    motion = item.kinematics
    return _object(motion.pose_with_covariance, motion.twist_with_covariance, item.shape)


def predicted(item: Message) -> Object:
    motion = item.kinematics
    pose, twist = motion.initial_pose_with_covariance, motion.initial_twist_with_covariance
    return _object(pose, twist, item.shape)


def name(item: Message) -> str:
    """Its likeliest class, and the start of its UUID."""
    likeliest = max(item.classification, key=lambda each: each.probability, default=None)
    label = LABELS.get(likeliest.label if likeliest else 0, "object")
    return f"{label} {bytes(item.object_id.uuid[:4]).hex()}"


def _object(pose: Message, twist: Message, shape: Message) -> Object:
    place, velocity = pose.pose.position, twist.twist.linear
    yaw = yaw_of(pose.pose.orientation)
    return (place.x, place.y, place.z, yaw, velocity.x, velocity.y), _outline(shape)


def _outline(shape: Message) -> Sequence[complex]:
    if shape.type == BOX:
        return box(shape.dimensions.x, shape.dimensions.y)
    if shape.type == CYLINDER:
        return disc(shape.dimensions.x)
    if shape.type != POLYGON:
        raise BadReading(f"has a shape of the unknown type {shape.type}")
    if len(corners := shape.footprint.points) > MAX_CORNERS:
        raise BadReading(f"has a polygon with more than the limit of {MAX_CORNERS} corners")
    # With no footprint, its dimensions are all that is known of it.
    return [complex(p.x, p.y) for p in corners] or box(shape.dimensions.x, shape.dimensions.y)
