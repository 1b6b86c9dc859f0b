"""The algebraic lemmas, proved by z3 of the product's own functions, for all real inputs."""

import ast
import inspect
import textwrap
from types import SimpleNamespace

import pytest
from support.exact import counterexample, exactly

from rtlc_ros.acc import braking, margin
from rtlc_ros.acc.braking import Band, BrakingCurve
from rtlc_ros.acc.drag import Drag
from rtlc_ros.acc.lead import Lead
from rtlc_ros.acc.margin import Prediction
from rtlc_ros.native.loader import why_plain

pytestmark = pytest.mark.skipif(
    not why_plain("acc"), reason="compiled code takes only floats; set RTLC_PLAIN=1"
)


def moved(speed, accel, time):
    """(The distance, the speed) by school physics, of a vehicle that does not reverse."""
    if speed + accel * time < 0:
        return speed * speed / (-2 * accel), 0
    return speed * time + accel * time * time / 2, speed + accel * time


def the_stop(speed, lead_speed, lead_decel, time):
    """Lemma 4. Scaling time makes any deceleration of ours 1."""
    loss = BrakingCurve(exactly(1), Drag(), lead_decel).loss(speed, lead_speed)
    return moved(speed, -1, time)[0] - moved(lead_speed, -lead_decel, time)[0] <= loss


def the_stop_is_tight(speed, lead_speed, lead_decel):
    loss = BrakingCurve(exactly(1), Drag(), lead_decel).loss(speed, lead_speed)
    times = [0, speed] + ([(speed - lead_speed) / (1 - lead_decel)] if lead_decel < 1 else [])
    return any(
        moved(speed, -1, time)[0] - moved(lead_speed, -lead_decel, time)[0] == loss
        for time in times
        if time >= 0
    )


def through_bands(speed, lead_speed, time):
    """(What the gap has lost, the closing speed, our speed), with decelerations 4, 2 and 1."""
    lead_distance, lead_speed = moved(lead_speed, -1.5, time)
    lost = -lead_distance
    for bottom, decel in ((2, 4), (1, 2), (0, 1)):
        if speed > bottom:
            spent = min(time, (speed - bottom) / decel)
            distance, speed = moved(speed, -decel, spent)
            lost, time = lost + distance, time - spent
    return lost, speed - lead_speed, speed


def the_stop_through_bands(speed, lead_speed, time):
    """Three bands, against a lead that brakes harder than one of them. It is tight, too."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(braking, "BANDS_PER_SPEED", 1.0)
        patch.setattr(braking, "TOP_BAND_SPEED", 2.0)
        loss = BrakingCurve(0.5, Drag(0.5, 0.5, 0.5), 1.5).loss(speed, lead_speed)
    lost, closing, speed_then = through_bands(speed, lead_speed, time)
    if closing == 0 and speed_then > 1:
        return loss == max(lost, through_bands(speed, lead_speed, speed + lead_speed)[0])
    return lost <= loss


def the_remainder_while_speeding_up(speed, c1, c2, gained):
    """Lemma 3: -v'' is at least the remainder, at each speed that the command reaches.

    Scaling time and distance makes the hold and the first acceleration 1.
    """
    push, reached = 1 + c1 * speed + c2 * speed * speed, speed + gained
    accel = push - c1 * reached - c2 * reached * reached
    if gained > 1 or accel < 0:
        return None
    _, slope = Drag(0.0, c1, c2).line_above(speed, push, 1.0)
    return (c1 + 2 * c2 * reached) * accel >= 1 - slope >= 0


def the_line_while_speeding_up(speed, c1, c2, time):
    """And the line lies above the parabola of that remainder."""
    start, slope = Drag(0.0, c1, c2).line_above(speed, 1 + c1 * speed + c2 * speed * speed, 1.0)
    return time > 1 or speed + time - (1 - slope) * time * time / 2 <= start + slope * time


def the_line_while_slowing(speed, decel, c0, c1, c2, time):
    """Lemma 3, with a hold of 1: the line loses no more than drag takes along the tangent."""
    if not (decel > 0 and time <= 1):
        return None
    push = c0 + c1 * speed + c2 * speed * speed - decel
    start, slope = Drag(c0, c1, c2).line_above(speed, push, 1.0)
    distance, end = moved(speed, -decel, time)
    squares = (speed * speed * speed - end * end * end) / (3 * decel)
    highest = speed + push * time - c0 * time - c1 * distance - c2 * squares
    return slope <= push - c0 and highest <= start + slope * time


def planned(speed, lead_speed, lead_decel, excess, hold):
    prediction = Prediction(BrakingCurve(exactly(1), Drag(), lead_decel), 0.0, speed, lead_speed)
    prediction.pulse(excess, hold)
    return prediction


def the_pulse(speed, lead_speed, lead_decel, excess, time):
    """Lemma 3: the least h of a pulse of length 1 holds at every instant of it."""
    if not (excess > 0 and time <= 1):
        return None
    least = planned(speed, lead_speed, lead_decel, excess, 1.0).least
    return moved(lead_speed, -lead_decel, time)[0] - moved(speed, excess - 1, time)[0] >= least


def the_dip(closing, opening):
    """The closing speed falls evenly through zero, so the loss is a triangle's area."""
    if not (closing > 0 and opening > 0):
        return None
    return (
        margin.deepest_dip(closing, opening, 1.0) == closing * (closing / (closing + opening)) / 2
    )


