"""The certificates of a sum of terms with recurrences, in words. Each step is a list of lines."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from hypframe.sums.holonomic.combinations import Combination, added, monomial_at, of_atom, scaled, shown
from hypframe.sums.holonomic.cones import Cone
from hypframe.sums.holonomic.definite import HolonomicSum, ResidueClass
from hypframe.sums.holonomic.reduction import Certificate, Total, certificates_of, totals_of
from hypframe.symbolic.prose import at_least, difference_of, formula, formula_of_sum, term_of


def steps_of(total: HolonomicSum) -> Iterator[list[str]]:
    """Up to the system that the sum satisfies."""
    for residue, own in enumerate(total.classes):
        index = total.period * total.n + residue
        opening = f"For {term_of('S', index)}, name" if total.period > 1 else "Name"
        totals = [part for part in totals_of(total.frame) if _top(part.cone) is own.cone]
        if totals:
            yield [f"{opening} these sums, from the inside out:", *map(_definition, sorted(totals, key=_depth))]
        certificates = [c for c in certificates_of(total.frame) if _top(c.cone) is own.cone and c.antidifference]
        yield from (list(_identity(certificate)) for certificate in certificates)
        yield list(_system(own, index, bool(certificates)))


def _top(cone: Cone) -> Cone:
    return cone if cone.parent is None else _top(cone.parent)


def _depth(total: Total) -> int:
    return -total.cone.level


def _definition(total: Total) -> str:
    frame = total.cone.frame
    k, low, high = frame.indices[total.cone.level], *map(frame.shown, total.bounds)
    return f"  {formula(total.shown(frame))} = {formula_of_sum(shown(total.summand, frame), k, low, high)}."


def _identity(certificate: Certificate) -> Iterator[str]:
    frame = certificate.cone.frame
    k, low, high = frame.indices[certificate.cone.level], frame.shown(certificate.low), frame.shown(certificate.high)
    weights = certificate.weights.items()
    yield f"For {formula(low)} <= {formula(k)} <= {formula(high)}, the term"
    yield f"  {formula(shown(certificate.summand, frame))}"
    if weights:
        sums: Combination = added(scaled(of_atom(own, frame), c) for own, c in weights)
        yield f"differs from the summand of {formula(shown(sums, frame))}"
    yield f"{'by' if weights else 'equals'} {difference_of('G', k)}, with the certificate"
    yield f"  {term_of('G', k)} = {formula(shown(certificate.antidifference, frame))}."


def _system(own: ResidueClass, index: sp.Expr, has_certificates: bool) -> Iterator[str]:
    frame, cone = own.cone.frame, own.cone
    n = frame.indices[0]
    if has_certificates:
        yield "To check a certificate, write each function at its shifted argument by its own recurrence."
    yield f"Sum over these ranges, and add the terms near the bounds as they are. For {at_least(n, cone.start)},"
    yield f"  {term_of('S', index)} = {formula(shown(own.value, frame))}."
    totals = dict.fromkeys(atom for monomial in own.rules for atom, _ in monomial.atoms if isinstance(atom, Total))
    for total in totals:
        (monomial,) = of_atom(total, frame)
        following = shown(monomial_at(monomial, cone.shifted(), cone), frame)
        yield f"  {term_of(total.name, n + 1)} = {formula(following)}."
