"""The SymPy value of a function in text. Sizes are checked first, since SymPy evaluates at once."""

from __future__ import annotations

from collections.abc import Callable
from math import log10, prod

import sympy as sp
from sympy.logic.boolalg import Boolean

from hypframe.base.errors import HypframeError
from hypframe.base.limits import require_within
from hypframe.reading.text.vocabulary import COMPARISONS
from hypframe.reading.tree import Node
from hypframe.symbolic import harmonic
from hypframe.symbolic.functions import ParametricRoot, Product, QPochhammer, Sum
from hypframe.symbolic.periodic import Periodic
from hypframe.symbolic.root_sums import RootSum
from hypframe.symbolic.twins import hyper

Q_BINOMIAL_AT_ANY_TOP = "the q-binomial"  # a name that no text can spell
_RADICAND_WEIGHT = 100  # SymPy tries to factor a radicand, so it gets a hundredth of the digits
# Numbers in these only stand there, and cause no work.
_HARMLESS = frozenset({"Rational", "Tuple", "Lambda", "Piecewise", "Periodic", "And", "Or", *COMPARISONS.values()})
_POLYNOMIALS = frozenset(
    {"hyper", "1F1", "2F1", "hermite", "hermite_prob", "legendre", "laguerre", "assoc_laguerre", "gegenbauer", "jacobi"}
)


def _piecewise(*cases: tuple[sp.Expr, Boolean]) -> sp.Expr:
    return sp.Piecewise(*((value, True if test == sp.Symbol("True") else test) for value, test in cases))


def _parametric_root(polynomial: sp.Expr, index: sp.Expr) -> sp.Expr:
    return ParametricRoot(sp.Poly(polynomial, sp.Symbol("z")).all_coeffs(), index)


def _q_binomial(top: sp.Expr, bottom: sp.Expr, q: sp.Expr) -> sp.Expr:
    """Three q-factorials serve for a generic top or bottom, but they have a pole at a negative top."""
    if bottom.is_Integer or (top - bottom).is_Integer or (top.is_Integer and top < 0):
        return _q_binomial_at_any_top(top, bottom, q)
    return _q_product(top, q) / (_q_product(bottom, q) * _q_product(top - bottom, q))


def _q_binomial_at_any_top(top: sp.Expr, bottom: sp.Expr, q: sp.Expr) -> sp.Expr:
    """The bottom must be an integer."""
    return QPochhammer(q ** (top - bottom + 1), q, bottom) / _q_product(bottom, q)


def _q_product(length: sp.Expr, q: sp.Expr) -> sp.Expr:
    if q.is_number and abs(q) in (0, 1):  # at a root of unity, the quotients are 0/0
        raise ValueError("the base must not have the absolute value 0 or 1")
    return QPochhammer(q, q, length)


_OWN: dict[str, Callable[..., sp.Expr]] = {
    **{kind.__name__: kind for kind in (QPochhammer, Periodic, RootSum, harmonic.harmonic, *harmonic.NESTED_SUMS)},
    "QBinomial": _q_binomial,
    Q_BINOMIAL_AT_ANY_TOP: _q_binomial_at_any_top,
    "QFactorial": lambda length, q: _q_product(length, q) / (1 - q) ** length,
    "Rational": lambda top, bottom: top / bottom,
    "Quotient": lambda top, bottom: sp.floor(top / bottom),
    "log2": lambda value: sp.log(value, 2),
    "log10": lambda value: sp.log(value, 10),
    "UnitStep": lambda value: sp.Heaviside(value, 1),
    "KroneckerDelta": lambda left, right=0: sp.KroneckerDelta(left, right),
    "Sum": lambda body, *limits: Sum(body, limits),
    "Product": lambda body, *limits: Product(body, limits),
    "Piecewise": _piecewise,
    "ParametricRoot": _parametric_root,
    "hyper": hyper,
    "0F1": lambda c, z: hyper([], [c], z),
    "1F1": lambda a, c, z: hyper([a], [c], z),
    "2F1": lambda a, b, c, z: hyper([a, b], [c], z),
    "laguerre": lambda *arguments: sp.assoc_laguerre(*arguments) if arguments[2:] else sp.laguerre(*arguments),
}