def the_vertex(speed, lead_speed, lead_decel, excess):
    """Where the speeds meet within the pulse, the least h is exactly the gap then."""
    closing, gain = speed - lead_speed, 1 - excess - lead_decel
    if not (excess > 0 and 0 < closing < gain and speed >= 1 - excess):
        return None
    return (
        planned(speed, lead_speed, lead_decel, excess, 1.0).least == -closing * closing / 2 / gain
    )


def the_end_of_a_pulse(speed, lead_speed, lead_decel, excess):
    if not (excess > 0 and speed + excess - 1 >= 0):
        return None
    end = planned(speed, lead_speed, lead_decel, excess, 1.0)
    ours, theirs = moved(speed, excess - 1, 1), moved(lead_speed, -lead_decel, 1)
    speeds_agree = (end.speed, end.lead_speed, end.impulse) == (ours[1], theirs[1], excess)
    stop = end.room - end._curve.loss(end.speed, end.lead_speed)
    return speeds_agree and end.room == theirs[0] - ours[0] and end.stop() <= stop


def the_induction_step(speed, lead_speed, lead_decel):
    """Full braking never lowers the stopping margin, however long it lasts (here 1)."""
    curve = BrakingCurve(exactly(1), Drag(), lead_decel)
    ours, theirs = moved(speed, -1, 1), moved(lead_speed, -lead_decel, 1)
    later = theirs[0] - ours[0] - curve.loss(exactly(0) + ours[1], exactly(0) + theirs[1])
    return later >= -curve.loss(speed, lead_speed)


def the_worst_corner(speed, lead_speed, lead_decel, more):
    """A slower vehicle or a faster lead loses no more. So does the step after a gentler command."""
    loss = BrakingCurve(exactly(1), Drag(), lead_decel).loss
    return (
        loss(speed, lead_speed + more) <= loss(speed, lead_speed) <= loss(speed + more, lead_speed)
    )


def the_approach(coming, spare, accel, time):
    """Lemma 6: it speeds up at `accel`, by `spare` at the most."""
    lead = SimpleNamespace(coming=coming, is_oncoming=True)
    lead._bounds = SimpleNamespace(oncoming_speed=coming + spare, lead_max_decel=accel)
    rising = spare / accel if accel * time > spare else time
    truth = coming * time + accel * rising * (time - rising / 2)
    return Lead.approach(lead, time) == truth


STOP = [the_stop, the_stop_is_tight, the_stop_through_bands]
LINE = [the_remainder_while_speeding_up, the_line_while_speeding_up, the_line_while_slowing]
PULSE = [the_dip, the_vertex, the_end_of_a_pulse, the_pulse]


@pytest.mark.parametrize(
    "lemma", [*STOP, *LINE, *PULSE, the_induction_step, the_worst_corner, the_approach]
)
def test_it_is_proved(lemma):
    assert counterexample(lemma) is None


def with_one_wrong_sign(function):
    """Each version of `function` with one plus or minus turned round, and its line."""
    tree = ast.parse(textwrap.dedent(inspect.getsource(function)))
    opposite = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.USub: ast.UAdd}
    for node in ast.walk(tree):
        if type(right := getattr(node, "op", None)) in opposite:
            node.op, made = opposite[type(right)](), {}
            exec(compile(tree, "wrong", "exec"), function.__globals__, made)
            yield made[function.__name__], ast.unparse(node)
            node.op = right


@pytest.mark.parametrize(
    ("owner", "name", "lemmas"),
    [
        (Band, "stop", STOP),
        (Band, "lead_speed_at_our_stop", STOP),
        (BrakingCurve, "loss", STOP),
        (BrakingCurve, "_loss_at_meeting", STOP),
        (Drag, "at", LINE),
        (Drag, "slope", LINE),
        (Drag, "line_above", LINE[::-1]),
        (margin, "advance", PULSE),
        (margin, "deepest_dip", [the_dip]),
        (Prediction, "pulse", PULSE),
        (Prediction, "stop", PULSE),
        (Lead, "approach", [the_approach]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_sign_is_refuted(owner, name, lemmas, monkeypatch):
    unrefuted = []
    for wrong, line in list(with_one_wrong_sign(getattr(owner, name))):
        monkeypatch.setattr(owner, name, wrong)
        if all(counterexample(lemma) is None for lemma in lemmas):
            unrefuted.append(line)
    assert not unrefuted
