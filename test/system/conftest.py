import os

import pytest


@pytest.fixture
def ros(tmp_path):
    from support.ros import Ros

    ros = Ros(tmp_path)
    yield ros
    left_behind = ros.shared_memory()
    ros.close()
    # Humble stays on this machine only with shared memory on.
    assert not left_behind or "ROS_LOCALHOST_ONLY" in os.environ
