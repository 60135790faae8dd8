"""Splitting text into tokens that remember their positions."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Sequence
from typing import NamedTuple

from hypframe.base.limits import require_within
from hypframe.reading.text.mathematica import factors_before_brackets, in_plain_names, is_mathematica
from hypframe.reading.text.vocabulary import FUNCTIONS
from hypframe.reading.tree import Source


def _in_line(characters: str) -> dict[str, str]:
    return {small: unicodedata.normalize("NFKC", small).replace("−", "-") for small in characters}


_SUPERSCRIPTS = _in_line("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴺᴹ")
_SUBSCRIPTS = _in_line("₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ")
_RAISED, _LOWERED = "".join(_SUPERSCRIPTS), "".join(_SUBSCRIPTS)

# One character for one, so that positions survive.
_LOOKALIKES = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣", "-")
    | dict.fromkeys("·⋅×∗∙", "*")
    | dict.fromkeys("÷∕⁄", "/")
    | dict.fromkeys("\ufeff\u200b\u200c\u200d\u2060", " ")
    | dict.fromkeys("\u2028\u2029\x85", "\n")
    | {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
)
# Elsewhere than at the start of a line or before a word, // divides.
_SLASHES = r"^[ \t]*//[^\n]*|//(?=[ \t]*[^\W\d]{3,}(?:\s|\Z))[^\n]*"
_COMMENT = re.compile(_SLASHES + r"|#[^\n]*|\(\*(?!\*).*?(?:\*\)|\Z)|/\*.*?(?:\*/|\Z)", re.DOTALL | re.MULTILINE)
_CAPITAL = "[A-ZÀ-ÖØ-ſΆ-ΩЀ-Я_]"
_SPREADSHEET_ERROR = re.compile(
    r"#(?:(?i:n/a)|N[AV]|[¡¿][\w/]+[!?]|GETTING_DATA|(?:REF|VALUE|NUM|DIV/0)!|NAME\?"
    # Each language has its own words. They fill a cell, are in capitals, and have a slash or end in a mark.
    rf"|(?:{_CAPITAL}+[/.](?:{_CAPITAL}+|0)[!?]?|{_CAPITAL}{{3,}}[!?])(?=\s*(?:$|[,;|\"\t\d])))(?!\w)"
)
_NEXT_SENTENCE = r"[ \t]+(?:[A-Z][a-z]+ |[A-Za-z][(\[_][^\n,;]{0,12}=)"  # before it, a point is a full stop
_TOKEN = re.compile(
    rf"\.\.\.?|(?:[0-9]+(?:\.(?!\.|{_NEXT_SENTENCE})[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
    rf"|π(?=[^\W\d_])|[^\W\d_{_RAISED}{_LOWERED}][^\Wπ{_RAISED}{_LOWERED}]*"
    rf"|\*\*|==|:=|>=|<=|(?<=\s)!=|&&|//|/;|[{_RAISED}]+|[{_LOWERED}]+|\n|\S"
)
_SPELLINGS = {
    "**": "^",
    "==": "=",
    ":=": "=",
    "√": "sqrt",
    "…": "...",
    "≠": "!=",
    "∈": "in",
    "≡": "=",
    "∑": "Sum",
    "∏": "Product",
}
_SPELLINGS |= {"≥": ">=", "⩾": ">=", "≤": "<=", "⩽": "<="}
_ROUNDINGS = {"⌊": ["floor", "("], "⌈": ["ceiling", "("], "⌋": [")"], "⌉": [")"]}

END = ""
OPENING = {"(": ")", "[": "]", "{": "}"}
CLOSING = frozenset(OPENING.values())


class Token(NamedTuple):
    text: str
    start: int


def closing_of(texts: Sequence[str], opened: int) -> int:
    """The position of the bracket that closes the one at `opened`; the length if there is none."""
    depth = 0
    for at in range(opened, len(texts)):
        depth += (texts[at] in OPENING) - (texts[at] in CLOSING)
        if depth <= 0:
            return at
    return len(texts)


def split_at(tokens: Sequence[Token], separators: Collection[str]) -> list[list[Token]]:
    """The parts between the separators that stand outside all brackets."""
    parts: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token.text in OPENING) - (token.text in CLOSING)
        if depth <= 0 and token.text in separators:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def cleaned(text: str) -> str:
    """The text with plain operators and without comments; every character keeps its place."""
    require_within("input_size", len(text), "the length of the input")
    if not text.isascii():
        text = text.translate(_LOOKALIKES)
    if "\r" in text:
        text = text.replace("\r\n", " \n").replace("\r", "\n")

    if "\\[" in text or "Subscript" in text:
        text = in_plain_names(text)

    def blank(match: re.Match[str]) -> str:
        if failure := spreadsheet_error(match[0]):
            raise Source(text).error(match.start(), failure)
        if match[0][:2] == "//" and (name := match[0][2:].strip()).lower() in FUNCTIONS and is_mathematica(text):
            raise Source(text).error(match.start(), f"a function after // is not read; write {name}[...]")
        if match[0][:2] in ("(*", "/*") and not match[0].endswith(("*)", "*/")):
            raise Source(text).error(match.start(), "this comment is never closed")
        return re.sub(r"[^\n]", " ", match[0])

    return _COMMENT.sub(blank, text)


def spreadsheet_error(comment: str) -> str | None:
    """What to say if this is no comment, but a cell such as #REF!."""
    match = _SPREADSHEET_ERROR.match(comment)
    return match and f"{match[0]} is a spreadsheet's error, where a value should be"


def tokenize(text: str) -> tuple[list[str], list[int]]:
    """The tokens of cleaned text, and where each starts. Line ends are tokens."""
    matches = list(_TOKEN.finditer(text))
    tokens, starts = [_SPELLINGS.get(m[0], m[0]) for m in matches], [m.start() for m in matches]
    if "[" in text and (factors := factors_before_brackets(text, tokens, starts)):
        pairs = [(part, starts[at]) for at, token in enumerate(tokens) for part in (token, "*")[: 1 + (at in factors)]]
        tokens, starts = [token for token, _ in pairs], [start for _, start in pairs]
    if text.isascii():
        return tokens, starts
    spelled: list[tuple[str, int]] = []
    for token, start in zip(tokens, starts, strict=True):
        table = _SUPERSCRIPTS if token[0] in _SUPERSCRIPTS else _SUBSCRIPTS if token[0] in _SUBSCRIPTS else None
        if token in _ROUNDINGS:
            spelled += [(part, start) for part in _ROUNDINGS[token]]
        elif table is None:
            spelled.append((token, start))
        else:
            inner = _TOKEN.findall("".join(table[character] for character in token))
            spelled += [(part, start) for part in ("^" if table is _SUPERSCRIPTS else "_", "{", *inner, "}")]
    return [token for token, _ in spelled], [start for _, start in spelled]


def is_name(token: str) -> bool:
    return token[:1].isalpha()


def is_number(token: str) -> bool:
    return token.strip(".") != "" and token[0] in "0123456789."
