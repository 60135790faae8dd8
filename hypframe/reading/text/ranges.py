"""Where a statement holds: "n >= 2", "0 < n < N", "n = 2, 3, ...", "n even", "otherwise"."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from hypframe.base.limits import require_within
from hypframe.reading.text.tokens import Token
from hypframe.reading.text.vocabulary import RANGE_WORDS, REST_WORDS
from hypframe.reading.tree import Source

_FILLERS = RANGE_WORDS | {"all", "any", "every", "each", "integer", "integers", "number", "numbers", "is"}
# That the index is a power goes without saying in a recurrence that divides it.
_PHRASES = {
    r"or@=": ",",
    r"greaterthan": ">",
    r"atleast": ">=",
    r"in[Nℕ]\^[*+]": ">0",
    r"in[Nℕ]_0": "",
    r"a?powerof\w+$|(?<=@)=\w+\^[^\W\d]$": "",
}
_INTEGER = r"-?\d{1,9}"
_BOUND = r"[^<>=@]+"  # a number, or an expression in parameters


@dataclass(frozen=True)
class Range:
    """The indices from `low` to `high` that leave `residue` modulo `period`; None is no bound.

    Attributes:
        is_rest: Whether it starts only after the given values.
        symbolic_high: An upper bound with parameters, which cuts nothing off the answer.
    """

    low: int | None = None
    high: int | None = None
    period: int = 1
    residue: int = 0
    is_rest: bool = False
    symbolic_high: str = ""

    def indices(self, low: int) -> range:
        """For a range with an upper bound; `low` stands in for a missing lower one."""
        assert self.high is not None
        first = low if self.low is None else self.low
        require_within("dispersion", self.high - first, "the length of a range")
        return range(first + (self.residue - first) % self.period, self.high + 1, self.period)

    def text(self, index: str) -> str:
        high = self.symbolic_high or ("" if self.high is None else f"<= {self.high}")
        parts = [f"{index} >= {self.low}"] * (self.low is not None) + [f"{index} {high}"] * bool(high)
        parts += [f"{index} mod {self.period} = {self.residue}"] * (self.period > 1)
        return ", ".join(parts + ["after the given values"] * self.is_rest)


def narrowed(given: Range, tokens: Sequence[Token], index: str, source: Source) -> Range:
    """The part of the range that also meets the condition in the tokens."""
    words = [re.sub(r"(?<=\d)\.$", "", token.text) for token in tokens if token.text.lower() not in _FILLERS]
    text = "".join(
        "@" if word == index else "mod" if word in ("%", "modulo") else word for word in words if word not in "(){}"
    )
    text = re.sub(r"^(positive|nonnegative|natural|even|odd)@(.*)", r"@\1&@\2", text)
    text = re.sub(r"^@(?:in(?:N|Z|ℕ|ℤ)|natural)(?=[&,]|$)", "@", text.replace("non-negative", "nonnegative"))
    for words_of, sign in _PHRASES.items():
        text = re.sub(words_of, sign, text)
    for part in text.split("&"):
        if part.lower() in REST_WORDS:
            given = replace(given, is_rest=True)
        elif part not in ("", "@"):
            found = _condition(part, given)
            if found is None:
                raise source.error(tokens[0].start, f"this range is not read; write one such as {index} >= 2")
            given = found
    return given


def _condition(text: str, given: Range) -> Range | None:
    text = {"@positive": "@>0", "@nonnegative": "@>=0", "@even": "@mod2=0", "@odd": "@mod2=1"}.get(text, text)
    if match := re.fullmatch(r"(?:@mod|[Mm]od\[?@,)(?P<p>\d{1,9})\]?=(?P<r>\d{1,9})", text) or re.fullmatch(
        rf"@=(?P<r>{_INTEGER})mod(?P<p>\d{{1,9}})", text
    ):
        return _on_residue(given, int(match["p"]), int(match["r"]))
    if match := re.fullmatch(rf"@(?:=|from|in)({_INTEGER})(?:\.\.|to)({_BOUND})", text):
        return _below(_above(given, int(match[1])), "<=", match[2])
    if match := re.fullmatch(rf"@(?:=|in)((?:{_INTEGER},)*{_INTEGER})(,?\.\.\.(?:,?({_BOUND}))?)?", text):
        return _listed(given, list(map(int, match[1].split(","))), bool(match[2]), match[3])
    mirrored = re.fullmatch(rf"(?:({_BOUND})(>=?))?@(?:(>=?)({_BOUND}))?", text)
    rising = re.fullmatch(rf"(?:({_BOUND})(<=?))?@(?:(<=?)({_BOUND}))?", text)
    if not (rising or mirrored):
        return None
    low, above, below, high = rising.groups() if rising else mirrored.groups()[::-1]  # type: ignore[union-attr]
    if low is not None:
        if not re.fullmatch(_INTEGER, low):
            return None
        given = _above(given, int(low) + (len(above) == 1))
    return given if high is None else _below(given, below.replace(">", "<"), high)


def _listed(given: Range, values: list[int], goes_on: bool, last: str | None) -> Range | None:
    step = values[1] - values[0] if len(values) > 1 else 1
    if step < 1 or values != list(range(values[0], values[-1] + 1, step)[: len(values) + 1]):
        return None
    found = _on_residue(_above(given, values[0]), step, values[0])
    end = last if goes_on else str(values[-1])
    return found if found is None or end is None else _below(found, "<=", end)


def _on_residue(given: Range, period: int, residue: int) -> Range | None:
    if period == 1:
        return given
    require_within("order", period, "the period of a range")
    return replace(given, period=period, residue=residue % period) if period and given.period == 1 else None


def _above(given: Range, low: int) -> Range:
    require_within("dispersion", abs(low), "the first index of a range")
    return replace(given, low=low if given.low is None else max(low, given.low))


def _below(given: Range, sign: str, bound: str) -> Range:
    if not re.fullmatch(_INTEGER, bound):
        return (
            given if bound in ("oo", "∞", "infinity", "Infinity") else replace(given, symbolic_high=f"{sign} {bound}")
        )
    high = int(bound) - (sign == "<")
    return replace(given, high=high if given.high is None else min(high, given.high))
