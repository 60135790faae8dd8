"""q-Pochhammer symbols joined as the literature has them: (q; q)_2n/(q; q)_n for (-q; q)_n·(q; q²)_n.

A closed form has one factor for each prime of its ratio. The primes of 1 - u^p, and the factors at every
d-th power of a base, belong together.
"""

from __future__ import annotations

from collections import Counter
from itertools import permutations
from typing import Any

import sympy as sp

from hypframe.forms.writing.combinations import shorter
from hypframe.symbolic.functions import QPochhammer

_LARGEST_STEP = 6


def with_joined_q_factors(form: Any) -> Any:
    """An equal expression, which is no longer."""

    def rewritten(product: Any) -> Any:
        whole = product.replace(lambda part: isinstance(part, sp.Product), _geometric_quotient)
        return shorter(shorter(product, _interleaved(whole)), _interleaved(_without_signs(whole)))

    return form.replace(lambda part: part.is_Mul and any(_q_factors(part)), rewritten)


def _q_factors(product: Any) -> Counter[Any]:
    powers = product.as_powers_dict().items()
    return Counter({base: int(e) for base, e in powers if isinstance(base, QPochhammer) and sp.S(e).is_Integer})


def _geometric_quotient(product: Any) -> Any:
    """The product of 1 + u + ... + u^(p-1) over u = a·q^k is (a^p; q^p)/(a; q)."""
    (k, low, high), (body, power) = product.limits[0], product.function.as_base_exp()
    terms, length = sp.Add.make_args(body), high - low + 1
    for u in terms if power.is_Integer else ():
        first, base, p = u.subs(k, low), sp.powsimp(u.subs(k, k + 1) / u), len(terms)
        if set(terms) == {sp.expand_power_base(u**i) for i in range(p)} and _never_vanishes(first, base):
            return (QPochhammer(first**p, base**p, length) / QPochhammer(first, base, length)) ** power
    return product


def _without_signs(product: Any) -> Any:
    """With (a²; q²)/(a; q) for (-a; q), unless that may be 0/0."""
    powers = _q_factors(product)
    for factor, power in powers.items():
        first, base, length = factor.args
        partner = QPochhammer(-first, base, length)
        if first.could_extract_minus_sign() and (_never_vanishes(-first, base) or powers[partner] == power):
            product *= (QPochhammer(first**2, base**2, length) / (partner * factor)) ** power
    return product


def _never_vanishes(first: Any, base: Any) -> bool:
    """Whether (first; base) evidently has no zero, since both are positive powers of one value."""
    (root, steps), (other_root, other_steps) = first.as_base_exp(), base.as_base_exp()
    return bool(root == other_root != 1 and (steps * other_steps).is_positive)


def _interleaved(product: Any) -> Any:
    """With (a; r)_(d·n) for (a; r^d)_n·(a·r; r^d)_n···(a·r^(d-1); r^d)_n."""
    powers = _q_factors(product)
    for lowest, second in permutations(powers, 2):
        first, base, length = lowest.args
        root = second.args[0] / first
        step = next((d for d in range(2, _LARGEST_STEP + 1) if root**d == base), 0)
        members = [QPochhammer(first * root**j, base, length) for j in range(step)]
        if members and all(powers[member] * powers[lowest] > 0 for member in members):
            shared = min((powers[member] for member in members), key=abs)
            return _interleaved(product * (QPochhammer(first, root, step * length) / sp.Mul(*members)) ** shared)
    return product
