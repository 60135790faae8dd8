"""Trees from SymPy expressions, and back. Rational text never needs this module."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import TypeAlias, TypeVar

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from hypframe.algebra import Rational
from hypframe.base.errors import InputError
from hypframe.base.limits import require_within
from hypframe.base.locking import exclusive
from hypframe.reading.sympy_calls import called
from hypframe.reading.text.expressions import parse_expression
from hypframe.reading.text.vocabulary import NUMBERS
from hypframe.reading.tree import Kind, Node, Symbols
from hypframe.symbolic.q_binomials import QBinomial

SequenceHead: TypeAlias = UndefinedFunction | sp.IndexedBase
_Value = TypeVar("_Value")


def sequence_name(term: sp.Expr) -> str:
    return str(term.base.label if isinstance(term, sp.Indexed) else term.func.__name__)


def sequence_functions(expr: sp.Basic, index: str | None = None) -> dict[str, SequenceHead]:
    """The undefined functions and indexed bases in `expr` whose arguments hold the index, by name."""
    terms: list[AppliedUndef | sp.Indexed] = [*expr.atoms(AppliedUndef), *expr.atoms(sp.Indexed)]
    return {
        sequence_name(term): term.base if isinstance(term, sp.Indexed) else term.func
        for term in terms
        if index is None or index in _index_names(term)
    }


def index_name(expressions: Sequence[sp.Basic | sp.MatrixBase]) -> str | None:
    """The symbol that most terms have in their index, other than the index of a sum."""
    terms = [term for expr in expressions for kind in (AppliedUndef, sp.Indexed) for term in expr.atoms(kind)]
    free = {str(symbol.name) for expr in expressions for symbol in expr.free_symbols if symbol.is_Symbol}
    votes = Counter(name for term in terms for name in _index_names(term) & free)
    return max(sorted(votes), key=lambda name: (votes[name], name == "n"), default=None)


def _index_names(term: sp.Expr) -> set[str]:
    indices = term.indices if isinstance(term, sp.Indexed) else term.args
    return {str(symbol.name) for symbol in sp.Tuple(*indices).atoms(sp.Symbol)}


def without_polys(value: _Value) -> _Value | sp.Expr:
    """A `Poly` as an expression. That forgets its domain, which therefore must lie in the complex numbers."""
    if not isinstance(value, sp.Poly):
        return value
    domain = value.domain
    while not domain.is_FiniteField and (domain.is_Composite or domain.is_FiniteExtension):
        domain = domain.domain
    if domain.is_FiniteField:
        raise InputError(f"{value} has coefficients modulo {domain.mod}, but hypframe works in characteristic 0")
    if value.domain.is_FiniteExtension:
        raise InputError(f"{value} has coefficients modulo a polynomial; write its root as an algebraic number")
    return value.as_expr()


@exclusive()
def from_sympy(expr: object, at: Node, symbols: Symbols, sequences: Collection[str] = (), depth: int = 0) -> Node:
    """The tree of `expr`, located at `at`. Its symbols are recorded in `symbols`."""
    require_within("nesting", depth // 3, "the depth of nested brackets and powers")

    def trees(*parts: sp.Expr) -> list[Node]:
        return [from_sympy(part, at, symbols, sequences, depth + 1) for part in parts]

    if not isinstance(expr, sp.Expr) or expr.is_Matrix or expr.is_Order or expr in (sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise at.error(f"{expr} is not a finite value")
    if isinstance(expr, sp.Rational):
        return at.made(Kind.NUMBER, Rational(expr.p, expr.q))
    if expr.is_Float:
        return at.made(Kind.NUMBER, Rational(*Fraction(str(expr)).as_integer_ratio()))
    if isinstance(expr, (AppliedUndef, sp.Indexed)) and sequence_name(expr) in sequences:
        indices = expr.indices if isinstance(expr, sp.Indexed) else expr.args
        if len(indices) != 1:
            raise at.error(f"{expr} has {len(indices)} indices, but a sequence has one")
        return at.made(Kind.TERM, sequence_name(expr), *trees(*indices))
    if isinstance(expr, sp.Symbol):
        if not expr.is_commutative:
            raise at.error(f"{expr} does not commute, but the constants of hypframe do")
        if symbols.setdefault(expr.name, expr) != expr:
            raise at.error(f"two different symbols are both called {expr.name}")
        return at.made(Kind.NAME, expr.name)
    if expr.is_Add or expr.is_Mul:
        return at.made(Kind.SUM if expr.is_Add else Kind.PRODUCT, None, *trees(*expr.args))
    if isinstance(expr, sp.Pow) and expr.exp.is_Integer:
        return at.made(Kind.POWER, int(expr.exp), *trees(expr.base))
    if any(sequence_name(term) in sequences for term in expr.atoms(AppliedUndef, sp.Indexed)):
        if isinstance(expr, sp.Sum) and len(expr.limits) == 1:
            return at.made(Kind.CALL, "Sum", *trees(expr.function, *expr.limits[0]))
        if isinstance(expr, sp.Piecewise):
            cases = (at.made(Kind.CALL, "Tuple", *trees(value), at.made(Kind.SYMPY, test)) for value, test in expr.args)
            return at.made(Kind.CALL, "Piecewise", *cases)
        raise at.error(f"the recurrence is not linear: it contains {expr}")
    if isinstance(expr, QBinomial):
        return at.made(Kind.CALL, "QBinomial", *trees(*expr.args))
    if floats := expr.atoms(sp.Float):
        return trees(expr.xreplace({f: sp.Rational(str(f)) for f in floats}))[0]
    trees(*(symbol for symbol in expr.free_symbols if isinstance(symbol, sp.Symbol)))
    return at.made(Kind.SYMPY, expr)


def with_tree_for(node: Node, name: str, value: Node) -> Node:
    """A node that holds a SymPy value, with a tree in place of one of its symbols."""
    expressions = [part.value for part in (node, *value.walk()) if part.kind is Kind.SYMPY]
    symbols = {s.name: s for expr in expressions for s in expr.free_symbols if isinstance(s, sp.Symbol)}
    changed = node.value.subs(symbols[name], to_sympy(value, symbols, [name]))
    return from_sympy(changed, node, symbols) if isinstance(changed, sp.Expr) else node._replace(value=changed)


@exclusive()
def to_sympy(node: Node, symbols: Symbols, plain: Collection[str] = (), with_terms: bool = False) -> sp.Expr:
    """The SymPy value of a tree, by default one without sequences. `plain` names are never read as numbers."""
    if node.kind is Kind.TERM and not with_terms:
        raise node.error(f"the recurrence is not linear: {node.value} stands inside a function or an exponent")
    parts = [to_sympy(child, symbols, plain, with_terms) for child in node.children]
    match node.kind:
        case Kind.NUMBER:
            return sp.Rational(int(node.value.p), int(node.value.q))
        case Kind.NAME:
            if node.value in NUMBERS and node.value not in symbols and node.value not in plain:
                return sp.I if node.value == "I" else sp.pi
            own: sp.Expr = symbols[node.value] if node.value in symbols else sp.Symbol(node.value)
            return own
        case Kind.POLYNOMIAL:
            return to_sympy(parse_expression(f"(({node.value}))"), symbols, plain)  # two brackets force a tree
        case Kind.TERM:
            return sp.Function(str(node.value))(*parts)
        case Kind.SUM:
            return sp.Add(*parts)
        case Kind.PRODUCT:
            return sp.Mul(*parts)
        case Kind.NEGATIVE:
            return -parts[0]
        case Kind.POWER:
            return called(node, "Pow", [parts[0], sp.Integer(node.value)])
        case Kind.CALL:
            return called(node, node.value, parts)
    value: sp.Expr = node.value
    return value
