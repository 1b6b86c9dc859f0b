"""Lists of any type and in any frame, unusable ones, and the settings."""

import dataclasses
import math

import numpy as np
import pytest
from geometry_msgs.msg import Point, Pose, PoseArray, PoseStamped
from nav_msgs.msg import Path
from sensor_msgs.msg import Range
from support.autoware import OBJECTS, PATH, PERCEPTION, SPEED, put
from support.autoware_rig import SAY, Rig
from support.object_road import BUMPER, Road, Thing, moving
from visualization_msgs.msg import Marker, MarkerArray

from rtlc_ros.core import ConfigError, Status

ROAD, CAR = Road((20, 0), (100, 1 / 50)), Thing(moving(60, speed=4))
POSES = {
    "objects.type": "geometry_msgs/PoseArray",
    "objects.array_field": "poses",
    "objects.position_fields": ["position.x", "position.y"],
}
# Any two numbers can stand for a velocity.
MARKERS = {
    "objects.type": "visualization_msgs/MarkerArray",
    "objects.array_field": "markers",
    "objects.frame": "radar",
    "objects.position_fields": ["pose.position.x", "pose.position.y", "pose.position.z"],
    "objects.yaw_field": "pose.orientation.yaw",
    "objects.size_fields": ["scale.x", "scale.y"],
    "objects.velocity_fields": ["color.r", "color.g"],
    "objects.velocity": "ground",
}


@dataclasses.dataclass
class RecordedPoses:
    poses: list


def rig_at(speed=10.0, values=None):
    rig = Rig(ROAD, values)
    rig.move(0, speed)
    return rig


@pytest.mark.parametrize(("velocity", "told"), [("ground", -4j), ("own", 4), ("relative", 9j)])
def test_a_list_by_field_paths_in_a_sensors_frame(velocity, told):
    """The radar is 3 m ahead, and its y axis points backward."""
    rig = rig_at(13, {**MARKERS, "objects.velocity": velocity})
    rig.send("/tf_static", SAY.transform(3, 1j, 0, "base_link", "radar"))
    marker = Marker()
    put(marker.pose.position, -40j, marker.pose.orientation, -1j)
    put(marker.scale, 6 + 2j)
    marker.color.r, marker.color.g = float(told.real), float(told.imag)
    rig.send(OBJECTS, MarkerArray(markers=[Marker(), marker]))
    assert rig.leads() == [pytest.approx((40 - BUMPER, 4))]
    assert "markers[1], 36 m ahead" in rig.gate.sources.observe(rig.now).detail


def test_points_with_no_height_on_a_hill_and_a_path_of_poses():
    rig = Rig(ROAD, {**POSES, "objects.path_type": "nav_msgs/Path"})
    rig.move(0, 10, tf=False)
    tf = SAY.transform(*ROAD.pose(0), 0)
    link = tf.transforms[0].transform
    link.translation.z = 300.0
    link.rotation.x, link.rotation.y = -0.02 * link.rotation.z, 0.02 * link.rotation.w
    rig.send("/tf", tf)
    poses, path = PoseArray(poses=[Pose()]), Path(poses=[PoseStamped() for _ in range(80)])
    poses.header.frame_id = path.header.frame_id = "map"
    put(poses.poses[0].position, ROAD.pose(60)[0])
    for station, point in enumerate(path.poses):
        put(point.pose.position, ROAD.pose(station)[0])
        point.pose.position.z = 300.0
    rig.send(PATH, path)
    rig.send(OBJECTS, poses)
    assert rig.leads() == [pytest.approx((60 - BUMPER, 0), abs=0.2)]


def test_predicted_objects_read_like_tracked_ones():
    rigs = {
        "Tracked": rig_at(),
        "Predicted": rig_at(10, {"objects.type": PERCEPTION + "PredictedObjects"}),
    }
    for kind, rig in rigs.items():
        rig.plan()
        rig.send(OBJECTS, SAY.objects(ROAD, [CAR], 0, kind))
    assert rigs["Tracked"].leads() == rigs["Predicted"].leads() != []


def test_a_range_sensor_adds_what_the_list_misses():
    sonar = {"gap.topic": "sonar", "gap.type": "sensor_msgs/Range", "gap.mounting": [BUMPER, 0, 0]}
    rig = rig_at(2, sonar)
    rig.plan()
    rig.show([CAR])
    assert rig.decide().reason == "waiting for the gap"
    rig.send("sonar", Range(range=math.inf, max_range=5.0))
    assert rig.leads() == [pytest.approx((53.9, 4), abs=0.1)]
    rig.time += 0.05
    rig.send("sonar", Range(range=2.5, max_range=5.0))
    assert rig.leads() == [pytest.approx((2.5 + 0.1, 0), abs=0.05)]  # from where the list was made
    assert "seen by 'sonar'" in rig.decide().reason
    rig.time += 0.05
    rig.send("sonar", Range(range=math.nan, max_range=5.0))
    assert rig.decide().status == Status.INVALID and "invalid beams" in rig.decide().reason


