"""Reading equations, typed or from SymPy, and choosing their difference field."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from hypframe.algebra import Element, Ring
from hypframe.algebra.polynomials.fractions import product
from hypframe.base.errors import InputError
from hypframe.base.limits import require_within
from hypframe.base.locking import exclusive
from hypframe.base.names import ASSUMED
from hypframe.base.types import is_sympy
from hypframe.core.field import DifferenceField
from hypframe.reading.context import Context
from hypframe.reading.field_choice import infer_field
from hypframe.reading.initial_values import InitialValue, fixed_index, initial_values_of
from hypframe.reading.linear_forms import Forcing, LinearReader, Shifted
from hypframe.reading.text.statements import Statement, parse_statements
from hypframe.reading.tree import Kind, Node, Source
from hypframe.reading.values import as_tree


class ForcingTerm(NamedTuple):
    """A hypergeometric term h on a right-hand side, in SymPy, and τ(h)/h."""

    expr: Any
    ratio: Element


@dataclass
class Recurrence:
    """Each equation says that Σ equation[j, k]·u_j(n + k) = 0, where u lists the unknowns, then the forcing terms.

    The lowest shift k in each equation is 0; as typed it was `lowest`.
    """

    field: DifferenceField
    ring: Ring
    unknowns: list[str]
    equations: list[dict[tuple[int, int], Element]]
    lowest: list[int]
    forcing: list[ForcingTerm]
    initial: list[InitialValue]
    functions: dict[str, Any]

    def term(self, unknown: int, index: Any) -> Any:
        """The SymPy term of a sequence, with the caller's own function if there is one."""
        import sympy

        function = self.functions.get(self.unknowns[unknown]) or sympy.Function(self.unknowns[unknown])
        return function[index] if isinstance(function, sympy.IndexedBase) else function(index)


def read_recurrence(
    equations: Any,
    unknowns: Any = None,
    init: Any = None,
    with_shift: bool = False,
    assumed: Mapping[Any, Any] | None = None,
) -> Recurrence:
    """`with_shift` puts n into the field even where only powers such as q^n occur.

    `assumed` maps plain symbols in the input to the caller's own, which carry assumptions.
    """

    def read_from(least_index: int) -> tuple[Recurrence, bool]:
        reading = _Reading(_listed(equations), _listed(unknowns))
        reading.context.least_index = least_index
        if assumed:
            reading.context.symbols[ASSUMED] = tuple(assumed.items())
        return _recurrence(reading, init, with_shift), reading.context.assumes_least_index

    recurrence, assumes_least_index = read_from(0)
    if assumes_least_index and recurrence.initial:
        # Only now is it known at which n, as typed, the equations begin.
        least_index = min(position for _, position, _ in recurrence.initial) - min(recurrence.lowest)
        return read_from(least_index)[0] if least_index < 0 else recurrence
    return recurrence


def _recurrence(reading: _Reading, init: Any, with_shift: bool) -> Recurrence:
    sides, fixed = reading.sorted_statements()
    context = reading.context
    if not sides or context.index is None:
        raise InputError("there is no recurrence here: no sequence has an index such as a(n+1)")
    differences = [context.add(_difference(statement)) for statement in sides]
    field, evaluator = infer_field(context, differences, with_shift)
    reader = LinearReader(evaluator, context.index)
    forms = [reader.form(difference) for difference in differences]
    present = {key.sequence: None for form in forms for key in form if isinstance(key, Shifted)}
    for form, difference in zip(forms, differences, strict=True):
        if not any(isinstance(key, Shifted) for key in form):
            raise difference.error("this equation has no term of a sequence, or they all cancel")
    names = reading.wanted or sorted(present)
    if absent := [name for name in names if name not in present]:
        raise InputError(f"the sequence {absent[0]} does not occur in the equations")
    if others := [name for name in present if name not in names]:
        raise InputError(f"{others[0]} is a sequence too, but it is not among the unknowns")
    if (
        len(forms) > len(names)
        and len({difference.source for difference in differences}) == 1
        and differences[0].source.text
    ):
        raise differences[-1].error(
            "there are more equations than sequences: "
            "a comma or a line break ends an equation, and decimals take a point"
        )
    ring = evaluator.ring
    rows: list[dict[tuple[int, int], Element]] = []
    forcing: dict[tuple[Forcing, int], int] = {}
    offsets = [min(key.steps for key in form if isinstance(key, Shifted)) for form in forms]
    for form, lowest in zip(forms, offsets, strict=True):
        rows.append({})
        for key, c in form.items():
            if isinstance(key, Shifted):
                place = names.index(key.sequence), key.steps - lowest
            else:
                place = len(names) + forcing.setdefault((key, -lowest if key else 0), len(forcing)), 0
            rows[-1][place] = ring(c).shift(-lowest)
    require_within("order", len(names) + len(forcing), "the number of sequences")
    terms = [_forcing_term(key, steps, reader) for key, steps in forcing]
    initial = list(initial_values_of(fixed, init, names, context)) if fixed or init is not None else []
    return Recurrence(field, ring, names, rows, offsets, terms, initial, reading.functions)


