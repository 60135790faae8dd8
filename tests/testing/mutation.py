"""Copies of the built-in modules with one mechanical change each. The originals stay as they are."""

import ast
import copy
import importlib.util
import itertools
import os
import resource
import signal
import sys
import types
from pathlib import Path
from unittest import mock

SWAPS = [
    (ast.Add, ast.Sub),
    (ast.Mult, ast.Div),
    (ast.Lt, ast.LtE),
    (ast.Gt, ast.GtE),
    (ast.Eq, ast.NotEq),
    (ast.Is, ast.IsNot),
    (ast.In, ast.NotIn),
    (ast.And, ast.Or),
    ("min", "max"),
    ("any", "all"),
    ("numerator", "denominator"),
]
OTHER = dict(SWAPS) | {right: left for left, right in SWAPS}
MEMORY = 3 << 30
CAPS = (1, 3, 8, 200)


def changes(node):
    """Pairs of a field of the node and a new value for it."""
    if type(getattr(node, "op", None)) in OTHER:
        yield "op", OTHER[type(node.op)]()
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, (ast.Not, ast.USub)):
        yield "operand", ast.UnaryOp(node.op, node.operand)
    if isinstance(node, ast.Compare) and type(node.ops[0]) in OTHER:
        yield "ops", [OTHER[type(node.ops[0])](), *node.ops[1:]]
    if isinstance(node, ast.Constant) and type(node.value) is int:
        yield from (("value", node.value + step) for step in (1, -1))
    for field in ("id", "attr"):
        if getattr(node, field, None) in OTHER:
            yield field, OTHER[getattr(node, field)]
    if isinstance(node, (ast.If, ast.IfExp)):
        yield from (("test", ast.Constant(truth)) for truth in (True, False))
    if isinstance(node, (ast.For, ast.comprehension)):
        for cap in CAPS:
            yield "iter", ast.Call(ast.Name("capped", ast.Load()), [node.iter, ast.Constant(cap)], [])


def syntax_tree(name):
    return ast.parse(Path(importlib.util.find_spec(name).origin).read_text())


def sites(name):
    """Each change of the module, with the number of its node."""
    return [(number, *change) for number, node in enumerate(ast.walk(syntax_tree(name))) for change in changes(node)]


def mutated(names, site):
    """(a description, a loader of the last module). The first is changed, and each later one imports the copies."""
    number, field, value = site
    trees = list(map(syntax_tree, names))
    node = list(ast.walk(trees[0]))[number]
    line, before = getattr(node, "lineno", None) or node.iter.lineno, ast.unparse(node).splitlines()[0]
    setattr(node, field, copy.deepcopy(value))
    description = f"{names[0]}:{line}: {before} -> {ast.unparse(node).splitlines()[0]}"

    def load():
        with mock.patch.dict(sys.modules):
            for name, tree in zip(names, trees, strict=True):
                sys.modules[name] = module = types.ModuleType(name)
                module.capped = itertools.islice
                exec(compile(ast.fix_missing_locations(tree), f"<mutant of {name}>", "exec"), vars(module))
        return module

    return description, load


def in_child(decide, seconds):
    """The truth of `decide()`, or None if it fails. A mutant may never end, or take all memory."""
    if not (child := os.fork()):
        verdict = 2
        try:
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY, resource.getrlimit(resource.RLIMIT_AS)[1]))
            signal.signal(signal.SIGPROF, signal.SIG_DFL)
            signal.setitimer(signal.ITIMER_PROF, seconds)
            verdict = int(bool(decide()))
        finally:
            os._exit(verdict)
    return {0: False, 1: True}.get(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