def spoil(path, value):
    def change(message):
        *parents, name = path.split(".")
        for parent in parents:
            message = message[int(parent)] if parent.isdigit() else getattr(message, parent)
        setattr(message, name, value(getattr(message, name)) if callable(value) else value)

    return change


POSE = "objects.1.kinematics.pose_with_covariance.pose"
TWIST = "objects.1.kinematics.twist_with_covariance.twist"


@pytest.mark.parametrize(
    ("topic", "path", "value", "words"),
    [
        (OBJECTS, f"{POSE}.position.x", math.nan, "NaN or a number out of range [car ab01"),
        (OBJECTS, f"{POSE}.position.z", 1e300, "out of range [car ab01"),
        (OBJECTS, f"{POSE}.orientation.w", math.inf, "NaN"),
        (OBJECTS, f"{TWIST}.linear.y", -math.inf, "out of range"),
        (OBJECTS, "objects.1.shape.dimensions.y", math.nan, "NaN"),
        (OBJECTS, "objects.1.shape.dimensions.x", -1.0, "negative size [car ab01"),
        (OBJECTS, "objects.1.shape.dimensions.x", 1e7, "outlines longer than the limit"),
        (OBJECTS, "objects.1.shape.type", 9, "unknown type 9"),
        (OBJECTS, "objects.0.shape.footprint.points", lambda it: it * 200, "limit of 500 corners"),
        (OBJECTS, "objects", lambda it: it * 2500, "limit of 500 objects"),
        (OBJECTS, "header.frame_id", "", "names no frame"),
        (OBJECTS, "header.frame_id", "moon", "does not connect the frame 'moon'"),
        (PATH, "points.7.pose.position.y", math.nan, "NaN"),
        (PATH, "points", lambda it: it * 100, "limit of 10000 points"),
        (PATH, "header.frame_id", "moon", "does not connect the frame 'moon'"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_an_unusable_message_stops_the_vehicle_and_is_named(topic, path, value, words):
    rig, things = rig_at(), [Thing(moving(90), [1 + 0j, 1j, -1j]), CAR]
    for is_spoiled in (True, False):
        sent = {PATH: SAY.trajectory(ROAD, 0, 0), OBJECTS: SAY.objects(ROAD, things, 0)}
        if is_spoiled:
            spoil(path, value)(sent[topic])
        for name, message in sent.items():
            rig.send(name, message)
        decision = rig.decide(-1)
        assert (decision.status == Status.INVALID) == (decision.output == -6) == is_spoiled
        assert (words in decision.reason and f"'{topic}'" in decision.reason) == is_spoiled


def test_a_lost_list_or_a_lost_transform_stops_the_vehicle():
    rig = rig_at()
    assert rig.decide().reason == "waiting for the object list"
    rig.show([CAR])
    rig.time = 0.51
    rig.move(5, 10, tf=False)
    assert rig.decide().reason == "the object list is lost: no stamp within 0.5 s"
    rig.time = 1.1
    rig.move(11, 10, tf=False)
    rig.show([CAR])
    assert "TF has no recent place" in rig.decide().reason


def test_a_path_that_never_comes_is_reported():
    rig = rig_at()
    rig.show([CAR])
    rig.decide()
    assert f"no path has come on '{PATH}'" in rig.gate.sensing.notes()[0][0]
    rig.plan()
    assert not rig.gate.sensing.notes()


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"objects.sight": 0}, "objects.sight is needed"),
        ({"objects.offset": None}, "objects.offset is needed"),
        ({"objects.topic": ""}, "objects.topic is needed"),
        ({"objects.path_type": "nav_msgs/Odometry"}, "objects.path_type must be one of"),
        ({"objects.yaw_field": "yaw"}, "objects.yaw_field must be left out"),
        ({"objects.type": "geometry_msgs/PoseArray"}, "objects.position_fields must be 2 or 3"),
        ({**MARKERS, "objects.velocity": ""}, "objects.velocity must say"),
        ({"gap.sight": 50}, "leave gap out"),
        ({"lead_speed.topic": "v", "lead_speed.type": "rtlc_ros/VehicleState"}, "leave lead_speed"),
        ({**MARKERS, "objects.frame": ""}, "objects.frame is needed"),
        ({**MARKERS, "objects.array_field": "marker"}, "mean 'markers'"),
        ({**MARKERS, "objects.size_fields": ["scale.x", "scael.y"]}, "mean 'scale'"),
        ({"manual.values": []}, "manual.values is needed"),
    ],
)
def test_a_wrong_setting_is_refused_at_the_start(values, words):
    with pytest.raises(ConfigError, match=words):
        Rig(ROAD, values).send(OBJECTS, MarkerArray())


@pytest.mark.parametrize(("speed", "turn", "radius"), [(4, 0.2, 20), (2, 2, None), (0.05, 2, 1e9)])
def test_with_no_path_objects_count_along_the_present_arc(speed, turn, radius):
    rig = Rig(ROAD, POSES)
    for rig.time in np.arange(100) * 0.05:
        rig.send(SPEED, SAY.speed(speed, turn, rig.time))
    rig.time += 0.001
    rig.send(SPEED, SAY.speed(speed, 0, rig.time))  # one sample is not the arc
    radius = radius or rig.gate.config.objects.corridor_width  # it is never tighter
    assert rig.gate.sources._objects._curvature(rig.now) == pytest.approx(1 / radius, abs=0.002)


