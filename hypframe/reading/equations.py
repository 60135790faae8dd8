"""Reading equations, typed or from SymPy, and choosing their difference field."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from hypframe.algebra import Element, Ring
from hypframe.algebra.polynomials.fractions import product
from hypframe.algebra.polynomials.unknowns import relabelled
from hypframe.base.errors import InputError, SingularSystemError, beyond_the_fields, is_beyond_the_fields
from hypframe.base.limits import require_within
from hypframe.base.locking import exclusive
from hypframe.base.names import ASSUMED, START
from hypframe.base.types import Expr, Symbol
from hypframe.core.field import DifferenceField
from hypframe.reading.context import Context, field_context
from hypframe.reading.evaluation import Evaluator
from hypframe.reading.field_choice import infer_field
from hypframe.reading.initial_values import InitialValue, initial_values_of
from hypframe.reading.linear_forms import Forcing, LinearReader, Shifted
from hypframe.reading.statements import Reading, difference_of
from hypframe.reading.text.ranges import Range
from hypframe.reading.tree import Kind, Node
from hypframe.reading.values import as_tree

if TYPE_CHECKING:
    from hypframe.reading.sympy_trees import SequenceHead


class ForcingTerm(NamedTuple):
    """A term h on a right-hand side, in SymPy, with τ(h) = ratio·h + Σ c·forcing[i] over the `others` (i, c).

    Attributes:
        settled: An index from which that rule holds, if it is known to fail before.
        is_opaque: Whether h follows no rule at all, as log(n).
    """

    expr: Expr
    ratio: Element
    others: tuple[tuple[int, Element], ...] = ()
    settled: int | None = None
    is_opaque: bool = False


@dataclass
class Recurrence:
    """Each equation says that Σ equation[j, k]·u_j(n + k) = 0, where u lists the unknowns, then the forcing terms.

    The lowest shift k in each equation is 0; as typed it was `lowest`.

    Attributes:
        begins: By equation, the n from which it holds as typed, if that was said.
        reading: Prints as the input, in the way it was read.
        hidden: How many of the unknowns, at the end, are auxiliary.
        classes: The unknowns that vanish outside one residue class, with its (period, residue).
        offsets: The unknowns that stand for the caller's sequence less a SymPy expression, with that expression.
        exact_from: The n from which the coefficients have the values that they had as typed, if not at every n.
    """

    field: DifferenceField
    ring: Ring
    unknowns: list[str]
    equations: list[dict[tuple[int, int], Element]]
    lowest: list[int]
    forcing: list[ForcingTerm]
    initial: list[InitialValue]
    functions: dict[str, SequenceHead]
    begins: dict[int, int] = dataclasses.field(default_factory=dict)
    reading: object = ""
    hidden: int = 0
    classes: dict[int, tuple[int, int]] = dataclasses.field(default_factory=dict)
    offsets: dict[int, Expr] = dataclasses.field(default_factory=dict)
    exact_from: int | None = None

    @property
    def shown(self) -> int:
        """The number of the caller's own unknowns."""
        return len(self.unknowns) - self.hidden

    def term(self, unknown: int, index: Expr | int) -> Expr:
        """The SymPy term of a sequence, with the caller's own function if there is one."""
        import sympy

        function = self.functions.get(self.unknowns[unknown]) or sympy.Function(self.unknowns[unknown])
        return function[index] if isinstance(function, sympy.IndexedBase) else function(index)


def read_recurrence(equations: object, unknowns: object = None, init: object = None) -> Recurrence:
    reading = Reading(equations, unknowns, init)
    try:
        return recurrence_of(reading)
    except InputError as refusal:
        is_plain = is_beyond_the_fields(refusal) and not (reading.fixed or reading.conditions)
        if not is_plain or (recurrence := in_other_field(reading)) is None:
            raise
    return recurrence


@exclusive()
def in_other_field(reading: Reading, assumed: Mapping[Symbol, Symbol] | None = None) -> Recurrence | None:
    """For other steps, or sequences in the coefficients. A right-hand side must lie in the field.

    For a closed form, `assumed` is given; see `recurrence_of`.
    """
    from hypframe.reading.other_fields import other_field

    choice = other_field(reading, may_recur=assumed is not None)
    if choice is None:
        return None
    own, context = Reading(choice.equations), field_context(choice.field)
    own.wanted = reading.wanted
    context.symbols = reading.symbols | own.symbols | ({ASSUMED: tuple(assumed.items())} if assumed else {})
    try:
        differences = [context.add(difference_of(statement)) for statement in own.equations]
        start = [context.add(as_tree(value, "", context.symbols)) for value in choice.start]
        evaluator = context.evaluator(choice.field)
        values = {START: tuple(evaluator.ring(evaluator(tree)) for tree in start)} if start else {}
        ring = relabelled(evaluator.ring, {**evaluator.ring.symbols, **choice.labels, **values})
        atoms = {key: ring.adopt(value) for key, value in evaluator.atoms.items()}
        recurrence = _in_field(own, context, differences, choice.field, Evaluator(ring, atoms))
    except InputError as refusal:
        if is_beyond_the_fields(refusal):
            return None
        raise
    recurrence.reading, recurrence.functions, recurrence.exact_from = reading, reading.functions, choice.exact_from
    return recurrence if all(term.ratio == 1 for term in recurrence.forcing) else None


