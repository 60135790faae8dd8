"""A text that holds one expression and no sequence, from its notation to a tree."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from itertools import pairwise

from hypframe.base.errors import InputError, ReadingWarning
from hypframe.base.limits import require_within
from hypframe.base.warning import warn
from hypframe.reading.text.doubts import applied_constants, doubts_about_summand, doubts_about_type
from hypframe.reading.text.latex import from_latex, is_latex
from hypframe.reading.text.names import with_subscripts_joined
from hypframe.reading.text.parser import Parser
from hypframe.reading.text.prose import without_signatures
from hypframe.reading.text.roles import Roles
from hypframe.reading.text.tokens import CLOSING, END, OPENING, Token, cleaned, tokenize
from hypframe.reading.text.vocabulary import (
    JOINING_WORDS,
    RANGE_WORDS,
    RESERVED,
)
from hypframe.reading.tree import Kind, Node, Source

_WORD = r"(?!pi\b)[a-z][a-z0-9]{0,9}"
_FACTOR = rf"{_WORD}(?:\^[0-9]{{1,3}})?"
_MONOMIAL = rf"(?:[0-9]{{1,999}}|{_FACTOR})(?:\*{_FACTOR}){{0,9}}"
_POLYNOMIAL = rf"(-?{_MONOMIAL}(?: ?[-+] ?{_MONOMIAL})*)"
_EXPANDED = re.compile(rf"{_POLYNOMIAL}|\({_POLYNOMIAL}\)(?:/\({_POLYNOMIAL}\))?")
_SHORTEST_EXPANDED = 12  # characters
_LEFT_SIDE = re.compile(r"[^\W\d]\w*(?: [(\[] \w+(?: , \w+)? [)\]])? =")
_LOWER_BOUND = re.compile(r"(?: ,| for| all| where)+(?: \()? [^\W\d]\w* >=? \d+(?: \))?\.?$")
_AROUND_FORMULAS = JOINING_WORDS | {",", ":", "is", "in", "of"}
_CONDITIONS = RANGE_WORDS | {"where", "otherwise", "even", "odd"}
_UPPER_LIMIT_FIRST = re.compile(r"(\b(?i:sum|prod|product)|[∑∏Σ])(\^(?:[^\W_]+|∞|\{[^{}]*\}))(_\{[^{}]*\})")


def tokens_of(text: str, source: Source) -> tuple[list[str], list[int]]:
    """The tokens of cleaned text, plain or LaTeX, and where each starts."""
    if not is_latex(text):
        return tokenize(_UPPER_LIMIT_FIRST.sub(r"\1\3\2", text) if "_{" in text else text)
    plain, origins = from_latex(text, source)
    tokens, starts = tokenize(plain)
    return tokens, [origins[start] for start in starts]


def parse_expression(text: str, label: str = "", plain: Collection[str] = (), is_sum: bool = False) -> Node:
    """One expression without sequences. `plain` names are factors also before a bracket.

    A sum may hold infinity, and follow a left side such as S(n) =.
    """
    source = Source(text, label)
    if (expanded := _expanded_fraction(text, source)) is not None:
        return expanded
    try:
        tokens, starts = tokens_of(without_signatures(cleaned(text)) if is_sum else cleaned(text), Source(text))
    except InputError as error:
        error.args = (f"{label}: {error}" if label else str(error),)
        raise
    if "\n" in tokens or any("_" in token for token in tokens):
        joined = with_subscripts_joined([token for token in map(Token, tokens, starts) if token.text != "\n"])
        tokens, starts = [token.text for token in joined], [token.start for token in joined]
    around = _AROUND_FORMULAS if is_latex(text) else ()
    while tokens and (tokens[-1] in ".;" or tokens[-1] in around or (is_sum and tokens[-1] in "=?")):
        del tokens[-1], starts[-1]
    while tokens and tokens[0].lower() in around:
        del tokens[0], starts[0]
    if is_sum and (holds := _LOWER_BOUND.search(" ".join(tokens))):  # a closed form holds for all n >= 0 anyway
        del tokens[-len(holds[0].split()) :], starts[-len(holds[0].split()) :]
    if is_sum and (left := _LEFT_SIDE.match(" ".join(tokens[:9]))):
        del tokens[: len(left[0].split())], starts[: len(left[0].split())]
    if not tokens:
        raise InputError(f"{label or 'the input'} is empty")
    for before, word, start in zip([END, *tokens], tokens, starts, strict=False) if is_sum else ():
        if word in _CONDITIONS and word not in plain and (before[:1].isalnum() or before in CLOSING):
            raise source.error(start, f"the word {word!r} is not read; a sum runs over all integers between its limits")
    bare = {token for token, after in zip(tokens, [*tokens[1:], END], strict=False) if after not in OPENING}
    factors = {*bare, *plain}
    sequences = _unknown_sequences(tokens, factors) if is_sum else set()
    parser = Parser(tokens, starts, source, Roles(factors, sequences, reads_infinity=is_sum))
    tree = parser.finished(parser.sum())
    doubts = [*doubts_about_type(text, declared=plain), *applied_constants(tokens, parser.roles)]
    if is_sum:
        indices = {*plain, *(node.children[1].value for node in tree.walk() if node.is_big_operator())}
        doubts += doubts_about_summand(text, tokens, parser.roles, indices)
    for doubt in doubts:
        warn(ReadingWarning(doubt))
    return tree


def _unknown_sequences(tokens: list[str], factors: Collection[str]) -> set[str]:
    """The f of f(k+1) - f(k) and the a of a_{k+1} - a_k: a letter that never stands alone, and is applied twice."""
    applied = (token for token, after in pairwise(tokens) if after in OPENING or after == "_")
    letters = [name for token in applied if len(name := token.rstrip("_")) == 1 and name.isalpha()]
    uses = Counter(token.partition("_")[0] for token in tokens)
    unknown = {name for name in letters if name.lower() not in RESERVED and name not in factors}
    return {name for name in unknown if uses[name] > 1}


def _expanded_fraction(text: str, source: Source) -> Node | None:
    """Programs print entries as p, (p) or (p)/(q), expanded. Those need no tree below the polynomials."""
    require_within("input_size", len(text), "the length of the input")
    match = _EXPANDED.fullmatch(text) if len(text) > _SHORTEST_EXPANDED else None
    if match is None:
        return None
    parts = []
    for group in range(1, 4):
        if match[group] is not None:
            names = dict.fromkeys(re.findall(_WORD, match[group]))
            if any(name in RESERVED for name in names):
                return None
            children = tuple(Node(Kind.NAME, name, (), match.start(group), source) for name in names)
            parts.append(Node(Kind.POLYNOMIAL, match[group], children, match.start(group), source))
    if len(parts) == 2:
        return parts[0].made(Kind.PRODUCT, None, parts[0], parts[1].made(Kind.POWER, -1, parts[1]))
    return parts[0]
