"""With no backup: is there a safe command in every state that keeps the constraints?"""

from itertools import islice, product
from math import inf

from rtlc_ros.symbolic.certificate import Certificate
from rtlc_ros.symbolic.filter import ModelFilter
from rtlc_ros.symbolic.interval import Box
from rtlc_ros.symbolic.start import Start
from rtlc_ros.symbolic.verify.cells import Open, first_unproved
from rtlc_ros.symbolic.verify.extent import extent
from rtlc_ros.symbolic.verify.faces import Face, shrink
from rtlc_ros.symbolic.verify.verdict import Budget, Verdict
from rtlc_ros.symbolic.verify.witness import Witnesses

MOST_COMMANDS = 27


def check_existence(guard: ModelFilter, budget: Budget) -> Verdict:
    model = guard.model
    if model.stands_under(model.resting):
        return Verdict("proved", "a safe command always exists: standing still")
    start = Start(model, guard.config)
    faces = {
        name: Face(constraint, model.state_symbols, start.given)
        for name, constraint in model.constraints.items()
        if not constraint.has(*model.input_symbols)
    }
    box = extent([face.expression for face in faces.values()], model.state_symbols)
    witnesses = Witnesses(guard, box, budget)
    if verdict := witnesses.breaking_constraint():
        return verdict

    certificate = Certificate(model, guard.config, start)
    certificate.trusts_start = True  # a cell's states that break a constraint do not count
    choices = [(a, b, (a + b) / 2) for a, b in zip(model.lower, model.upper, strict=True)]
    commands = [list(model.resting), *map(list, islice(product(*choices), MOST_COMMANDS))]

    def test(cell: Box) -> Open | None:
        if not shrink(cell, faces):
            return None
        # One command must serve every state that could give the same measurement.
        for side, wider, error in zip(cell, start.measured, model.state_errors, strict=True):
            wider.enclose(side.low - 2 * error, side.high + 2 * error)
        if certificate.begin() and any(map(certificate.proves, commands)):
            return None
        return Open(cell, 0.0, inf)

    budget.task = "proving that a safe command exists"
    if (state := first_unproved(box, test, budget)) is None:
        return Verdict("proved", "a safe command exists in every state that keeps the constraints")
    reason = "no safe command is proved here, but no run was found that breaks a constraint"
    return witnesses.breaking_constraint(near=state) or Verdict("undecided", reason, state)
