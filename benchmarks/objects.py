"""What a list of objects costs, in CPU time: python benchmarks/objects.py

It builds the test suite's copies of Autoware's message layouts first, so run it with test/ on
PYTHONPATH.
"""

import random
import statistics
import tempfile
import time
from pathlib import Path

import pytest
from geometry_msgs.msg import Pose
from rclpy.serialization import deserialize_message, serialize_message
from support import autoware, interfaces
from support.autoware_rig import Rig
from support.object_road import LANE, Road, Thing, moving

ROAD = Road((30, 0), (150, 1 / 80))
POSES_A_PATH = 21


def median_ms(work, repeats):
    times = []
    for _ in range(repeats):
        start = time.thread_time()
        work()
        times.append(time.thread_time() - start)
    return 1e3 * statistics.median(times)


def unpacking(message):
    data = serialize_message(message)
    return median_ms(lambda: deserialize_message(data, type(message)), 15)


def measure(say, count):
    chance = random.Random(0)
    routes = [
        moving(chance.uniform(-50, 100), chance.randint(-3, 3) * LANE, chance.uniform(0, 20))
        for _ in range(count)
    ]
    things = [Thing(route) for route in routes]
    tracked, predicted = (say.objects(ROAD, things, 0, kind) for kind in ("Tracked", "Predicted"))
    for item in predicted.objects:
        path = say.blank(f"{autoware.PERCEPTION}PredictedPath")
        path.path = [Pose()] * POSES_A_PATH
        item.kinematics.predicted_paths = [path] * 2
    rig = Rig(ROAD)
    rig.move(0, 10)
    rig.plan()

    def take():
        rig.send(autoware.OBJECTS, tracked)
        rig.leads()

    return median_ms(take, 200), median_ms(rig.leads, 200), unpacking(tracked), unpacking(predicted)


def main():
    with tempfile.TemporaryDirectory() as session, pytest.MonkeyPatch.context() as patch:
        for name in ("perception", "planning"):
            interfaces.install(f"autoware_{name}_msgs", Path(session, "packages"), patch)
        say = autoware.Messages(autoware.of_rclpy)
        print("objects  a new list  other cycles  rclpy: tracked  rclpy: predicted  (ms)")
        for count in (20, 100, 500):
            print("{:7} {:11.2f} {:13.3f} {:15.1f} {:17.1f}".format(count, *measure(say, count)))
        path = say.trajectory(ROAD, 0, 0, 195)
        print(f"rclpy: a trajectory of {len(path.points)} points, {unpacking(path):.1f} ms")


if __name__ == "__main__":
    main()
