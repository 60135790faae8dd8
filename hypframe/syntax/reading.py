"""From users' values to one ring that holds them all."""

from __future__ import annotations

import numbers
import sys
from collections.abc import Collection, Iterable
from decimal import Decimal
from functools import lru_cache
from itertools import count
from typing import Any

import gmpy2

from hypframe.algebra import Element, Rational, Ring
from hypframe.errors import FieldError, InputError
from hypframe.locking import exclusive
from hypframe.names import INDEX, NUMBERS, variable_name
from hypframe.protocols import DifferenceField, require_methods
from hypframe.syntax.evaluation import Evaluator
from hypframe.syntax.parser import parse_expression
from hypframe.syntax.tree import Kind, Node, Source


def is_sympy(value: Any) -> bool:
    """SymPy is slow to import, and a value cannot come from it before it is imported."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, (sympy.Basic, sympy.MatrixBase))


def as_tree(value: Any, label: str, symbols: dict[str, Any], plain: Collection[str] = ()) -> Node:
    """Text, a number or a SymPy expression as a tree. SymPy symbols are recorded in `symbols`."""
    if isinstance(value, str):
        return parse_expression(value, label, plain)
    if isinstance(value, Node):
        return value
    at = Node(Kind.NUMBER, None, (), 0, Source(None, label))
    if is_sympy(value):
        from hypframe.syntax.sympy_trees import from_sympy, without_polys

        return from_sympy(without_polys(value), at, symbols)
    if not isinstance(value, bool) and hasattr(value, "denominator") and not isinstance(value, Element):
        return at.made(Kind.NUMBER, Rational(int(value.numerator), int(value.denominator)))
    if isinstance(value, (numbers.Real, Decimal)) and not isinstance(value, bool):
        if not Decimal(str(value)).is_finite():
            raise at.error(f"{value} is not a finite value")
        return parse_expression(_shortest_decimal(value), label)
    raise at.error(f"{value!r} is not text, a rational number or a SymPy expression")


def _shortest_decimal(number: Any) -> str:
    """The decimal that a float was typed as. Only gmpy2 prints more digits than it takes to read back."""
    if not isinstance(number, gmpy2.mpfr):
        return str(number)
    decimals = (format(number, f".{digits}g") for digits in count(1))
    return next(text for text in decimals if gmpy2.mpfr(text, number.precision) == number)


def exact_constant(value: Any) -> Element:
    """A SymPy value in a ring of its own, with each transcendental constant as an unknown, related or not."""
    context = Context(["<unused>"])
    tree = context.add(as_tree(value, "", context.symbols))
    return context.constants(are_independent=False)(tree)


def scaled_variable(variable: Any, base: Any) -> Any:
    """base·variable, as text where both are, so that no SymPy is needed."""
    if not (is_sympy(variable) or is_sympy(base)):
        as_tree(base, f"the base of {variable}", {})
        return f"({base})*{variable}"
    from hypframe.syntax.sympy_trees import to_sympy

    symbols: dict[str, Any] = {}
    trees = [as_tree(value, f"the base of {variable}", symbols) for value in (variable, base)]
    with exclusive():
        return to_sympy(trees[0], symbols, [variable_name(variable)]) * to_sympy(trees[1], symbols)


class Context:
    """Collects the constants in all trees of one problem, then builds their ring."""

    def __init__(self, variables: Iterable[str] = (), index: str | None = None) -> None:
        self.symbols: dict[str, Any] = {}
        self.variables = list(variables)
        self.index = index
        self.names: dict[str, None] = {}
        self.is_rational = True
        self.least_index = 0
        self.assumes_least_index = False  # whether a tree was rewritten in a way that fails below that index
        self._algebraic: dict[Any, Node] = {}
        self._opaque: dict[str, Any] = {}

    def declare(self, parameters: Iterable[str]) -> None:
        """Make I or pi an ordinary name."""
        for name in set(parameters) & NUMBERS.keys():
            import sympy

            self.symbols.setdefault(name, sympy.Symbol(name))

    def add(self, tree: Node) -> Node:
        """Take note of a tree, and return the form of it to evaluate."""
        names, is_rational = _names(tree)
        if not is_rational or not NUMBERS.keys().isdisjoint(names):
            from hypframe.syntax.atoms import Resolver

            self.is_rational = False
            resolver = Resolver(self.symbols, self.variables, self.index, self.least_index, exact_constant)
            with exclusive():
                tree = resolver.resolve(tree)
            self.assumes_least_index |= resolver.assumes_least_index
            self._opaque |= resolver.opaque
            # Inner radicals first: an outer one is a root of a polynomial in them.
            self._algebraic |= {n.value: n for n in reversed(list(tree.walk())) if n.kind is Kind.ALGEBRAIC}
            names, _ = _names(tree)
        self.names |= names
        return tree

    def constants(self, are_independent: bool = True) -> Evaluator:
        """An evaluator for the trees so far, in a ring where τ does nothing."""
        parameters = sorted(self.names.keys() - {*self.variables, self.index})
        ring = Ring(self.variables or [self.index or "x"], parameters, self.symbols)
        atoms: dict[tuple[Kind, Any], Element] = {}
        if self._opaque or self._algebraic:
            from hypframe.symbolic.independence import require_independent
            from hypframe.symbolic.numbers import adjoin_value

            with exclusive():
                require_independent(self._opaque.values() if are_independent else (), parameters)
            for value, node in self._algebraic.items():
                radicand = Evaluator(ring, atoms)(node.children[0]) if node.children else None
                atoms[Kind.ALGEBRAIC, value] = root = adjoin_value(ring, value, radicand)
                ring = root.ring
        return Evaluator(ring, atoms)

    def evaluator(self, field: DifferenceField) -> Evaluator:
        """An evaluator for the trees so far, in the ring on which `field` acts."""
        forward, backward = field.substitution(), field.inverse_substitution()
        self.variables = list(map(str, forward))
        texts = tuple(forward.items()), tuple((backward or {}).items())
        if self.is_rational and not self.symbols and all(isinstance(image, str) for part in texts for _, image in part):
            return _rational_evaluator(
                field, texts, tuple(self.names.keys() - {*self.variables, self.index}), self.index
            )
        return self._build(field)

    def _build(self, field: DifferenceField) -> Evaluator:
        backward = field.inverse_substitution()
        images = [
            [
                self.add(as_tree(table[name], f"τ({name})", self.symbols, self.variables))
                for name in field.substitution()
            ]
            for table in (field.substitution(), *([] if backward is None else [backward]))
        ]
        if self.index:
            self.symbols[INDEX] = self.symbols.get(self.index, self.index)
        still = self.constants()
        ring = still.ring.with_shift(*([still(image) for image in part] for part in images))
        field.validate(ring)
        if not all(image.is_polynomial() and not image.is_constant() for image in ring.images(1)):
            raise FieldError(f"τ must send each variable to a non-constant polynomial, not to {ring.images(1)}")
        atoms = {key: ring.adopt(still.ring(value)) for key, value in still.atoms.items()}
        return Evaluator(ring, atoms)


def _rational_evaluator(field: DifferenceField, texts: Any, names: tuple[str, ...], index: str | None) -> Evaluator:
    """Most problems share one of a few rings, which then keep their shifts and reductions."""
    known = _known_rings(type(field), texts, tuple(sorted(names)), index)
    if not known:
        context = Context(field.substitution(), index)
        context.names = dict.fromkeys(names)
        known.append(context._build(field))
    return Evaluator(known[0].ring, known[0].atoms)


@lru_cache(maxsize=32)
def _known_rings(*_: Any) -> list[Evaluator]:
    return []


def _names(tree: Node) -> tuple[dict[str, None], bool]:
    """The names in a tree, and whether it is free of functions and SymPy atoms."""
    names: dict[str, None] = {}
    waiting, is_rational = [tree], True
    for kind, value, children, _, _ in waiting:
        if children:
            waiting += children
        if kind is Kind.NAME:
            names[value] = None
        elif kind is Kind.CALL or kind is Kind.SYMPY:
            is_rational = False
    return names, is_rational


def field_ring(field: DifferenceField) -> Ring:
    """The smallest ring on which the field acts."""
    return field_context(field).evaluator(field).ring


def field_context(field: Any) -> Context:
    if not callable(getattr(field, "substitution", None)) or isinstance(field, type):
        raise InputError(f"{field!r} is not a difference field; pass one such as ShiftField('x')")
    require_methods(field, DifferenceField)
    return Context(map(str, field.substitution()))
