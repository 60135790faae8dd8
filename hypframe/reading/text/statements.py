"""A text of equations, from its notation to trees with the ranges on which they hold."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count

from hypframe.reading.text.calls import Call, has_call, read_call, without_assignment
from hypframe.reading.text.clauses import Clause, clauses_of, with_ranges
from hypframe.reading.text.doubts import doubts_about, doubts_about_type
from hypframe.reading.text.expressions import tokens_of
from hypframe.reading.text.names import (
    as_factor_and_sequence,
    statistics_of,
    with_factors_apart,
    with_logarithms_apart,
    with_name_changed,
    with_statistics_joined,
    with_subscripts_joined,
)
from hypframe.reading.text.parser import Parser
from hypframe.reading.text.prose import without_lead_ins, without_signatures
from hypframe.reading.text.ranges import Range
from hypframe.reading.text.roles import Roles, count_equations, roles_of, shared_arguments
from hypframe.reading.text.tokens import CLOSING, Token, cleaned, closing_of, tokenize
from hypframe.reading.text.vectors import componentwise
from hypframe.reading.text.vocabulary import GREEK
from hypframe.reading.tree import Kind, Node, Source

_DECLARATION = re.compile(r"^[ \t]*parameters?[ \t]*:(?!=)([^\n;]*);?", re.MULTILINE | re.IGNORECASE)


class Statement(list[Node]):
    """The sides of an equation; a single one is to vanish. `range` is where it holds, if that was said."""

    def __init__(self, sides: Iterable[Node], holds: Range | None = None) -> None:
        super().__init__(sides)
        self.range = holds


@dataclass(frozen=True)
class Parsed:
    """The statements of all texts. `unknowns` are the sequences that a call in them asks for."""

    statements: list[Statement]
    sequences: Collection[str]
    index: str | None
    parameters: list[str]
    unknowns: list[str]
    doubts: list[str]


def declared_parameters(text: str) -> tuple[str, list[str]]:
    """Cleaned text without its lines "parameters: I, pi", and the names on them."""
    if ":" not in text:
        return text, []
    names = [name for match in _DECLARATION.finditer(text) for name in re.findall(r"\w+", match[1])]
    return _DECLARATION.sub(lambda match: " " * len(match[0]), text), names


def parse_statements(sources: Sequence[Source], sequences: Collection[str] = (), index: str | None = None) -> Parsed:
    groups, parameters, unknowns = list[list[Clause]](), list[str](), list[str]()
    names = {*sequences}
    for source in sources:
        text, declared = declared_parameters(cleaned(source.text or ""))
        call = _equations_in(without_signatures(text), source, names)
        names |= _stems(call.tokens)
        for statistic, unknown in statistics_of(sequences, _stems(call.tokens)).items():
            if len(sources) == 1 and statistic not in text:  # a typed Px is another name
                call = replace(call, tokens=with_name_changed(call.tokens, statistic, unknown))
        groups.append([part for clause in clauses_of(call.tokens, source) for part in componentwise(clause, source)])
        parameters, unknowns, index = parameters + declared, unknowns + call.unknowns, index or call.index
    equations = [clause for group in groups for clause in group if not clause.is_range]
    definitions = [clause for clause in equations if _take_pattern(clause)]
    roles, doubts = _settled_roles(equations, {*sequences, *unknowns}, index, parameters)
    statements: list[Statement] = []
    for source, group in zip(sources, groups, strict=True):
        for clause, holds in with_ranges(group, roles.index, source):
            statement = _statement(
                clause, holds or (Range(is_rest=True) if clause in definitions else None), source, roles
            )
            if holds and len(statement) == 1 and statements and statements[-1].range and len(statements[-1]) == 2:
                statement.insert(0, statements[-1][0])  # as in a(n) = 1 if n is odd, 2a(n-1) otherwise
            statements.append(statement)
    doubts += [
        doubt for source in sources for doubt in doubts_about_type(source.text or "", roles.sequences, parameters)
    ]
    doubts += doubts_about([clause.texts for clause in equations], roles, parameters, knows_unit=bool(unknowns))
    return Parsed(statements, roles.sequences, roles.index, parameters, unknowns, list(dict.fromkeys(doubts)))


def _stems(tokens: Iterable[Token]) -> set[str]:
    return {token.text.partition("_")[0] for token in tokens}


def _equations_in(text: str, source: Source, known: Collection[str]) -> Call:
    if has_call(text):
        return read_call(list(map(Token, *tokenize(text))), source)
    tokens = list(map(Token, *tokens_of(without_lead_ins(text), source)))
    return Call(without_assignment(with_statistics_joined(tokens, known)), [])


def _take_pattern(clause: Clause) -> bool:
    """Whether this is Mathematica's a[n_] := ..., which yields to the given values. It becomes an equation."""
    texts = clause.texts[:10]
    if not (len(texts) > 4 and texts[1] == "[" and "_" in texts[2] and texts[3] in CLOSING and texts[4] == "="):
        return False
    name, _, kind = texts[2].partition("_")
    if kind not in ("", "Integer"):
        return False
    clause.tokens[2] = clause.tokens[2]._replace(text=name)
    if clause.texts[:5] == clause.texts[5:10]:  # a[n_] := a[n] = ... only remembers values
        del clause.tokens[:5]
    return True