def _listed(value: Any) -> list[Any]:
    if isinstance(value, (list, tuple, set, frozenset)) or getattr(value, "is_Matrix", False):
        return sorted(value, key=str) if isinstance(value, (set, frozenset)) else list(value)
    return [] if value is None else [value]


class _Reading:
    """The statements of all equations, with the names of their sequences and index."""

    def __init__(self, equations: Sequence[Any], unknowns: Sequence[Any]) -> None:
        self.context = context = Context()
        self.functions: dict[str, Any] = {}
        self.wanted: list[str] = []
        self.statements: list[Statement] = []
        labels = [f"equation {number}" if len(equations) > 1 else "" for number in range(1, len(equations) + 1)]
        for value, label in zip(equations, labels, strict=True):
            if not (isinstance(value, str) or is_sympy(value)):
                raise Source(None, label).error(0, f"{value!r} is neither text nor a SymPy equation")
        for unknown in unknowns:
            self._want(unknown)
        if expressions := [(value, label) for value, label in zip(equations, labels, strict=True) if is_sympy(value)]:
            self._read_sympy(expressions)
        texts = [Source(value, label) for value, label in zip(equations, labels, strict=True) if isinstance(value, str)]
        groups, context.index, parameters = parse_statements(texts, {*self.wanted, *self.functions}, context.index)
        context.declare(parameters)
        self.statements += [statement for group in groups for statement in group]

    def sorted_statements(self) -> tuple[list[Statement], list[Statement]]:
        """The equations, and the statements such as a(0) = a(1) = 1."""
        equations, fixed = [], []
        for statement in self.statements:
            if len(statement) > 1 and all(fixed_index(side) is not None for side in statement[:-1]):
                fixed.append(statement)
            elif len(statement) > 2:
                raise statement[2].error("a second '=': separate equations by commas, semicolons or lines")
            else:
                equations.append(statement)
        return equations, fixed

    def _want(self, unknown: Any) -> None:
        term: Node | None = None
        if isinstance(unknown, str):
            (statements,), _, _ = parse_statements([Source(unknown, "the unknown")])
            term = statements[0][0] if len(statements) == 1 else None
        elif is_sympy(unknown):
            from hypframe.reading.sympy_trees import from_sympy, sequence_functions

            self.functions |= sequence_functions(unknown)
            term = from_sympy(unknown, as_tree(0, "the unknown", {}), self.context.symbols, self.functions)
        if term is None or term.kind is not Kind.TERM or term.children[0].kind is not Kind.NAME:
            raise InputError(f"an unknown must look like y(n), not {unknown}")
        if self.context.index not in (None, term.children[0].value):
            raise InputError(f"all unknowns must have the same index, but {unknown} has another")
        self.context.index = term.children[0].value
        self.wanted.append(term.value)

    def _read_sympy(self, expressions: Sequence[tuple[Any, str]]) -> None:
        import sympy

        from hypframe.reading.sympy_trees import from_sympy, index_name, sequence_functions, without_polys

        values = [without_polys(value) for value, _ in expressions]
        self.context.index = self.context.index or index_name(values)
        for value in values:
            self.functions |= sequence_functions(value, self.context.index)
        for value, (_, label) in zip(values, expressions, strict=True):
            at, sides = as_tree(0, label, {}), value.args if isinstance(value, sympy.Equality) else [value]
            self.statements.append([from_sympy(side, at, self.context.symbols, self.functions) for side in sides])


def _difference(sides: Statement) -> Node:
    left, *right = sides
    return left.made(Kind.SUM, None, left, right[0].made(Kind.NEGATIVE, None, *right)) if right else left


@exclusive()
def _forcing_term(powers: Forcing, steps: int, reader: LinearReader) -> ForcingTerm:
    import sympy

    from hypframe.symbolic.values import index_symbol

    ring = reader.evaluator.ring
    n = index_symbol(ring)
    expr = sympy.Mul(*((value**n if kind is Kind.GEOMETRIC else value) ** power for (kind, value), power in powers))
    ratios = (reader.evaluator(reader.terms[key].children[0]) ** power for key, power in powers)
    return ForcingTerm(expr.subs(n, n + steps), product(ratios, ring).shift(steps))
