"""Warnings where text has a reading, but may well be meant otherwise."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from hypframe.reading.text.roles import Roles
from hypframe.reading.text.tokens import OPENING, closing_of, is_name, is_number
from hypframe.reading.text.vocabulary import FUNCTIONS, GREEK, NUMBERS


def doubts_about(
    equations: Sequence[list[str]], roles: Roles, declared: Collection[str], knows_unit: bool
) -> list[str]:
    """Each says how the text is read, and how to write either meaning. `knows_unit` says that I is imaginary."""
    tokens = [token for equation in equations for token in (*equation, ";")]
    constants = {
        token
        for token, after in pairwise(tokens)
        if is_name(token)
        and token.partition("_")[0] not in roles.sequences
        and (token in roles.plain or after not in OPENING)
        and token not in (roles.index, "mod", "True")
    }
    names = [name for name in sorted(constants) if name not in declared and name.lower() not in GREEK]
    doubts = [
        *_glued_names(names, constants, roles.index),
        *_prose(tokens, names, roles),
        *dict.fromkeys(_notations(tokens, roles)),
    ]
    if "I" in names and not knows_unit and _may_be_a_rate(tokens, constants, roles):
        doubts.append('I is read as the imaginary unit. Write sqrt(-1) for that, or add a line "parameters: I"')
    return doubts


def _glued_names(names: Sequence[str], constants: Collection[str], index: str | None) -> Iterator[str]:
    def is_factor(part: str) -> bool:
        return part == index or part in constants or part in GREEK

    for name in (name for name in names if name.isalpha() and name not in NUMBERS and name not in FUNCTIONS):
        for left, right in ((name[:cut], name[cut:]) for cut in range(1, min(len(name), 12))):
            if (is_factor(left) and is_factor(right)) or (len(name) == 2 and index in (left, right)):
                either = f'{left}*{right} for a product, or add a line "parameters: {name}"'
                yield f"{name} is read as one name. Write {either}"
                break


def _prose(tokens: Sequence[str], names: Collection[str], roles: Roles) -> Iterator[str]:
    for before, word, after in zip([";", *tokens], tokens, tokens[1:], strict=False):
        if word not in names or not word.isalpha() or len(word) < 2 or word in FUNCTIONS:
            continue
        leads = before == ";" and word.istitle() and after.partition("_")[0] in roles.sequences
        is_remark = word.endswith(("ly", "ed")) and (is_number(before) or before == "(")
        trails = len(word) > 3 and word.islower() and before[-1] in ")]}"
        if leads or is_remark or trails or (after in names and after.isalpha() and len(after) > 1):
            yield f"{word} is read as a factor. If it is one, write a * beside it; if it is a remark, leave it out"
            return


def _notations(tokens: list[str], roles: Roles) -> Iterator[str]:
    """Those that have another meaning in some books."""
    is_shifted = any(
        token.rstrip("_") in roles.sequences and roles.index in tokens[at : at + 4] for at, token in enumerate(tokens)
    )
    for at, token in enumerate(tokens):
        before, following = tokens[at - 1], tokens[at + 1 : at + 5]
        if token.lower() == "heaviside" and "," not in tokens[at : closing_of(tokens, at + 1)]:
            yield "Heaviside(0) is read as 1/2. Write Heaviside(x, 1/2) for that, or Heaviside(x, 1) for the unit step"
        elif (
            token in "[{"
            and not (is_name(before) or before in "_^")
            and "/" in tokens[at : closing_of(tokens, at)]
            and roles.index in following
            and closing_of(tokens, at) - at < 14
        ):
            yield f"the brackets {token}{OPENING[token]} around a fraction only group. Write ( ) for that, or floor( )"
        elif token in ("Delta", "Δ", "∇") and following[0] not in "*/+-=);":
            yield f"{token} is read as a factor. Write {token}* for that, and a difference as a(n+1) - a(n)"
        elif token.endswith(f"_{roles.index}") and not is_shifted and following[0] in "+-" and following[1].isdecimal():
            stem, typed = token.partition("_")[0], f"{roles.index}{following[0]}{following[1]}"
            yield f"{stem}_{typed} is read as a sum. Write {stem}_{{{typed}}} for a term, or ({token}) for a sum"


def _may_be_a_rate(tokens: list[str], constants: Collection[str], roles: Roles) -> bool:
    """Among other parameters, capital names or decimals. Beside pi or in an exponential it is clear."""
    if not {"pi", "Pi", "π", "exp", "sqrt"}.isdisjoint(tokens):
        return False
    has_decimals = any(is_number(token) and "." in token for token in tokens)
    return len(constants) > 1 or has_decimals or any(name[0].isupper() for name in roles.sequences)
