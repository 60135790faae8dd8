"""Algebraic extensions of the constants: adjoining a root, coordinates, traces, conjugates."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count

from flint import fmpq, fmpq_mpoly, fmpz, fmpz_poly

from hypframe.algebra.linear.matrices import ZERO, dependencies, dot, inverse, sparse
from hypframe.algebra.polynomials import raw
from hypframe.algebra.polynomials.factoring import is_squarefree, monic_gcd, norm, roots
from hypframe.algebra.polynomials.fractions import common_denominator
from hypframe.algebra.polynomials.ring import Adjunction, Element, Ring, Scalar
from hypframe.base.limits import require_within
from hypframe.base.types import Expr


def adjoin_root(prime: Element, value: Expr | None = None) -> Element:
    """A root of an irreducible polynomial in the first variable, in the smallest ring with one.

    `value` is the SymPy number that the root stands for, if that is already settled.

    Examples:
        >>> (x,) = hf.algebra.Ring(["x"]).generators
        >>> root = hf.algebra.adjoin_root(x**2 - 2)
        >>> root**2, root.ring.degree
        (2, 2)
    """
    ring = prime.ring
    coefficients = [ring(c) for c in prime.monic().coefficients()]
    if len(coefficients) == 2:
        return -coefficients[0]
    require_within("extension_degree", ring.degree * (len(coefficients) - 1), "the degree of an algebraic extension")
    if len(coefficients) == 3 and value is None and not any(c.is_algebraic() for c in coefficients):
        # Adjoining the bare square root makes answers read a + b·sqrt(d); over a tower it would only swell.
        constant, linear, _ = coefficients
        outside, radicand = _extract_squares(linear * linear - 4 * constant)
        square_root = top_root(_extend(ring, [-radicand, ring.zero, ring.one], 0))
        return (square_root * outside - linear) / 2
    if value is not None:
        return top_root(_extend(ring, coefficients, value))
    # The roots of p are `unit` times those of the monic p(unit·x)/unit^degree.
    unit, degree = _common_scale(coefficients), len(coefficients) - 1
    scaled = [c * unit ** (k - degree) for k, c in enumerate(coefficients)]
    return top_root(_extend(ring, scaled, 0)) * unit


def formal_root(polynomial: Element) -> Element:
    """The class of x modulo any polynomial over Q(parameters). Its ring has traces, but need not be a field."""
    ring = polynomial.ring
    coefficients = [ring(c) for c in polynomial.monic().coefficients()]
    return -coefficients[0] if len(coefficients) == 2 else top_root(_extend(ring, coefficients, 0))


def top_root(ring: Ring) -> Element:
    """The root θ that was adjoined last: alpha/scale - offset·beta, with beta = 0 over Q(parameters)."""
    step = last_step(ring)
    return ring.leading_generators[0] / step.scale - sum(ring.parent_generators) * step.offset


def last_step(ring: Ring) -> Adjunction:
    assert ring.adjunction is not None
    return ring.adjunction


def coordinates(value: Element, base: Ring) -> list[Element]:
    """The coordinates of `value` over a subfield, in the basis `power_basis(value.ring, base)`."""
    ring = value.ring
    if ring == base:
        return [base(value)]
    step = last_step(ring)
    parent, degree = step.parent, len(step.polynomial) - 1
    images = [parent.zero, *parent.generators, *parent.parameter_elements]
    result = [parent.zero] * degree
    for (power,), part in raw.collect(value.num, slice(0, 1)).items():
        coefficient = parent.evaluate(ring.fraction(part, value.den), images)
        if parent.modulus is not None:
            result = [r + coefficient * c for r, c in zip(result, _alpha_powers(ring)[power], strict=True)]
        else:
            result[power] = coefficient * step.scale**power  # alpha = scale·θ
    return [inner for outer in result for inner in coordinates(outer, base)]


def inherited(value: Element, ring: Ring) -> Element:
    """The value in a ring that differs from its own in τ, in labels, and perhaps by further algebraic numbers."""
    return ring(earlier_ring(ring, value.ring.degree).adopt(value))


def earlier_ring(ring: Ring, degree: int = 0) -> Ring:
    """The last one within this degree, of those from which the ring arose. By default, the one over Q(parameters)."""
    while ring.adjunction is not None and ring.degree > degree:
        ring = ring.adjunction.parent
    return ring


def power_basis(ring: Ring, base: Ring) -> list[Element]:
    """A basis over the subfield: the products of powers of the adjoined roots."""
    if ring == base:
        return [ring.one]
    step = last_step(ring)
    inner = power_basis(step.parent, base)
    return [top_root(ring) ** power * b for power in range(len(step.polynomial) - 1) for b in inner]


def trace(value: Element, base: Ring) -> Element:
    """The sum of the conjugates of `value` over a subfield."""
    if value.ring == base:
        return base(value)
    step = last_step(value.ring)
    degree = len(step.polynomial) - 1
    # Tr(Σ c_k·θ^k) = Σ c_k·Tr(θ^k), and Tr(θ^k) is the k-th power sum of the roots.
    traces = value.ring.memo("power sums", lambda: [degree, *power_sums(step.polynomial, degree - 1)])
    terms = (c * t for c, t in zip(coordinates(value, step.parent), traces, strict=True) if c)
    return trace(sum(terms, step.parent.zero), base)


def dual_basis(ring: Ring, base: Ring) -> list[Element]:
    """The basis whose traces against `power_basis` give the identity matrix."""
    basis = power_basis(ring, base)
    gram = inverse([sparse(trace(a * b, base) for b in basis) for a in basis], base)
    assert gram is not None  # the trace form of a separable extension
    return [dot(row, basis, ring) for row in gram]


def relative_norm(value: Element, base: Ring) -> Element:
    """The product of the conjugates of `value` over a subfield."""
    polynomial = minimal_polynomial(value, base)
    degree = len(polynomial) - 1
    root_product = -polynomial[0] if degree % 2 else polynomial[0]
    repetitions = value.ring.degree // (base.degree * degree)
    return root_product**repetitions


def power_sums(monic: Sequence[Scalar], number: int) -> list[Scalar]:
    """The sums p_1, ..., p_number of the powers of the roots, by Newton's identities.

    For x^n + c_1·x^(n-1) + ... + c_n, they say p_k = -(c_1·p_(k-1) + ... + c_(k-1)·p_1 + k·c_k).
    """
    descending = monic[-2::-1]
    sums: list[Scalar] = []
    for k in range(1, number + 1):
        total = descending[k - 1] * k if k <= len(descending) else ZERO
        for c, earlier in zip(descending, reversed(sums), strict=False):
            total = total + c * earlier
        sums.append(-total)
    return sums


def minimal_polynomial(value: Element, base: Ring) -> tuple[Element, ...]:
    """The coefficients of the monic minimal polynomial of `value` over a subfield."""
    if value.ring is base:
        return -value, base.one
    degree = value.ring.degree // base.degree
    powers = [value.ring.one]
    for _ in range(degree):
        powers.append(powers[-1] * value)
    relation = dependencies([sparse(coordinates(power, base)) for power in powers], degree)[0]
    return tuple(base(relation.get(power, ZERO)) for power in range(max(relation) + 1))


def cyclotomic_order(constant: Element) -> int | None:
    """The order of a root of unity in a simple extension of Q(parameters); None for any other constant."""
    parent = last_step(constant.ring).parent
    if constant == top_root(constant.ring):
        polynomial = last_step(constant.ring).polynomial
    elif parent.modulus is None and trace(constant, parent).integer() is None:
        return None
    else:
        while parent.adjunction is not None:
            parent = parent.adjunction.parent
        polynomial = minimal_polynomial(constant, parent)
    integers = [value for c in polynomial if (value := c.integer()) is not None]
    return int(fmpz_poly(integers).is_cyclotomic()) or None if len(integers) == len(polynomial) else None


def conjugate_rings(ring: Ring, base: Ring, reading: Ring | None = None) -> list[Ring]:
    """One copy of `ring` for each way to read it as numbers that agrees with the subfield, or with that copy of it."""
    if ring == base:
        return [reading or base]
    step = last_step(ring)
    parents = conjugate_rings(step.parent, base, reading)
    return [_read_as(ring, parent, choice) for parent in parents for choice in range(len(step.polynomial) - 1)]


def with_root_values(ring: Ring, base: Ring, values: Iterator[Expr]) -> Ring:
    """The copy of `ring` in which the roots that were adjoined to the subfield stand for these SymPy values."""
    if ring == base:
        return base
    return _read_as(ring, with_root_values(last_step(ring).parent, base, values), next(values))


def extended_like(model: Ring, parent: Ring, convert: Callable[[Element], Element]) -> Ring:
    """The parent with the root that `model` adjoined last. It has the same constants, in other variables."""
    step = last_step(model)
    return _extend(parent, [parent(convert(c)) for c in step.polynomial], step.choice)


def embeddings(source: Ring, target: Ring, base: Ring) -> Iterator[Callable[[Element], Element]]:
    """The maps from one extension of the base into another that fix the base."""
    if source == base:
        yield target
        return
    polynomial = target.polynomial([target(c) for c in minimal_polynomial(source.leading_generators[0], base)])
    for root, _ in roots(polynomial):
        yield partial(target.evaluate, images=[target(root), *target.generators, *target.parameter_elements])


def _read_as(ring: Ring, parent: Ring, choice: int | Expr) -> Ring:
    step = last_step(ring)
    polynomial, scale = tuple(map(parent.adopt, step.polynomial)), parent.adopt(step.scale)
    step = dataclasses.replace(step, parent=parent, polynomial=polynomial, scale=scale, choice=choice)
    return Ring(ring.variables, ring.parameters, ring.symbols, step)


def _extend(parent: Ring, polynomial: Sequence[Element], choice: int | Expr) -> Ring:
    """The parent with a root θ of the polynomial, generated by alpha = scale·(θ + offset·beta)."""
    x, *others = parent.generators
    defining = parent.polynomial(polynomial)
    offset, monic = (0, defining) if parent.modulus is None else _primitive_element(defining)
    # Scaling makes the minimal polynomial monic over Q[parameters], so that `%` reduces by it.
    scale = monic.denominator
    integral = monic.substitute([x / scale, *others]) * scale ** monic.degree()
    ctx = raw.context(1 + len(parent.variables) + len(parent.parameters))
    alpha, *rest = ctx.gens()
    # x becomes alpha. The parent's beta does not occur in a norm, so its image is arbitrary.
    modulus = integral.num.compose(*[alpha] * parent.offset, alpha, *rest[1:], ctx=ctx)
    step = Adjunction(parent, tuple(polynomial), scale, offset, raw.to_plain(modulus), None, choice)
    ring = Ring(parent.variables, parent.parameters, parent.symbols, step)
    if parent.modulus is None:
        return ring
    beta = _parent_generator(ring, defining)
    step = dataclasses.replace(step, beta=(raw.to_plain(beta.num), raw.to_plain(beta.den)))
    return Ring(parent.variables, parent.parameters, parent.symbols, step)


def _primitive_element(defining: Element) -> tuple[int, Element]:
    """The least offset for which θ + offset·beta generates the extension, and its minimal polynomial.

    It is a root of the norm of defining(x - offset·beta), and generates if that norm is squarefree.
    """
    parent = defining.ring
    x, *others = parent.generators
    beta = sum(parent.leading_generators, parent.zero)
    for offset in count():
        candidate = norm(defining.substitute([x - beta * offset, *others]))
        if is_squarefree(candidate):
            return offset, candidate.monic()
    raise AssertionError("unreachable: only finitely many offsets fail")


def _parent_generator(ring: Ring, defining: Element) -> Element:
    """beta in terms of alpha: the one common root of its own polynomial and of defining(alpha/scale - offset·beta)."""
    step = last_step(ring)
    parent, unknown = step.parent, ring.generators[0]
    assert parent.modulus is not None
    images = [unknown, *ring.generators, *ring.parameter_elements]  # beta becomes the unknown
    own = ring.evaluate(Element(parent, parent.modulus, parent.unit), images)
    theta = ring.leading_generators[0] / ring.evaluate(step.scale, images) - unknown * step.offset
    images[1] = theta
    linear = monic_gcd(own, ring.evaluate(defining.numerator, images))
    return -ring(linear.coefficients()[0])


def _alpha_powers(ring: Ring) -> list[list[Element]]:
    """The powers of the primitive element as polynomials in θ over the parent."""

    def compute() -> list[list[Element]]:
        step = last_step(ring)
        parent, lower = step.parent, step.polynomial[:-1]
        beta = parent.leading_generators[0] * step.offset
        powers = [[parent.one] + [parent.zero] * (len(lower) - 1)]
        for _ in range(ring.degree - 1):
            last = powers[-1]
            # Multiply by alpha = scale·(θ + offset·beta), and reduce by θ^n = -Σ lower[k]·θ^k.
            raised = zip([parent.zero, *last[:-1]], last, lower, strict=True)
            powers.append([(up + same * beta - last[-1] * c) * step.scale for up, same, c in raised])
        return powers

    return ring.memo("alpha powers", compute)


def _extract_squares(value: Element) -> tuple[Element, Element]:
    """(s, d) with value = s²·d, where d has no denominator and no evident square factor."""
    ring = value.ring
    denominator = common_denominator([value], ring)
    content, parts = (value.num * value.den).factor_squarefree()
    outside: fmpq_mpoly = ring.unit
    for part, power in parts:
        outside *= part ** (power // 2)
    root = fmpz(1)
    for prime, power in abs(content.p * content.q).factor_smooth(16):
        root *= prime ** (power // 2)
    square_root = Element(ring, outside, ring.unit) * fmpq(root, content.q) / denominator
    return square_root, value / (square_root * square_root)


def _common_scale(monic: Sequence[Element]) -> Element:
    """The factor in the parameters that all roots share; without it they may be plain numbers.

    By the Newton polygon, the least valuation of a root is the minimum of v(c_k)/(degree - k). It is rounded down.
    """
    ring, degree = monic[0].ring, len(monic) - 1
    if not ring.parameters or any(c.is_algebraic() for c in monic):
        return ring.one
    scale = ring.one
    for part in (monic[0].num, monic[0].den):
        for prime, _ in part.factor()[1]:
            orders = {k: raw.order(c.num, prime) - raw.order(c.den, prime) for k, c in enumerate(monic[:-1]) if c}
            least = min(order // (degree - k) for k, order in orders.items())
            scale *= Element(ring, prime, ring.unit) ** least
    return scale
