"""`rtlc identify` on drives whose true bounds are known."""

from math import nan
from pathlib import Path

import numpy as np
import pytest
from support.bags import header, make
from support.known_drives import PLAIN, Car, Robot, nanoseconds, verdicts
from support.robot_bag import record_robot

from rtlc_ros.tools.configs import read_config
from rtlc_ros.tools.identify import signals
from rtlc_ros.tools.identify.noise import jumps, worst_error
from rtlc_ros.tools.identify.sensors import NOISE_MARGIN
from rtlc_ros.tools.identify.signals import Series


def car(**changes):
    return Car(1, **PLAIN | changes).run()


def bag_of(drive):
    return drive.write(Path("bag"))


def with_states(drive, **changes):
    for _, topic, state in drive.messages:
        for name, change in changes.items() if topic == "/state" else ():
            setattr(state, name, change(getattr(state, name)))
    return drive


def assert_covered_closely(drive, settings, *loose):
    for name, (true, figure, covers, is_close) in verdicts(drive, settings).items():
        assert covers and (is_close or name in loose), (name, true, figure)


@pytest.mark.parametrize(
    "changes",
    [
        {"lag": 0.0, "share": 0.8, "driver": "stop_and_go"},
        {"brake_rate": 10.0, "grip": 5.0, "throttle_lag": 0.02},
        {"driver": "filtered", "floor": 5.0, "brake_rate": 15.0},
    ],
)
def test_a_cars_bounds_cover_the_truth_closely(rtlc, changes):
    drive = car(**changes)
    found = rtlc("identify", bag_of(drive), "--json")
    assert found["command_topic"] == ("/cmd_safe" if drive.driver == "filtered" else "/cmd_nominal")
    assert_covered_closely(drive, found["settings"], "gap_error", "lead_speed_error", "speed_error")
    assert found["settings"].get("actuator_varies", False) == ("throttle_lag" in changes)


def test_a_lag_that_hides_in_the_noise_gets_no_figure(rtlc):
    drive = car(brake_rate=10.0, grip=5.0, hills=0.3, throttle_lag=0.02, noise=(0.15, 0.5, 0.3))
    settings = rtlc("identify", bag_of(drive), "--json", code=1)["settings"]
    assert "actuator_lag" not in settings and 7.0 <= settings["brake_rate"] <= 10.0


def test_a_dead_time_that_varies_is_covered_at_its_longest(rtlc):
    settings = rtlc("identify", bag_of(car(delay=0.3, delay_spread=0.15)), "--json")["settings"]
    assert settings["actuator_varies"] and 0.3 <= settings["actuator_delay"] <= 0.39


@pytest.mark.parametrize("config", ["planar", "nav2"])
def test_the_printed_settings_of_a_robot_load_and_cover_the_truth(rtlc, config):
    drive = Robot(2, duration=40, sample=0.05, driver="goals").run()
    printed = rtlc("identify", bag_of(drive), "--config", config)
    assert "bias cannot be seen" in printed and "data sheet" in printed
    assert Path("rtlc_identify.png").stat().st_size > 10_000
    pasted = printed[printed.index("/**/") : printed.index("Plot:")].rstrip()
    Path("mine.yaml").write_text(pasted + "\n    robot_radius: 0.2" * (config == "planar"))
    loaded = read_config(Path("mine.yaml")).values()
    for name, (true, figure, covers, is_close) in verdicts(drive, loaded).items():
        if config == "planar" or "turn" not in name:
            assert covers and (is_close or name.endswith("error")), (name, true, figure)


def test_gentle_braking_and_a_clear_road_give_only_what_they_show(rtlc):
    found = rtlc("identify", bag_of(car(hardest=2.0, has_lead=False)), "--json", code=1)
    assert set(found["settings"]) == {"actuator_delay", "actuator_lag", "speed_error"}
    assert "No hard braking" in found["findings"]["max_decel"]["note"]
    assert "Follow a lead" in found["findings"]["gap_error"]["note"]


@pytest.mark.parametrize(
    ("changes", "states", "words"),
    [
        ({"duration": 6}, {}, "too short"),
        ({"driver": "cruise"}, {}, "no steps"),
        ({"driver": "wave", "hills": 0.4}, {}, "sharp steps"),
        ({"sample": 0.5}, {}, "too seldom"),
        ({}, {"speed": lambda _: 10.0}, "is constant"),
        ({}, {"speed": lambda speed: -speed}, "for only 0.0 s"),
        ({}, {"speed": lambda speed: 3.6 * speed}, "its gain is 3.6"),
        (
            {},
            {"header": lambda h: header(h.stamp.sec * 10**9 + h.stamp.nanosec - 10**9 // 2)},
            "clock",
        ),
    ],
)
def test_a_drive_that_shows_too_little_gets_no_figure(rtlc, changes, states, words):
    drive = with_states(car(**{"duration": 20, **changes}), **states)
    found = rtlc("identify", bag_of(drive), "--json", code=1)
    assert not {"actuator_delay", "actuator_lag", "max_decel"} & set(found["settings"])
    assert words in found["findings"]["actuator_delay"]["note"]


def test_a_drive_without_a_fit_is_still_explained_and_plotted(rtlc):
    record_robot()
    printed = rtlc("identify", "bag", "--config", "planar", code=1)
    assert "Drive for a minute" in printed and "ros__parameters" not in printed
    assert Path("rtlc_identify.png").exists()


def test_a_sensor_that_is_not_recorded_gets_no_figure(rtlc):
    source = "{topic: radar, type: std_msgs/msg/Float64, field: data}"
    Path("mine.yaml").write_text(f"safety_filter:\n  ros__parameters:\n    gap: {source}")
    found = rtlc("identify", bag_of(car(duration=3)), "--config", "mine.yaml", "--json", code=1)
    assert "not recorded" in found["findings"]["gap_error"]["note"]


def test_bad_bags_are_refused_with_the_cause(rtlc, monkeypatch):
    def refusal(name, drive):
        return rtlc("identify", drive.write(Path(name)), code=2)

    assert "no such file" in rtlc("identify", "nothing", code=2)
    Path("text.mcap").write_text("not a bag")
    assert "as a rosbag2 recording" in rtlc("identify", "text.mcap", code=2)
    assert "holds NaN" in refusal("nan", with_states(car(duration=1), speed=lambda _: nan))
    simulated = with_states(car(duration=1), header=lambda _: header(nanoseconds(500)))
    assert "one clock" in refusal("clocks", simulated)
    drive = car(duration=3)
    drive.messages.append(
        (4, "/state", make("rtlc_ros/VehicleState", header(nanoseconds(0)), 1, 1, 1))
    )
    assert "jump back" in refusal("reset", drive)
    monkeypatch.setattr(signals, "MAX_MESSAGES", 10)
    assert "limit of 10 messages" in refusal("long", drive)
    drive.messages = [each for each in drive.messages if each[1] == "/state"]
    assert "no topic 'cmd_nominal'" in refusal("silent", drive)


def test_the_worst_error_counts_spikes_and_rounding_but_not_cut_ins():
    time = np.arange(2000) * 0.05
    true = 30 + 5 * np.sin(time / 3) + 20.0 * (time % 30 > 15)
    noisy = true + np.random.default_rng(0).uniform(-0.3, 0.3, len(time))

    def error(readings):
        return worst_error(series := Series(time, readings), jumps(series))

    assert 0.3 <= NOISE_MARGIN * error(noisy) <= 0.39
    assert error(noisy + 4.0 * (time == 20)) == pytest.approx(4.0, rel=0.15)
    assert 0.125 <= error(np.round(true * 4) / 4) < 0.2
