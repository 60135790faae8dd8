"""A recursive-descent parser for one expression or equation."""

from __future__ import annotations

from hypframe.algebra import Rational
from hypframe.algebra.polynomials.raw import parse_integer
from hypframe.base.errors import InputError
from hypframe.base.limits import current_limits, require_within
from hypframe.reading.text.mathematica import is_mathematica
from hypframe.reading.text.names import index_in_subscript
from hypframe.reading.text.roles import Roles, is_lone
from hypframe.reading.text.special_forms import big_operator, structured_argument, with_limits, with_parameter_lists
from hypframe.reading.text.tokens import CLOSING, END, OPENING, closing_of, is_name, is_number
from hypframe.reading.text.vocabulary import (
    BIG_OPERATORS,
    COMPARISONS,
    FUNCTIONS,
    RESERVED,
    STRUCTURED,
    Function,
)
from hypframe.reading.tree import Kind, Node, Source

_NUMBER, _NAME, _SUM, _PRODUCT, _NEGATIVE, _POWER = (
    Kind.NUMBER,
    Kind.NAME,
    Kind.SUM,
    Kind.PRODUCT,
    Kind.NEGATIVE,
    Kind.POWER,
)
_NO_CONGRUENCES = "a recurrence modulo a number is not solved; a remainder is written mod(value, m)"
INFINITY = "∞"
_BRACKETLESS = frozenset({"log", "ln", "lg", "log2", "sqrt"})
_ENDS_A_PRODUCT = frozenset({"+", "-", ",", ";", ".", "..", "to", "&", "&&", "|", END, *COMPARISONS, *CLOSING})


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
        if (token := self.tokens[self.at]) in COMPARISONS and token != "=":
            raise self.error(f'unexpected {token!r}; a range follows a comma or "for", and inequalities are not solved')
        if token != END:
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
        first = self.product()
        terms = [first]
        while (sign := self.tokens[self.at]) == "+" or sign == "-":
            self.at += 1
            term = self.product()
            terms.append(term if sign == "+" else Node(_NEGATIVE, None, (term,), term.position, self.source))
        return first if len(terms) == 1 else Node(_SUM, None, tuple(terms), first.position, self.source)

    def product(self) -> Node:
        first, divides = self._factor(), False
        factors = [first]
        while (token := self.tokens[self.at]) not in _ENDS_A_PRODUCT:
            if token == "*" or token == "/":
                self.at += 1
                factor, divides = self._factor(), token == "/"
                factors.append(factor.made(_POWER, -1, factor) if divides else factor)
            elif token in ("%", "//") or (token == "mod" and self._is_infix()):
                self.at += 1
                left = first.made(_PRODUCT, None, *factors)
                if self.roles.index and token == "mod" and not left.has_name(self.roles.index):
                    raise self.error(_NO_CONGRUENCES, self.at - 1)
                self._descend()  # each one nests the tree
                first = first.made(Kind.CALL, "Quotient" if token == "//" else "Mod", left, self._factor())
                factors = [first]
            else:
                self._check_juxtaposition(divides)
                factors.append(self._factor())
                divides = False
        return first if len(factors) == 1 else Node(_PRODUCT, None, tuple(factors), first.position, self.source)

    def _is_infix(self) -> bool:
        """Whether this mod stands between two values, and has no two arguments of its own."""
        after, end = self.tokens[self.at + 1], closing_of(self.tokens, self.at + 1)
        return after not in _ENDS_A_PRODUCT | {"*", "/", "^"} and "," not in self.tokens[self.at + 1 : end]

    def _check_juxtaposition(self, divides: bool) -> None:
        token, before = self.tokens[self.at], self.tokens[self.at - 1]
        if token == "modulo":
            raise self.error(_NO_CONGRUENCES)
        if not (is_name(token) or is_number(token) or token in OPENING):
            raise self._unexpected(token)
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
        is_named, node = is_name(token), self.primary()
        head = node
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
        if is_named and self.tokens[self.at] in OPENING:
            self._check_not_applied(head)
        return Node(_NEGATIVE, None, (node,), position, self.source) if negative else node

    def _check_not_applied(self, head: Node) -> None:
        """Refuse to read f(x), f^2(x) or P_n(x) as a product. `head` stands before the power and the bracket."""
        name, inside = head.value, self.tokens[self.at + 1]
        if head.kind is _NAME:
            is_squared_term = name in self.roles.sequences and inside == self.roles.index
            is_applied = is_squared_term or (is_lone(self.tokens, self.at) and name not in (inside, self.roles.index))
        else:
            is_applied = head.kind is Kind.TERM and is_lone(self.tokens, self.at) and inside != self.roles.index
        if is_applied:
            raise self.error(f"ambiguous: is this an argument of {name}, or a factor? For a product write a '*'")

    def primary(self) -> Node:
        at = self.at
        token = self.tokens[at]
        if token in OPENING:
            return self.arguments(1, 1)[0]
        if is_number(token):
            self.at += 1
            return Node(_NUMBER, _number(token), (), self.starts[at], self.source)
        if not is_name(token) and not (token == INFINITY and self.roles.reads_infinity):
            raise self._unexpected(token)
        self.at += 1
        if ("_" in token and token not in FUNCTIONS) or self.tokens[self.at] == "_":
            return self._lowered_operator(token, at) or self._subscripted(token, at)
        if self.tokens[self.at] in OPENING:
            known = FUNCTIONS.get(token.lower()) if token != "c" else None
            has_several = known and "," in self.tokens[self.at : closing_of(self.tokens, self.at)]
            # Where p is both a parameter and a sequence, p(1 - p) is a product.
            is_product = token in self.roles.plain and token in self.tokens[self.at : closing_of(self.tokens, self.at)]
            if token in self.roles.sequences and not is_product and not (known and known.fewest > 1 and has_several):
                return Node(Kind.TERM, token, self.arguments(1, 1), self.starts[at], self.source)
            if known and (token not in self.roles.plain or (known.fewest > 1 and has_several)):
                return self._call(known, at)
            self._check_factor(token, at)
        elif (
            token in _BRACKETLESS
            and self.tokens[self.at] == self.roles.index
            and self.tokens[self.at + 1] in _ENDS_A_PRODUCT
        ):
            return Node(Kind.CALL, FUNCTIONS[token].name, (self.primary(),), self.starts[at], self.source)
        elif (
            (token in RESERVED or token == "lg")
            and token != "gamma"
            and (len(token) > 2 or (token in _BRACKETLESS and self.tokens[self.at] == self.roles.index))
            and self.tokens[self.at] not in _ENDS_A_PRODUCT | {"*", "/"}
        ):
            raise self.error(f"put the argument of {token} in brackets", at)
        return Node(_NAME, token, (), self.starts[at], self.source)

    def _unexpected(self, token: str) -> InputError:
        if token == "...":
            return self.error("dots are not read; write a sum as Sum(a(k), (k, 0, n - 1))")
        if token == INFINITY:
            return self.error("infinity is not read: limits and infinite sums are not computed")
        return self.error("the input ends where a value should follow" if token == END else f"unexpected {token!r}")

    def _call(self, function: Function, at: int) -> Node:
        is_square = self.tokens[self.at] == "["
        if function.name == "hyper":
            call = Node(Kind.CALL, function.name, (), self.starts[at], self.source)
            self._descend()
            call = with_parameter_lists(self, call)
            self._depth -= 1
            return call
        arguments = self.arguments(function.fewest, function.most, function.name in STRUCTURED)
        arguments = arguments[::-1] if is_square and function.name == "log" else arguments  # Log[base, x]
        node = Node(Kind.CALL, function.name, arguments, self.starts[at], self.source)
        return with_limits(self, node, at, is_square) if function.name in BIG_OPERATORS.values() else node

    def _lowered_operator(self, token: str, at: int) -> Node | None:
        """Sum_{k=0..n} f(k), or log_2(n)."""
        stem, _, suffix = token.partition("_")
        opened = self.at + (self.tokens[self.at] == "_")
        if stem in self.roles.sequences or self.tokens[opened] not in OPENING:
            return None
        node = Node(Kind.CALL, BIG_OPERATORS.get(stem.lower(), stem), (), self.starts[at], self.source)
        if stem == "log":
            self.at = opened
            base = (
                node.made(_NUMBER, _number(suffix))
                if suffix.isdecimal() and suffix.isascii()
                else node.made(_NAME, suffix)
                if suffix
                else self.primary()
            )
            self._descend()
            node = node._replace(children=(self.primary(), base))
        elif stem.lower() in BIG_OPERATORS and not suffix and self.tokens[opened + 2 : opened + 3] not in (["}"], []):
            self.at = opened
            self._descend()
            node = big_operator(self, node)
        else:
            return None
        self._depth -= 1
        return node

    def _check_factor(self, name: str, at: int) -> None:
        """Refuse to read name(...) as a product where it may as well be a function."""
        inside = self.tokens[self.at + 1 : self.at + 5]
        is_index = inside[0] == self.roles.index != name and (
            inside[1] in CLOSING or (inside[1] in ("+", "-") and is_number(inside[2]) and inside[3] in CLOSING)
        )
        if name not in self.roles.plain:
            raise self.error(f"{name} is no function that hypframe knows; for a product write {name}*(...)", at)
        is_call = self.tokens[self.at] == "[" and is_mathematica(self.source.text or "")
        if is_index or is_call or name.lower() in RESERVED:
            raise self.error(
                f"ambiguous: {name} is also used without an argument; for a product write {name}*(...)", at
            )

    def _subscripted(self, token: str, at: int) -> Node:
        """a_{n-1}, a_n and a_0 are terms if a is a sequence; c_1 is a name."""
        stem, _, suffix = token.partition("_") if token not in self.roles.sequences else (token, "", "")
        node = Node(_NAME, token, (), self.starts[at], self.source)
        self.at += self.tokens[self.at] == "_"
        if suffix and stem in self.roles.sequences:
            is_integer = suffix.isascii() and suffix.isdigit()
            if not is_integer and suffix != self.roles.index and index_in_subscript(token, [self.roles.index or ""]):
                raise self.error(f"ambiguous: where does the subscript of {stem} end? Put it in braces", at)
            return node.made(
                Kind.TERM, stem, node.made(_NUMBER, _number(suffix)) if is_integer else node.made(_NAME, suffix)
            )
        if self.tokens[self.at] not in OPENING:
            return node
        if suffix:
            self._check_factor(token, at)
            return node
        if stem not in self.roles.sequences:
            raise self.error(f"{stem} has a subscript, but is no sequence", at)
        return node.made(Kind.TERM, stem, *self.arguments(1, 1))

    def arguments(self, fewest: int, most: int, is_structured: bool = False) -> tuple[Node, ...]:
        """The values in the brackets that start here."""
        opened = self.at
        self._descend()
        self.at += 1
        arguments = [structured_argument(self) if is_structured else self.sum()]
        while self.tokens[self.at] == ",":
            self.at += 1
            if not (is_structured and self.tokens[self.at] in CLOSING):
                arguments.append(structured_argument(self) if is_structured else self.sum())
        if self.tokens[self.at] != OPENING[self.tokens[opened]]:
            if self.tokens[self.at] == END:
                raise self.error("this bracket is never closed", opened)
            raise self.error(f"expected {OPENING[self.tokens[opened]]!r}, not {self.tokens[self.at]!r}")
        if not fewest <= len(arguments) <= most:
            number = fewest if len(arguments) < fewest else most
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
