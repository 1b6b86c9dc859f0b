"""The tools take the shipped Autoware file, and a recording of Autoware's standard topics."""

from support import autoware
from support.autoware_rig import SAY
from support.bags import writing
from support.object_road import LANE, Road, Thing, moving


def record(manual_until=0.0, latency=0.1):
    """At 15 m/s for 3 s, toward a car that stands in a bend."""
    road = Road((40, 0), (100, 1 / 60))
    things = [Thing(moving(60, LANE, -10)), Thing(moving(80))]
    with writing("bag") as write:
        for step in range(150):
            time = step * 0.02
            mode = autoware.MANUAL if time < manual_until else autoware.AUTONOMOUS
            sent = {
                autoware.SPEED: SAY.speed(15, 15 * road.curvature(15 * time), time),
                "/tf": SAY.transform(*road.pose(15 * time), time),
                autoware.MODE: SAY.mode(mode, time),
                autoware.COMMAND: SAY.control(-0.5, time),
            }
            if step % 5 == 0:
                sent[autoware.PATH] = SAY.trajectory(road, 15 * time, time, spacing=3)
                sent[autoware.OBJECTS] = SAY.objects(road, things, time - latency)
            for topic, message in sent.items():
                write(topic, message.__msgtype__, autoware.EPOCH + round(time * 1e9), message)


def test_a_replay_brakes_for_the_car_once_autoware_drives(rtlc):
    record(manual_until=2.5)
    first = rtlc("replay", "bag", "--config", "autoware", "--json")["interventions"][0]
    assert 2.5 <= first["start"] < 2.55 and "car ab01" in first["reason"]


def test_the_doctor_examines_the_list_while_a_person_drives(rtlc):
    record(manual_until=9, latency=0.6)
    assert "objects.timeout" in rtlc("doctor", "bag", "--config", "autoware", code=1)


def test_the_doctor_finds_nothing_wrong_with_a_sound_recording(rtlc):
    record()
    assert rtlc("doctor", "bag", "--config", "autoware", "--json")["findings"] == []
