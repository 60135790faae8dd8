"""The Gamma functions in the outer factor of a term, joined with those that move with the index.

From its value at 0 and its ratio, binomial(n, m) is binomial(0, m)·n!/(1 - m)_n. That is 0/0 at each positive integer
m. But binomial(0, m) is 1/(Γ(m + 1)·Γ(1 - m)), and (1 - m)_n continues the second of these to Γ(1 - m + n).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.number_fields.extensions import last_step, top_root
from hypframe.base.errors import InputError
from hypframe.forms.exact.gammas import GammaQuotient
from hypframe.forms.exact.products import GammaProduct
from hypframe.forms.exact.terms import Term, collected
from hypframe.reading.atoms import gamma_factors
from hypframe.reading.context import Context
from hypframe.reading.evaluation import Evaluator
from hypframe.reading.tree import Kind
from hypframe.reading.values import as_tree
from hypframe.symbolic.functions import QPochhammer


class Joined(NamedTuple):
    """outer·product. `bottoms` are the arguments Γ(b + 1) of the binomials (t over b) that went into the product."""

    outer: sp.Expr
    product: GammaProduct
    bottoms: tuple[Element, ...] = ()


def in_ring(value: sp.Expr, ring: Ring) -> Element | None:
    """A constant as an element, if the ring holds it. An algebraic number must be one that it was given."""
    context = Context()
    try:
        tree = context.add(as_tree(value, "", context.symbols))
        return Evaluator(ring, _given_roots(ring))(tree) if context.names.keys() <= set(ring.parameters) else None
    except InputError:
        return None


def _given_roots(ring: Ring) -> dict[tuple[Kind, object], Element]:
    if ring.adjunction is None:
        return {}
    step = last_step(ring)
    roots = _given_roots(step.parent)
    if not isinstance(step.choice, int):
        roots[Kind.ALGEBRAIC, step.choice] = top_root(ring)
    return roots


def joined(outer: sp.Expr, product: GammaProduct) -> Joined | None:
    """None if no Gamma function of the outer factor is continued by one of the product.

    Constants that stand alone are taken apart too, so that they can make a binomial with the factors beside them.
    """
    ring = product.rational.ring
    if not (ring.parameters and outer.has(sp.Function)):
        return None
    read = {factor: gammas for factor in sp.Mul.make_args(outer) if (gammas := _gammas_of(factor, ring))}
    constants = [gamma for gammas in read.values() for gamma in gammas]
    count, free = len(constants), {i for i, gamma in enumerate(product.gammas) if not gamma.ends}
    for is_mirrored in (False, True):
        for constant in list(constants):
            for position in sorted(free):
                candidate = product.reflected(position) if is_mirrored else product
                if (continued := _continued(candidate, position, constant)) is not None:
                    product = continued
                    free.remove(position)
                    constants.remove(constant)
                    break
    if len(constants) == count and (product.gammas or not count):
        return None
    bottoms = tuple(gammas[1].argument for factor, gammas in read.items() if factor.has(sp.binomial))
    rest = sp.Mul(*(factor for factor in sp.Mul.make_args(outer) if factor not in read))
    return Joined(rest, product._replace(gammas=(*product.gammas, *constants)), bottoms)


def with_shared_outers(terms: Iterable[Term]) -> list[Term]:
    """Terms without sums take over an outer factor of which theirs is a rational multiple.

    So binomial(0, m) and binomial(1, m) are added up, and either can become the first term of a sum.
    """
    known: dict[Ring, list[sp.Expr]] = defaultdict(list)

    def shared(term: Term) -> Term:
        if term.is_single and term.ring.parameters and term.outer.has(sp.Function):
            for outer in () if term.word else known[term.ring]:
                if (quotient := _as_rational(term.outer / outer, term.ring)) is not None:
                    return term._replace(outer=outer, rational=term.rational * quotient)
            known[term.ring].append(term.outer)
        return term

    return collected(map(shared, sorted(terms, key=lambda term: not term.word)))


def _as_rational(constant: sp.Expr, ring: Ring) -> Element | None:
    read = [_gammas_of(factor, ring) for factor in sp.Mul.make_args(constant)]
    if not all(read):
        return None
    factorials = tuple(part for gammas in read for gamma in gammas for part in gamma.split())
    product = GammaProduct(ring.one, ring.one, factorials, ()).without_constant_quotients()
    return None if product.gammas else product.rational


def _continued(product: GammaProduct, position: int, constant: GammaQuotient) -> GammaProduct | None:
    """Γ(x)/Γ(y) times Γ(y)/Γ(z) is Γ(x)/Γ(z)."""
    gamma = product.gammas[position]
    if gamma.power != constant.power or gamma.base != constant.base or constant.height(0) is not None:
        return None
    if (steps := gamma.distance(gamma.origin, constant.argument)) is None:
        return None
    return product.with_origin_moved(position, steps).replaced(position, gamma._replace(origin=constant.origin))


def _gammas_of(factor: sp.Expr, ring: Ring) -> list[GammaQuotient]:
    """Empty if the factor is no quotient of Gamma functions over the ring, or if one of those has a pole."""
    function, exponent = factor.as_base_exp()
    q = None
    if isinstance(function, QPochhammer):
        first, q, length = function.args
        parts = [(first * q**length, first, 1)]
    elif isinstance(function, sp.rf):
        parts = [(sp.Add(*function.args), function.args[0], 1)]
    else:
        is_plain = not isinstance(function, sp.catalan)
        parts = [(argument, sp.S.One, power) for argument, power in gamma_factors(function) if is_plain]
    gammas = []
    for *arguments, power in parts if exponent.is_Integer else ():
        argument, origin, base = (None if x is None else in_ring(x, ring) for x in (*arguments, q))
        if not (argument and origin and argument.is_constant() and (q is None or (base and base not in (1, -1)))):
            return []
        gamma = GammaQuotient(argument, origin, base, 0, power if exponent > 0 else -power)
        if any((part.height(0) or 0) < 0 for part in gamma.split()):
            return []
        gammas.append(gamma)
    return gammas * abs(int(exponent)) if gammas else []
