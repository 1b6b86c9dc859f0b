import pytest

from rtlc_ros.acc import AccConfig, ConfigError
from rtlc_ros.core.settings import Setting, suggestion


def test_the_defaults_are_the_papers_vehicle_behind_a_lead_that_may_brake_hard():
    config = AccConfig()
    limits = config.min_gap, config.max_accel, config.max_decel, config.lead_max_decel
    assert limits == (10, 3.924, 6.867, 9.81) and (config.mass, config.drag) == (1650, (0, 0, 0))
    assert (config.period, config.state_timeout, config.nominal_timeout) == (0.05, 0.5, 0.5)
    assert config.response_time == config.horizon and config.assured_decel == config.max_decel
    assert config.gap_error == config.speed_error == config.lead_speed_error == 0
    assert config.time_headway == config.comfort_decel == config.max_jerk == 0


def test_derived_values():
    config = AccConfig(period=1, actuator_delay=0.5, actuator_lag=0.25, accel_error=0.867)
    assert (config.state_timeout, config.nominal_timeout) == (3, 3)
    assert (config.response_time, config.assured_decel) == (2.75, 6)
    assert config.history_length(0.5) == 30
    assert AccConfig(period=1e-4, state_timeout=60).history_length(0) == 20_000


@pytest.mark.parametrize("name", [n for n, s in AccConfig.declared().items() if s.kind is float])
def test_no_number_may_be_negative(name):
    with pytest.raises(ConfigError, match=name):
        AccConfig(**{name: -1e-9})


@pytest.mark.parametrize("name", ["period", "horizon", "mass", "state_timeout", "nominal_timeout"])
def test_some_may_not_be_zero(name):
    with pytest.raises(ConfigError, match=f"{name} must be from"):
        AccConfig(**{name: 0})


def test_whole_numbers_flags_and_lists_of_text():
    assert Setting(int, 1, "").checked("n", 3.0) == 3
    assert Setting(tuple, (), "", item=str).checked("n", ["a"]) == ("a",)
    for kind, value, words in ((int, 1.5, "whole number"), (bool, 1, "true or false")):
        with pytest.raises(ConfigError, match=words):
            Setting(kind, kind(), "").checked("n", value)


def test_a_suggestion_is_made_only_when_a_name_is_close():
    assert "'min_gap'" in suggestion("mingap", ["min_gap"]) and not suggestion("x", ["min_gap"])
