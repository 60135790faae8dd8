"""Initial values, from a list, a dict, text, or statements among the equations."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from hypframe.algebra import Ring
from hypframe.base.errors import InitialValueError
from hypframe.base.limits import require_within
from hypframe.base.types import Expr, is_sympy
from hypframe.reading.context import Context
from hypframe.reading.linear_forms import integer_value
from hypframe.reading.text.statements import Statement, parse_statements
from hypframe.reading.tree import Kind, Node, Source
from hypframe.reading.values import as_tree


class InitialValue(NamedTuple):
    """unknowns[unknown](index) = value, a SymPy expression."""

    unknown: int
    position: int
    value: Expr


def read_initial_values(init: object, ring: Ring) -> list[InitialValue]:
    """Initial values for the one sequence of an operator, whatever they call it."""
    context = Context(index=ring.variables[0])
    context.symbols, context.names = dict(ring.symbols), dict.fromkeys(ring.parameters)
    keys = " ".join(map(str, init)) if isinstance(init, Mapping) else init if isinstance(init, str) else ""
    name = re.match(r"\s*([^\W\d_]+)\s*[(\[_]", keys)
    names = [name[1] if name else "a"]
    return list(initial_values_of(statements_of(init, names, context), names, context))


def fixed_index(node: Node) -> int | None:
    is_fixed = node.kind is Kind.TERM and all(inner.kind is not Kind.NAME for inner in node.walk())
    return integer_value(node.children[0]) if is_fixed else None


def statements_of(init: object, names: list[str], context: Context, in_series: bool = False) -> list[Statement]:
    """What an `init` argument says. `in_series` lets a value hold O(...) and zeta(...), which parse as terms."""

    def statements(text: str) -> list[Statement]:
        return parse_statements([Source(text, "initial values")], names, context.index).statements

    def term(key: object) -> Node:
        if is_sympy(key) and not getattr(key, "is_Integer", False):
            from hypframe.reading.sympy_trees import from_sympy

            found = [Statement([from_sympy(key, as_tree(0, "initial values", {}), context.symbols, names)])]
        else:
            found = statements(key) if isinstance(key, str) else [Statement([as_tree(key, "initial values", {})])]
        if len(found) != 1 or len(found[0]) != 1:
            raise InitialValueError(f"{key!r} does not name a term such as {names[0]}(0)")
        (node,) = found[0]
        if not node.has_terms() and len(names) > 1:
            raise InitialValueError(f"a system needs named initial values such as {names[0]}(0), not just an index")
        return node if node.has_terms() else node.made(Kind.TERM, names[0], node)

    def value(key: object, given: object) -> Node:
        if in_series and isinstance(given, str) and re.search(r"(O|[zZ]eta|ζ)\s*[(\[]", given):
            found = statements(given)
            if len(found) == 1 and len(found[0]) == 1:
                return found[0][0]
        return as_tree(given, f"the initial value {key}", context.symbols, context.names)

    if isinstance(init, str):
        given = statements(init)
        return given if any(len(s) > 1 for s in given) else [Statement([term(i), *s]) for i, s in enumerate(given)]
    if not isinstance(init, (Mapping, list, tuple, range)):
        raise InitialValueError(f"initial values come as a dict, a list or text, not as {init!r}")
    pairs = init.items() if isinstance(init, Mapping) else enumerate(init)
    return [Statement([term(k), value(k, v)]) for k, v in pairs]


def initial_values_of(fixed: list[Statement], names: list[str], context: Context) -> Iterator[InitialValue]:
    from hypframe.reading.sympy_trees import to_sympy

    for *terms, tree in fixed:
        if not terms or any(node.kind is Kind.TERM for node in tree.walk()):
            raise InitialValueError(
                str(tree.error("an initial value must look like a(0) = 1, with no sequence on the right"))
            )
        value = to_sympy(tree, context.symbols)
        if any(symbol.name == context.index for symbol in value.free_symbols if hasattr(symbol, "name")):
            raise InitialValueError(f"the initial value {value} depends on the index {context.index}")
        for node in terms:
            if (position := fixed_index(node)) is None or node.value not in names:
                raise InitialValueError(str(node.error(f"expected a term of {' or '.join(names)} at an integer index")))
            require_within("dispersion", abs(position), "the index of an initial value")
            yield InitialValue(names.index(node.value), position, value)
