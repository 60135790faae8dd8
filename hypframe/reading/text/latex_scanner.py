"""The lexemes of LaTeX, and the look ahead that tells where a formula, a range or an argument ends."""

from __future__ import annotations

import re
from typing import NamedTuple

from hypframe.base.errors import InputError
from hypframe.reading.text import latex_commands as commands
from hypframe.reading.text.vocabulary import GREEK, WORDS, WORDS_IN_RANGES
from hypframe.reading.tree import Source

_LEXEME = re.compile(
    r"%[^\n]*|\\[A-Za-z]+\*?|(?<=\\\\)\[[\d.]+[a-z]{2}\]|\\.|[0-9]+(?:\.[0-9]+)?|[A-Za-z]+|\s+|.", re.DOTALL
)
_IGNORED = re.compile(r"%|\[.")  # a comment, or the height of a row
DELIMITERS = frozenset({"$", r"\(", r"\)", r"\[", r"\]"})


class Fragment(NamedTuple):
    text: str
    position: int


class LatexScanner:
    """Holds the lexemes that are still unread, the next one last."""

    def __init__(self, text: str, source: Source) -> None:
        lexemes = [
            Fragment(match[0], match.start()) for match in _LEXEME.finditer(text) if not _IGNORED.match(match[0])
        ]
        for match in re.finditer(r"(?<=[^\s\\])%|(?<!\\)%[^\n]*[=$]", text):
            raise source.error(
                match.start(), r"in LaTeX, % starts a comment; write \bmod for a remainder, or 0.05 for 5%"
            )
        self._waiting = [Fragment("", len(text)), *reversed(lexemes)]
        self._source = source
        self._depth = 0
        self._is_display = False  # inside $$...$$
        self._is_prose = any(lexeme.text in DELIMITERS for lexeme in lexemes)

    def _error(self, at: Fragment, message: str) -> InputError:
        return self._source.error(at.position, message)

    def _next(self) -> Fragment:
        """The next lexeme that is not blank; it stays unread."""
        while self._waiting[-1].text.isspace() or self._waiting[-1].text in commands.BLANKS:
            self._waiting.pop()
        return self._waiting[-1]

    def _upcoming(self, count: int) -> list[str]:
        return [lexeme.text for lexeme in reversed(self._waiting[-4 * count :]) if lexeme.text.strip()][:count]

    def _verbatim(self) -> Fragment:
        """The text of the next argument, without its mathematics being read."""
        first, parts, depth = self._next(), list[str](), 0
        while not parts or depth:
            if not self._waiting[-1].text:
                raise self._error(first, "this brace is never closed")
            parts.append(self._waiting.pop().text)
            depth += (parts[-1] == "{") - (parts[-1] == "}")
        return first._replace(text="".join(parts[1:-1] if first.text == "{" else parts))

    def _is_beside_mathematics(self, before: list[Fragment]) -> bool:
        """Whether an operator stands at either side of this place, or a range goes on across it."""
        after = next((lexeme.text for lexeme in reversed(self._waiting) if lexeme.text.strip() not in ("", "$")), "")
        return last_text(before)[-1:] in tuple("+-*/=<>") or after in (
            *"+-*/=<>",
            *WORDS_IN_RANGES - {"is", "of", "in"},
        )

    def _is_numeric_fraction(self) -> bool:
        return bool(re.match(r"\{\d+\}\{\d+\}|\d\d", "".join(self._upcoming(6))))

    def _starts_range(self, before: list[Fragment]) -> bool:
        """As in a_{n-1} \\; n > 0."""
        name, sign, *_ = *self._upcoming(2), "", ""
        is_comparison = commands.SYMBOLS.get(sign, sign)[:1] in ("<", ">")
        return name.isalpha() and is_comparison and last_text(before)[-1:] in tuple(")}0123456789")

    def _divides_argument(self, factors: list[Fragment]) -> bool:
        sign, after, *_ = *self._upcoming(2), "", ""
        return any(piece.text.strip() == "pi" for piece in factors) and (
            "frac" in sign or (sign == "/" and after.isdigit())
        )

    def _continues_argument(self) -> bool:
        """sin 2nt is sin(2nt). A thin space, a term of a sequence, or any other command ends the argument."""
        while self._waiting[-1].text.isspace():
            self._waiting.pop()
        text, after = self._waiting[-1].text, self._waiting[-2].text if len(self._waiting) > 1 else ""
        is_factor = (text.isalnum() and text not in WORDS) or text[1:].removeprefix("var").lower() in GREEK
        return text in ("^", "!") or (is_factor and after not in ("_", "("))


def filled(*parts: str | list[Fragment], at: Fragment) -> list[Fragment]:
    return [piece for part in parts for piece in ([at._replace(text=part)] if isinstance(part, str) else part)]


def last_text(pieces: list[Fragment]) -> str:
    return next((piece.text.strip() for piece in reversed(pieces) if piece.text.strip()), "")


def times_after(before: list[Fragment]) -> str:
    """The sign to put before a bracket that TeX does not show, lest it be taken for an argument."""
    last = last_text(before)
    return "*" if last[-1:].isalnum() and last.lower() not in {*WORDS, "mod"} else " "