def recurrence_of(
    reading: Reading,
    with_shift: bool = False,
    assumed: Mapping[Symbol, Symbol] | None = None,
    trusts_constants: bool = False,
) -> Recurrence:
    """`with_shift` puts n into the field even where only powers such as q^n occur.

    `assumed` maps plain symbols in the input to the caller's own, which carry assumptions.
    """

    def read_from(least_index: int) -> tuple[Recurrence, bool]:
        context = Context(index=reading.index)
        context.symbols = reading.symbols | ({ASSUMED: tuple(assumed.items())} if assumed else {})
        context.least_index, context.trusts_constants = least_index, trusts_constants
        return _recurrence(reading, context, with_shift), context.assumes_least_index

    recurrence, assumes_least_index = read_from(0)
    if assumes_least_index and recurrence.initial:
        # Only now is it known at which n, as typed, the equations begin.
        least_index = min(position for _, position, _ in recurrence.initial) - min(recurrence.lowest)
        return read_from(least_index)[0] if least_index < 0 else recurrence
    return recurrence


def _recurrence(reading: Reading, context: Context, with_shift: bool) -> Recurrence:
    _require_only_unknowns(reading)
    differences = [context.add(difference_of(statement)) for statement in reading.equations]
    return _in_field(reading, context, differences, *infer_field(context, differences, with_shift))


def _require_only_unknowns(reading: Reading) -> None:
    sides = (side for statement in reading.equations for side in statement) if reading.wanted else ()
    for node in (node for side in sides for node in side.walk()):
        if node.kind is Kind.TERM and node.value not in reading.wanted:
            raise beyond_the_fields(InputError(f"{node.value} is a sequence too, but it is not among the unknowns"))


def _in_field(
    reading: Reading, context: Context, differences: Sequence[Node], field: DifferenceField, evaluator: Evaluator
) -> Recurrence:
    reader = LinearReader(evaluator, reading.index)
    forms = [reader.form(difference) for difference in differences]
    present = {key.sequence: None for form in forms for key in form if isinstance(key, Shifted)}
    for form, difference in zip(forms, differences, strict=True):
        if not any(isinstance(key, Shifted) for key in form):
            raise difference.error("this equation has no term of a sequence, or they all cancel")
    names = reading.wanted or sorted(present)
    if absent := [name for name in names if name not in present]:
        raise InputError(f"the sequence {absent[0]} does not occur in the equations")
    for condition in reading.conditions:
        message = "this is no value at an integer index, so it makes no operator or system; rsolve can use it"
        raise beyond_the_fields(condition[0].error(message))
    reading.require_equations_for(names, len(forms))
    if len(forms) < len(names):
        raise SingularSystemError(reading.missing_equation(names))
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
    initial = list(initial_values_of(reading.fixed, names, context)) if reading.fixed else []
    begins = {}
    for index, (statement, row, lowest) in enumerate(zip(reading.equations, rows, offsets, strict=True)):
        shifts = [(j, k + lowest) for j, k in row if j < len(names)]
        if statement.range and (begin := first_instance(statement.range, shifts, initial)) is not None:
            begins[index] = begin
    return Recurrence(field, ring, names, rows, offsets, terms, initial, reading.functions, begins, reading)


def first_instance(holds: Range, shifts: Sequence[tuple[int, int]], initial: Sequence[InitialValue]) -> int | None:
    """The n from which an equation in the terms (sequence, shift) holds, if its range says so."""
    highest = max(steps for _, steps in shifts)
    defined = {j for j, steps in shifts if steps == highest}
    given = [position for j, position, _ in initial if j in defined] if holds.is_rest else []
    bounds = [position + 1 - highest for position in given] + ([] if holds.low is None else [holds.low])
    return max(bounds, default=None)


@exclusive()
def _forcing_term(powers: Forcing, steps: int, reader: LinearReader) -> ForcingTerm:
    import sympy

    from hypframe.symbolic.values import index_symbol

    ring = reader.evaluator.ring
    n = index_symbol(ring)
    expr = sympy.Mul(*((value**n if kind is Kind.GEOMETRIC else value) ** power for (kind, value), power in powers))
    ratios = (reader.evaluator(reader.terms[key].children[0]) ** power for key, power in powers)
    return ForcingTerm(expr.subs(n, n + steps), product(ratios, ring).shift(steps))