def require_small_power(base: sp.Expr, exponent: sp.Expr) -> None:
    """SymPy computes numeric powers at once, so their size is checked first."""
    if exponent.is_Rational and base not in (0, 1, -1):
        height = max((max(abs(number.p), number.q) for number in base.as_coeff_Mul()[0].atoms(sp.Rational)), default=1)
        digits = log10(max(height, 2)) if base.is_number or height > 1 else 0
        require_within("digits", int(float(sp.Min(abs(exponent), 10**40)) * digits), "the length of a number")


def called(node: Node, name: str, arguments: list[sp.Expr]) -> sp.Expr:
    is_structured = name in _HARMLESS - {"Rational"} or name.endswith("Sum") or name == "hyper"
    if not (is_structured or all(isinstance(argument, sp.Expr) for argument in arguments)):
        raise node.error(f"{name} takes numbers, and no list or condition")
    if name == "Pow" and arguments[0] == 0 and arguments[1].is_Symbol:
        return sp.KroneckerDelta(arguments[1], 0)
    if name == "binomial" and arguments[0].is_Integer and arguments[0] < 0 and not arguments[1].is_number:
        top, bottom = arguments  # SymPy takes this for a pole, not knowing that the bottom is an integer
        _require_small(name, arguments)
        return (-1) ** bottom * sp.binomial(bottom - top - 1, -top - 1)
    try:
        _require_small(name, arguments)
        value = (_OWN.get(name) or getattr(sp, name))(*arguments)
        value = (
            value.doit()
            if name in ("Sum", "Product") and (arguments[3] - arguments[2]).is_Integer and arguments[2].is_Integer
            else value
        )
    except HypframeError:
        raise
    except Exception as error:  # SymPy has no one error for arguments that it cannot handle
        raise node.error(f"{name} cannot take these arguments: {error}") from None
    if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise node.error("this value is not finite")
    return value


def _require_small(name: str, arguments: list[sp.Expr]) -> None:
    if name == "Pow":
        require_small_power(*arguments)
    elif name in ("sqrt", "cbrt"):
        require_small_power(arguments[0], sp.Integer(_RADICAND_WEIGHT))
    elif name in ("Sum", "Product"):
        _require_short_loop(*arguments)
    elif name in ("CRootOf", "RootSum", "ParametricRoot"):
        for power in arguments[0].atoms(sp.Pow):
            require_within("extension_degree", abs(int(power.exp)), "the degree of an algebraic number")
    if name not in {*_HARMLESS, "Pow", "sqrt", "cbrt", "Sum", "Product", "RootSum"}:
        for number in set().union(*(argument.atoms(sp.Rational) for argument in arguments[name == "CRootOf" :])):
            require_within("degree", int(abs(number)), f"an argument of {name}")
    if name in _POLYNOMIALS:
        degrees = arguments[0].args if name == "hyper" else arguments[: 1 + (name == "2F1")]
        for degree in (degree for degree in degrees if degree.is_Integer):
            require_within("order", abs(int(degree)), f"the degree of {name}")
    if name.endswith("HarmonicSum") or (name == "harmonic" and len(arguments) > 1):
        sizes = [max(map(abs, argument.atoms(sp.Integer)), default=1) for argument in arguments]
        require_within("digits", int(prod(sizes)), "the length of a number")


def _require_short_loop(body: sp.Expr, index: sp.Expr, low: sp.Expr, high: sp.Expr) -> None:
    """Adding up puts numbers for the index without any check, so the largest is tried here, from the inside out."""
    farthest = int(max(map(abs, sp.Tuple(low, high).atoms(sp.Rational)), default=1))
    require_within("order", farthest, "a limit of a sum or a product")
    if not (low.is_Integer and high.is_Integer):
        return
    require_within("order", farthest ** (1 + len(body.atoms(sp.Sum, sp.Product))), "the number of terms in nested sums")
    for part in sp.postorder_traversal(body):
        if (part.is_Pow or part.is_Function) and part.has(index):
            _require_small("Pow" if part.is_Pow else "a function", [a.subs(index, farthest) for a in part.args])
