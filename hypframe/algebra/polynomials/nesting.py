"""Short forms of long polynomials in several unknowns: p = p|_(l=0) + l·q, with both parts factored again.

A terminating hypergeometric series is a few products of linear factors, and irreducible as a whole. Newton's
interpolation at the right nodes l finds the products again.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from hypframe.algebra.polynomials import raw

SHORT = 16  # terms; a polynomial up to this length stays expanded
_LONG = 500  # terms
_GAIN = 0.7  # a nested form may have this share of the terms, at most


class Factored(NamedTuple):
    """content·Π part^power. A part is an expanded polynomial, or a pair that stands for its sum."""

    content: fmpq
    parts: list[tuple[fmpq_mpoly | tuple[Factored, Factored], int]]

    def length(self) -> int:
        return sum(sum(f.length() for f in part) if isinstance(part, tuple) else len(part) for part, _ in self.parts)


RawPolynomial = fmpq_mpoly  # for the packages that do not import FLINT
Primes = tuple[fmpq, list[tuple[fmpq_mpoly, int]]]  # the content, and each prime with its power


def nested(factorisation: Primes, nodes: Sequence[fmpq_mpoly]) -> Factored:
    """The same product, in which long primes are expanded around the nodes where that makes them shorter."""
    content, primes = factorisation
    return Factored(content, [(_nested_prime(prime, nodes), power) for prime, power in primes])


def primes_of(polynomial: fmpq_mpoly) -> Primes:
    """As FLINT's `factor`, which can take minutes on a long prime: that one is recognised on a line instead."""
    long = _long_prime(polynomial)
    content, primes = (polynomial if long is None else polynomial / long).factor()
    found = [(prime, int(power)) for prime, power in primes]
    return content, found if long is None else [*found, (long, 1)]


def _long_prime(polynomial: fmpq_mpoly) -> fmpq_mpoly | None:
    """What is left without the contents, with coprime integer coefficients, if that is long and proved prime."""
    if len(polynomial) <= _LONG:
        return None
    rest = _without_contents(polynomial)
    if len(rest) <= _LONG or not _is_prime_on_a_line(rest):
        return None
    monic = rest / rest.leading_coefficient()
    return monic * lcm(*(int(c.q) for c in monic.coeffs()))


def _without_contents(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    """Divide out the factors that lack one of its unknowns."""
    for variable in range(len(polynomial.degrees())):
        if polynomial.degrees()[variable] > 0 and (value := polynomial.subs({variable: 1009})):
            polynomial = polynomial / polynomial.gcd(value)
    return polynomial


def _is_prime_on_a_line(polynomial: fmpq_mpoly) -> bool:
    """If the restriction keeps the degree, each proper factor restricts to a proper factor."""
    (t,) = raw.context(1).gens()
    cut = polynomial.compose(
        *(t * (v * v + 3) + 7 * v**3 + 11 for v in range(len(polynomial.degrees()))), ctx=t.context()
    )
    return bool(cut.total_degree() == polynomial.total_degree() and [power for _, power in cut.factor()[1]] == [1])


def _nested_prime(prime: fmpq_mpoly, nodes: Sequence[fmpq_mpoly]) -> fmpq_mpoly | tuple[Factored, Factored]:
    chosen = _best_node(prime, nodes) if len(prime) > SHORT else None
    if chosen is None:
        return prime
    node, variable = chosen
    value = prime.compose(*_on_node(node, variable))
    rest = nested(primes_of((prime - value) / node), nodes)
    pair = nested(primes_of(value), nodes), Factored(rest.content, [(node, 1), *rest.parts])
    return pair if sum(part.length() for part in pair) <= _GAIN * len(prime) else prime


def _best_node(prime: fmpq_mpoly, nodes: Sequence[fmpq_mpoly]) -> tuple[fmpq_mpoly, int] | None:
    """The node on which the prime splits best, with the unknown that it removes; None if it splits on none.

    That is judged on a plane: the unknown stays, and the others run along a fixed line.
    """
    occurring = [variable for variable, degree in enumerate(prime.degrees()) if degree > 0]
    if len(occurring) < 2:
        return None
    kept, t = raw.context(2).gens()
    best, gain = None, 0
    for variable in occurring:
        usable = [node for node in nodes if _solves_for(node, variable, occurring)]
        plane = [kept if v == variable else t * (v * v + 3) + 7 * v + 11 for v in range(len(prime.degrees()))]
        cut = prime.compose(*plane, ctx=kept.context()) if usable else None
        for node in usable:
            assert cut is not None
            on_node = cut.compose(*_on_node(node.compose(*plane, ctx=kept.context()), 0))
            degrees = [part.total_degree() for part, _ in on_node.factor()[1]]
            if (split_off := cut.total_degree() - max(degrees, default=0)) > gain:
                best, gain = (node, variable), split_off
    return best


def _solves_for(node: fmpq_mpoly, variable: int, occurring: Sequence[int]) -> bool:
    """Whether the node is c·v plus later unknowns of the prime, for its first unknown v."""
    own = [v for v, degree in enumerate(node.degrees()) if degree > 0]
    return own[:1] == [variable] and set(own) <= set(occurring) and node.derivative(variable).is_constant()


def _on_node(node: fmpq_mpoly, variable: int) -> list[fmpq_mpoly]:
    """The images of the unknowns where the node vanishes."""
    images = list(node.context().gens())
    images[variable] -= node / node.derivative(variable)
    return images
