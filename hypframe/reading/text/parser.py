"""A recursive-descent parser for one expression or equation."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass

from hypframe.algebra import Rational
from hypframe.algebra.polynomials.raw import parse_integer
from hypframe.base.errors import InputError
from hypframe.base.limits import current_limits, require_within
from hypframe.reading.text.tokens import CLOSING, END, OPENING, cleaned, is_name, is_number, tokenize
from hypframe.reading.text.vocabulary import FUNCTIONS
from hypframe.reading.tree import Kind, Node, Source

_NUMBER, _NAME, _SUM, _PRODUCT, _NEGATIVE, _POWER = (
    Kind.NUMBER,
    Kind.NAME,
    Kind.SUM,
    Kind.PRODUCT,
    Kind.NEGATIVE,
    Kind.POWER,
)
_WORD = r"(?!pi\b)[a-z][a-z0-9]{0,9}"
_FACTOR = rf"{_WORD}(?:\^[0-9]{{1,3}})?"
_MONOMIAL = rf"(?:[0-9]{{1,999}}|{_FACTOR})(?:\*{_FACTOR}){{0,9}}"
_POLYNOMIAL = rf"(-?{_MONOMIAL}(?: ?[-+] ?{_MONOMIAL})*)"
_EXPANDED = re.compile(rf"{_POLYNOMIAL}|\({_POLYNOMIAL}\)(?:/\({_POLYNOMIAL}\))?")
_SHORTEST_EXPANDED = 12  # characters
_ENDS_A_PRODUCT = frozenset({"+", "-", "=", ",", ";", ".", END, *CLOSING})


@dataclass(frozen=True)
class Roles:
    """What a name before a bracket is: a sequence, a factor (`plain`), or else a function."""

    plain: Collection[str] = ()
    sequences: Collection[str] = ()
    index: str | None = None


def parse_expression(text: str, label: str = "", plain: Collection[str] = ()) -> Node:
    """One expression without sequences. `plain` names are factors also before a bracket."""
    source = Source(text, label)
    if (expanded := _expanded_fraction(text, source)) is not None:
        return expanded
    try:
        tokens, starts = tokenize(cleaned(text))
    except InputError as error:
        error.args = (f"{label}: {error}" if label else str(error),)
        raise
    if "\n" in tokens:
        starts = [start for token, start in zip(tokens, starts, strict=True) if token != "\n"]
        tokens = [token for token in tokens if token != "\n"]
    while tokens and tokens[-1] in ".;":
        del tokens[-1], starts[-1]
    if not tokens:
        raise InputError(f"{label or 'the input'} is empty")
    bare = {token for token, after in zip(tokens, [*tokens[1:], END], strict=False) if after not in OPENING}
    parser = Parser(tokens, starts, source, Roles({*bare, *plain}))
    return parser.finished(parser.sum())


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
            if any(name in FUNCTIONS for name in names):
                return None
            children = tuple(Node(_NAME, name, (), match.start(group), source) for name in names)
            parts.append(Node(Kind.POLYNOMIAL, match[group], children, match.start(group), source))
    if len(parts) == 2:
        return parts[0].made(_PRODUCT, None, parts[0], parts[1].made(_POWER, -1, parts[1]))
    return parts[0]


class Parser:
    """Reads `tokens` from left to right. Juxtaposition multiplies, and all brackets group."""

    def __init__(self, tokens: list[str], starts: list[int], source: Source, roles: Roles) -> None:
        self.tokens = [*tokens, END, END]
        self.starts = [*starts, starts[-1] + len(tokens[-1]) if tokens else 0]
        self.source = source
        self.roles = roles
        self.at = 0
        self._depth = 0
        self._deepest = current_limits().nesting

    def error(self, message: str, at: int | None = None) -> InputError:
        return self.source.error(self.starts[self.at if at is None else at], message)

    def finished(self, node: Node) -> Node:
        if (token := self.tokens[self.at]) != END:
            raise self.error("this bracket closes nothing" if token in CLOSING else f"unexpected {token!r}")
        return node

    def sides(self) -> list[Node]:
        """The expressions between the '=' signs."""
        sides = [self.sum()]
        while self.tokens[self.at] == "=":
            self.at += 1
            sides.append(self.sum())
        self.finished(sides[-1])
        return sides

    def sum(self) -> Node:
        first = self._product()
        terms = [first]
        while (sign := self.tokens[self.at]) == "+" or sign == "-":
            self.at += 1
            term = self._product()
            terms.append(term if sign == "+" else Node(_NEGATIVE, None, (term,), term.position, self.source))
        return first if len(terms) == 1 else Node(_SUM, None, tuple(terms), first.position, self.source)

    def _product(self) -> Node:
        first, divides = self._factor(), False
        factors = [first]
        while (token := self.tokens[self.at]) not in _ENDS_A_PRODUCT:
            if token == "*" or token == "/":
                self.at += 1
                factor, divides = self._factor(), token == "/"
                factors.append(factor.made(_POWER, -1, factor) if divides else factor)
            else:
                self._check_juxtaposition(divides)
                factors.append(self._factor())
                divides = False
        return first if len(factors) == 1 else Node(_PRODUCT, None, tuple(factors), first.position, self.source)

    def _check_juxtaposition(self, divides: bool) -> None:
        token, before = self.tokens[self.at], self.tokens[self.at - 1]
        if not (is_name(token) or is_number(token) or token in OPENING):
            raise self.error(f"unexpected {token!r}")
        if is_number(token) and (before not in CLOSING or token[0] == "."):
            raise self.error("an operator is missing before this number")
        if divides and token.split("_")[0] not in self.roles.sequences:
            raise self.error("ambiguous: is this factor above or below the fraction bar? Add brackets or '*'")
        touches = self.starts[self.at] == self.starts[self.at - 1] + len(before)
        if token == self.roles.index and touches and self.tokens[self.at - 2] == "^" and is_number(before):
            raise self.error(f"ambiguous: is {token} part of the exponent? Add brackets or '*'")

    def _factor(self) -> Node:
        negative, position = False, self.starts[self.at]
        while (token := self.tokens[self.at]) == "-" or token == "+":
            negative ^= token == "-"
            self.at += 1
        node = self._primary()
        if self.tokens[self.at] == "!":
            self.at += 1
            node = node.made(Kind.CALL, "factorial", node)
            if self.tokens[self.at] == "!":
                raise self.error("a double factorial is not read; write it with factorials")
        if self.tokens[self.at] == "^":
            self.at += 1
            self._descend()
            node = _power(node, self._factor())
            self._depth -= 1
        return Node(_NEGATIVE, None, (node,), position, self.source) if negative else node

    def _primary(self) -> Node:
        at = self.at
        token = self.tokens[at]
        if token in OPENING:
            return self._arguments(1)[0]
        if is_number(token):
            self.at += 1
            return Node(_NUMBER, _number(token), (), self.starts[at], self.source)
        if not is_name(token):
            raise self.error("the input ends where a value should follow" if token == END else f"unexpected {token!r}")
        self.at += 1
        if "_" in token or self.tokens[self.at] == "_":
            return self._subscripted(token, at)
        if self.tokens[self.at] in OPENING:
            if token in self.roles.sequences:
                return Node(Kind.TERM, token, self._arguments(1), self.starts[at], self.source)
            if token not in self.roles.plain and (known := FUNCTIONS.get(token.lower())):
                return Node(Kind.CALL, known[0], self._arguments(known[1]), self.starts[at], self.source)
            self._check_factor(token, at)
        elif (
            token in FUNCTIONS
            and token != "gamma"
            and len(token) > 2
            and self.tokens[self.at] not in _ENDS_A_PRODUCT | {"*", "/"}
        ):
            raise self.error(f"put the argument of {token} in brackets", at)
        return Node(_NAME, token, (), self.starts[at], self.source)

    def _check_factor(self, name: str, at: int) -> None:
        """Refuse to read name(...) as a product where it may as well be a function."""
        inside = self.tokens[self.at + 1 : self.at + 5]
        is_index = inside[0] == self.roles.index != name and (
            inside[1] in CLOSING or (inside[1] in ("+", "-") and is_number(inside[2]) and inside[3] in CLOSING)
        )
        if name not in self.roles.plain:
            raise self.error(f"{name} is no function that hypframe knows; for a product write {name}*(...)", at)
        if is_index or name.lower() in FUNCTIONS:
            raise self.error(
                f"ambiguous: {name} is also used without an argument; for a product write {name}*(...)", at
            )

    def _subscripted(self, token: str, at: int) -> Node:
        """a_{n-1}, a_n and a_0 are terms if a is a sequence; c_1 and c_{1} are the same name."""
        stem, _, suffix = token.partition("_") if token not in self.roles.sequences else (token, "", "")
        node = Node(_NAME, token, (), self.starts[at], self.source)
        self.at += self.tokens[self.at] == "_"
        if suffix and stem in self.roles.sequences:
            index = (
                node.made(_NUMBER, _number(suffix))
                if suffix.isascii() and suffix.isdigit()
                else node.made(_NAME, suffix)
            )
            return node.made(Kind.TERM, stem, index)
        if self.tokens[self.at] not in OPENING:
            return node
        if suffix:
            self._check_factor(token, at)
            return node
        inside = self.tokens[self.at + 1 : self.at + 3]
        if stem in self.roles.sequences:
            return node.made(Kind.TERM, stem, *self._arguments(1))
        if not (inside[0].isalnum() and inside[1] == OPENING[self.tokens[self.at]]):
            raise self.error(f"{stem} has a subscript, but is no sequence", at)
        self.at += 3
        return node.made(_NAME, f"{stem}_{inside[0]}")

    def _arguments(self, number: int) -> tuple[Node, ...]:
        opened = self.at
        self._descend()
        self.at += 1
        arguments = [self.sum()]
        while self.tokens[self.at] == ",":
            self.at += 1
            arguments.append(self.sum())
        if self.tokens[self.at] != OPENING[self.tokens[opened]]:
            if self.tokens[self.at] == END:
                raise self.error("this bracket is never closed", opened)
            raise self.error(f"expected {OPENING[self.tokens[opened]]!r}, not {self.tokens[self.at]!r}")
        if len(arguments) != number:
            raise self.error(
                f"expected {number} value{'s' * (number > 1)} in these brackets, not {len(arguments)}", opened
            )
        self.at += 1
        self._depth -= 1
        return tuple(arguments)

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > self._deepest:
            require_within("nesting", self._depth, "the depth of nested brackets and powers")


def _power(base: Node, exponent: Node) -> Node:
    inner, sign = (exponent.children[0], -1) if exponent.kind is _NEGATIVE else (exponent, 1)
    if inner.kind is _NUMBER and inner.value.q == 1:
        return Node(_POWER, sign * int(inner.value.p), (base,), base.position, base.source)
    return base.made(Kind.CALL, "Pow", base, exponent)


def _number(token: str) -> Rational:
    """Decimals are exact fractions."""
    if len(token) < 19 and token.isdigit():
        return Rational(int(token))
    mantissa, _, exponent = token.lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    require_within("digits", len(token), "the length of a number")
    power = (-1 if exponent.startswith("-") else 1) * parse_integer(exponent.lstrip("+-") or "0") - len(decimals)
    require_within("digits", abs(power), "the length of a number")
    return Rational(parse_integer(whole + decimals)) * Rational(10) ** power
