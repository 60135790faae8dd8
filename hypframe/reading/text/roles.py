"""Which names in equations are sequences, and which one is their index."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from hypframe.reading.text.tokens import CLOSING, END, OPENING, Token, closing_of, is_name, split_at
from hypframe.reading.text.vocabulary import BIG_OPERATORS, FUNCTIONS, RESERVED, YIELDING

_USUAL_INDICES = frozenset("xkijmtz")
_LONGEST_INDEX = 20  # tokens


@dataclass(frozen=True)
class Roles:
    """What a name before a bracket is: a sequence, a factor (`plain`), or else a function.

    The `presumed` factors never stand alone, so they may as well be functions.
    """

    plain: Collection[str] = ()
    sequences: Collection[str] = ()
    index: str | None = None
    reads_infinity: bool = False  # as a name, for the bounds of a sum
    presumed: Collection[str] = ()


def roles_of(
    equations: Sequence[list[str]], known: Collection[str], index: str | None, parameters: Collection[str]
) -> Roles:
    """A sequence is a name that always has an argument. The index is the usual name in those."""
    tokens = [token for equation in equations for token in (*equation, END)] + [END]
    bare, subscripted, uses = _uses(tokens)
    bare |= set(parameters)
    bound = set(_bound_names(tokens))
    inside = {name: [names for at in uses[name] if (names := _names_inside(tokens, at))] for name in uses}
    applied = [name for name in uses if name not in bare or name in subscripted]
    sequences = [name for name in applied if name.lower() not in RESERVED or name in subscripted]
    # These are sequences only where an equation is left over for them: p in p(i) = p*p(i+1), and then gamma(n).
    reserves = [
        [name for name in uses if name not in applied and sum(_is_shift(tokens, at) for at in uses[name]) > 1],
        [name for name in applied if name not in sequences],
    ]
    if index is None:
        voters = sequences or reserves[0] or reserves[1]
        votes = Counter(
            name for voter in voters for names in inside[voter] for name in dict.fromkeys(names) if name not in bound
        )
        votes.update(_lowered_indices(bare, subscripted) if set(votes) <= bound else ())
        index = max(votes, key=lambda name: (votes[name], name == "n", name in _USUAL_INDICES), default=None)
    indices, needed = {index, *bound}, count_equations(equations, index)
    has_index = {name for name in uses if any(indices.intersection(names) for names in inside[name])}
    found = {name for name in sequences if name not in subscripted or name in has_index}
    terms = {name for name in {*bare, *uses} - {*parameters} if name.partition("_")[2] in indices}
    lowered = {name.partition("_")[0] for name in terms}
    found = (found - terms) | lowered
    for reserve in reserves:
        if len({*known} | (found & (has_index | lowered))) < max(needed, 1):
            starting = {equation[0] for equation in equations}.intersection(reserve)
            found |= (starting or set(reserve)) - {index}
    presumed = set()
    if len(found) > needed:
        functions = {name for name in found if name.lower() in YIELDING and YIELDING[name.lower()].fewest == 1}
        found -= functions - subscripted - lowered
        if lowered or not subscripted.isdisjoint(found):  # then round brackets around a sum only group
            others = found - subscripted - lowered - has_index
            presumed = {name for name in others if not any(is_lone(tokens, at) for at in uses[name])}
    return Roles(bare | presumed, {*(found - presumed), *known}, index, presumed=presumed)


def is_lone(tokens: Sequence[str], opened: int) -> bool:
    """Whether brackets hold one name or number. They are not needed to group it, so it looks like an argument."""
    return tokens[opened] in ("(", "[") and tokens[opened + 1][:1].isalnum() and tokens[opened + 2] in CLOSING


def _uses(tokens: list[str]) -> tuple[set[str], set[str], dict[str, list[int]]]:
    """The names that stand alone, those with a subscript in brackets, and where each name's brackets open."""
    bare, subscripted = set(), set()
    uses: dict[str, list[int]] = {}
    for at, token in enumerate(tokens):
        if is_name(token):
            lowered = tokens[at + 1] == "_"
            if tokens[at + 1 + lowered] not in OPENING:
                bare.add(token)
            elif not _is_operator_or_call(tokens, at, at + 1 + lowered):
                uses.setdefault(token.rstrip("_"), []).append(at + 1 + lowered)
                if lowered or token[-1] == "_":
                    subscripted.add(token.rstrip("_"))
    return bare, subscripted, uses


