"""The names that Mathematica spells out when text is copied from it. Every other character keeps its place."""

from __future__ import annotations

import re

from hypframe.reading.text.vocabulary import GREEK

_CHARACTER = re.compile(r"\\\[(Capital|Curly|Formal)?([A-Z][a-z]*)\]")
_SUBSCRIPT = re.compile(r"\bSubscript\[\s*([^\W\d_]+)\s*,")
_CALL = re.compile(r"\b(?:Sum|Product|RSolve|RSolveValue|RecurrenceTable|DifferenceRoot)\[")
_SIGNS = {"Infinity": "∞", "Equal": "==", "Times": "*", "Pi": "Pi"}


def is_mathematica(text: str) -> bool:
    return bool(_CALL.search(text))


def in_plain_names(text: str) -> str:
    r"""With beta for \[Beta], y for \[FormalY], and a_[n] for Subscript[a, n]."""
    # The argument that a DifferenceRoot is applied to stands outside its equations.
    names = set(re.findall(r"[^\W\d_]+", re.sub(r"\]\s*\]\s*\[\w+\]|\w+\[\w+\]\s*->", "", text)))

    def character(match: re.Match[str]) -> str:
        kind, name = match[1], match[2].lower()
        if kind == "Formal":
            return (f"formal{match[2]}" if name in names else name).center(len(match[0]))
        plain = _SIGNS.get(match[2]) or (name in GREEK and (match[2] if kind == "Capital" else name))
        return plain.center(len(match[0])) if plain else match[0]

    return _SUBSCRIPT.sub(lambda match: f"{match[1]}_[".rjust(len(match[0])), _CHARACTER.sub(character, text))
