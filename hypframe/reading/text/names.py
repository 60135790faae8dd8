"""Where one name ends and the next begins, and which names hold an index."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from hypframe.reading.text.tokens import OPENING, Token, is_name
from hypframe.reading.text.vocabulary import BIG_OPERATORS, FUNCTIONS, GREEK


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
