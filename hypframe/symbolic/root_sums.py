"""A sum over the roots of a polynomial. Its values are traces, so they are exact and need no root."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import count
from math import prod

import sympy as sp
from sympy.printing.printer import Printer

from hypframe.algebra import Element, Rational, Ring
from hypframe.algebra.number_fields.extensions import formal_root, trace
from hypframe.base.errors import InputError
from hypframe.base.locking import exclusive
from hypframe.base.storing import stored
from hypframe.symbolic.at_infinity import WithLimit
from hypframe.symbolic.functions import ParametricRoot
from hypframe.symbolic.numerics import Lambdified, call_code, summed_over_roots
from hypframe.symbolic.values import index_symbol, to_expr


@stored
class RootSum(WithLimit, Lambdified, sp.RootSum):
    """`RootSum(p, Lambda(z, f))` is the sum of f over the roots of the polynomial p in z.

    It is a `sympy.RootSum`. Once f is a rational function of z, `doit` gives the exact value at once.

    Examples:
        >>> from sympy import Lambda, symbols
        >>> z, n = symbols("z n")
        >>> RootSum(z**3 - z - 1, Lambda(z, z**n)).subs(n, 100).doit()
        1630580875002
    """

    is_number = False  # or SymPy would evaluate it whenever it orders terms
    auto = False
    _args: tuple[sp.Expr, sp.Lambda, sp.Symbol]

    def __new__(cls, polynomial: sp.Expr, function: sp.Expr, root: sp.Expr | None = None) -> sp.Expr:  # type: ignore[misc]
        """Nothing is factored or evaluated here. The root is kept aside, since SymPy renames it in Lambda(z, z)."""
        polynomial = sp.sympify(polynomial)
        if function is sp.S.IdentityFunction:
            root = sp.Poly(polynomial).gen if root is None else root
            function = sp.Basic.__new__(sp.Lambda, sp.Tuple(root), root)
        if not (
            isinstance(function, sp.Lambda) and len(function.variables) == 1 and polynomial.has(*function.variables)
        ):
            raise InputError("RootSum takes a polynomial in some z, and a Lambda of the same z")
        if function.expr == 0:
            return sp.S.Zero
        return sp.Expr.__new__(cls, polynomial, function, *function.variables)

    @property
    def args(self) -> tuple[sp.Expr, sp.Lambda, sp.Symbol]:
        """The polynomial, the function and the symbol for the root."""
        return self._args

    @property
    def expr(self) -> sp.Expr:
        """The polynomial, as an expression."""
        return self.args[0]

    @property
    def fun(self) -> sp.Lambda:
        """The `Lambda` that is summed."""
        return self.args[1]

    @property
    def poly(self) -> sp.PurePoly:
        """The polynomial, as a `Poly`."""
        return sp.PurePoly(self.expr, *self.fun.variables)

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        """All symbols but the one for the root."""
        return (self.expr.free_symbols | self.fun.free_symbols) - set(self.fun.variables)

    def _indices(self) -> tuple[sp.Expr, ...]:
        """The exponents, and the arguments of Gamma functions and their like."""
        body = self.fun.expr
        return (*(power.exp for power in body.atoms(sp.Pow)), *body.atoms(sp.Function, sp.Sum, sp.Product))

    def _hashable_content(self) -> tuple[sp.Basic, ...]:
        return self.args

    def _eval_subs(self, old: sp.Expr, new: sp.Expr) -> sp.Expr | None:
        (root,) = self.fun.variables
        if old.has(root):
            return self
        if not new.has(root):
            return None
        fresh = sp.Dummy(root.name)
        return RootSum(self.expr.xreplace({root: fresh}), sp.Lambda(fresh, self.fun(fresh)), fresh).subs(old, new)

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        (root,), body = self.fun.variables, self.fun.expr
        motion = -self.expr.diff(variable) / self.expr.diff(root)
        return RootSum(self.expr, sp.Lambda(root, body.diff(variable) + body.diff(root) * motion), root)

    @exclusive()
    def doit(self, **hints: bool) -> sp.Expr:
        """The trace, if the function has become rational in the root."""
        (root,), body = self.fun.variables, self.fun.expr.doit(**hints)
        if body.has(sp.nan, sp.zoo):
            return sp.nan
        atoms = {*_atoms(body), *_atoms(self.expr)} - {root}
        if any(root in atom.free_symbols for atom in atoms):
            return RootSum(self.expr, sp.Lambda(root, body), root)
        return _trace(self.expr, body, root, sorted(atoms, key=sp.default_sort_key))

    @exclusive()
    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        if self.free_symbols:
            return None
        value = self.doit()
        if isinstance(value, RootSum):  # the index is no integer
            coefficients = self.poly.all_coeffs()
            value = sp.Add(*(self.fun(ParametricRoot(coefficients, k)) for k in range(len(coefficients) - 1)))
        return value.evalf(prec // 3 + 1) if value.is_finite is not False and value is not sp.nan else None

    def _code(self, printer: Printer) -> str:
        coefficients = ", ".join(map(printer._print, self.poly.all_coeffs()))
        root, body = map(printer._print, (*self.fun.variables, self.fun.expr))
        in_mpmath = printer.printmethod == "_mpmathcode"
        return call_code(printer, summed_over_roots, f"[{coefficients}]", f"lambda {root}: {body}", str(in_mpmath))


def root_symbols(ring: Ring, beside: sp.Basic) -> Iterator[sp.Symbol]:
    """Names for roots that clash with no name in the ring or in the expression."""
    taken = {*ring.variables, *ring.parameters, *ring.symbols, index_symbol(ring).name}
    taken |= {symbol.name for symbol in beside.atoms(sp.Symbol)}
    return (sp.Symbol(name) for number in count() if (name := f"z{number or ''}") not in taken)


def _is_arithmetic(expr: sp.Expr) -> bool:
    return bool(expr.is_Add or expr.is_Mul or (isinstance(expr, sp.Pow) and expr.exp.is_Integer))


def _atoms(expr: sp.Expr) -> Iterator[sp.Expr]:
    """What the expression is a rational function of."""
    if _is_arithmetic(expr):
        for argument in expr.args:
            yield from _atoms(argument)
    elif not expr.is_Rational:
        yield expr


def _trace(polynomial: sp.Expr, body: sp.Expr, root: sp.Expr, atoms: Sequence[sp.Expr]) -> sp.Expr:
    """The atoms count as unknowns. The result is an identity in them, so it holds whatever they are."""
    names = [f"<{index}>" for index in range(len(atoms))]
    base = Ring(["<root>"], names, dict(zip(names, atoms, strict=True)))

    def evaluator(ring: Ring, value: Element) -> Callable[[sp.Expr], Element]:
        known = {root: value, **dict(zip(atoms, ring.parameter_elements, strict=True))}

        @cache
        def evaluate(expr: sp.Expr) -> Element:
            if isinstance(expr, sp.Rational):
                return ring(Rational(expr.p, expr.q))
            if not _is_arithmetic(expr):
                return known[expr]
            if not isinstance(expr, sp.Pow):
                parts = map(evaluate, expr.args)
                return sum(parts, ring.zero) if expr.is_Add else prod(parts, start=ring.one)
            inner = evaluate(expr.base)
            if expr.exp < 0 and inner * (inner := inner.inverse()) != 1:
                raise ZeroDivisionError  # the polynomial may be reducible, and then has zero divisors
            return inner ** abs(int(expr.exp))

        return evaluate

    try:
        generator = formal_root(evaluator(base, base.generators[0])(polynomial))
        return to_expr(trace(evaluator(generator.ring, generator)(body), base))
    except ZeroDivisionError:
        return sp.nan
