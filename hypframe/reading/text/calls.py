"""Whole calls and assignments of Mathematica, Maple, Maxima and SymPy, reduced to their equations."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from hypframe.base.limits import require_within
from hypframe.reading.text.names import with_subscripts_joined
from hypframe.reading.text.tokens import CLOSING, OPENING, Token, closing_of, is_name, split_at
from hypframe.reading.tree import Source

_MATHEMATICA = frozenset({"RSolve", "RSolveValue", "RecurrenceTable"})
_SOLVERS = _MATHEMATICA | {"rsolve", "solve_rec", "LinearRecurrence", "DifferenceRoot"}
_CALL = re.compile(rf"\b(?:{'|'.join(_SOLVERS)})\s*[(\[]")
_AROUND_A_ROOT = re.compile(r"\{*(?:\w+(?:\[\w+\])?->)?(?:\[([^\W\d]\w*)\])?\}*")
_PREPARATIONS = frozenset({"load", "with", "restart", "kill", "Clear", "ClearAll"})
_WRAPPERS = frozenset({"Simplify", "FullSimplify", "First", "simplify", "expand", "factor", "ratsimp"})
_MAXIMA_NUMBERS = {"pi": ["pi"], "i": ["I"], "e": ["exp", "(", "1", ")"]}


@dataclass(frozen=True)
class Call:
    """The tokens of the equations, the sequences that are asked for, and their index if it is named."""

    tokens: list[Token]
    unknowns: list[str]
    index: str | None = None


def has_call(text: str) -> bool:
    return bool(_CALL.search(text))


def without_assignment(tokens: list[Token]) -> list[Token]:
    """The right side of `name := {equation, ...}`, or of `name := left = right`, which only names the equations."""
    words = [token for token in tokens if token.text != "\n"][:3]
    if len(words) < 3 or not words[0].text.isalnum() or words[1].text != "=":
        return tokens
    first, *_ = split_at(tokens[tokens.index(words[2]) :], {",", ";", "\n"})
    is_list = words[2].text in "{[" and closing_of([token.text for token in first], 0) >= len(first) - 2
    has_sign = any(token.text == "=" for token in first)
    is_name_alone = sum(token.text == words[0].text for token in tokens) == 1
    return tokens[tokens.index(words[2]) :] if is_name_alone and (is_list or has_sign) else tokens


def read_call(tokens: list[Token], source: Source) -> Call:
    """Names that earlier commands define are replaced by their values."""
    defined: dict[str, list[Token]] = {}
    found: Call | None = None
    beside: list[Token] = []
    for command in _commands(list(_with_maxima_numbers(tokens))):
        if [token.text for token in (*command[1:2], *command[3:5])] == ["=", "-", ">"]:  # Maple's K := n -> n + 1
            name, sign, variable = command[:3]
            command[:5] = name, sign._replace(text="("), variable, sign._replace(text=")"), sign
        is_definition = len(command) > 2 and is_name(command[0].text) and command[1].text in ("=", ":")
        body = _substituted(command[2:] if is_definition else command, defined)
        at = next(
            (k for k, token in enumerate(body[:-1]) if token.text in _SOLVERS and body[k + 1].text in OPENING), None
        )
        if at is not None:
            if found is not None:
                raise source.error(body[at].start, "this is a second problem; give one at a time")
            found = _call(body, at, source)
        elif is_definition:
            defined[command[0].text] = body
        elif command[0].text not in _PREPARATIONS:
            beside += [*body, Token(";", body[-1].start)]
    if found is None:
        raise source.error(0, "the call of the solver is not complete")
    return replace(found, tokens=[*beside, *found.tokens])


def _commands(tokens: list[Token]) -> Iterator[list[Token]]:
    for line in split_at(tokens, {";", "$", "\n"}):
        command = [token for token in line if token.text != "\n"]
        while command and command[-1].text in (":", "."):
            command.pop()
        if command:
            yield command


def _with_maxima_numbers(tokens: list[Token]) -> Iterator[Token]:
    for before, token, after in zip([None, *tokens], tokens, [*tokens[1:], None], strict=False):
        if before and before.text == "%" and token.text in _MAXIMA_NUMBERS:
            yield from (Token(text, token.start) for text in _MAXIMA_NUMBERS[token.text])
        elif not (token.text == "%" and after and after.text in _MAXIMA_NUMBERS):
            yield token


def _substituted(tokens: list[Token], defined: dict[str, list[Token]]) -> list[Token]:
    result: list[Token] = []
    for token in tokens:
        value = defined.get(token.text, [token])
        is_value = len(value) > 1 and value[0].text not in "{[" and all(t.text != "=" for t in value)
        result += [Token("(", token.start), *value, Token(")", token.start)] if is_value else value
        require_within("input_size", len(result), "the length of the input")
    return result


def _call(command: list[Token], at: int, source: Source) -> Call:
    name, end = command[at], closing_of([token.text for token in command], at + 1)
    if end == len(command):
        raise source.error(command[at + 1].start, "this bracket is never closed")
    around = [*command[:at], *command[end + 1 :]]
    if name.text == "DifferenceRoot":
        return _difference_root(command[at + 2 : end], around, name, source)
    for token in around:
        if token.text not in {*_WRAPPERS, *OPENING, *CLOSING}:
            raise source.error(token.start, f"only the call of {name.text} is read; leave out what stands around it")
    equations, *rest = split_at(command[at + 2 : end], {","})
    if name.text == "LinearRecurrence":
        return _linear_recurrence(name, _items(equations), _items(rest[0]) if rest else [], source)
    unknowns = [item for item in _items(rest[0]) if item] if rest else []
    unknowns = [[*with_subscripts_joined(item[:-3]), *item[-3:]] for item in unknowns]  # Subscript[x, 1][n]
    statements, index = _items(equations), next((item[2].text for item in unknowns if len(item) == 4), None)
    if name.text in _MATHEMATICA:
        index = next((token.text for argument in rest[1:2] for token in argument if is_name(token.text)), index)
        statements = [_with_exponentials(statement) for statement in statements]
    else:
        statements += [_initial_value(item, source) for argument in rest[1:] for item in _items(argument) if item]
    tokens = [token for statement in statements for token in (*statement, Token(";", name.start))]
    is_used = any(token.text == index for token in tokens)  # Maple lets the answer have another index
    return Call(
        tokens, [item[0].text.rstrip("_") for item in unknowns if is_name(item[0].text)], index if is_used else None
    )


def _difference_root(inside: list[Token], around: list[Token], name: Token, source: Source) -> Call:
    """DifferenceRoot[Function[{y, n}, {equations}]], also with an index [n] and in a rule, as RSolve returns it."""
    applied = _AROUND_A_ROOT.fullmatch("".join(token.text for token in around))
    if applied is None:
        raise source.error(around[0].start, "only a DifferenceRoot itself is read, at an index that is a name")
    parts = split_at(inside[2:-1], {","}) if inside and inside[0].text == "Function" else []
    variables = [token.text for item in _items(parts[0]) for token in item] if len(parts) == 2 else []
    if len(variables) != 2 or not all(map(is_name, variables)):
        raise source.error(name.start, "write this as DifferenceRoot[Function[{y, n}, {equations}]]")
    tokens = [token for item in _items(parts[1]) for token in (*_with_exponentials(item), Token(";", name.start))]
    sequence, own = variables
    argument = applied[1] or own
    if clash := next((token for token in tokens if token.text == argument != own), None):
        raise source.error(clash.start, f"{argument} is both the index and a parameter here; rename one")
    return Call(
        [token._replace(text=argument) if token.text == own else token for token in tokens], [sequence], argument
    )


def _items(tokens: Sequence[Token], depth: int = 0) -> list[list[Token]]:
    """The members of a list, a set, a union or a conjunction."""
    require_within("nesting", depth, "the depth of nested brackets and powers")
    parts = split_at(tokens, {",", "&&", "union"})
    if len(parts) > 1:
        return [item for part in parts for item in _items(part, depth + 1)]
    is_list = tokens and tokens[0].text in "{[" and closing_of([t.text for t in tokens], 0) == len(tokens) - 1
    return _items(tokens[1:-1], depth + 1) if is_list else parts


def _with_exponentials(tokens: list[Token]) -> list[Token]:
    spelled = ((_MAXIMA_NUMBERS["e"] if token.text == "E" else [token.text], token.start) for token in tokens)
    return [Token(text, start) for texts, start in spelled for text in texts]


def _initial_value(tokens: list[Token], source: Source) -> list[Token]:
    if not any(token.text in (":", "=") for token in tokens):
        raise source.error(tokens[0].start, "this argument is not read; an initial value looks like a(0) = 1")
    return [Token("=", token.start) if token.text == ":" else token for token in tokens]


def _linear_recurrence(name: Token, kernel: list[list[Token]], first: list[list[Token]], source: Source) -> Call:
    """The terms are counted from 1, as the list that Mathematica returns."""

    def tokens(text: str) -> list[Token]:
        return [Token(part, name.start) for part in text.split()]

    if clash := next((token for item in kernel + first for token in item if token.text in ("a", "n")), None):
        raise source.error(clash.start, "the sequence of a LinearRecurrence is called a(n); rename this parameter")
    right = [token for k, c in enumerate(kernel, 1) for token in (*tokens("+ ("), *c, *tokens(f") * a [ n - {k} ]"))]
    given = [token for k, value in enumerate(first, 1) for token in (*tokens(f"; a [ {k} ] ="), *value)]
    return Call([*tokens("a [ n ] ="), *right, *tokens("thereafter"), *given], ["a"], "n")
