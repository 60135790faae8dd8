"""Sorting out what is not rational: algebraic numbers, transcendental constants, and terms in n."""

from __future__ import annotations

from collections.abc import Callable, Collection

import sympy as sp
from sympy.core.function import AppliedUndef

from hypframe.algebra import Element
from hypframe.base.errors import beyond_the_fields
from hypframe.base.limits import current_limits, require_within
from hypframe.base.names import ASSUMED
from hypframe.reading.sympy_calls import require_small_power
from hypframe.reading.sympy_trees import from_sympy, to_sympy
from hypframe.reading.tree import Kind, Node, Symbols
from hypframe.symbolic.functions import QPochhammer
from hypframe.symbolic.values import to_expr

_GAMMA_LIKE = (sp.gamma, sp.factorial, sp.binomial, sp.rf, sp.ff, sp.catalan)


class Resolver:
    """Rewrites the irrational nodes of trees. A transcendental constant becomes a parameter."""

    def __init__(
        self,
        symbols: Symbols,
        variables: Collection[str],
        index: str | None,
        least_index: int,
        exact: Callable[[sp.Expr], Element],
    ) -> None:
        """`exact` evaluates the argument of a constant."""
        self._exact = exact
        self._least_index = least_index
        self.assumes_least_index = False
        self.symbols = symbols
        self.variables = {*variables, *([index] if index else [])}
        self.index = index
        self.opaque: dict[str, sp.Expr] = {}

    def resolve(self, node: Node) -> Node:
        if node.kind is Kind.SYMPY:
            return self._atom(node.value, node)
        if node.kind is Kind.CALL and node.value in ("Sum", "Piecewise") and node.has_terms():
            what = "a sum over earlier terms" if node.value == "Sum" else "a distinction of cases"
            raise beyond_the_fields(node.error(f"{what} makes no operator or system; rsolve can solve this"))
        if node.kind in (Kind.CALL, Kind.NAME):
            value = to_sympy(node, self.symbols, self.variables)
            return node if isinstance(value, sp.Symbol) and node.kind is Kind.NAME else self._tree(value, node)
        return node._replace(children=tuple(map(self.resolve, node.children))) if node.children else node

    def _tree(self, expr: sp.Expr, at: Node) -> Node:
        return self.resolve(from_sympy(expr, at, self.symbols))

    def _atom(self, atom: sp.Expr, at: Node) -> Node:
        if isinstance(atom, sp.binomial) and not atom.args[1].is_Integer:
            atom = self._mirrored(atom, at)
        if isinstance(atom, (sp.binomial, sp.rf, sp.ff)) and atom.args[1].is_Integer:
            return self._tree(_polynomial_form(atom), at)
        if not any(str(getattr(symbol, "name", "")) in self.variables for symbol in atom.free_symbols):
            return self._constant(atom, at)
        if self.index is None:
            raise at.error(f"{atom} is not a rational function of {', '.join(sorted(self.variables))}")
        n = self.symbols.get(self.index, sp.Symbol(self.index))
        base, exponent = atom.as_base_exp()
        if (
            not base.has(n)
            and exponent.is_polynomial(n)
            and (slope := exponent.diff(n)).is_polynomial(n)
            and not slope.has(n)
        ):
            whole = slope.as_coeff_Mul()[0] if slope.as_coeff_Mul()[0].is_Integer else sp.Integer(1)
            require_within("degree", abs(int(whole)), "the degree of a coefficient")
            require_small_power(base, exponent.subs(n, 0))
            if base == 0:
                raise at.error(f"{atom} has the base 0")
            geometric = at.made(Kind.GEOMETRIC, step := base ** (slope / whole), self._tree(step, at))
            constant = self._tree(base ** exponent.subs(n, 0), at)
            return at.made(Kind.PRODUCT, None, at.made(Kind.POWER, int(whole), geometric), constant)
        return at.made(Kind.HYPERGEOMETRIC, atom, self._tree(term_ratio(atom, n, at), at))

    def _mirrored(self, binomial: sp.Expr, at: Node) -> sp.Expr:
        """binomial(u, u - k) is the polynomial binomial(u, k), unless u can be a negative integer."""
        top, bottom = binomial.args
        gap, n = sp.expand(top - bottom), next((s for s in top.atoms(sp.Symbol) if s.name == self.index), None)
        own = top.xreplace({plain: own for plain, own in self.symbols.get(ASSUMED, ()) if plain != n})
        if not gap.is_Integer or self._may_be_negative(own, n):
            if gap.is_Integer and n is not None and own.free_symbols - {n} and own.subs(n, 0).is_integer:
                raise at.error(f"{binomial} changes its form at an index that depends on a parameter")
            return binomial
        self.assumes_least_index |= n is not None
        return sp.binomial(top, gap, evaluate=False)

    def _may_be_negative(self, top: sp.Expr, n: sp.Symbol | None) -> bool:
        """Parameters are generic: only signs that their assumptions state count."""
        if n is None or not top.is_polynomial(n):
            return bool(top.is_negative) or (n is not None and not top.is_rational_function(n))
        return any(c.is_negative for c in sp.Poly(top.subs(n, n + self._least_index), n).coeffs())

    def _revealed(self, argument: sp.Expr, is_name: bool) -> sp.Expr:
        """The argument as it was given, unless that hides that it is rational or free of a symbol.

        The argument of an unknown function is part of its name, so it always gets its canonical form.
        """
        if not isinstance(argument, sp.Expr) or argument.is_Atom:
            return argument
        canonical = to_expr(self._exact(argument), factored=False)
        hides = canonical.is_Rational or canonical.free_symbols < argument.free_symbols
        return canonical if hides or is_name else argument

    def _constant(self, atom: sp.Expr, at: Node) -> Node:
        base, exponent = atom.as_base_exp()
        if atom.is_Function or (atom.is_Pow and not exponent.is_Rational):
            arguments = tuple(self._revealed(argument, isinstance(atom, AppliedUndef)) for argument in atom.args)
            if arguments != atom.args:
                return self._tree(atom.func(*arguments), at)
        if atom.is_Pow and isinstance(exponent, sp.Rational):
            require_within("extension_degree", exponent.q, "the degree of an algebraic number")
            root = at.made(
                Kind.ALGEBRAIC, sp.Pow(base, sp.Rational(1, exponent.q), evaluate=False), self._tree(base, at)
            )
            return at.made(Kind.POWER, exponent.p, root)
        if atom.is_number and (atom.is_algebraic or isinstance(atom, sp.CRootOf)):
            return at.made(Kind.ALGEBRAIC, atom)
        # 2^(m + 1) and 4^m must be seen as polynomials in 2^m.
        if base.is_Integer and base > 1 and (power := sp.perfect_power(base)):
            base, exponent = sp.Integer(power[0]), exponent * power[1]
        terms = sp.Add.make_args(sp.expand(exponent))
        if len(terms) > 1:
            for term in terms:
                require_small_power(base, term)
            return at.made(Kind.PRODUCT, None, *(self._tree(base**term, at) for term in terms))
        whole, rest = exponent.as_coeff_Mul()
        if isinstance(whole, sp.Rational) and whole.p != 1 and exponent != 1:
            return at.made(Kind.POWER, whole.p, self._tree(base ** (rest / whole.q), at))
        name = f"<{atom}>"  # no identifier, so that exp(1) is not taken for a parameter E
        self.opaque[name] = self.symbols[name] = atom
        return at.made(Kind.NAME, name)


