"""Evaluating an equation to a linear form in its sequences, plus hypergeometric terms."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple, TypeAlias

from hypframe.algebra import Scalar
from hypframe.algebra.linear.matrices import ONE
from hypframe.base.errors import beyond_the_fields
from hypframe.base.limits import require_within
from hypframe.base.types import Expr
from hypframe.reading.context import Context
from hypframe.reading.evaluation import Evaluator
from hypframe.reading.tree import Kind, Node


class Shifted(NamedTuple):
    """sequence(n + steps)."""

    sequence: str
    steps: int


# A product of powers of the terms in `LinearReader.terms`, by their SymPy values; () is 1.
Forcing: TypeAlias = frozenset[tuple[tuple[Kind, Expr], int]]
Form: TypeAlias = dict[Shifted | Forcing, Scalar]

_PLAIN: Forcing = frozenset()
_TERMS = (Kind.GEOMETRIC, Kind.HYPERGEOMETRIC)


class LinearReader:
    """Reads the equations of one recurrence. `terms` collects the atoms of right-hand sides."""

    def __init__(self, evaluator: Evaluator, index: str) -> None:
        self.evaluator = evaluator
        self.index = index
        self.terms: dict[tuple[Kind, Expr], Node] = {}

    def form(self, node: Node) -> Form:
        value = self._value(node)
        return (
            {key: c for key, c in value.items() if c} if isinstance(value, dict) else {_PLAIN: value} if value else {}
        )

    def _value(self, node: Node) -> Form | Scalar:
        kind = node.kind
        if kind is Kind.TERM:
            return {Shifted(node.value, self._steps(node)): ONE}
        if kind in _TERMS and (kind, node.value) not in self.evaluator.atoms:
            self.terms[kind, node.value] = node
            return {frozenset({((kind, node.value), 1)}): ONE}
        if kind is Kind.ALGEBRAIC or kind is Kind.GEOMETRIC or not node.children:
            return self.evaluator.scalar(node)
        scalars: list[Scalar] = []
        forms: list[Form] = []
        for child in node.children:
            value = self._value(child)
            if isinstance(value, dict):
                forms.append(value)
            else:
                scalars.append(value)
        if kind is Kind.SUM:
            return self._sum(forms, scalars) if forms else self.evaluator.sum(scalars)
        if kind is Kind.POWER:
            return self._power(forms[0], node) if forms else self.evaluator.power(scalars[0], node.value, node)
        if not forms:
            return -scalars[0] if kind is Kind.NEGATIVE else self.evaluator.product(scalars)
        total = forms[0]
        for form in forms[1:]:
            total = self._product(total, form, node)
        scale = -ONE if kind is Kind.NEGATIVE else self.evaluator.product(scalars or [ONE])
        return {key: self.evaluator.product((c, scale)) for key, c in total.items()}

    def _sum(self, forms: list[Form], scalars: list[Scalar]) -> Form:
        total: Form = {_PLAIN: self.evaluator.sum(scalars)} if scalars else {}
        for form in forms:
            for key, c in form.items():
                total[key] = self.evaluator.sum((total[key], c)) if key in total else c
        return total

    def _product(self, left: Form, right: Form, node: Node) -> Form:
        require_within("order", len(left) * len(right), "the number of terms on a right-hand side")
        parts: list[Form] = []
        for a, c in left.items():
            for b, d in right.items():
                if isinstance(a, Shifted) or isinstance(b, Shifted):
                    other = b if isinstance(a, Shifted) else a
                    if isinstance(other, Shifted):
                        assert isinstance(a, Shifted)
                        advice = f"; if {a.sequence} or {other.sequence} is a given function, name the unknown"
                        cause = "it multiplies two terms of sequences" + advice * (a.sequence != other.sequence)
                        raise node.error(f"the recurrence is not linear: {cause}")
                    if other:
                        shown = ", ".join(str(value) for (_, value), _ in other)
                        message = f"a coefficient must be rational in n and powers such as q^n, but has {shown}"
                        raise beyond_the_fields(node.error(message))
                    parts.append({a if isinstance(a, Shifted) else b: c * d})
                else:
                    powers = Counter(dict(a))
                    powers.update(dict(b))
                    parts.append({frozenset(item for item in powers.items() if item[1]): c * d})
        return self._sum(parts, [])

    def _power(self, form: Form, node: Node) -> Form:
        exponent: int = node.value
        if exponent == 1:
            return form
        keys = [key for key in form if not isinstance(key, Shifted)]
        if len(keys) < len(form):
            raise node.error("the recurrence is not linear: it has a power or a quotient of a sequence")
        require_within("degree", abs(exponent), "the power of a hypergeometric term")
        if len(keys) == 1:
            powers = frozenset((term, power * exponent) for term, power in keys[0] if exponent)
            return {powers: self.evaluator.power(form[keys[0]], exponent, node)}
        if exponent < 0:
            raise beyond_the_fields(node.error("this divides by a sum, so it is no sum of hypergeometric terms"))
        total: Form = {_PLAIN: ONE}
        for _ in range(exponent):
            total = self._product(total, form, node)
        return total

    def _steps(self, term: Node) -> int:
        (argument,) = term.children
        first, *rest = argument.children if argument.kind is Kind.SUM else (argument,)
        if first.kind is Kind.NAME and first.value == self.index and len(rest) < 2:
            if not rest:
                return 0
            number, sign = (rest[0].children[0], -1) if rest[0].kind is Kind.NEGATIVE else (rest[0], 1)
            if number.kind is Kind.NUMBER and number.value.q == 1:
                return _within_order(sign * int(number.value.p))
        steps = integer_value(
            argument.made(Kind.SUM, None, argument, term.made(Kind.NEGATIVE, None, term.made(Kind.NAME, self.index)))
        )
        if steps is not None:
            return _within_order(steps)
        name, n = term.value, self.index
        if any(node.kind is Kind.TERM for node in argument.walk()):
            raise term.error(f"the recurrence is not linear: a sequence stands in the index of {name}")
        if all(node.value != n for node in argument.walk() if node.kind is Kind.NAME) and not any(
            node.kind in _TERMS for node in argument.walk()
        ):
            advice = f"give a fixed term as an initial value or a parameter, and write a product as {name}*(...)"
            raise beyond_the_fields(term.error(f"this index of {name} does not depend on {n}; {advice}"))
        other = f"{name}(2*{n}) or {name}({n}/2) is another kind of recurrence"
        raise beyond_the_fields(term.error(f"the index of {name} must be {n} plus an integer; {other}"))


def integer_value(tree: Node) -> int | None:
    """The value of a tree, if it is rational in its names and comes to an integer."""
    rational = (Kind.NUMBER, Kind.NAME, Kind.SUM, Kind.PRODUCT, Kind.NEGATIVE, Kind.POWER)
    if any(node.kind not in rational for node in tree.walk()):
        return None
    context = Context(sorted({node.value for node in tree.walk() if node.kind is Kind.NAME}))
    return context.constants()(tree).integer()


def _within_order(steps: int) -> int:
    require_within("order", abs(steps), "the shift in an index")
    return steps
