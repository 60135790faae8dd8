"""When transcendental constants such as cos(theta) or 2^m may be treated as parameters."""

from __future__ import annotations

from collections.abc import Collection, Iterable

import sympy as sp
from sympy.core.function import AppliedUndef

from hypframe.base.errors import InputError, beyond_the_fields

# With a non-constant argument, each of these is transcendental over the rational functions.
_TRANSCENDENTAL = (
    *(sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.cot, sp.sinh, sp.cosh, sp.tanh, sp.asin, sp.acos, sp.atan),
    *(sp.gamma, sp.factorial, sp.binomial, sp.rf, sp.ff, sp.harmonic, AppliedUndef, sp.Indexed),
)
_UNBOUNDED = (sp.Abs, sp.floor, sp.ceiling, sp.re, sp.im, sp.conjugate, sp.Max, sp.Min, sp.erf, sp.besselj, sp.zeta)
_STEPS = (sp.floor, sp.ceiling)  # of a bounded argument, they have finitely many values


def require_independent(constants: Iterable[sp.Expr], parameters: Collection[str]) -> None:
    """Parameters are taken to be algebraically independent, so refuse constants that may not be.

    Enough: each has a symbol that none of the remaining ones has, and the last may be a number.
    """
    remaining = list(constants)
    for atom in remaining:
        is_power = isinstance(atom, sp.Pow) and not (atom.base.is_number and abs(atom.base) == 1)
        is_known = atom.is_transcendental if atom.is_number else is_power or isinstance(atom, _TRANSCENDENTAL)
        # Inside another such function it may cancel, as in cos(2·acos(u)).
        is_nested = not atom.is_number and any(_is_irrational_function(argument) for argument in atom.args)
        # sp.Expr function with infinitely many values is generic, if its symbols occur nowhere else.
        names = {str(symbol) for symbol in atom.free_symbols}
        elsewhere = {*parameters, *(str(s) for other in remaining if other is not atom for s in other.free_symbols)}
        is_alone = isinstance(atom, _UNBOUNDED) and bool(names) and names.isdisjoint(elsewhere)
        is_alone = is_alone and all(argument.is_polynomial() for argument in atom.args if atom.func in _STEPS)
        if is_nested or not (is_known or is_alone):
            message = f"{atom} is not known to be algebraic or transcendental; give it a name as a parameter"
            raise beyond_the_fields(InputError(message))
    while len(remaining) > 1:
        for atom in remaining:
            others = {symbol for other in remaining if other is not atom for symbol in _essential_symbols(other)}
            if _essential_symbols(atom) - others:
                remaining.remove(atom)
                break
        else:
            message = (
                f"{' and '.join(map(str, remaining))} may satisfy an algebraic relation, which could change the "
                "answer; write them in terms of independent parameters"
            )
            raise beyond_the_fields(InputError(message))


def _is_irrational_function(expr: sp.Expr) -> bool:
    parts = (*expr.atoms(sp.Function), *(power for power in expr.atoms(sp.Pow) if not power.exp.is_Rational))
    return any(part.free_symbols and not isinstance(part, AppliedUndef) for part in parts)


def _essential_symbols(atom: sp.Expr) -> set[sp.Expr]:
    """The symbols in which the constant is transcendental."""
    if isinstance(atom, (AppliedUndef, sp.Indexed)):
        return {atom}
    if isinstance(atom, sp.Pow):
        return set(atom.exp.free_symbols or atom.base.free_symbols)
    return set(atom.args[1].free_symbols if isinstance(atom, (sp.rf, sp.ff)) else atom.free_symbols)
