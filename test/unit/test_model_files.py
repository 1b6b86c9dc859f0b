"""Models as users write them, and their mistakes."""

import math
import random

import pytest
import sympy

from rtlc_ros.symbolic import ConfigError, Model
from rtlc_ros.symbolic.interval import UNDEFINED, Interval, assign, blank
from rtlc_ros.symbolic.parser import parse
from rtlc_ros.symbolic.program import Program, named

X, Y = sympy.symbols("x y")
CART = {
    "states": ["x", "v"],
    "inputs": {"u": [-1, 1]},
    "parameters": {"k": 0.1},
    "dynamics": {"x": "v", "v": "u - k*v**2"},
    "constraints": {"wall": "1 - x"},
}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-x**2", -9),
        ("2^-1*x", 1.5),
        ("2**x**2", 512),
        ("1 - x - 2", -4),
        ("12/x/2", 2),
        ("1e-1 * (x + .5e1) + +2.", 2.8),
        ("sqrt(x + 1) * cos(pi) + log(exp(x))", 1),
    ],
)
def test_precedence_is_pythons(text, value):
    assert float(parse(text, {"x": X}).subs(X, 3)) == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    [
        *("x*y - 3*x", "-x**3*y**2", "1/x", "(x - y)**-2", "x**1.7", "y**-1.5", "2**x", "x**y"),
        *(
            "sin(3*x)",
            "cos(x*y)",
            "tan(x)",
            "sin(x)*cos(x)",
            "tanh(x - y)",
            "exp(-x)",
            "log(x*y)",
            "sqrt(x + y)",
        ),
    ],
)
def test_interval_bounds_enclose_the_exact_value(text):
    expression, r = parse(text, {"x": X, "y": Y}), random.Random(0)
    box = blank(2)
    program = Program(named([X, Y], box))
    value, defined = program.add(expression), 0
    for _ in range(60):
        centres, width = (r.uniform(-2, 4), r.uniform(-2, 4)), r.choice([0, 0.3, 2])
        assign(box, [Interval(float(c - width), float(c + width)) for c in centres])
        try:
            program.run()
        except UNDEFINED:
            continue
        low, high, defined = value.low, value.high, defined + 1
        for _ in range(4):
            x, y = (c + width * r.choice([-1, 1, r.uniform(-1, 1)]) for c in centres)
            exact = expression.xreplace({X: sympy.Float(x, 50), Y: sympy.Float(y, 50)})
            assert sympy.Rational(low) <= exact <= sympy.Rational(high)
        assert width or high - low <= 1e-9 * (1 + abs(high))
    assert defined > 10


def test_names_that_mean_something_to_python_or_sympy_are_the_users_own():
    model = Model(
        states=["I", "lambda"],
        inputs={"S": ["-E", "E"]},
        parameters={"E": 2, "gamma": "E / 4", "θ": 1},
        dynamics={"I": "lambda", "lambda": "gamma * S * θ"},
        constraints={"N": "1 - I**2"},
    )
    assert (model.relative_degrees, model.upper) == ({"N": 2}, (2,))


def test_sympy_expressions_give_the_same_model_as_text():
    x, v, u, k = sympy.symbols("x v u k", real=True)
    model = Model(
        states=[x, v],
        inputs={u: (-1, sympy.Integer(1))},
        parameters={k: 0.1},
        dynamics={x: v, v: u - k * v**2},
        constraints={"wall": 1 - x},
    )
    pairs = zip(model.expansions["wall"], Model(**CART).expansions["wall"], strict=True)
    assert [sympy.expand(ours - theirs) for ours, theirs in pairs] == [0] * 4


def test_tanh_of_a_high_power_is_no_trouble():
    assert Model(**{**CART, **wall("1 - tanh((x + v + 1)**64)")}).relative_degrees == {"wall": 1}


