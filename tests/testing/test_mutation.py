"""The kit must catch every mechanical change of a built-in part that loses a solution.

Many changes are harmless, such as a bound that is one too high. So a separate set of problems, which the kit does not
use, decides which of them do harm.
"""

import functools
import itertools
import random
from contextlib import suppress

import pytest
from mutation import in_child, mutated, sites
from support import FIELDS, PAPER_SYSTEM, sliced

import hypframe as hf
from hypframe import testing
from hypframe.algebra.polynomials.fractions import height_in_bits

SHARES = 20  # of the changes of each target; a test takes one

# The modules, the field, the role of the part, and how to get it from the last module.
TARGETS = {
    "shift distance": ("fields.shift.translations fields.shift.field", "shift", "field", lambda m: m.ShiftField("x")),
    "q-field": ("fields.multibasic.field", "q=2", "field", lambda m: m.QShiftField("x", 2)),
    "mixed field": ("fields.multibasic.field", "mixed", "field", lambda m: m.MultibasicField({"y": 2}, "x")),
    "shift expansion": ("fields.shift.expansion", "shift", "expansion", lambda m: m.ShiftExpansion()),
    "q-expansion": ("fields.multibasic.expansion", "q=2", "expansion", lambda m: m.MultibasicExpansion()),
    "Version I": ("strategies.versions", "shift", "strategy", lambda m: m.VersionI()),
    "Version II": ("strategies.bounds strategies.versions", "shift", "strategy", lambda m: m.VersionII()),
    "growth": ("strategies.growth", "shift", "strategy", lambda m: hf.VersionIII(cuts=[m.ValuationGrowth()])),
    "ansatz": ("solvers.ansatz", "shift", "solver", lambda m: m.AnsatzSolver()),
}
PAIRS = [
    ("S - (x + a)/(x + 7)", "S - 3*(x + a + 4)"),
    ("S - (x + sqrt(5))*(x - 9)", "S^2 - 3"),
    ("(x^3 + 2)*S - (x + 4)^3 - 2", "(x + 6)^2*S - (x + 1)*(x - 3)"),
    ("S^3 - x*S - 1", "(x^2 + x + 1)*S + 4*x^2 + 7"),
    ("(x^9 + 4)*S - 3*(x + 1)^9", "(3*x + 1)*S - 3*x - 40"),
    ("S - (x + 1/3)*(x + 1/5)*(x + 1/7)*(x + 1/11)", "S - (x + 2/3)*(x + 2/5)*(x + 2/7)*(x + 2/11)"),
    ("(S - x)*(S + x + 2)", "x*S^2 + S - 4*x"),
    ("(x + 2)*(x + 9)*S - (x + 1)*(x + 5)*(x + 12)", "(x + 4)^2*S - x - 7"),
    ("(S - 1)^3", "(S - 4)*(S + 8)"),
]


@functools.cache
def problems(name):
    """Each is a class, its text, and the number of its solutions with the built-in parts."""
    field = FIELDS[name]
    posed = [hf.Operator(left, field).lclm(hf.Operator(right, field)) for left, right in PAIRS]
    posed += [hf.families.planted(2 + i % 4, field, 900 + i, algebraic=i % 2).problem for i in range(10)]
    posed += [hf.System(PAPER_SYSTEM), hf.families.high_degree(12).problem] if name == "shift" else []
    texts = [str(p.matrix.tolist()) if isinstance(p, hf.System) else list(map(str, p.coefficients)) for p in posed]
    return [(type(p), text, len(hf.hypergeometric_solutions(p))) for p, text in zip(posed, texts, strict=True)]


def loses_solutions(part, role, name):
    """Silently: an error tells the user by itself."""
    field, parts = (part, {}) if role == "field" else (FIELDS[name], {role: part})
    for kind, text, count in problems(name):
        with suppress(Exception):
            if len(hf.hypergeometric_solutions(kind(text, field), **parts)) < count:
                return True
    return False


def is_caught(part, role, name, **options):
    arguments = [part] if role == "field" else [part, FIELDS[name]]
    try:
        getattr(testing, f"check_{role}")(*arguments, budget=None, progress=len, **options)
    except hf.ConformanceError:
        return True
    return False


def verdicts(target, share):
    """For each harmful change, whether the kit catches it."""
    modules, name, role, part_of = TARGETS[target]
    names = [f"hypframe.{module}" for module in modules.split()]
    changes = sites(names[0])
    random.Random(target).shuffle(changes)
    problems(name)  # once, for all children
    for description, load in (mutated(names, site) for site in changes[share::SHARES]):
        if in_child(lambda: loses_solutions(part_of(load()), role, name), 5):  # noqa: B023
            yield description, in_child(lambda: is_caught(part_of(load()), role, name), 100)  # noqa: B023


@pytest.mark.long
@pytest.mark.parametrize("share", range(2))
@pytest.mark.parametrize("target", TARGETS)
def test_no_harmful_change_survives(target, share):
    assert [description for description, caught in verdicts(target, share) if not caught] == []


def test_there_are_harmful_changes_and_the_originals_stay():
    assert next(itertools.chain.from_iterable(verdicts("Version II", share) for share in range(SHARES)))[1]
    assert not loses_solutions(hf.VersionII(), "strategy", "shift")


def entries(problem):
    return [*problem.leads, *(entry for row in problem.rows for entry in row.values())]


# Each is a measure of a problem, and a size beyond which a part gives up.
MEASURES = {
    "order": (lambda problem: problem.order, 6),
    "size": (lambda problem: problem.size, 10),
    "orbits": (lambda problem: len(problem.orbits), 8),
    "dispersion": (lambda problem: max((orbit.last for orbit in problem.orbits), default=0), 64),
    "algebraic": (lambda problem: problem.ring.degree, 2),
    "parameters": (lambda problem: len(problem.ring.parameters), 1),
    "both": (lambda problem: min(problem.ring.degree - 1, len(problem.ring.parameters)), 0),
    "degree": (lambda problem: max(entry.numerator.degree() for entry in entries(problem)), 64),
    "bits": (lambda problem: max(map(height_in_bits, entries(problem))), 500),
}
METHODS = {
    "solver": (hf.ModularSolver, "solve"),
    "strategy": (hf.VersionIII, "candidates"),
    "expansion": (hf.fields.ShiftExpansion, "exponents"),
}


def changed(role, change):
    """The built-in part, with `change(problem, answer)` as its answer."""
    kind, method = METHODS[role]

    def answer(self, problem, *arguments):
        return change(problem, getattr(kind, method)(self, problem, *arguments))

    return type("Changed", (kind,), {method: answer})()


@pytest.mark.parametrize("measure", sliced(MEASURES, ["both"]))
@pytest.mark.parametrize("role", METHODS)
def test_a_part_that_gives_up_beyond_some_size(role, measure):
    size, limit = MEASURES[measure]
    part = changed(role, lambda problem, answer: [] if size(problem) > limit else answer)
    assert is_caught(part, role, "shift", rounds=0)


@pytest.mark.parametrize(
    ("role", "cap"),
    [("solver", 10), ("expansion", 10), ("strategy", 200), pytest.param("strategy", 10_000, marks=pytest.mark.long)],
)
def test_a_part_that_keeps_only_its_first_answers(role, cap):
    assert is_caught(changed(role, lambda _, answer: list(itertools.islice(answer, cap))), role, "shift", rounds=0)
