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
    doubts = [*_glued_names(names, constants, roles.index), *_prose(tokens, names), *_steps(tokens)]
    if "I" in names and not knows_unit and _may_be_a_rate(tokens, constants, roles):
        doubts.append('I is read as the imaginary unit. Write sqrt(-1) for that, or add a line "parameters: I"')
    return doubts


def _glued_names(names: Sequence[str], constants: Collection[str], index: str | None) -> Iterator[str]:
    def is_factor(part: str) -> bool:
        return part == index or part in constants or part in GREEK

    for name in (name for name in names if name.isalpha() and name not in NUMBERS):
        for left, right in ((name[:cut], name[cut:]) for cut in range(1, min(len(name), 12))):
            if (is_factor(left) and is_factor(right)) or (len(name) == 2 and index in (left, right)):
                either = f'{left}*{right} for a product, or add a line "parameters: {name}"'
                yield f"{name} is read as one name. Write {either}"
                break


def _prose(tokens: Sequence[str], names: Collection[str]) -> Iterator[str]:
    for before, word, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        follows_a_value = before[-1] in ")]}" or (is_number(before) and after == ";") or before in names
        is_word = word in names and word.isalpha() and word.islower() and len(word) > 2 and word not in FUNCTIONS
        if is_word and ((follows_a_value and len(word) > 3) or (after in names and len(after) > 1)):
            yield f"{word} is read as a factor. If it is one, write a * beside it; if it is a remark, put a # before it"
            return


def _steps(tokens: list[str]) -> Iterator[str]:
    for at, token in enumerate(tokens):
        if token.lower() == "heaviside" and "," not in tokens[at : closing_of(tokens, at + 1)]:
            yield "Heaviside(0) is read as 1/2. Write Heaviside(x, 1/2) for that, or Heaviside(x, 1) for the unit step"
            return


def _may_be_a_rate(tokens: list[str], constants: Collection[str], roles: Roles) -> bool:
    """Among other parameters, capital names or decimals. Beside pi or in an exponential it is clear."""
    if not {"pi", "Pi", "π", "exp", "sqrt"}.isdisjoint(tokens):
        return False
    has_decimals = any(is_number(token) and "." in token for token in tokens)
    return len(constants) > 1 or has_decimals or any(name[0].isupper() for name in roles.sequences)
