"""Runs ordinary Python on exact real unknowns, down every branch, and has z3 judge each."""

import operator
from fractions import Fraction

import z3

BUDGET = 10_000  # ms for one question


class Path:
    """The branches taken so far. One run is under way at a time."""

    now = None

    def __init__(self, choices):
        self.choices, self.taken, self.facts, self.others = choices, [], [], []

    def branch(self, condition):
        if len(self.taken) < len(self.choices):
            choice = self.choices[len(self.taken)]
        else:
            choice = example([*self.facts, condition]) is not None
            if choice and example([*self.facts, z3.Not(condition)]) is not None:
                self.others.append([*self.taken, False])
        self.taken.append(choice)
        self.facts.append(condition if choice else z3.Not(condition))
        return choice


def example(facts):
    solver = z3.SolverFor("QF_NRA")
    solver.set(timeout=BUDGET)
    verdict = solver.check(*facts)
    if verdict == z3.unknown:
        raise TimeoutError("z3 could not decide")
    return solver.model() if verdict == z3.sat else None


def term(value):
    return value.term if isinstance(value, Real) else z3.RealVal(Fraction(value))


class Real:
    def __init__(self, value):
        self.term = value

    def __neg__(self):
        return Real(-self.term)

    def __bool__(self):
        return Path.now.branch(self.term != 0)

    def __int__(self):
        return next(whole for whole in range(100) if self < whole + 1)

    def __truediv__(self, other):
        if not Real(term(other)):
            raise ZeroDivisionError
        return Real(self.term / term(other))

    def __rtruediv__(self, other):
        return Real(term(other)) / self


for name in ("add", "sub", "mul"):
    do = getattr(operator, name)
    setattr(Real, f"__{name}__", lambda a, b, do=do: Real(do(a.term, term(b))))
    setattr(Real, f"__r{name}__", lambda a, b, do=do: Real(do(term(b), a.term)))
for name in ("lt", "le", "gt", "ge"):
    do = getattr(operator, name)
    setattr(Real, f"__{name}__", lambda a, b, do=do: Path.now.branch(do(a.term, term(b))))


def exactly(number):
    return Real(z3.RealVal(Fraction(number)))


def counterexample(claim):
    """Values at which `claim` returns false, or None. Its arguments are any reals from 0 up."""
    names = claim.__code__.co_varnames[: claim.__code__.co_argcount]
    unknowns, waiting, held = [z3.Real(name) for name in names], [[]], 0
    while waiting:
        Path.now = path = Path(waiting.pop())
        path.facts += [unknown >= 0 for unknown in unknowns]
        try:
            holds = claim(*map(Real, unknowns))
        except ZeroDivisionError:
            holds = False
        if holds is not None and not holds:  # None says that a premise fails
            return example(path.facts)
        held += bool(holds)
        waiting += path.others
    assert held, "the premises exclude every case"
    return None
