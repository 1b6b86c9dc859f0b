import pytest


@pytest.fixture
def ros(tmp_path):
    from support.ros import Ros

    ros = Ros(tmp_path)
    yield ros
    ros.close()
