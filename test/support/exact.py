"""Runs ordinary Python on exact real unknowns, down every branch, and has z3 judge each.

SymPy keeps each value as a reduced fraction of polynomials, so z3 sees only their signs.
"""

import operator
from functools import cache

import z3
from sympy import QQ
from sympy.polys.fields import field

EFFORT = 20_000  # z3's own count of steps, so that a busy machine gives the same verdict
TRIES = 24


class Judge:
    """z3, in a context of its own, so that earlier claims do not change how it searches."""

    def __init__(self, names):
        self.context = z3.Context()
        self.unknowns = [z3.Real(name, self.context) for name in names]
        self.term = cache(self._term)

    def _term(self, polynomial):
        total = z3.RealVal(0, self.context)
        for powers, coefficient in polynomial.terms():
            term = z3.RealVal(str(coefficient), self.context)
            for unknown, power in zip(self.unknowns, powers, strict=True):
                for _ in range(power):
                    term *= unknown
            total += term
        return total

    def example(self, *facts):
        """The order of the unknowns decides how hard a question is, so try several."""
        for attempt in range(TRIES):
            tactic = z3.Tactic("qfnra-nlsat", self.context)
            solver = z3.With(tactic, shuffle_vars=attempt > 0, seed=attempt).solver()
            solver.set(rlimit=EFFORT << attempt // 4)
            solver.add(*[unknown >= 0 for unknown in self.unknowns], *facts)
            if (verdict := solver.check()) != z3.unknown:
                return solver.model() if verdict == z3.sat else None
        raise RuntimeError("z3 could not decide")


class Path:
    """The branches taken so far. One run is under way at a time."""

    now = None

    def __init__(self, judge, fractions, choices):
        self.judge, self.fractions, self.choices = judge, fractions, choices
        self.facts, self.taken, self.others = [], [], []

    def compare(self, difference, relation):
        judge, above, below = self.judge, difference.numer, difference.denom
        if above.is_ground and below.is_ground:
            return relation(above.LC * below.LC, 0)
        condition = relation(judge.term(above) * judge.term(below), 0)
        if len(self.taken) < len(self.choices):
            choice = self.choices[len(self.taken)]
        else:
            choice = judge.example(*self.facts, condition) is not None
            if choice and judge.example(*self.facts, z3.Not(condition)) is not None:
                self.others.append([*self.taken, False])
        self.taken.append(choice)
        self.facts.append(condition if choice else z3.Not(condition))
        return choice


def exactly(number):
    if isinstance(number, Real):
        return number
    return Real(Path.now.fractions(QQ(*number.as_integer_ratio())))


class Real:
    def __init__(self, value):
        self.value = value

    def __neg__(self):
        return Real(-self.value)

    def __pos__(self):
        return self

    def __bool__(self):
        return self != 0

    def __int__(self):
        return next(whole for whole in range(100) if self < whole + 1)

    def __truediv__(self, other):
        if not other:
            raise ZeroDivisionError
        return Real(self.value / exactly(other).value)

    def __rtruediv__(self, other):
        return exactly(other) / self


for name in ("add", "sub", "mul"):
    do = getattr(operator, name)
    setattr(Real, f"__{name}__", lambda a, b, do=do: Real(do(a.value, exactly(b).value)))
    setattr(Real, f"__r{name}__", lambda a, b, do=do: Real(do(exactly(b).value, a.value)))
for name in ("lt", "le", "gt", "ge", "eq", "ne"):
    do = getattr(operator, name)
    setattr(Real, f"__{name}__", lambda a, b, do=do: Path.now.compare((a - b).value, do))


def counterexample(claim):
    """Values at which `claim` returns false, or None. Its arguments are any reals from 0 up."""
    names = claim.__code__.co_varnames[: claim.__code__.co_argcount]
    fractions, *unknowns = field(",".join(names), QQ)
    judge, waiting, held = Judge(names), [[]], 0
    while waiting:
        Path.now = path = Path(judge, fractions, waiting.pop())
        try:
            holds = claim(*map(Real, unknowns))
        except (ZeroDivisionError, IndexError):
            holds = False
        if holds is not None and not holds:  # None says that a premise fails
            return judge.example(*path.facts)
        held += bool(holds)
        waiting += path.others
    assert held, "the premises exclude every case"
    return None
