"""With no backup: is there a safe command in every state that keeps the constraints?"""

from itertools import islice, product
from math import inf

from rtlc_ros.symbolic.certificate import Certificate
from rtlc_ros.symbolic.filter import ModelFilter
from rtlc_ros.symbolic.interval import Box
from rtlc_ros.symbolic.start import Start
from rtlc_ros.symbolic.verify.cells import Open, first_unproved
from rtlc_ros.symbolic.verify.space import Ranges, Space
from rtlc_ros.symbolic.verify.verdict import Budget, Verdict
from rtlc_ros.symbolic.verify.witness import Witnesses

MOST_COMMANDS = 27


def check_existence(guard: ModelFilter, ranges: Ranges, budget: Budget) -> Verdict:
    model = guard.model
    if model.stands_under(model.resting):
        return Verdict("proved", "a safe command always exists: standing still")
    start = Start(model, guard.config)
    start.age = guard.config.max_age
    faces = {name: h for name, h in model.constraints.items() if not h.has(*model.input_symbols)}
    space = Space(model, faces, ranges, start.given, budget)
    witnesses = Witnesses(guard, space.states, budget)
    if verdict := witnesses.approaching() or witnesses.stranded():
        return verdict

    certificate = Certificate(model, guard.config, start)
    certificate.trusts_start = True  # a cell's states that break a constraint do not count
    choices = [(a, b, (a + b) / 2) for a, b in zip(model.lower, model.upper, strict=True)]
    commands = [list(model.resting), *map(list, islice(product(*choices), MOST_COMMANDS))]

    def test(cell: Box) -> Open | None:
        if (states := space.enter(cell)) is None:
            return None
        # One command must serve every state that could give the same measurement.
        for side, wider, error in zip(states, start.measured, model.state_errors, strict=True):
            wider.enclose(side.low - 2 * error, side.high + 2 * error)
        if certificate.begin() and any(map(certificate.proves, commands)):
            return None
        return Open(cell, 0.0, inf)

    budget.task = "proving that a safe command exists"
    if (point := first_unproved(space.box, test, budget)) is not None:
        verdict = witnesses.stranded(near=space.state_at(point))
        return verdict or space.undecided("no safe command is proved", point, "A backup may help")
    if not witnesses.any_admitted():  # the claim is true of an empty set too
        return Verdict("undecided", "no state was found that the filter admits")
    return Verdict("proved", "a safe command exists in every state that keeps the constraints")
