"""From users' values to one ring that holds them all."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from hypframe.algebra import Element, Ring
from hypframe.base.errors import FieldError, InputError
from hypframe.base.locking import exclusive
from hypframe.base.names import INDEX
from hypframe.base.types import Expr
from hypframe.core.field import DifferenceField, require_methods
from hypframe.core.laws import require_lawful
from hypframe.reading.evaluation import Evaluator
from hypframe.reading.text.vocabulary import NUMBERS
from hypframe.reading.tree import Kind, Node, Symbols
from hypframe.reading.values import as_tree


def exact_constant(value: object) -> Element:
    """A SymPy value in a ring of its own, with each transcendental constant as an unknown, related or not."""
    return exact_constants(value)[0]


def exact_constants(*values: object) -> list[Element]:
    """The same for several values, in one ring."""
    context = Context(["<unused>"])
    trees = [context.add(as_tree(value, "", context.symbols)) for value in values]
    return list(map(context.constants(are_independent=False), trees))


class Context:
    """Collects the constants in all trees of one problem, then builds their ring."""

    def __init__(self, variables: Iterable[str] = (), index: str | None = None) -> None:
        self.symbols: Symbols = {}
        self.variables = list(variables)
        self.index = index
        self.names: dict[str, None] = {}
        self.is_rational = True
        self.least_index = 0
        self.trusts_constants = False  # whether constants that may be related count as independent
        self.assumes_least_index = False  # whether a tree was rewritten in a way that fails below that index
        self._algebraic: dict[Expr, Node] = {}
        self._opaque: dict[str, Expr] = {}

    def declare(self, parameters: Iterable[str]) -> None:
        """Make I or pi an ordinary name."""
        for name in set(parameters) & NUMBERS.keys():
            import sympy

            self.symbols.setdefault(name, sympy.Symbol(name))

    def add(self, tree: Node) -> Node:
        """Take note of a tree, and return the form of it to evaluate."""
        names, is_rational = _names(tree)
        if not is_rational or not NUMBERS.keys().isdisjoint(names):
            from hypframe.reading.atoms import Resolver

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
        atoms: dict[tuple[Kind, object], Element] = {}
        if self._opaque or self._algebraic:
            from hypframe.symbolic.independence import require_independent
            from hypframe.symbolic.numbers import adjoin_value

            with exclusive():
                require_independent(
                    self._opaque.values() if are_independent and not self.trusts_constants else (), parameters
                )
            for value, node in self._algebraic.items():
                radicand = Evaluator(ring, atoms)(node.children[0]) if node.children else None
                atoms[Kind.ALGEBRAIC, value] = root = adjoin_value(ring, value, radicand)
                ring = root.ring
        return Evaluator(ring, atoms)

    def evaluator(self, field: DifferenceField) -> Evaluator:
        """An evaluator for the trees so far, in the ring on which `field` acts."""
        evaluator = self.unchecked_evaluator(field)
        evaluator.ring.memo((require_lawful, type(field)), lambda: require_lawful(field, evaluator.ring))
        return evaluator

    def unchecked_evaluator(self, field: DifferenceField) -> Evaluator:
        """For a field that is still being made, and so cannot answer for its laws."""
        forward, backward = field.substitution(), field.inverse_substitution()
        self.variables = list(map(str, forward))
        texts = tuple(forward.items()), tuple((backward or {}).items())
        if self.is_rational and not self.symbols and all(isinstance(image, str) for part in texts for _, image in part):
            return _rational_evaluator(
                field, texts, tuple(self.names.keys() - {*self.variables, self.index}), self.index
            )
        return self.build(field)

    def build(self, field: DifferenceField) -> Evaluator:
        """`evaluator`, but always in a new ring."""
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
        if any(image.is_constant() for image in ring.images(1)):
            raise FieldError(f"τ must send each variable to a non-constant polynomial, not to {ring.images(1)}")
        atoms = {key: ring.adopt(still.ring(value)) for key, value in still.atoms.items()}
        return Evaluator(ring, atoms)


def _rational_evaluator(field: DifferenceField, texts: object, names: tuple[str, ...], index: str | None) -> Evaluator:
    """Most problems share one of a few rings, which then keep their shifts and reductions."""
    known = _known_rings(type(field), texts, tuple(sorted(names)), index)
    if not known:
        context = Context(field.substitution(), index)
        context.names = dict.fromkeys(names)
        known.append(context.build(field))
    return Evaluator(known[0].ring, known[0].atoms)


@lru_cache(maxsize=32)
def _known_rings(*_: object) -> list[Evaluator]:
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


def new_field_ring(field: DifferenceField) -> Ring:
    return field_context(field).unchecked_evaluator(field).ring


def field_context(field: DifferenceField) -> Context:
    if not callable(getattr(field, "substitution", None)) or isinstance(field, type):
        raise InputError(f"{field!r} is not a difference field; pass one such as ShiftField('x')")
    require_methods(field, DifferenceField)
    return Context(map(str, field.substitution()))