def _polynomial_form(atom: sp.Expr) -> sp.Expr:
    top, count = atom.args
    require_within("degree", abs(int(count)), "the degree of a coefficient")
    if isinstance(atom, sp.binomial) and count < 0:
        return sp.S.Zero
    return sp.ff(top, count) / sp.factorial(count) if isinstance(atom, sp.binomial) else atom.func(top, count)


def term_ratio(atom: sp.Expr, n: sp.Symbol, at: Node) -> sp.Expr:
    """atom(n + 1)/atom(n), for the hypergeometric terms that people write."""
    base, exponent = atom.as_base_exp()
    if not base.has(n) and exponent.is_polynomial(n) and sp.degree(exponent, n) == 2:
        return base ** sp.expand(exponent.subs(n, n + 1) - exponent)
    if not base.has(n) and isinstance(exponent, sp.binomial) and exponent.args[1] == 2:
        return term_ratio(base ** sp.expand(_polynomial_form(exponent)), n, at)
    if isinstance(atom, QPochhammer) and not sp.Tuple(*atom.args[:2]).has(n):
        first, q, length = atom.args
        slope = length.coeff(n)
        if slope.is_Integer and 0 < slope <= current_limits().order and (length - slope * n).is_Integer:
            return sp.Mul(*(1 - first * q ** (length + step) for step in range(int(slope))))
    if isinstance(atom, sp.Product) and len(atom.limits) == 1:
        k, low, high = atom.limits[0]
        if (high - n).is_Integer and not sp.Tuple(atom.function, low).has(n):
            return atom.function.subs(k, high + 1)
    if isinstance(atom, _GAMMA_LIKE):
        ratio = sp.S.One
        for argument, power in gamma_factors(atom):
            step = argument.diff(n)
            if not step.is_Integer:
                break
            require_within("degree", abs(int(step)), "the degree of a coefficient")
            ratio *= sp.rf(argument, step) ** power
        else:
            return ratio * (4 if isinstance(atom, sp.catalan) else 1)
    raise beyond_the_fields(at.error(f"{atom} is neither rational in {n} nor a hypergeometric term"))


def gamma_factors(atom: sp.Expr) -> list[tuple[sp.Expr, int]]:
    """The arguments and exponents of the Gamma functions that make up `atom`."""
    if not isinstance(atom, _GAMMA_LIKE):
        return []
    a, b = atom.args[0], atom.args[-1]
    table: dict[type, list[tuple[sp.Expr, int]]] = {
        sp.gamma: [(a, 1)],
        sp.factorial: [(a + 1, 1)],
        sp.binomial: [(a + 1, 1), (b + 1, -1), (a - b + 1, -1)],
        sp.rf: [(a + b, 1), (a, -1)],
        sp.ff: [(a + 1, 1), (a - b + 1, -1)],
        sp.catalan: [(a + sp.Rational(1, 2), 1), (a + 2, -1)],
    }
    return next((factors for kind, factors in table.items() if isinstance(atom, kind)), [])