def _settled_roles(
    equations: Sequence[Clause], known: Collection[str], index: str | None, parameters: list[str]
) -> tuple[Roles, list[str]]:
    """Names are split and arguments dropped as a first reading suggests; then the roles are found again."""

    def current() -> Roles:
        return roles_of([clause.texts for clause in equations], known, index, parameters)

    roles, size = current(), sum(len(clause.tokens) for clause in equations)
    dropped = set(shared_arguments([text for clause in equations for text in (*clause.texts, ";")], roles))
    positions, cuts = count(), _cuts(equations, roles, known)
    for clause in equations:
        clause.tokens = [token for token in clause.tokens if next(positions) not in dropped]
        next(positions)
        if roles.index and not parameters and any("g" in token.text for token in clause.tokens):
            clause.tokens = with_logarithms_apart(clause.tokens, roles.index)
        clause.tokens = with_subscripts_joined(clause.tokens, roles.sequences)
        if cuts:
            clause.tokens = with_factors_apart(clause.tokens, cuts, roles.plain)
    doubts = [
        f"{name} is read as {factor}*{sequence}. Write that for a product; give a function another name"
        for name, (factor, sequence) in cuts.items()
        if factor != roles.index or known or (len(sequence) > 1 and sequence not in GREEK)
    ]
    return roles if not cuts and size == sum(len(clause.tokens) for clause in equations) else current(), doubts


def _cuts(equations: Sequence[Clause], roles: Roles, unknowns: Collection[str]) -> dict[str, tuple[str, str]]:
    """The names such as nd in nd_{n-1}, with their parts, if the equations make no recurrence without cutting those."""
    texts = [clause.texts for clause in equations]
    if len(roles.sequences) <= max(1, count_equations(texts, roles.index)):
        return {}
    general = [[t.partition("_")[0] for t in tokens] for tokens in texts if count_equations([tokens], roles.index)]
    needed = {name for names in general if sum(name in unknowns for name in names) < 2 for name in names}
    defined = {tokens[0] for tokens in texts if tokens[closing_of(tokens, 1) + 1 :][:1] == ["="]}
    cuts = {
        name: parts
        for name in sorted({*roles.sequences} - {*unknowns} - defined)
        if (parts := as_factor_and_sequence(name, unknowns or roles.sequences, {*roles.plain, roles.index or ""}))
    }
    # In an equation that links two terms of named unknowns, any other name is that of a given function.
    return {name: parts for name, parts in cuts.items() if not unknowns or name in needed or parts[0] == roles.index}


def _statement(clause: Clause, holds: Range | None, source: Source, roles: Roles) -> Statement:
    sides = Parser(clause.texts, [token.start for token in clause.tokens], source, roles).sides()
    is_call = len(sides) == 1 and sides[0].kind is Kind.CALL and sides[0].value == "Eq"
    return Statement(sides[0].children if is_call else sides, holds)