def test_any_relative_degree_is_found_even_behind_an_identity():
    chain = {f"x{index}": f"x{index + 1}" for index in range(7)}
    chain["x0"] += " + x7 * (sin(x1)**2 + cos(x1)**2 - 1)"
    constraints = {"far": "1 - x0", "direct": "1 - x7 * x0"}
    model = Model(states=[*chain], inputs={"x7": [-1, 1]}, dynamics=chain, constraints=constraints)
    assert model.relative_degrees == {"far": 7, "direct": 0}


def wall(text):
    return {"constraints": {"wall": text}}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (wall("1 - xx"), "constraints.wall: unknown name 'xx'. Did you mean 'x'"),
        (wall("min(1, x)"), "unknown function 'min'"),
        (wall("__import__('os').system('true')"), "unknown function"),
        (wall("x.real"), r"unexpected '\.' at character 2"),
        (wall("2x"), r"'\*' missing"),
        (wall("x <= 1"), "must stay >= 0"),
        (wall("(1 - x"), r"'\)' is missing"),
        (wall("1 -"), "ends early"),
        (wall(None), "number or an expression"),
        (wall("x / (k - 0.1)"), "division by zero"),
        (wall("x + sqrt(-1)"), "not a real number"),
        (wall("x + log(0)"), "not a real number"),
        (wall("(-2)**x"), "positive base"),
        (wall("k"), "constraints.wall: no input affects"),
        (wall(sympy.Abs(X)), "unknown function 'Abs'"),
        (wall(1 - Y), "unknown name 'y'"),
        (wall("x + 9**9**9**9"), "limit of 64"),
        (wall("((x**60)**60)**60"), "limit of 64"),
        (wall("exp(1e30 * log(2*x))"), "not a real number|limit of 64"),
        (wall("x + exp(exp(exp(9)))"), "not a real number"),
        (wall("(" * 200 + "x" + ")" * 200), "limit of 30"),
        (wall("tanh(" * 14 + "x" + ")" * 14), "limit of 20000"),
        (wall("-" * 200 + "x"), "limit of 30"),
        (wall("x" + " + x" * 1000), "limit of 2000"),
        (wall("*".join(f"sin(x+{n})" for n in range(99))), "limit of 20000"),
        (wall("*".join(f"sin(x+{n})" for n in range(150))), "limit of 100 factors"),
        ({"dynamics": {"x": "v", "v": "u**2"}}, "dynamics.v: not affine in the input 'u'"),
        ({"dynamics": {"x": "v", "v": "sin(u)"}}, "not affine"),
        ({"dynamics": {"x": "-x", "v": "u"}}, "no input affects"),
        ({"dynamics": {"x": "v"}}, "dynamics: 'v' is missing"),
        ({"dynamics": {"x": "v", "v": "u", "w": 1}}, "'w' is none of x, v"),
        ({"inputs": {"u": [1, -1]}}, "inputs.u: the lower limit"),
        ({"inputs": {"u": [-1, math.inf]}}, "inputs.u: a constant"),
        ({"inputs": {"u": 1}}, r"\[lowest, highest\]"),
        ({"inputs": {"x": [0, 1]}}, "declared twice"),
        ({"states": ["x", "pi"]}, "built in"),
        ({"states": "x v"}, "must be a list"),
        ({"states": [f"x{n}" for n in range(51)]}, "limit of 50"),
        ({"constraints": {}}, "constraints is missing or empty"),
        ({"constraints": ["1 - x"]}, "'name: value'"),
        ({"fallback": {"u": 2}}, "fallback.u: 2 is outside"),
        ({"weights": {"u": 0}}, "weights.u: 0 is outside"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_is_named_with_its_place(change, message):
    with pytest.raises(ConfigError, match=message):
        Model(**{**CART, **change})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("stats: [x]", "Did you mean 'states'"),
        ("- x", "not a model file"),
        ("states: [x]", "inputs"),
    ],
)
def test_a_mistake_in_a_file_names_the_file(tmp_path, text, message):
    (tmp_path / "cart.yaml").write_text(text)
    with pytest.raises(ConfigError, match=f"cart.yaml: .*{message}"):
        Model.from_file(tmp_path / "cart.yaml")
