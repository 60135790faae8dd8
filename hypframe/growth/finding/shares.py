"""What is found about one sequence: the formal solutions in it, each with its constant."""

from __future__ import annotations

from math import ceil
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Scalar
from hypframe.algebra.number_fields.balls import Ball, working_digits
from hypframe.growth.finding.basis import Member
from hypframe.growth.numbers import Enclosed, ball_of, parameters_in, sign_of
from hypframe.growth.scales.expansions import Expansion, logarithm_of
from hypframe.growth.scales.functions import ExpressionExpander
from hypframe.growth.scales.scale import LOG, LOG_LOG, GrowthScale


class MemberShare(NamedTuple):
    """factor·constant·member. The factor holds the symbols of the initial values.

    Attributes:
        ball: It holds the constant, and is unknown if the operator has symbols.
        exact: The constant, if a closed form gives it.
        is_real: Whether the sequence that the factor multiplies is real.
    """

    member: Member
    factor: sp.Expr
    ball: Ball
    exact: sp.Expr | None
    is_real: bool


class Growth(NamedTuple):
    """The shares are the largest first, and none if the sequence ends in zeros.

    Attributes:
        unproved: Shares that were left out, because the balls of their constants hold 0.
    """

    shares: list[MemberShare]
    unproved: list[MemberShare]


def terms_needed(member: Member, leading: Member, order: int) -> int:
    """Of its series, for an error below n^-order times the leading member."""
    room = (order - leading.index_above(member)) * member.ramification
    if room.is_Rational:
        return max(int(sp.ceiling(room)), 0)
    if parameters_in(room):
        sign_of(room)
    with working_digits(30):
        return max(ceil(float(ball_of(room).real.upper())), 0)


def member_expansion(expand: ExpressionExpander, member: Member, argument: sp.Expr, order: int) -> Expansion:
    """The member at an argument that is linear in n, with its error."""
    numbers, x = member.numbers, expand(argument)
    logarithm = expand.logarithm(x)

    def power(exponent: sp.Expr) -> Expansion:
        return expand.exponential(expand.scaled(logarithm, exponent))

    def value(number: Scalar) -> sp.Expr:
        if numbers.is_short(number):
            return numbers.expr(number)
        if number not in member.enclosed:
            with working_digits(expand.digits + 20):
                member.enclosed[number] = Enclosed.of(numbers.ball(number), member.conjugate is member)
        return member.enclosed[number]

    steps, moving = sp.expand(argument).as_coeff_Add()
    modulus, angle = numbers.polar(member.constant)
    exponents = [
        expand.scaled(expand(moving), logarithm_of(modulus) + sp.I * angle),
        expand.scaled(logarithm, numbers.expr(member.index)),
    ]
    exponents += [expand.scaled(power(sp.Rational(a)), numbers.expr(q)) for a, q in member.exponential.items()]
    if member.slope:
        exponents.append(expand.scaled(expand.log_gamma(x), sp.Rational(member.slope)))
    root, series = power(sp.Rational(-1, member.ramification)), []
    for count, row in enumerate(member.rows(order)):
        powers = expand.constant(1)
        for coefficient in row:
            if coefficient:
                series.append(expand.scaled(expand.product(powers, expand.power(logarithm, count)), value(coefficient)))
            powers = expand.product(powers, root)
    error = Expansion((), GrowthScale.of([(LOG, sp.Integer(-order)), (LOG_LOG, sp.Integer(member.most_logarithms))]))
    growth = expand.scaled(expand.exponential(expand.total(exponents)), numbers.expr(member.constant ** int(steps)))
    return expand.product(growth, expand.total([*series, error]))
