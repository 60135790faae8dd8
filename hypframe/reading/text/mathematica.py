"""Where text from Mathematica differs: the names that it spells out, and round brackets, which only group."""

from __future__ import annotations

import re
from collections.abc import Sequence

from hypframe.reading.text.vocabulary import FUNCTIONS, GREEK, OTHER_FUNCTIONS, WORDS

_CHARACTER = re.compile(r"\\\[(Capital|Curly|Formal)?([A-Z][a-z]*)\]")
_GREEK_LETTER = rf"\\\[(?:Capital|Curly)?(?:{'|'.join(sorted(name.title() for name in GREEK - {'pi'}))})\]"
_LONG_NAME = re.compile(rf"(?<![^\W\d])(?:[^\W\d_][^\W_]{{0,40}})?(?:{_GREEK_LETTER}[^\W_]*)+")
_EQUATION = re.compile(r"\]\s*==|==\s*\w+\[")
_GROUP = re.compile(r" +\((?!\s*\w+\s*[)<>=≤≥]|[^()\[\]]{0,80},|for\b)")  # and no argument, label or range
_APPLIED = re.compile(r"\b(\w+) *\( *\w+ *\)")
_NO_FACTORS = {*(name for name, known in FUNCTIONS.items() if known.fewest == 1), *OTHER_FUNCTIONS, *WORDS} - {
    "gamma",
    "γ",
}
_SUBSCRIPT = re.compile(r"\bSubscript\[\s*([^\W\d_]+)\s*,")
_CALL = re.compile(r"\b(?:Sum|Product|RSolve|RSolveValue|RecurrenceTable|DifferenceRoot)\[")
_SIGNS = {"Infinity": "∞", "Equal": "==", "Times": "*", "Pi": "Pi"}


def is_mathematica(text: str) -> bool:
    return bool(_CALL.search(text))


def factors_before_brackets(text: str, tokens: Sequence[str], starts: Sequence[int]) -> set[int]:
    """The positions of names such as x in x (n + 1) a[n], spaced as Mathematica prints a product."""
    if not (is_mathematica(text) or _EQUATION.search(text)):
        return set()
    applied = {*_APPLIED.findall(text)}
    return {
        at
        for at, token in enumerate(tokens)
        if token[0].isalpha()
        and token not in applied
        and _GROUP.match(text, starts[at] + len(token))
        and token.lower() not in _NO_FACTORS
        and token != "Gamma"
    }


def in_plain_names(text: str) -> str:
    r"""With beta for \[Beta], y for \[FormalY], and a_[n] for Subscript[a, n]. Other characters keep their places."""
    # The argument that a DifferenceRoot is applied to stands outside its equations.
    names = set(re.findall(r"[^\W\d_]+", re.sub(r"\]\s*\]\s*\[\w+\]|\w+\[\w+\]\s*->", "", text)))

    def character(match: re.Match[str]) -> str:
        kind, name = match[1], match[2].lower()
        if kind == "Formal":
            return (f"formal{match[2]}" if name in names else name).center(len(match[0]))
        plain = _SIGNS.get(match[2]) or (name in GREEK and (match[2] if kind == "Capital" else name))
        return plain.center(len(match[0])) if plain else match[0]

    def whole(match: re.Match[str]) -> str:
        return _CHARACTER.sub(character, match[0]).replace(" ", "").center(len(match[0]))

    text = _LONG_NAME.sub(whole, text)
    return _SUBSCRIPT.sub(lambda match: f"{match[1]}_[".rjust(len(match[0])), _CHARACTER.sub(character, text))
