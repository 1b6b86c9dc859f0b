"""Mutation test of core/ and acc/: make mutants, or python test/mutate.py MODULE ...

Each mutant changes one operator, comparison or number, in memory, and meets the quick tests of
its file. It prints the survivors, which a person must then judge.
"""

import ast
import copy
import os
import signal
import sys
from importlib.machinery import SourceFileLoader
from multiprocessing import get_context

import osqp  # noqa: F401  (loaded once, before the forks)
import pytest
import scipy.optimize  # noqa: F401
from support import ROOT

PATIENCE = 60  # s; a mutant that loops for ever counts as caught
SLOW = "hostile or each_compensation"
ACC = ["acc_lemmas", "acc_filter", "acc_imperfect", "acc_oracle"]
TESTS = {
    "taylor": ["taylor"],
    **{name: ["qp"] for name in ("qp", "osqp_solver", "nnls_solver", "search")},
    **{name: ["paper"] for name in ("baselines", "controller")},
    **{name: ["acc_filter", "settings"] for name in ("settings", "timing", "status", "config")},
    "filter": [*ACC, "comfort", "paper"],
    "speed_filter": ["speed_filter"],
    "comfort": ["comfort"],
    "estimate": ["acc_lemmas"],
}
SWAPS = {
    **{ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult},
    **{ast.Lt: ast.GtE, ast.LtE: ast.Gt, ast.Gt: ast.LtE, ast.GtE: ast.Lt},
    **{ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.And: ast.Or, ast.Or: ast.And},
}


def changes(node):
    """Copies of `node`, each with one change."""

    def changed(**fields):
        mutant = copy.copy(node)
        vars(mutant).update(fields)
        return mutant

    if type(getattr(node, "op", None)) in SWAPS:
        yield changed(op=SWAPS[type(node.op)]())
    for index, op in enumerate(node.ops if isinstance(node, ast.Compare) else ()):
        if type(op) in SWAPS:
            yield changed(ops=[*node.ops[:index], SWAPS[type(op)](), *node.ops[index + 1 :]])
    if isinstance(node, ast.UnaryOp):
        yield node.operand
    if isinstance(node, ast.Constant) and type(node.value) is float:
        yield from (
            changed(value=v) for v in ((2 * node.value, 0.0) if node.value else (1.0, -1.0))
        )
    if isinstance(node, ast.Name) and node.id in ("min", "max"):
        yield changed(id="min" if node.id == "max" else "max")


def mutants(path):
    """(A description, the mutated source)."""
    tree = ast.parse(path.read_text())
    for target in list(ast.walk(tree)):
        for mutant in changes(target):

            class Swap(ast.NodeTransformer):
                def visit(self, node, target=target, mutant=mutant):
                    return mutant if node is target else self.generic_visit(shallow(node))

            place = f"{path.relative_to(ROOT)}:{target.lineno}"
            change = f"{ast.unparse(target):.70} -> {ast.unparse(mutant):.70}"
            yield f"{place}: {change}", ast.unparse(Swap().visit(tree))


def shallow(node):
    twin = copy.copy(node)
    vars(twin).update({name: [*v] for name, v in vars(node).items() if isinstance(v, list)})
    return twin


def survives(path, source):
    if pid := os.fork():
        return os.waitpid(pid, 0)[1] == 0
    signal.alarm(PATIENCE)
    for descriptor in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    get_code = SourceFileLoader.get_code
    SourceFileLoader.get_code = lambda loader, name: (
        compile(source, path, "exec") if loader.path == str(path) else get_code(loader, name)
    )
    files = [f"{ROOT}/test/unit/test_{name}.py" for name in TESTS.get(path.stem, ACC)]
    os._exit(
        pytest.main(["-x", "-p", "no:cacheprovider", "--tb=no", "-k", f"not ({SLOW})", *files])
    )


def judge(job):
    description, path, source = job
    return description if survives(path, source) else None


def main():
    every = sorted([*ROOT.glob("rtlc_ros/core/*.py"), *ROOT.glob("rtlc_ros/acc/*.py")])
    paths = [path for path in every if path.stem in sys.argv[1:]] or every
    if not all(survives(path, path.read_text()) for path in paths):
        sys.exit("the tests fail without any mutation")
    jobs = [(text, path, source) for path in paths for text, source in mutants(path)]
    survivors = 0
    with get_context("fork").Pool() as pool:
        for description in filter(None, pool.imap(judge, jobs)):
            survivors += 1
            print(description, flush=True)
    print(f"{survivors} of {len(jobs)} mutants survived")


if __name__ == "__main__":
    main()