def _is_shift(tokens: list[str], opened: int) -> bool:
    """Whether brackets after a name hold another name, alone or plus a number."""
    inside = "".join(tokens[opened + 1 : min(closing_of(tokens, opened), opened + 5)])
    match = re.fullmatch(r"(?:-?\d+\+)?([^\W\d]\w*)(?:[-+]\d+)?", inside)
    return match is not None and match[1] != tokens[opened - 1]


def count_equations(equations: Sequence[list[str]], index: str | None) -> int:
    return sum(any(index in token.split("_") for token in equation) for equation in equations)


def shared_arguments(tokens: Sequence[str], roles: Roles) -> list[int]:
    """The positions of each (x) after a term P_n, if all terms with a subscript have the same one."""
    ends = []
    for at, token in enumerate(tokens[:-1]):
        stem, mark, suffix = token.partition("_")
        if stem in roles.sequences and (mark or tokens[at + 1] == "_"):
            ends.append(at if suffix else closing_of(tokens, at + 1 + (not mark)))
    arguments = {tuple(tokens[end + 1 : end + 4]) for end in ends}
    opening, name, closing = (*arguments.pop(), "", "", "")[:3] if len(arguments) == 1 else ("", "", "")
    is_shared = (opening, closing) == ("(", ")") and is_name(name) and name != roles.index
    return [end + k for end in ends for k in (1, 2, 3)] if is_shared else []


def _is_operator_or_call(tokens: list[str], at: int, opened: int) -> bool:
    """Whether a name is that of a sum with limits, of a logarithm with a base, or of a function of several values."""
    name = tokens[at].rstrip("_").lower()
    if name not in FUNCTIONS and name not in BIG_OPERATORS:
        return False
    inside = [Token(text, 0) for text in tokens[opened + 1 : closing_of(tokens, opened)]]
    return len(split_at(inside, {",", "=", "<", "<="})) > 1 or (name == "log" and "_" in tokens[at] + tokens[at + 1])


def _bound_names(tokens: list[str]) -> Iterator[str]:
    """The indices of sums and products, in any notation."""
    for at, token in enumerate(tokens[:-2]):
        name = token.rstrip("_").lower()
        if name in BIG_OPERATORS or (name in FUNCTIONS and FUNCTIONS[name].name in BIG_OPERATORS.values()):
            opened = at + 1 + (tokens[at + 1] == "_")
            inside = [Token(text, 0) for text in tokens[opened + 1 : closing_of(tokens, opened)]]
            limits = inside if "_" in token + tokens[at + 1] else (*split_at(inside, {","}), [])[1]
            if tokens[opened] in OPENING and _is_operator_or_call(tokens, at, opened):
                yield from [limit.text for limit in limits if is_name(limit.text)][:1]


def _lowered_indices(bare: Collection[str], subscripted: Collection[str]) -> Iterator[str]:
    """The n of a_n, where no bracket holds the index."""
    for stem, _, suffix in (name.partition("_") for name in sorted(bare)):
        if suffix.isalpha() and (stem in subscripted or f"{stem}_0" in bare or f"{stem}_1" in bare):
            yield suffix


def _names_inside(tokens: list[str], opened: int) -> dict[str, None]:
    """The names at the start of a bracket, which is where an index stands."""
    names: dict[str, None] = {}
    for at in range(opened + 1, min(opened + _LONGEST_INDEX, len(tokens) - 1)):
        if tokens[at] in CLOSING:
            break
        if is_name(tokens[at]) and tokens[at + 1] not in OPENING:
            names[tokens[at]] = None
    return names
