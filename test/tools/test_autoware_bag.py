"""The tools take the shipped Autoware file, and a recording of Autoware's standard topics."""

from support import autoware
from support.autoware_rig import SAY
from support.bags import writing
from support.known_drives import PLAIN, Car, verdicts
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


def record_steps(is_manual):
    """Autoware goes on commanding a halt while a person drives."""
    drive = Car(1, **PLAIN | {"duration": 45, "jitter": 0.0}).run()
    with writing("bag") as write:
        for time, topic, it in sorted(drive.messages, key=lambda each: each[0]):
            if topic == "/state":
                mode = autoware.MANUAL if is_manual(time) else autoware.AUTONOMOUS
                sent = {autoware.SPEED: SAY.speed(it.speed, 0, time - 0.01)}
                sent[autoware.MODE] = SAY.mode(mode, time)
            else:
                accel = -1.5 if is_manual(time) else it.accel.linear.x
                sent = {autoware.COMMAND: SAY.control(accel, time - 0.001)}
            for name, message in sent.items():
                write(name, message.__msgtype__, autoware.EPOCH + round(time * 1e9), message)
    return drive


def test_the_bounds_are_identified_from_where_autoware_drove(rtlc):
    drive = record_steps(lambda time: time < 4 or 20 < time < 28)
    found = verdicts(drive, rtlc("identify", "bag", "--config", "autoware", "--json")["settings"])
    for name in ("actuator_delay", "actuator_lag", "braking"):
        assert found[name][-1], (name, found[name])


def test_a_drive_by_a_person_identifies_nothing(rtlc):
    record(manual_until=9)
    assert "a person drove throughout" in rtlc("identify", "bag", "--config", "autoware", code=2)
