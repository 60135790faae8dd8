"""Warnings where text has a reading, but may well be meant otherwise."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from hypframe.reading.text.latex import is_latex
from hypframe.reading.text.names import as_factor_and_sequence
from hypframe.reading.text.roles import Roles, count_equations
from hypframe.reading.text.tokens import OPENING, cleaned, closing_of, is_name, is_number
from hypframe.reading.text.vocabulary import FUNCTIONS, GREEK, NUMBERS, OTHER_FUNCTIONS, RESERVED, STATISTICS, YIELDING

_OF_ONE_VALUE = OTHER_FUNCTIONS | {name for name, function in YIELDING.items() if function.fewest == 1 < len(name) - 1}
_SMALL_GAMMA = re.compile(r"(?:\\gamma|γ)\s*(?:\\left)?\(|\bgamma\s*\[")
_UPPER_INDEX = re.compile(r"(?<![\d)])\^\s*\{\s*\(\s*([^\W\d](?:\s*[-+]\s*\d+)?)\s*\)\s*\}")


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
        *glued_names(names, constants, [roles.index or ""]),
        *_glued_sequences(equations, roles),
        *dict.fromkeys(applied_constants(tokens, roles, declared)),
        *_prose(tokens, names, roles),
        *dict.fromkeys(_notations(tokens, roles)),
    ]
    if "I" in names and not knows_unit and _may_be_a_rate(tokens, constants, roles):
        doubts.append('I is read as the imaginary unit. Write sqrt(-1) for that, or add a line "parameters: I"')
    return doubts


def doubts_about_type(text: str, sequences: Collection[str] = ()) -> Iterator[str]:
    """What only the typesetting shows."""
    if text.isascii() and not any(sign in text for sign in ("\\", "$", "gamma")):
        return
    text = cleaned(text)
    if _SMALL_GAMMA.search(text) and not {"gamma", "γ"} & {*sequences}:
        yield "a small gamma before a bracket is read as the Gamma function. Write Gamma for that, or another name"
    if is_latex(text) and (match := _UPPER_INDEX.search(text)):
        yield f"^{{({match[1]})}} is read as a power. Write ^{{{match[1]}}} for that, and an index as a subscript"


def glued_names(names: Sequence[str], constants: Collection[str], indices: Collection[str]) -> Iterator[str]:
    """Those that look like a product, as cn does."""

    def is_factor(part: str) -> bool:
        return part in indices or part in constants or part in GREEK

    for name in names:
        if (pair := re.fullmatch(r"\w+_([^\W\daeou_]{2})", name)) and pair[1] != "in" and {*pair[1]} & {*indices}:
            yield f'{name} is read as a constant. If it is one, add a line "parameters: {name}"'
        if not name.isalpha() or name in NUMBERS or name in FUNCTIONS or name.lower() in GREEK:
            continue
        for left, right in ((name[:cut], name[cut:]) for cut in range(1, min(len(name), 12))):
            if left in RESERVED and right in indices:
                yield f'{name} is read as one name. Write {left}({right}), or add a line "parameters: {name}"'
            elif (is_factor(left) and is_factor(right)) or (len(name) == 2 and (left in indices or right in indices)):
                either = f'{left}*{right} for a product, or add a line "parameters: {name}"'
                yield f"{name} is read as one name. Write {either}"
                break


def _glued_sequences(equations: Sequence[list[str]], roles: Roles) -> Iterator[str]:
    """A given function such as rx(n), beside the sequence x."""
    if len(roles.sequences) > count_equations(equations, roles.index):
        for name in sorted(roles.sequences):
            if parts := as_factor_and_sequence(name, roles.sequences, roles.plain):
                yield f"{name} is read as one name. Write {'*'.join(parts)} for a product"


def applied_constants(tokens: Sequence[str], roles: Roles, declared: Collection[str] = ()) -> Iterator[str]:
    """Factors that may be functions or operators: f in f(a_n + 1), sgn in sgn n, and E in E X_n."""
    terms = [at for at, token in enumerate(tokens) if token.partition("_")[0] in roles.sequences]
    before_terms = {tokens[at - 1] for at in terms if roles.index in re.split(r"[ _]", " ".join(tokens[at : at + 4]))}
    for token, after in pairwise(tokens):
        if not is_name(token) or token in declared or token == roles.index or token in ("mod", "Delta", "Δ"):
            continue
        is_function = token.lower() in _OF_ONE_VALUE and is_name(after)
        is_operator = token in STATISTICS or (before_terms == {token} and len(terms) > 1)
        if token in roles.presumed or is_function or (is_operator and after.partition("_")[0] in roles.sequences):
            yield f"{token} is read as a factor, and not as a function of what follows. Write {token}* for that"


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
