"""Warnings where text has a reading, but may well be meant otherwise."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from hypframe.reading.text.latex import is_latex
from hypframe.reading.text.mathematica import is_mathematica
from hypframe.reading.text.names import as_factor_and_sequence
from hypframe.reading.text.roles import Roles, count_equations
from hypframe.reading.text.tokens import OPENING, Token, cleaned, closing_of, is_name, is_number, split_at
from hypframe.reading.text.vocabulary import FUNCTIONS, GREEK, NUMBERS, OTHER_FUNCTIONS, STATISTICS, YIELDING

_OF_ONE_VALUE = OTHER_FUNCTIONS | {name for name, function in YIELDING.items() if function.fewest == 1 < len(name) - 1}
_GAMMA_FUNCTION = "a small gamma before a bracket is read as the Gamma function. Write Gamma for that, or another name"
_SMALL_GAMMA = re.compile(r"(?:\\gamma|γ)\s*(?:\\left)?\(|\bgamma\s*\[")
_DERIVATIVE = re.compile(r"\\[dt]?frac\s*\{?\s*d(?:\^\{?\w\}?)?\s*\}?\s*\{\s*d\s*\\?[A-Za-z]|\bd/d[a-z]\b")
_SUBSCRIPT_IN_EXPONENT = re.compile(r"[^\W\d]\^([nk])_(\d+)")
_CHOICE = re.compile(r"(?<![\w\\])([nmN])([CP])([krij]|\d+)(?![\w(^])")
_LONG_DECIMAL = re.compile(r"\d{0,6}\.\d{10,40}")
_LARGEST_DENOMINATOR = 1000  # ten random decimals are as near to such a fraction once in about 10,000 times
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
        *_rounded_fraction(tokens),
        *dict.fromkeys(_notations(tokens, roles, [roles.index or ""])),
    ]
    given = {*roles.sequences} if len(roles.sequences) > count_equations(equations, roles.index) else set()
    if "gamma" not in given and ("gamma", "(") in pairwise(tokens) and not GREEK.isdisjoint(given):
        doubts.append(_GAMMA_FUNCTION)
    if "I" in names and not knows_unit and _may_be_a_rate(tokens, constants, roles):
        doubts.append('I is read as the imaginary unit. Write sqrt(-1) for that, or add a line "parameters: I"')
    return doubts


def doubts_about_summand(text: str, tokens: Sequence[str], roles: Roles, indices: Collection[str]) -> Iterator[str]:
    names = [token for token, after in pairwise([*tokens, ";"]) if token in text and after not in OPENING]
    if not is_mathematica(text):
        yield from _prose([*tokens, ";"], {*names} - {*indices} - GREEK - {"to", *NUMBERS}, roles)
    yield from dict.fromkeys(_notations([*tokens, ";"], roles, indices))


def doubts_about_type(text: str, sequences: Collection[str] = (), declared: Collection[str] = ()) -> Iterator[str]:
    """What only the typesetting shows."""
    if text.isascii() and not any(sign in text for sign in ("\\", "$", "gamma", "_", "C", "P", "d/d", "[")):
        return
    text = cleaned(text)
    if _SMALL_GAMMA.search(text) and not {"gamma", "γ"} & {*sequences}:
        yield _GAMMA_FUNCTION
    for name in sorted({*re.findall(r"\\var([a-z]+)", text)} & {*re.findall(r"\\([a-z]+)", text)}):
        yield rf"\{name} and \var{name} are read as the same name. If they differ, rename one"
    if is_mathematica(text) and any(f"{name}[" in text for name in sequences):
        for name in sorted({*re.findall(r"([^\W\d]\w*)\(", text)}.intersection(sequences)):
            yield f"{name}(...) is read as a function. Write {name}[...] for that, or {name}*(...) for a product"
    if _DERIVATIVE.search(text):
        yield "d/dx is read as a quotient of names, and no derivative is taken. Write out the derivative"
    if match := _SUBSCRIPT_IN_EXPONENT.search(text):
        index, low = match.groups()
        yield f"{index}_{low} is read as the exponent. Write ^({index}_{low}) for that, or else _{low}^{index}"
    if (match := _CHOICE.search(text)) and match[0] not in declared:
        meant = f"{'binomial' if match[2] == 'C' else 'ff'}({match[1]}, {match[3]})"
        yield f"{match[0]} is not read as {meant}. Write that, or a product with *"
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
        # A vowel after the first letter makes a word, such as tax.
        is_spelled = len(name) > 2 and {*name} & {*indices} and not {*name[1:]} & {*"aeiou"} - {*indices}
        if is_spelled and len({*name}) == len(name) and all(is_factor(c) or c in "abcixyz" for c in name):
            yield _one_name(name, name)
            continue
        for left, right in ((name[:cut], name[cut:]) for cut in range(1, min(len(name), 12))):
            if len(left) > 1 and left.lower() in FUNCTIONS and right in indices:
                yield f'{name} is read as one name. Write {left}({right}), or add a line "parameters: {name}"'
            elif (is_factor(left) and is_factor(right)) or (len(name) == 2 and (left in indices or right in indices)):
                yield _one_name(name, (left, right))
                break


def _one_name(name: str, factors: Iterable[str]) -> str:
    return f'{name} is read as one name. Write {"*".join(factors)} for a product, or add a line "parameters: {name}"'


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


def _rounded_fraction(tokens: Iterable[str]) -> Iterator[str]:
    """The first decimal that a program may have printed for a short fraction. Rounding destroys closed forms."""
    for token in filter(_LONG_DECIMAL.fullmatch, tokens):
        value, last_place = Fraction(token), Fraction(1, 10 ** len(token.partition(".")[2]))
        near = value.limit_denominator(_LARGEST_DENOMINATOR)
        if 0 < abs(value - near) < last_place and 10**10 % near.denominator:
            yield f"{token} is read as an exact decimal, and not as {near}. Write {near} for that, or append zeros"
            return


def _notations(tokens: list[str], roles: Roles, indices: Collection[str]) -> Iterator[str]:
    """Those that have another meaning in some books."""
    is_shifted = any(
        token.rstrip("_") in roles.sequences and roles.index in tokens[at : at + 4] for at, token in enumerate(tokens)
    )
    for at, token in enumerate(tokens):
        before, following = tokens[at - 1], tokens[at + 1 : at + 5]
        if token.lower() == "heaviside" and "," not in tokens[at : closing_of(tokens, at + 1)]:
            yield "Heaviside(0) is read as 1/2. Write Heaviside(x, 1/2) for that, or Heaviside(x, 1) for the unit step"
        elif token in "[{" and (before in indices or not is_name(before)) and _may_round(tokens, at, indices):
            yield f"the brackets {token}{OPENING[token]} around a fraction only group. Write ( ) for that, or floor( )"
        elif (
            token in ("Delta", "Δ", "∇")
            and following[0] not in "*/+-=);"
            and (roles.sequences or {*following} & {*indices})
        ):
            yield f"{token} is read as a factor. Write {token}* for that, and a difference as a(n+1) - a(n)"
        elif token.endswith(f"_{roles.index}") and not is_shifted and following[0] in "+-" and following[1].isdecimal():
            stem, typed = token.partition("_")[0], f"{roles.index}{following[0]}{following[1]}"
            yield f"{stem}_{typed} is read as a sum. Write {stem}_{{{typed}}} for a term, or ({token}) for a sum"


def _may_round(tokens: list[str], opened: int, indices: Collection[str]) -> bool:
    """Whether brackets hold a fraction that older books round so: [n/k] and [n/2 + 1], but not [1/k - 1/(k+1)]."""
    inside = tokens[opened + 1 : closing_of(tokens, opened)]
    if tokens[opened - 1] in "_^" or len(inside) > 12 or "," in inside or {*inside[:4]}.isdisjoint(indices):
        return False
    is_sum = len(split_at([Token(text, 0) for text in inside], {"+", "-"})) > 1
    return inside.count("/") == 1 and not (is_sum and any(is_name(text) and text not in indices for text in inside))


def _may_be_a_rate(tokens: list[str], constants: Collection[str], roles: Roles) -> bool:
    """Among other parameters, capital names or decimals. Beside pi or in an exponential it is clear."""
    if not {"pi", "Pi", "π", "exp", "sqrt"}.isdisjoint(tokens):
        return False
    has_decimals = any(is_number(token) and "." in token for token in tokens)
    return len(constants) > 1 or has_decimals or any(name[0].isupper() for name in roles.sequences)
