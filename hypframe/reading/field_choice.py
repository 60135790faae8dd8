"""The field that input chooses for itself: a shift, and a base for the powers such as q^n in it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from hypframe.algebra import Element, Ring
from hypframe.algebra.number_fields.powers import PowerProducts
from hypframe.algebra.polynomials.unknowns import relabelled
from hypframe.base.errors import FieldError, InputError, ReadingWarning, beyond_the_fields
from hypframe.base.locking import exclusive
from hypframe.base.names import fresh_name
from hypframe.base.types import Expr
from hypframe.base.warning import warn
from hypframe.core.field import DifferenceField
from hypframe.fields.multibasic.bases import Bases
from hypframe.fields.multibasic.field import MultibasicField, QShiftField
from hypframe.fields.shift.field import ShiftField
from hypframe.reading.constants import bound_indices, typed_names, warn_of_indices_in
from hypframe.reading.context import Context, field_context, field_ring
from hypframe.reading.evaluation import Evaluator
from hypframe.reading.text.vocabulary import NUMBERS
from hypframe.reading.tree import Kind, Node
from hypframe.reading.values import as_tree

USUAL_VARIABLES = ("x", "n", "k")
_OTHER_INDICES = ("i", "j", "m", "t", "z")


def read_in_field(
    values: Sequence[tuple[str, object]], field: DifferenceField | None, parameters: Sequence[str] = ()
) -> tuple[DifferenceField, Ring, list[Element]]:
    """Labelled values as elements of `field`, or of the field that they suggest."""
    context = Context() if field is None else field_context(field)
    context.declare(parameters)
    plain = () if field is None else (*context.variables, *field_ring(field).parameters)
    trees = [as_tree(value, label, context.symbols, plain or USUAL_VARIABLES) for label, value in values]
    field, evaluate, trees = settle_field(context, trees, field, parameters)
    return field, evaluate.ring, [evaluate(tree) for tree in trees]


def settle_field(
    context: Context, trees: Sequence[Node], field: DifferenceField | None, constants: Sequence[str] = ()
) -> tuple[DifferenceField, Evaluator, list[Node]]:
    """The field, an evaluator, and the trees in the form that it evaluates."""
    if field is not None:
        given = [context.add(tree) for tree in trees]
        if any(len(name) > 1 for name in context.names):
            warn_of_indices_in(typed_names(trees, {*constants, *field_ring(field).parameters}), context.variables)
        return field, context.evaluator(field), given
    names = {node.value for tree in trees for node in tree.walk() if node.kind is Kind.NAME} - NUMBERS.keys()
    names = (names | context.symbols.keys()) - set(constants) - bound_indices(trees)
    choices = sorted(names.intersection(USUAL_VARIABLES) or names) or [fresh_name("x", constants)]
    if len(choices) > 1:
        raise InputError(
            f"which of {', '.join(choices)} is the variable? Name it in a field, such as ShiftField({choices[0]!r})"
        )
    context.index = name = choices[0]
    if name.rstrip("0123456789") not in (*USUAL_VARIABLES, *_OTHER_INDICES):
        fields = f"ShiftField({name!r}) for that, or ShiftField('x') if {name} is a parameter"
        warn(ReadingWarning(f"{name} is read as the variable, since it is the only symbol. Name the field {fields}"))
    if len(names) > 1:
        warn_of_indices_in(typed_names(trees, constants), choices)
    trees = [context.add(tree) for tree in trees]
    return *infer_field(context, trees, are_coefficients=True), trees


def infer_field(
    context: Context, trees: Sequence[Node], with_shift: bool = False, are_coefficients: bool = False
) -> tuple[DifferenceField, Evaluator]:
    """The smallest built-in field that holds the coefficients, and an evaluator for it."""
    assert context.index is not None
    index = context.symbols.get(context.index, context.index)
    powers = {} if context.is_rational else {n.value: n for t in trees for n in _needed_powers(t, are_coefficients)}
    if not powers:
        return ShiftField(index), context.evaluator(ShiftField(index))
    return _field_with_bases(context, trees, powers, with_shift)


@exclusive()
def _field_with_bases(
    context: Context, trees: Sequence[Node], powers: dict[Expr, Node], with_shift: bool
) -> tuple[DifferenceField, Evaluator]:
    assert context.index is not None
    index = context.symbols.get(context.index, context.index)
    from hypframe.symbolic.values import index_symbol, to_expr

    constants = context.constants()
    values = [constants(node.children[0]) for node in powers.values()]
    group = PowerProducts(values, constants.ring)
    if any(value.is_algebraic() for value in values) or not group.relation():
        generators = list(powers)
    else:
        generators = [to_expr(generator) for generator in group.generators()]
    bases: dict[str, Expr] = {}
    for generator in generators:
        bases[fresh_name("y", {*context.names, *context.symbols, *bases})] = generator
    has_shift = with_shift or any(_has_bare_index(tree, context.index) for tree in trees)
    try:
        is_single = len(bases) == 1 and not has_shift
        field = (
            QShiftField(*next(iter(bases.items())))
            if is_single
            else MultibasicField(bases, index if has_shift else None)
        )
        evaluator = context.evaluator(field)
    except FieldError:
        shown = ", ".join(f"({base})^{context.index}" for base in powers)
        cause = "a base, or a product of powers of the bases, is a root of unity or cannot be told from one"
        message = f"the coefficients hold {shown}, which make no difference field: {cause}"
        raise beyond_the_fields(FieldError(message)) from None
    shown_powers = {name: base ** index_symbol(evaluator.ring) for name, base in bases.items()}
    ring = relabelled(evaluator.ring, {**evaluator.ring.symbols, **shown_powers})
    atoms = {key: ring.adopt(value) for key, value in evaluator.atoms.items()}
    evaluator = Evaluator(ring, atoms)
    for node in (node for tree in trees for node in tree.walk() if node.kind is Kind.GEOMETRIC):
        if (exponents := Bases.of(ring).group.logarithm(evaluator(node.children[0]))) is not None:
            atoms[node.kind, node.value] = ring.monomial(exponents + (0,) * has_shift)
    return field, Evaluator(ring, atoms)


def _needed_powers(node: Node, is_needed: bool) -> Iterator[Node]:
    """The powers b^n that multiply a sequence, divide inside a sum, or occur in a term's ratio."""
    if node.kind is Kind.GEOMETRIC:
        yield from [node] if is_needed else []
        return
    has_terms = [node.kind is Kind.PRODUCT and any(n.kind is Kind.TERM for n in c.walk()) for c in node.children]
    divides = node.kind is Kind.POWER and node.value < 0 and any(n.kind is Kind.SUM for n in node.walk())
    for child, own in zip(node.children if node.kind is not Kind.TERM else (), has_terms, strict=False):
        yield from _needed_powers(
            child, is_needed or divides or node.kind is Kind.HYPERGEOMETRIC or (any(has_terms) and not own)
        )


def _has_bare_index(node: Node, index: str) -> bool:
    if node.kind is Kind.NAME:
        return bool(node.value == index)
    return node.kind is not Kind.TERM and any(_has_bare_index(child, index) for child in node.children)
