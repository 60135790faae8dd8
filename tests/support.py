"""Problems and independent checks that several test files share."""

from pathlib import Path

import pytest
import sympy as sp

import hypframe as hf

ROOT = Path(__file__).parents[1]
PAPER_SYSTEM = (ROOT / "examples" / "paper_system.txt").read_text()
FIELDS = {
    "shift": hf.ShiftField("x"),
    "q=2": hf.QShiftField("x", 2),
    "q=1/3": hf.QShiftField("x", "1/3"),
    "q=-2": hf.QShiftField("x", -2),
    "q": hf.QShiftField("x", "q"),
    "step": hf.ShiftField("x", step="-2/3"),
    "step h": hf.ShiftField("x", step="h"),
    "unit": hf.QShiftField("x", "1 + sqrt(2)"),
    "2,3": hf.MultibasicField({"x": 2, "y": 3}),
    "p,q": hf.MultibasicField({"x": "p", "y": "q"}),
    "mixed": hf.MultibasicField({"y": 2}, shift="x"),
    "mixed-q": hf.MultibasicField({"y": "q"}, shift="x"),
    "parabolic": hf.MobiusField("x", "x/(x + 1)"),
    "golden": hf.MobiusField("x", "(2*x + 1)/(x + 1)"),
    "factorial": hf.TowerField({"x": "x + 1", "t": "(x + 1)*t"}),
    "harmonic": hf.TowerField({"x": "x + 1", "h": "h + 1/(x + 1)"}),
}
AFFINE = [name for name, field in FIELDS.items() if not isinstance(field, (hf.MobiusField, hf.TowerField))]

x, n = sp.symbols("x n")


def sliced(values, quick):
    """Parameters of a test, of which those outside `quick` are left to `make test-long`."""
    return [pytest.param(value, marks=() if value in quick else pytest.mark.long) for value in values]


def tau(expr, field):
    """τ in SymPy alone, so that checks do not rest on hypframe's arithmetic."""
    images = {sp.Symbol(name): sp.sympify(image) for name, image in field.substitution().items()}
    return expr.subs(images, simultaneous=True)


def vanishes(expr):
    point = {symbol: sp.Rational(101 + 17 * i, 29) for i, symbol in enumerate(sorted(expr.free_symbols, key=str))}
    expr = expr.xreplace(point)
    return abs(sp.N(expr.xreplace({root: root.eval_approx(60) for root in expr.atoms(sp.CRootOf)}), 60)) < 1e-30


def solves(solution, system):
    residual = solution.ratio * tau(solution.vector, system.field) - system.matrix * solution.vector
    return all(map(vanishes, residual))


def same(left, right):
    """Whether two collections of expressions are equal as sets."""
    left, right = list(left), [sp.sympify(expr) for expr in right]
    return len(left) == len(right) and all(any(vanishes(a - b) for a in left) for b in right)


def ratios(problem, **options):
    """τ(y)/y for each solution of a scalar problem for the shift."""
    found = hf.hypergeometric_solutions(problem, **options)
    return [s.ratio * s.vector[0].subs(s.index, s.index + 1) / s.vector[0] for s in found]


def values(expr, indices, index=n):
    return [sp.expand(sp.sympify(expr).subs(index, k).doit()) for k in indices]
