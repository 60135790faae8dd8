"""Which factors of a sum stand in front of a bracket."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import sympy as sp

_LONGEST_REPEATED = 60  # nodes of the expression tree; a longer factor is written once


def bracketed(terms: Sequence[sp.Expr], n: sp.Symbol) -> list[sp.Expr]:
    """Terms with the same sum. What all of them share stands in front, unless it is a mere polynomial in n."""
    terms = [term for term in terms if term != 0]
    shared = _shared_factors(terms) if terms[1:] else set()
    if all((factor.has(n) and factor.is_polynomial(n)) or _is_lowered(factor, terms) for factor in shared):
        return _with_long_factors_outside(terms)
    return [_in_one_bracket(terms)]


def _shared_factors(terms: Sequence[sp.Expr]) -> set[sp.Expr]:
    return set.intersection(*(set(sp.Mul.make_args(term.as_coeff_Mul()[1])) for term in terms)) - {sp.S.One}


def _is_lowered(factor: sp.Expr, terms: Sequence[sp.Expr]) -> bool:
    """Whether it is the q^n of n·q^n/q + u·q^n, which is better off in q^(n - 1)."""
    base, exponent = factor.as_base_exp()
    return not exponent.is_number and any(1 / base in sp.Mul.make_args(term) for term in terms if not base.is_number)


def _in_one_bracket(terms: Sequence[sp.Expr]) -> sp.Expr:
    content, shared = _content([term.as_coeff_Mul()[0] for term in terms]), _shared_factors(terms)
    common = sp.Mul(content, *shared)
    # Division would not cancel a power such as (-1)^(m + 1).
    inside = [sp.Mul(1 / content, *(f for f in sp.Mul.make_args(term) if f not in shared)) for term in terms]
    if all(term.is_number and term.is_algebraic for term in inside):
        return common * sp.Add(*map(sp.expand_mul, inside))
    return common * sp.Add(*_with_long_factors_outside(inside))


def _content(numbers: Sequence[sp.Expr]) -> sp.Expr:
    """A denominator goes in front only if each term has one."""
    is_uniform = len({number.is_Integer for number in numbers}) == 1
    content = abs(sp.gcd_list(list(numbers))) if is_uniform else sp.S.One
    return -content if all(number < 0 for number in numbers) else content


def _with_long_factors_outside(terms: Sequence[sp.Expr]) -> list[sp.Expr]:
    counts = Counter(factor for term in terms for factor in sp.Mul.make_args(term) if factor.is_Add)
    lengths = {factor: sum(1 for _ in sp.preorder_traversal(factor)) for factor, count in counts.items() if count > 1}
    saved = {factor: length * (counts[factor] - 1) for factor, length in lengths.items() if length > _LONGEST_REPEATED}
    if not saved:
        return list(terms)
    longest = max(saved, key=saved.__getitem__)
    sharing = [term for term in terms if longest in sp.Mul.make_args(term)]
    return [_in_one_bracket(sharing), *_with_long_factors_outside([term for term in terms if term not in sharing])]
