"""Where one name ends and the next begins, and which names hold an index."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

from hypframe.reading.text.tokens import OPENING, Token, closing_of, is_name
from hypframe.reading.text.vocabulary import BIG_OPERATORS, FUNCTIONS, GREEK, STATISTICS

_STATISTICS = STATISTICS | {"P", "V"}


def index_in_subscript(name: str, indices: Collection[str]) -> str | None:
    """The k of F_k, F_2k, c_1_k or a_nk, if those letters are indices. There is no n in x_min."""
    for part in name.split("_")[1:]:
        letters = [part] if part in indices else re.findall(r"\D", part)
        if letters and all(letter in indices for letter in letters):
            return letters[0]
    return None


def with_subscripts_joined(tokens: Sequence[Token], sequences: Collection[str] = ()) -> list[Token]:
    """With the one name c_1 for c_{1}, unless c is a sequence."""
    joined: list[Token] = []
    for token in tokens:
        joined.append(token)
        if token.text not in "}])" or len(joined) < 4 or OPENING.get(joined[-3].text) != token.text:
            continue
        first = len(joined) - 4 - (joined[-4].text == "_" and len(joined) > 4)
        stem, suffix = "".join(part.text for part in joined[first:-3]), joined[-2].text
        is_constant = stem[:-1] not in sequences and stem[:-1].lower() not in {*BIG_OPERATORS, "log"}
        if is_name(stem) and stem.endswith("_") and is_constant and suffix.isalnum():
            joined[first:] = [Token(stem + suffix, joined[first].start)]
    return joined


def _statistics_in(texts: Sequence[str], known: Collection[str]) -> dict[int, int]:
    """Where each E[X_n] starts and ends, if X stands nowhere else. Then E[X] is one sequence."""
    places: dict[str, list[int]] = {}
    for at, text in enumerate(texts):
        if is_name(text):
            places.setdefault(text.partition("_")[0], []).append(at)
    factors = {text for text, after in pairwise([*texts, ""]) if after not in OPENING}
    spans: dict[int, int] = {}
    for name, own in places.items():
        heads = {texts[at - 2] if at > 1 and texts[at - 1] in OPENING else "" for at in own}
        is_sequence = len(own) > 1 and any(not texts[at].partition("_")[2] for at in own)
        if heads <= _STATISTICS - factors and (is_sequence or all(head + name in known for head in heads)):
            ends = {at - 2: closing_of(texts, at - 1) for at in own}
            spans |= ends if all(_end_of_term(texts, at + 2) == end - 1 for at, end in ends.items()) else {}
    return spans


def _end_of_term(texts: Sequence[str], at: int) -> int | None:
    """The last token of X_n, X_{n+1} or X(n)."""
    if texts[at].partition("_")[2]:
        return at
    opened = at + 1 + (texts[at + 1 : at + 2] == ["_"])
    return closing_of(texts, opened) if opened < len(texts) and texts[opened] in OPENING else None


def with_statistics_joined(tokens: Sequence[Token], known: Collection[str]) -> list[Token]:
    """With EX_n for E[X_n]."""
    texts = [token.text for token in tokens]
    spans = {} if _STATISTICS.isdisjoint(texts) else _statistics_in(texts, known)
    dropped = {at for start, end in spans.items() for at in (start + 1, start + 2, end)}
    return [
        token._replace(text=token.text + tokens[at + 2].text) if at in spans else token
        for at, token in enumerate(tokens)
        if at not in dropped
    ]


def statistics_of(unknowns: Collection[str], names: Collection[str]) -> dict[str, str]:
    """X for EX, if the unknown is called X and only EX is among the names."""
    found = {unknown: [head + unknown for head in _STATISTICS if head + unknown in names] for unknown in unknowns}
    return {own[0]: unknown for unknown, own in found.items() if len(own) == 1 and unknown not in names}


def with_name_changed(tokens: Sequence[Token], old: str, new: str) -> list[Token]:
    return [t._replace(text=new + t.text[len(old) :]) if t.text.partition("_")[0] == old else t for t in tokens]


def as_factor_and_sequence(name: str, sequences: Collection[str], known: Collection[str]) -> tuple[str, str] | None:
    """(n, d) for nd, where d is a sequence. Each letter of a longer factor must be `known`, so beta is no bet·a."""
    if name.lower() in GREEK or name.lower() in FUNCTIONS:
        return None
    for sequence in sorted(sequences, key=len):
        factor = name.removesuffix(sequence)
        is_factor = len(factor) == 1 or factor in GREEK or factor in known or all(letter in known for letter in factor)
        if factor and factor != name and is_factor:
            return factor, sequence
    return None


def with_factors_apart(
    tokens: Sequence[Token], cuts: dict[str, tuple[str, str]], known: Collection[str]
) -> list[Token]:
    """With n*d_{n-1} for nd_{n-1}, if `cuts` takes nd to (n, d)."""
    result = []
    for token in tokens:
        factor, _ = cuts.get(token.text.partition("_")[0], ("", ""))
        for part in [factor] if factor in GREEK or factor in known else factor:
            result += [Token(part, token.start), Token("*", token.start)]
        result.append(Token(token.text[len(factor) :], token.start + len(factor)))
    return result


def with_logarithms_apart(tokens: Sequence[Token], index: str) -> list[Token]:
    """With n log n for nlogn."""
    pattern = re.compile(rf"({re.escape(index)})?(log2?|lg)({re.escape(index)})?")
    parts = ((token, match.groups() if (match := pattern.fullmatch(token.text)) else [token.text]) for token in tokens)
    return [Token(text, token.start) for token, texts in parts for text in texts if text]
