"""All that the arguments of a solver say, sorted into equations, initial values and other conditions."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from hypframe.base.errors import InputError, ReadingWarning
from hypframe.base.types import is_sympy
from hypframe.base.warning import warn
from hypframe.reading.constants import bound_indices, require_no_index_in, typed_names
from hypframe.reading.context import Context
from hypframe.reading.definitions import with_function_values, with_parameter_values
from hypframe.reading.initial_values import fixed_index, statements_of
from hypframe.reading.pieces import without_pieces
from hypframe.reading.text.statements import Statement, parse_statements
from hypframe.reading.text.vocabulary import NUMBERS
from hypframe.reading.tree import Kind, Node, Source
from hypframe.reading.tree_text import tree_text
from hypframe.reading.values import as_tree

if TYPE_CHECKING:
    from sympy import Basic

    from hypframe.reading.sympy_trees import SequenceHead

_ASYMPTOTIC = frozenset({"O", "Θ", "Theta", "Ω", "Omega"})
_NO_RECURRENCE = (
    "there is no recurrence here: no sequence has an index such as a(n+1). "
    "A name that also stands without an argument is a parameter"
)


class Reading:
    """It prints as the input in plain notation, with the index and the parameters.

    Attributes:
        equations: The statements that hold for many n.
        fixed: Those such as a(0) = a(1) = 1.
        conditions: The others between single terms, such as p(N) = 1 or a(1) = a(0).
        wanted: The sequences that the caller named as the unknowns.
        functions: The caller's own SymPy function for each name.
    """

    def __init__(
        self, equations: object, unknowns: object = None, init: object = None, in_series: bool = False
    ) -> None:
        self._context = context = Context()
        self.symbols = context.symbols
        self.functions: dict[str, SequenceHead] = {}
        self.wanted: list[str] = []
        for unknown in _listed(unknowns):
            self._want(unknown)
        self._declared: list[str] = []
        statements = self._read(_listed(equations))
        if context.index is None:
            raise InputError(_NO_RECURRENCE)
        self.index: str = context.index
        self._read_series_constants(statements if in_series else [])
        statements = with_function_values(statements, self.index, self.wanted)
        self.sequences = names = self.wanted or sorted(
            {node.value for s in statements for side in s for node in side.walk() if node.kind is Kind.TERM}
        )
        if not names:
            raise InputError(_NO_RECURRENCE)
        if len(names) > 1 and not self.wanted and (order := _ASYMPTOTIC.intersection(names)):
            defined = {node.value for statement in statements for node in statement[0].walk() if node.kind is Kind.TERM}
            if not order <= defined:
                raise InputError(f"{min(order)}(...) is an order of growth and no value; write a multiple such as c*n")
        given = [] if init is None else statements_of(init, names, context, in_series)
        self._read_series_constants(given if in_series else [])
        self._check_names(statements + given)
        self.equations, self.fixed, self.conditions = list[Statement](), list[Statement](), list[Statement]()
        is_given = {id(side) for statement in given if not statement.range for side in statement}
        for statement in without_pieces(with_parameter_values(statements + given, self.index), self.index, len(names)):
            self._sort(statement, id(statement[0]) in is_given)
        if not self.equations:
            raise InputError(_NO_RECURRENCE)

    def _read_series_constants(self, statements: Sequence[Statement]) -> None:
        if statements:
            from hypframe.reading.series_notation import read_series_constants

            read_series_constants(statements, self.index, self.symbols)

    def missing_equation(self, names: Sequence[str]) -> str:
        first = next(node.value for side in self.equations[0] for node in side.walk() if node.kind is Kind.TERM)
        return (
            f"the equations do not determine the sequences {', '.join(names)}: an equation is missing, or a product "
            f"needs a '*'. If one of them is a given function, name the unknown, such as {first}({self.index})"
        )

    def require_equations_for(self, names: Sequence[str], count: int) -> None:
        last, sources = self.equations[-1][0], {statement[0].source for statement in self.equations}
        if count > len(names) and len(sources) == 1 and last.source.text:
            cause = "a comma or a line break ends an equation, and decimals take a point"
            raise last.error(f"there are more equations than sequences: {cause}")

    def __str__(self) -> str:
        statements = [*self.equations, *self.fixed, *self.conditions]
        nodes = [node for statement in statements for side in statement for node in side.walk()]
        names = {node.value for node in nodes if node.kind is Kind.NAME}
        names |= {str(symbol) for node in nodes if node.kind is Kind.SYMPY for symbol in node.value.free_symbols}
        bound = bound_indices(side for statement in statements for side in statement)
        numbers = names & NUMBERS.keys() - self.symbols.keys()
        lines = [*map(self._line, statements), f"index: {self.index}"]
        lines.append(f"parameters: {', '.join(sorted(names - numbers - bound - {self.index, 'True'})) or 'none'}")
        return "\n".join(lines + ["I is the imaginary unit"] * ("I" in numbers))

    def _check_names(self, statements: Sequence[Statement]) -> None:
        sides = [side for statement in statements for side in statement]
        names = typed_names(sides, self._declared)
        if any("_" in name for name in names):
            require_no_index_in(names, {self.index, *bound_indices(sides)})
        for name in sorted(names.keys() & self.sequences):
            if any(s[-1].has_name(name) and not any(side.has_name(self.index) for side in s) for s in statements):
                continue  # an initial value, as in a(0) = a, shows that it is a parameter
            products = (node.children for side in sides for node in side.walk() if node.kind is Kind.PRODUCT)
            factors = (factor for own in products if any(map(Node.has_terms, own)) for factor in own)
            if not any(factor.has_name(name) and not factor.has_terms() for factor in factors):
                either = f'{name}({self.index}) for a term, or add a line "parameters: {name}"'
                warn(ReadingWarning(f"{name} without an index is read as a parameter. Write {either}"))

    def _line(self, statement: Statement) -> str:
        holds = statement.range.text(self.index) if statement.range else ""
        return " = ".join([*map(tree_text, statement), "0"][: max(2, len(statement))]) + f"   for {holds}" * bool(holds)

    def _sort(self, statement: Statement, is_given: bool) -> None:
        terms = [node for side in statement for node in side.walk() if node.kind is Kind.TERM]
        is_single = terms and not any(side.has_name(self.index) for side in statement)
        if (
            len(statement) > 1
            and all(fixed_index(side) is not None for side in statement[:-1])
            and not (is_single and statement[-1].has_terms())
        ):
            self.fixed.append(statement)
        elif is_single and len(statement) > 1:
            self.conditions += [Statement([side, statement[-1]]) for side in statement[:-1]]
        elif is_given:
            self.fixed.append(statement)  # and is refused there
        elif len(statement) > 2:
            raise statement[2].error("a second '=': separate equations by commas, semicolons or lines")
        else:
            _require_bound_indices(statement)
            self.equations.append(statement)

    def _read(self, equations: Sequence[object]) -> list[Statement]:
        labels = [f"equation {number}" if len(equations) > 1 else "" for number in range(1, len(equations) + 1)]
        for value, label in zip(equations, labels, strict=True):
            if not (isinstance(value, str) or is_sympy(value)):
                raise Source(None, label).error(0, f"{value!r} is neither text nor a SymPy equation")
        expressions = [(value, label) for value, label in zip(equations, labels, strict=True) if is_sympy(value)]
        statements = self._read_sympy(expressions) if expressions else []
        texts = [Source(value, label) for value, label in zip(equations, labels, strict=True) if isinstance(value, str)]
        parsed = parse_statements(texts, {*self.wanted, *self.functions}, self._context.index)
        self._context.index, self.wanted = parsed.index, self.wanted or parsed.unknowns
        self._context.declare(parsed.parameters)
        self._declared = parsed.parameters
        for doubt in parsed.doubts:
            warn(ReadingWarning(doubt))
        return statements + parsed.statements

    def _want(self, unknown: object) -> None:
        term: Node | None = None
        if isinstance(unknown, str):
            typed = re.sub(r"^\s*([^\W_]+)_([^\W\d_])\s*$", r"\1(\2)", unknown)
            statements = parse_statements([Source(typed, "the unknown")]).statements
            term = statements[0][0] if len(statements) == 1 else None
        elif is_sympy(unknown):
            from hypframe.reading.sympy_trees import from_sympy, sequence_functions

            self.functions |= sequence_functions(cast("Basic", unknown))
            term = from_sympy(unknown, as_tree(0, "the unknown", {}), self.symbols, self.functions)
        if term is None or term.kind is not Kind.TERM or term.children[0].kind is not Kind.NAME:
            raise InputError(f"an unknown must look like y(n), not {unknown}")
        if self._context.index not in (None, term.children[0].value):
            raise InputError(f"all unknowns must have the same index, but {unknown} has another")
        self._context.index = term.children[0].value
        self.wanted.append(term.value)

    def _read_sympy(self, expressions: Sequence[tuple[object, str]]) -> list[Statement]:
        import sympy

        from hypframe.reading.sympy_trees import from_sympy, index_name, sequence_functions, without_polys

        values = [cast("Basic", without_polys(value)) for value, _ in expressions]
        self._context.index = self._context.index or index_name(values)
        defined = {str(v.lhs.func) for v in values if isinstance(v, sympy.Equality)}
        for value in values:
            found = sequence_functions(value, self._context.index)
            self.functions |= {
                name: own for name, own in found.items() if name in (self.wanted or found) or name in defined
            }
        sides = [value.args if isinstance(value, sympy.Equality) else [value] for value in values]
        return [
            Statement(from_sympy(side, as_tree(0, label, {}), self.symbols, self.functions) for side in both)
            for both, (_, label) in zip(sides, expressions, strict=True)
        ]


def difference_of(sides: Statement) -> Node:
    left, *right = sides
    return left.made(Kind.SUM, None, left, right[0].made(Kind.NEGATIVE, None, *right)) if right else left


def _listed(value: object) -> list[object]:
    if isinstance(value, (set, frozenset)):
        return sorted(value, key=str)
    if isinstance(value, (list, tuple)) or getattr(value, "is_Matrix", False):
        return list(cast("Sequence[object]", value))
    return [] if value is None else [value]


def _require_bound_indices(statement: Statement) -> None:
    """In Sum_{k=0..n} a(k) + k, the last k is outside the sum, which is hardly meant."""
    sums = [node for side in statement for node in side.walk() if node.kind is Kind.CALL and node.value == "Sum"]
    indices = {node.children[1].value for node in sums if node.source.text}
    waiting = list(statement) if indices else []
    for node in waiting:
        if node.kind is Kind.NAME and node.value in indices:
            raise node.error(f"{node.value} stands outside its sum; put brackets around the summand")
        waiting += node.children[2:] if node.is_big_operator() else node.children
