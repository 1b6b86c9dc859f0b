import pytest

from rtlc_ros.core import ConfigError
from rtlc_ros.gate.cruise import FilterConfig
from rtlc_ros.gate.model import ModelFilterConfig

PLAIN = "safety_filter:\n  ros__parameters:\n    period: 1e-2\n    min_gap: 50\n"


def read(tmp_path, content, kind=FilterConfig):
    path = tmp_path / "mine.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return kind.from_file(path)


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace("\n", "\r\n").encode("utf-16"),
        PLAIN.replace("  ", "\t"),
        PLAIN.replace("safety_filter", "/robot/my_filter"),
        PLAIN.replace("safety_filter", "/**") + "amcl: {ros__parameters: {period: 3, a: 1, b: 2}}",
        "base: {ros__parameters: &b {period: .01}}\n"
        "safety_filter:\n ros__parameters: {<<: *b, min_gap: 50}",
    ],
)
def test_the_same_settings_however_the_file_was_saved(tmp_path, content):
    config = read(tmp_path, content).acc
    assert (config.period, config.min_gap) == (0.01, 50)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PLAIN + "    min_gap: 5\n", "line 5: the key 'min_gap' is given twice"),
        (PLAIN + "\tmass: 5\n", "line 5: indented with a tab"),
        (PLAIN + "    mingap: 5\n", "Did you mean 'min_gap'"),
        (PLAIN + "    mass: 1,5\n", "mass must be a number"),
        (PLAIN + "    mass:\n", "has no value"),
        (PLAIN + "  mass: 5\n", "'mass' is misplaced"),
        (PLAIN.replace("__", "_"), "Did you mean 'ros__parameters'"),
        (PLAIN + "    drag: [1, 2", "not valid YAML"),
        ("acc_plant: {ros__parameters: {gap: 5}}", "no section for safety_filter"),
        ("[" * 50, "limit of 20"),
        (
            "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40)),
            "limit",
        ),
        ("#" * 300_000, "limit of 256 KiB"),
        ("", "is empty"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_mistake_names_the_file_and_the_cause(tmp_path, content, message):
    with pytest.raises(ConfigError, match=f"mine.yaml.*{message}"):
        read(tmp_path, content)


def test_a_model_is_found_beside_the_file_and_its_fields_are_lists_of_text(tmp_path):
    (tmp_path / "cart.yaml").touch()
    text = "model_filter: {ros__parameters: {model: cart.yaml, state: {fields: [x, y]}}}"
    config = read(tmp_path, text, ModelFilterConfig)
    assert (config.file.model, config.state.fields) == (str(tmp_path / "cart.yaml"), ("x", "y"))
    with pytest.raises(ConfigError, match=r"state\.fields must be text"):
        read(tmp_path, text.replace("x, y", "1"), ModelFilterConfig)


SHARED = "/**:\n  ros__parameters:\n    min_gap: 50\n    %s: 1\n"


@pytest.mark.parametrize(
    "name", ["robot_radius", "base_frame_id", "max_vel_x", "lead_decel", "set_speed", "qos.depth"]
)
def test_a_section_for_every_node_may_hold_other_nodes_keys(tmp_path, name):
    assert read(tmp_path, SHARED % name).acc.min_gap == 50
    with pytest.raises(ConfigError, match="unknown parameter"):
        read(tmp_path, SHARED.replace("/**", "safety_filter") % name)


@pytest.mark.parametrize(
    "name",
    ["max_deccel", "MaxDecel", "decel_max", "shadwo", "shadow_mode", "gap.ofset", "use_simtime"],
)
def test_a_near_miss_is_an_error_there_too(tmp_path, name):
    with pytest.raises(ConfigError, match=f"unknown parameter '{name}'"):
        read(tmp_path, SHARED % name)
