"""Does the backup keep the rest set, together with the constraints? (Lemma 8)"""

from math import inf

from rtlc_ros.symbolic.backup.section import Backup
from rtlc_ros.symbolic.expression import Expr
from rtlc_ros.symbolic.filter import ModelFilter
from rtlc_ros.symbolic.interval import UNDEFINED, Box, assign, blank
from rtlc_ros.symbolic.program import Program, named
from rtlc_ros.symbolic.start import given_values
from rtlc_ros.symbolic.verify.cells import Open, first_unproved
from rtlc_ros.symbolic.verify.hindsight import Hindsight
from rtlc_ros.symbolic.verify.space import Ranges, Space
from rtlc_ros.symbolic.verify.verdict import Budget, Verdict
from rtlc_ros.symbolic.verify.witness import Witnesses

SKIN = 1e-12  # how far outside the set the faces are examined; any positive depth will do


def check_rest_set(guard: ModelFilter, backup: Backup, ranges: Ranges, budget: Budget) -> Verdict:
    rest = RestSet(guard, backup, ranges, budget)
    witnesses = Witnesses(guard, rest.space.states, budget)
    # The runs come first: they are quick, and a false claim is the slowest to give up on.
    if verdict := witnesses.leaving_rest():
        return verdict
    stuck = {} if guard.model.backup_stands else rest.unproved()
    for name, point in stuck.items():
        if verdict := witnesses.leaving_through(name, rest.space.state_at(point)):
            return verdict
    advice = "A shorter horizon, or lower gains, may help" if backup.uses_state else ""
    if stuck:
        name, point = next(iter(stuck.items()))
        return rest.space.undecided(f"the backup is not proved to keep {name}", point, advice)
    if not witnesses.any_admitted():  # an empty set is kept too
        reason = "the rest set is kept, but no state was found that the filter admits"
        return Verdict("undecided", f"{reason}. {advice or 'The set may be empty'}")
    return Verdict("proved", "the backup keeps the rest set and the constraints")


class RestSet:
    def __init__(self, guard: ModelFilter, backup: Backup, ranges: Ranges, budget: Budget) -> None:
        self._model = model = guard.model
        self._given, self._budget = given_values(model), budget
        self._hindsight = Hindsight(model, backup, guard.config.backup_lag, self._given)
        pairs = {f"rest.{n}": (g.expression, backup.rest_rates[n]) for n, g in backup.rest.items()}
        pairs |= {f"constraints.{n}": (h[0], h[1]) for n, h in model.expansions.items()}
        faces: dict[str, Expr] = {}
        self._claims: dict[str, Expr] = {}  # each must be non-negative
        for name, (value, rate) in pairs.items():
            if value.has(*model.input_symbols):  # no face: it must hold throughout
                self._claims[name] = value
            else:
                faces[name], self._claims[name] = value, rate
        self.space = Space(model, faces, ranges, self._given, budget)
        self._faces = self.space.faces

    def unproved(self) -> dict[str, list[float]]:
        """Each face that may be crossed, and where. Faces that are proved help the others."""
        kept: set[str] = set()
        while True:
            stuck, before = {}, len(kept)
            for name in [name for name in self._claims if name not in kept]:
                self._budget.task = f"proving {name} ({len(kept)} of {len(self._claims)} done)"
                if (state := self._crossing(name, kept)) is None:
                    kept.add(name)
                else:
                    stuck[name] = state
            if not stuck or len(kept) == before:
                return stuck

    def _crossing(self, name: str, kept: set[str]) -> list[float] | None:
        claim, model = self._claims[name], self._model
        if any(claim == self._faces[other].expression for other in kept & self._faces.keys()):
            return None
        for other, face in self._faces.items():
            face.allowed.put(0.0 if other in kept else -SKIN, 0.0 if other == name else inf)
        states, commands = blank(len(model.states)), blank(len(model.inputs))
        program = Program(
            self._given, named(model.state_symbols, states), named(model.input_symbols, commands)
        )
        value, needs_commands = program.add(claim), claim.has(*model.input_symbols)

        def test(cell: Box) -> Open | None:
            if (sides := self.space.enter(cell)) is None:
                return None
            assign(states, sides)
            if needs_commands:
                assign(commands, self._hindsight.commands(sides))
            try:
                program.run()
            except UNDEFINED:
                return Open(cell, -inf, inf)
            if value.low >= 0.0:
                return None
            return Open(
                cell, value.low + min(value.high, -value.low, 1e100), value.high - value.low
            )

        return first_unproved(self.space.box, test, self._budget)
