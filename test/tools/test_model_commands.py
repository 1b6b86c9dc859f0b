"""`rtlc verify`, and `rtlc sim` on a model."""

from pathlib import Path

import pytest
from support import CONFIG

CART = (CONFIG / "models/cart.yaml").read_text()
NO_BACKUP = """
states: [x, v]
inputs: {u: [-1, 1]}
parameters: {k: 0.1}
dynamics: {x: v, v: u - k*v**2}
constraints: {wall: 1 - x}
"""
SLIDER = "{states: [x], inputs: {u: [-1, 1]}, dynamics: {x: u}, constraints: {wall: 1 - x}}"
SHORT = ("--runs", 1, "--duration", 3)


def model(text):
    Path("mine.yaml").write_text(text)
    return "mine.yaml"


def is_a_picture(name):
    return Path(name).read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", ["cart", "pendulum", "acc", "robot"])
def test_the_shipped_models_are_proved(rtlc, name):
    assert rtlc("verify", name, "--json")["outcome"] == "proved"
    assert not list(Path().iterdir())


@pytest.mark.parametrize("name", ["robot_sim", "acc_model_sim"])
def test_a_parameter_file_gives_the_model_and_its_settings(rtlc, name):
    result = rtlc("verify", "--config", name, "--horizon", 0.25, "--json")
    assert result["outcome"] == "proved"
    assert result["settings"]["horizon"] == 0.25 and result["settings"]["actuator_delay"] > 0
    assert rtlc("sim", "--config", name, "--runs", 1, "--duration", 1, "--json")["held"]


def test_a_cart_with_no_backup_is_refuted_by_a_state_that_cannot_stop(rtlc):
    result = rtlc("verify", model(NO_BACKUP), "--json", code=1)
    x, v = result["state"].values()
    assert result["outcome"] == "refuted" and x <= 1 < x + v * v / (2 + 0.2 * v * v)
    assert result["run"][0]["state"] == [0, 0] and result["run"][-1]["state"][0] > 1


@pytest.mark.parametrize(
    "text, options, code, word",
    [
        (NO_BACKUP, ["--over", "v", "x=-1:2"], 1, "Fails from"),
        (CART.replace("{u: -1}", "{u: -0.05}"), [], 1, "breaks rest.leaving"),
        (SLIDER, [], 0, "can still miss"),
    ],
    ids=["no backup", "weak backup", "one state"],
)
def test_people_get_a_verdict_and_a_plot(rtlc, text, options, code, word):
    assert word in rtlc("verify", model(text), *options, code=code)
    assert is_a_picture("rtlc_verify.png")


def test_a_spent_budget_is_undecided_and_fails(rtlc):
    result = rtlc("verify", "pendulum", "--budget", 1e-6, "--json", code=1)
    assert result["outcome"] == "undecided" and "budget of 1e-06 s" in result["reason"]


def test_the_hostile_planner_comes_close_to_the_wall_and_no_further(rtlc):
    result = rtlc("sim", "cart", *SHORT, "--actuator-delay", 0.05, "--json")
    assert result["held"] and 0 <= result["least"]["wall"] < 0.1
    assert result["steps"]["LIMITED"] > 0 == result["steps"]["INFEASIBLE"]


def test_the_disturbance_is_the_worst(rtlc):
    least = rtlc("sim", "cart", *SHORT, "--method", "none", "--json", code=1)["least"]["wall"]
    assert least == pytest.approx(1 - 1.1 * 2.99**2 / 2)


def test_the_errors_and_the_delay_are_the_worst(rtlc):
    options = ("--method", "hocbf", "--gains", 10, *SHORT, "--json")
    erring = model(SLIDER[:-1] + ", state_errors: {x: 0.02}}")
    assert rtlc("sim", erring, *options, code=1)["least"]["wall"] == pytest.approx(-0.02)
    assert rtlc("sim", model(SLIDER), *options)["held"]
    for flag in ("--actuator-delay", "--max-age"):
        assert rtlc("sim", model(SLIDER), flag, 0.2, *options, code=1)["least"]["wall"] < -0.1


def test_a_cart_with_no_backup_goes_through_its_wall(rtlc):
    printed = rtlc("sim", model(NO_BACKUP), *SHORT, code=1)
    assert "VIOLATED" in printed and "no backup" in printed and is_a_picture("rtlc_sim.png")


def test_a_start_that_is_too_fast_is_noted(rtlc):
    result = rtlc("sim", "cart", "--start", "x=0.9", "v=2", *SHORT, "--json", code=1)
    assert "does not admit the start" in result["notes"][0]


def test_a_run_that_leaves_the_domain_is_no_success(rtlc):
    text = SLIDER.replace("{x: u}", "{x: u * (1 + sqrt(0.5 - x))}")
    result = rtlc("sim", model(text), "--method", "none", *SHORT, "--json", code=1)
    assert result["violated_runs"] == 0 and "undefined" in result["notes"][0]


def test_a_stiff_model_does_not_seem_to_run_away(rtlc):
    text = SLIDER.replace("{x: u}", "{x: 1000 * (0.5 * u - x)}")
    options = ("--method", "none", "--start", "x=0", "--runs", 1, "--duration", 0.1, "--json")
    result = rtlc("sim", model(text), *options)
    assert result["least"]["wall"] == pytest.approx(0.5)


@pytest.mark.parametrize(
    "words, message",
    [
        ("verify", "name a model file"),
        ("verify carts", "Did you mean 'cart'"),
        ("sim braking_led", "Did you mean 'braking_lead'"),
        (f"verify {CONFIG}/robot_sim.yaml", "Pass it with --config"),
        (f"sim --config {CONFIG}/models/cart.yaml", "without --config"),
        ("verify --config highway", "no section for model_filter"),
        ("verify cart --over x y", "'y' is none of x, v"),
        ("verify cart --over x x", "given twice"),
        ("verify cart --over x=2:1 v", "below"),
        ("verify cart --at x=1", "an axis"),
        ("verify cart --range wall=0:1", "varying"),
        ("verify cart --horizon 0.01", "at least the period"),
        ("sim cart --start x=nan", "x=VALUE"),
        ("sim cart --start x=2 v=0", "already broken"),
        ("sim cart --start x=2", "no start"),
        ("sim cart --gains 1", "--method hocbf"),
        ("sim cart --method hocbf --gains 1 2 3", "one number, or 2"),
        ("sim cart --set-speed 0", "not for a model"),
        ("sim cart --duration 86400", "at most"),
        ("sim paper --method tlc", "needs a model"),
        (f"check {CONFIG}/models/cart.yaml", "rtlc verify"),
        ("check robot_sim", "rtlc verify --config"),
    ],
)
def test_a_mistake_is_named(rtlc, words, message):
    assert message in rtlc(*words.split(), code=2)
