"""Makes mutants by mutmut's operators, and puts one into the running program.

mutmut's own runner wraps every function in another, which is slow for many small ones.
"""

import ast
import hashlib
import re
from functools import cache
from importlib import import_module
from inspect import getattr_static, iscode, unwrap
from typing import NamedTuple

import libcst
from libcst import matchers
from libcst.metadata import ByteSpanPositionProvider, MetadataWrapper
from mutmut.mutation.mutators import mutation_operators


class Mutant(NamedTuple):
    module: str  # such as acc.rough
    function: str  # such as RoughOutlook.predict
    lines: range  # of the file: those that changed
    body: range
    change: str  # the changed lines, as they now read
    source: str  # of the whole function
    original: str

    @property
    def place(self):
        return f"{self.module}.{self.function}"

    @property
    def key(self):
        """It outlives changes to other functions."""
        return hashlib.sha256((self.place + self.source).encode()).hexdigest()[:16]

    @property
    def is_at_a_tie(self):
        """Whether it only has < for <=, or the like."""
        return len({re.sub(r"([<>])=", r"\1", _gist(t)) for t in (self.source, self.original)}) == 1

    def undone(self):
        return self._replace(source=self.original)

    def install(self):
        target = import_module(f"rtlc_ros.{self.module}")
        for name in self.function.split("."):
            target = getattr_static(target, name)
        # A property keeps its function in `fget`, and a cached one in `func`.
        function = unwrap(getattr(target, "fget", getattr(target, "func", target)))
        # A method must go on naming `super`, or it would lose the closure for that.
        source = self.source + "\n        super" * bool(function.__closure__)
        code = compile(source, function.__code__.co_filename, "exec")
        for name in self.function.split("."):
            code = next(each for each in code.co_consts if iscode(each) and each.co_name == name)
        function.__code__ = code


def caches_of(module):
    """They would keep what the code gave before it was changed."""
    members = vars(import_module(f"rtlc_ros.{module}")).values()
    return [member for member in members if hasattr(member, "cache_clear")]


def mutants_of(path, module):
    text, found = path.read_bytes(), {}
    functions, original = list(_functions(ast.parse(text))), text.decode().split("\n")
    for start, end, new in _edits(text):
        first, last = text.count(b"\n", 0, start) + 1, text.count(b"\n", 0, end) + 1
        for owner, function in functions:
            if function.body[0].lineno <= first <= function.end_lineno:
                lines = (text[:start] + new + text[end:]).decode().split("\n")
                grown = new.count(b"\n") - (last - first)
                head, top = [f"class {owner}:"] * bool(owner), function.lineno - 1
                mutant = Mutant(
                    module,
                    f"{owner}.{function.name}".lstrip("."),
                    range(first, last + 1),
                    range(function.body[0].lineno, function.end_lineno + 1),
                    " ".join(line.strip() for line in lines[first - 1 : last + grown]),
                    "\n".join(head + lines[top : function.end_lineno + grown]),
                    "\n".join(head + original[top : function.end_lineno]),
                )
                if _gist(mutant.source) not in (None, _gist(mutant.original)):
                    found[mutant.key] = mutant
    return list(found.values())


def _functions(tree):
    for node in tree.body:
        owner, members = (node.name, node.body) if isinstance(node, ast.ClassDef) else ("", [node])
        yield from ((owner, each) for each in members if isinstance(each, ast.FunctionDef))


def _edits(text):
    """(From which byte, to which, the new text). The wording of messages is left alone."""
    wrapper = MetadataWrapper(libcst.parse_module(text))
    spans = wrapper.resolve(ByteSpanPositionProvider)
    in_annotations = {
        part
        for annotation in matchers.findall(wrapper.module, matchers.Annotation())
        for part in matchers.findall(annotation, matchers.BinaryOperation())
    }
    for node, span in spans.items():
        if node in in_annotations:
            continue
        for kind, name, operator in mutation_operators:
            if isinstance(node, kind) and not name.startswith("string."):
                for changed in operator(node):
                    new = wrapper.module.code_for_node(changed).rstrip().encode()
                    yield span.start, span.start + span.length, new


@cache
def _gist(source):
    """None if it is no Python. A zip's `strict` only guards against other mistakes."""
    try:
        return re.sub(r", strict=\w+", "", ast.unparse(ast.parse(source)))
    except SyntaxError:
        return None
