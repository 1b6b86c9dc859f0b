"""A bag written from a live run replays to the node's own decisions."""

import json
import time

import pytest
from geometry_msgs.msg import AccelStamped
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from rtlc_ros.msg import FilterStatus, VehicleState
from support import CONFIG
from support.bags import writing
from support.ros import QUEUE

from rtlc_ros.cli.main import main

TOPICS = {"state": VehicleState, "cmd_nominal": AccelStamped, "filter_status": FilterStatus}


@pytest.mark.parametrize(("storage", "trigger"), [("MCAP", "timer"), ("SQLITE3", "command")])
def test_every_decision_is_reproduced(ros, tmp_path, capsys, storage, trigger):
    config, records = CONFIG / "safety_filter.yaml", []
    for topic, kind in TOPICS.items():

        def record(data, topic=topic):
            records.append((topic, time.time_ns(), data))

        ros.node.create_subscription(kind, topic, record, QUEUE, raw=True)
    planner = ros.start("acc_planner", set_speed=100)
    plant = ros.start("acc_plant", speed=15, gap=45, lead_speed=5, duration=0, actuator_delay=0.1)
    ros.until(lambda: {topic for topic, _, _ in records} == {"state", "cmd_nominal"})
    statuses = ros.listen(FilterStatus, "filter_status")
    ros.start("safety_filter", config, trigger=trigger, autostart=False)
    for step in (Transition.TRANSITION_CONFIGURE, Transition.TRANSITION_ACTIVATE):
        ros.call(ChangeState, "safety_filter/change_state", transition=Transition(id=step))
    ros.next(statuses, lambda status: status.status == FilterStatus.LIMITED)
    ros.more(statuses, 30)
    planner.popen.kill()
    ros.next(statuses, lambda status: status.status == FilterStatus.STALE)
    plant.popen.kill()
    ros.next(statuses, lambda status: "state is lost" in status.reason)

    with writing(tmp_path / "bag", storage) as write:
        for topic, recorded_at, data in records:
            kind = TOPICS[topic]
            name = f"{kind.__module__.split('.')[0]}/msg/{kind.__name__}"
            write(f"{ros.namespace}/{topic}", name, recorded_at, data)
    assert main(["replay", str(tmp_path / "bag"), "--config", str(config), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    live = sum(topic == "filter_status" for topic, _, _ in records)
    assert result["recorded_decisions"] == result["matching_decisions"] == live
    assert result["steps"]["LIMITED"] > 10 and result["steps"]["STALE"] > 0