def test_a_relative_velocity_counts_the_vehicles_own_motion_at_the_lists_stamp():
    rig = rig_at(13, {**MARKERS, "objects.velocity": "relative", "objects.frame": "base_link"})
    for rig.time, speed in ((0.1, 5), (0.2, 9)):
        rig.send(SPEED, SAY.speed(speed, 0.5, rig.time))
        if speed == 5:
            rig.send(OBJECTS, MarkerArray())
    source = rig.gate.sources._objects
    assert source._own_motion(np.array([4 + 2j])) == [5 - 1 + 2j]
    source._around.track.twist = lambda time: (0, 3, 0)
    assert source._own_motion(np.array([4 + 2j])) == [3j]


@pytest.mark.parametrize("is_planned", [False, True])
def test_the_tightest_object_is_named_and_its_speed_has_a_time(is_planned):
    rig = rig_at()
    if is_planned:
        rig.plan()
    rig.show([Thing(moving(12, speed=30)), Thing(moving(18))])
    state = rig.gate.sources.observe(rig.now)
    along = "the planned path" if is_planned else "the present arc"
    assert state.detail.endswith(f"12 m ahead, on {along}") and state.lead_speed_time == rig.now
    assert [is_grave for _, is_grave in rig.gate.sources.notes()] == [False] * (not is_planned)
    rig.show([])
    assert rig.gate.sources.observe(rig.now).lead_speed_time is None


def test_the_doubt_of_a_lists_place_is_taken_off_each_gap():
    def gap(speed_error):
        rig = rig_at(0, {"speed_error": speed_error})
        rig.time = 0.2
        rig.move(0, 0, tf=False)
        rig.show([Thing(moving(15))])
        rig.time = 0.3
        rig.move(0, 0, tf=False)
        return rig.leads()[0][0]

    assert gap(0) - gap(1) == pytest.approx(0.2)


def test_an_object_with_no_class_and_no_footprint_is_a_box():
    rig, message = rig_at(), SAY.objects(ROAD, [Thing(moving(15))], 0)
    (item,) = message.objects
    likeliest = dataclasses.replace(item.classification[0], label=7, probability=2.0)
    rig.send(OBJECTS, message)
    boxed, item.shape.type = rig.leads(), 2
    for classes, name in (([], "object ab000000,"), ([*item.classification, likeliest], "pedes")):
        item.classification = classes
        rig.send(OBJECTS, message)
        assert rig.leads() == boxed and rig.gate.sources.observe(rig.now).detail.startswith(name)


def test_a_recorded_list_may_be_empty_at_first():
    rig = rig_at(10, {**POSES, "objects.frame": "/base_link"})
    for poses in ([], [Pose(position=Point(x=15.0))]):
        rig.send(OBJECTS, RecordedPoses(poses))
        assert rig.leads() == [pytest.approx((15 - BUMPER, 0))] * len(poses)


@pytest.mark.parametrize(("aside", "along"), [(0.45, "planned path"), (0.55, "present arc")])
def test_heights_count_in_a_tilted_frame_and_a_path_is_where_it_was_at_its_stamp(aside, along):
    rig = rig_at(10, {**MARKERS, "objects.path_type": "nav_msgs/Path", "objects.timeout": 2})
    tf = SAY.transform(0j, 1, 0, "base_link", "radar")
    tf.transforms[0].transform.rotation.x = 0.1  # it rolls by 0.2 rad
    rig.send("/tf_static", tf)
    rig.send(SPEED, SAY.speed(10, 0, 0))
    path, marker = Path(poses=[PoseStamped(), PoseStamped()]), Marker()
    path.header.frame_id, width = "radar", rig.gate.config.objects.corridor_width
    up = 20 * math.cos(roll := 2 * math.atan(0.1))
    for point, x in zip(path.poses, (0.0, 5.0), strict=True):
        point.pose.position = Point(x=x, y=20 * math.sin(roll) + aside * width, z=up)
    marker.pose.position = Point(x=15.0, y=20 * math.sin(roll), z=up)
    rig.send(PATH, path)
    rig.send(OBJECTS, MarkerArray(markers=[marker]))
    assert rig.gate.sources.observe(rig.now).detail.endswith(f"on the {along}")
    rig.time = 0.6  # by now it has passed the end of that path
    rig.move(6, 10)
    rig.send(OBJECTS, MarkerArray(markers=[marker]))
    assert rig.gate.sources.observe(rig.now).detail.endswith("on the present arc")
    assert rig.gate.guard._acc.state_timeout == 2


def test_an_object_counts_up_to_the_end_of_sight_and_each_channel_has_its_type():
    rig = rig_at(10, {**POSES, "objects.frame": "base_link"})
    rig.send(OBJECTS, RecordedPoses([Pose(position=Point(x=BUMPER + 99.5))]))
    assert rig.leads() == [pytest.approx((99.5, 0))]
    assert all(channel.type for channel in rig.gate.channels)
