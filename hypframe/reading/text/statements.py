"""A text of equations: where each one ends, and which names are its sequences and their index."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import TypeAlias

from hypframe.reading.text.parser import Parser, Roles
from hypframe.reading.text.tokens import CLOSING, END, OPENING, cleaned, is_name, tokenize
from hypframe.reading.text.vocabulary import FUNCTIONS
from hypframe.reading.tree import Node, Source

_OPERATORS = frozenset("+-*/^=")
_LONGEST_INDEX = 20  # tokens
_DECLARATION = re.compile(r"^[ \t]*parameters?[ \t]*:(?!=)([^\n;]*);?", re.MULTILINE | re.IGNORECASE)


# The sides of an equation; a single one is to vanish.
Statement: TypeAlias = list[Node]


def declared_parameters(text: str) -> tuple[str, list[str]]:
    """Cleaned text without its lines "parameters: I, pi", and the names on them."""
    if ":" not in text:
        return text, []
    names = [name for match in _DECLARATION.finditer(text) for name in re.findall(r"\w+", match[1])]
    return _DECLARATION.sub(lambda match: " " * len(match[0]), text), names


def parse_statements(
    sources: Sequence[Source], sequences: Collection[str] = (), index: str | None = None
) -> tuple[list[list[Statement]], str | None, list[str]]:
    """The statements of each text, their common index, and the declared parameters."""
    streams, parameters = [], []
    for source in sources:
        text, declared = declared_parameters(cleaned(source.text or ""))
        streams.append(tokenize(text))
        parameters += declared
    roles = _roles([token for tokens, _ in streams for token in (*tokens, END)], sequences, index, parameters)
    return (
        [
            [
                Parser([tokens[i] for i in part], [starts[i] for i in part], source, roles).sides()
                for part in _split(tokens)
            ]
            for source, (tokens, starts) in zip(sources, streams, strict=True)
        ],
        roles.index,
        parameters,
    )


def _roles(tokens: list[str], known: Collection[str], index: str | None, parameters: Collection[str]) -> Roles:
    """A sequence is a name that always has an argument. The index is the usual name in those."""
    bare, subscripted = set(parameters), set()
    uses: dict[str, list[int]] = {}
    for at, token in enumerate(tokens):
        if token[:1].isalpha():
            lowered = tokens[at + 1] == "_"
            if tokens[at + 1 + lowered] in OPENING:
                uses.setdefault(token.rstrip("_"), []).append(at + 1 + lowered)
                if lowered or token[-1] == "_":
                    subscripted.add(token.rstrip("_"))
            else:
                bare.add(token)
    applied = [name for name in uses if name not in bare or name in subscripted]
    sequences = [name for name in applied if name.lower() not in FUNCTIONS] or ([] if known else applied)
    inside = {name: [names for at in uses[name] if (names := _names_inside(tokens, at))] for name in sequences}
    if index is None:
        votes = Counter(name for groups in inside.values() for names in groups for name in names)
        index = max(votes, key=lambda name: (votes[name], name == "n"), default=None)
    found = {name for name in sequences if name not in subscripted or any(index in names for names in inside[name])}
    found |= {name.partition("_")[0] for name in bare if name.partition("_")[2] == index}
    return Roles(bare, {*found, *known}, index)


def _names_inside(tokens: list[str], opened: int) -> dict[str, None]:
    """The names at the start of a bracket, which is where an index stands."""
    names: dict[str, None] = {}
    for at in range(opened + 1, min(opened + _LONGEST_INDEX, len(tokens) - 1)):
        if tokens[at] in CLOSING:
            break
        if is_name(tokens[at]) and tokens[at + 1] not in OPENING:
            names[tokens[at]] = None
    return names


def _split(tokens: list[str]) -> Iterator[list[int]]:
    """The token positions of each statement."""
    positions = _without_list_brackets(tokens, [at for at, token in enumerate(tokens) if token != "\n"])
    pieces: list[tuple[bool, list[int]]] = []  # whether a separator, not a line end, came before
    depth, separated, previous = 0, True, -1
    for at in positions:
        token = tokens[at]
        if depth <= 0 and (token in ",;" or (token == "." and tokens[at + 1 : at + 2] in ([], ["\n"]))):
            separated = True
            continue
        broken = depth <= 0 and at > previous + 1 and tokens[previous] not in _OPERATORS
        if separated or broken:
            pieces.append((separated, []))
        pieces[-1][1].append(at)
        depth += (token in OPENING) - (token in CLOSING)
        separated, previous = False, at
    current: list[int] = []
    has_sign = False
    for separated, piece in pieces:
        first, own_sign = tokens[piece[0]], any(tokens[at] == "=" for at in piece)
        continues = first in _OPERATORS and not (first in "+-" and has_sign and own_sign)
        if current and (separated or not continues):
            yield current
            current, has_sign = [], False
        current += piece
        has_sign |= own_sign
    if current:
        yield current


def _without_list_brackets(tokens: list[str], positions: list[int]) -> list[int]:
    """Drop the brackets of [eq1, eq2] or {eq1, eq2}."""
    end = len(positions)
    while end and tokens[positions[end - 1]] in ".;":
        end -= 1
    if end < 2 or OPENING.get(tokens[positions[0]]) != tokens[positions[end - 1]]:
        return positions
    depth = 0
    for at in positions[: end - 1]:
        depth += (tokens[at] in OPENING) - (tokens[at] in CLOSING)
        if not depth:
            return positions
    return positions[1 : end - 1]
