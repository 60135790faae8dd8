"""Cutting tokens into equations and ranges, at separators, line ends and words such as "for" and "with"."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from hypframe.reading.text.ranges import Range, narrowed
from hypframe.reading.text.tokens import CLOSING, OPENING, Token, closing_of, is_number, split_at
from hypframe.reading.text.vocabulary import JOINING_WORDS, RANGE_WORDS, REST_WORDS
from hypframe.reading.tree import Source

_OPERATORS = frozenset("+-*/^=")
_INEQUALITIES = frozenset({"<", "<=", ">", ">=", "!="})
_SEPARATORS = frozenset({",", ";", ":", "&&"})
_GAP = re.compile(r"(?:[\s$&~,;:]|quad|hfill|\d[a-z]{2}\})\Z")  # before a label; \left( has none
_KEYWORDS = JOINING_WORDS | RANGE_WORDS | REST_WORDS


@dataclass
class Clause:
    """An equation or a range. `opener` is the separator or word before it, and "\\n" for a line end alone."""

    opener: str
    tokens: list[Token] = field(default_factory=list)
    is_range: bool = False

    @property
    def texts(self) -> list[str]:
        return [token.text for token in self.tokens]


def clauses_of(tokens: Sequence[Token], source: Source) -> list[Clause]:
    found: list[Clause] = []
    for piece in _pieces(_without_list_brackets(tokens)):
        previous = found[-1] if found else None
        if previous and _continues(previous, piece):
            previous.tokens += [Token(",", piece.tokens[0].start)] * (piece.opener == ",") + piece.tokens
        else:
            found.append(piece)
    return [_reconsidered(part) for clause in found for part in _with_closing_bracket(clause, source)]


def _reconsidered(clause: Clause) -> Clause:
    """After "if" a value may follow, and a parity needs no "if"."""
    first, *rest = clause.texts
    is_term = "_" in first or (rest[:1] and rest[0] in OPENING and first.lower() != "mod")
    is_parity = "=" not in rest and not {"even", "odd", "power"}.isdisjoint(rest[:3])
    clause.is_range = is_parity or (clause.is_range and not (is_term and "=" in rest))
    return clause


def _with_closing_bracket(clause: Clause, source: Source) -> Iterator[Clause]:
    """A label such as (2) is dropped, and words in brackets are clauses of their own."""
    texts, tokens = clause.texts, clause.tokens
    opened = len(texts) - 1 - closing_of([{")": "(", "(": ")"}.get(text, "") for text in reversed(texts)], 0)
    inside = texts[opened + 1 : -1] if texts[-1] == ")" and opened >= 0 else []
    is_apart = opened <= 0 or (
        tokens[opened].start - tokens[opened - 1].start > len(texts[opened - 1]) + 1
        and texts[opened - 1] not in _OPERATORS
        and bool(_GAP.search((source.text or "")[max(0, tokens[opened].start - 8) : tokens[opened].start]))
    )
    is_label = (
        len(inside) == 1
        and is_number(inside[0])
        and is_apart
        and (opened > 0 or clause.opener != ";")
        and ("=" in texts or not opened)
    )
    has_word = (
        len(inside) > 1 and inside[0].lower() in _KEYWORDS and _OPERATORS.isdisjoint((inside[1], texts[opened - 1]))
    )
    if is_label or has_word or (len(inside) > 1 and (inside[-1] in ("even", "odd"))):
        yield from [Clause(clause.opener, tokens[:opened], clause.is_range)] * bool(opened)
        for part in () if is_label else clauses_of(tokens[opened + 1 : -1], source):
            yield Clause("," if part.opener == ";" else part.opener, part.tokens, part.is_range)
    else:
        yield from _with_bracketed_range(clause, opened)


def with_ranges(clauses: Sequence[Clause], index: str | None, source: Source) -> list[tuple[Clause, Range | None]]:
    """A range applies to the equations before it in its sentence that have none yet, or else to those after it."""
    equations: list[Clause] = []
    ranges: dict[int, Range] = {}
    waiting: list[int] = []  # the equations of this sentence that have no range
    latest: list[int] = []  # those that the last clause gave one, if it was a range
    ahead: tuple[Range, Clause] | None = None
    is_used = True
    # An inequality for their parameters changes no generic answer.
    names = {text for clause in clauses if not clause.is_range for text in clause.texts if text[0].isalpha()}
    for clause in clauses:
        if clause.opener in (";", ".", "\n") and not (ahead and not is_used):
            waiting, latest, ahead = [], [], None
        has_index = any(text == index or text.endswith(f"_{index}") for text in clause.texts)
        if not (clause.is_range or clause.texts[:2] == [index, "="]):
            equations.append(clause)
            latest = []
            if has_index and ahead:
                ranges[len(equations) - 1], is_used = ahead[0], True
            elif has_index:
                waiting.append(len(equations) - 1)
        elif index is not None and (has_index or clause.texts[0].lower() in REST_WORDS):
            latest, waiting = waiting or ([] if clause.texts[0].lower() in REST_WORDS else latest), []
            for position in latest:
                ranges[position] = narrowed(ranges.get(position, Range()), clause.tokens, index, source)
            if not latest:
                ahead = narrowed(ahead[0] if ahead and not is_used else Range(), clause.tokens, index, source), clause
                is_used = False
        elif clause.texts[1:2] == ["="]:  # the value of a parameter
            equations.append(clause)
        elif _INEQUALITIES.isdisjoint(clause.texts) or names.isdisjoint(clause.texts):
            raise source.error(clause.tokens[0].start, "this is no range of the index of the sequence")
    if ahead and not is_used:
        open_ones = [
            k for k, c in enumerate(equations) if k not in ranges and any(index in t.split("_") for t in c.texts)
        ]
        if not open_ones:
            raise source.error(ahead[1].tokens[0].start, "this range belongs to no equation")
        ranges |= dict.fromkeys(open_ones, ahead[0])
    return [(clause, ranges.get(position)) for position, clause in enumerate(equations)]


def _pieces(tokens: Sequence[Token]) -> Iterator[Clause]:
    current, depth = Clause(";"), 0
    for at, token in enumerate(tokens):
        text = token.text
        opener = _opener(tokens, at, current) if depth <= 0 else None
        if opener is None:
            current.tokens += [token] * (text != "\n")
            depth += (text in OPENING) - (text in CLOSING)
            continue
        if current.tokens:
            yield current
            current = Clause(opener)
        elif opener != "\n" and current.opener not in (";", "."):
            current.opener = opener if opener in _SEPARATORS | {"."} or current.opener != "\n" else ";"
        current.is_range |= opener in RANGE_WORDS
        if opener in REST_WORDS:
            yield Clause(current.opener, [token], is_range=True)
            current = Clause(",")
    if current.tokens:
        yield current


def _opener(tokens: Sequence[Token], at: int, current: Clause) -> str | None:
    """The separator or the word that the token is, if it ends a clause here."""
    text, after = tokens[at].text, tokens[at + 1].text if at + 1 < len(tokens) else "\n"
    before = current.tokens[-1].text if current.tokens else ""
    if text == "\n":
        return None if before in _OPERATORS else text
    if text in _SEPARATORS:
        return text
    if text == ".":
        is_spaced = at + 1 == len(tokens) or tokens[at + 1].start > tokens[at].start + 1
        return text if after in ("\n", ";", ",") or (is_spaced and after[:1].isalpha()) else None
    if text == "/;":
        return "for"
    is_idle = (
        text in ("is", "in", "of", "at")
        and not current.is_range
        and after not in ("even", "odd")
        and len(current.tokens) != 1
        and before != "power"
    )
    is_word = (text.lower() in _KEYWORDS or is_idle) and before not in _OPERATORS and after not in _OPERATORS - {"-"}
    if (
        not is_word
        or (text == "to" and current.is_range)
        or (after in OPENING and text.lower() not in RANGE_WORDS | {"and", "with"})
    ):
        return None
    return text.lower()


def _continues(previous: Clause, piece: Clause) -> bool:
    """A line that goes on with an operator, or more members of a list such as n = 2, 3, ..."""
    first = piece.tokens[0].text
    if piece.opener == "\n" and not piece.is_range:
        return first in _OPERATORS and not (first in "+-" and "=" in previous.texts and "=" in piece.texts)
    if piece.opener != "," or piece.is_range or "=" in piece.texts or not _INEQUALITIES.isdisjoint(piece.texts):
        return False
    words = [text for text in previous.texts[:4] if text not in ("all", "each", "every")]
    is_list = words[1:2] == ["="] and words[0].isalpha() and len(words) > 2 and (is_number(words[2]) or words[2] == "-")
    return is_list and (first == "..." or is_number(piece.texts[-1]) or previous.texts[-1] == "...")


def _with_bracketed_range(clause: Clause, opened: int) -> Iterator[Clause]:
    """An inequality makes a range, also where it closes an equation in brackets, as in a(n) = a(n-1) (n > 0)."""
    texts = clause.texts
    if _INEQUALITIES.isdisjoint(texts) and "..." not in texts:
        yield clause
        return
    if len(split_at(clause.tokens, _INEQUALITIES)) > 1:
        is_equation = len(split_at(clause.tokens, {"="})) > 1 and not clause.is_range
        yield Clause(clause.opener, clause.tokens, not is_equation)
        return
    inside = clause.tokens[opened + 1 : -1] if texts[-1] == ")" and opened >= 0 else []
    is_range = len(split_at(inside, _INEQUALITIES)) > 1 or (len(inside) > 2 and inside[1].text == "=")
    if is_range and opened:
        yield Clause(clause.opener, clause.tokens[:opened])
    yield Clause("," if opened else clause.opener, inside, is_range=True) if is_range else clause


def _without_list_brackets(tokens: Sequence[Token]) -> Sequence[Token]:
    """Drop the brackets of [eq1, eq2] or {eq1, eq2}."""
    start, end = 0, len(tokens)
    while end and tokens[end - 1].text in (".", ";", ":", "\n"):
        end -= 1
    while start < end and tokens[start].text == "\n":
        start += 1
    is_list = end - start >= 2 and tokens[start].text in OPENING and OPENING[tokens[start].text] == tokens[end - 1].text
    return tokens[start + 1 : end - 1] if is_list and closing_of([t.text for t in tokens], start) == end - 1 else tokens
