"""The tf2_msgs that is built for the ROS wheels is upstream's on the wire."""

from geometry_msgs.msg import TransformStamped
from support import ROOT
from support.bags import STORE
from tf2_msgs.msg import TFMessage


def test_it_is_heard_under_upstreams_name_and_hash(ros):
    heard = ros.listen(TFMessage, "tf")
    ros.feed("tf", TFMessage(transforms=[TransformStamped(child_frame_id="laser")]))
    assert ros.next(heard).transforms[0].child_frame_id == "laser"
    (publisher,) = ros.node.get_publishers_info_by_topic(f"{ros.namespace}/tf")
    assert publisher.topic_type == "tf2_msgs/msg/TFMessage"
    if told := getattr(publisher, "topic_type_hash", None):  # Humble has no hashes
        assert str(told) == STORE.hash_rihs01(publisher.topic_type)


def test_colcon_and_rosdep_find_no_package_in_its_folder():
    assert (ROOT / "wheel_interfaces/COLCON_IGNORE").exists()
    assert not list(ROOT.glob("wheel_interfaces/**/package.xml"))
