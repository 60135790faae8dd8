"""LaTeX as plain text. Each character of the result remembers where it came from."""

from __future__ import annotations

import re
from collections.abc import Collection

from hypframe.base.errors import ReadingWarning
from hypframe.base.limits import require_within
from hypframe.base.warning import warn
from hypframe.reading.text import latex_commands as commands
from hypframe.reading.text.latex_scanner import DELIMITERS, Fragment, LatexScanner, filled, last_text, times_after
from hypframe.reading.text.tokens import closing_of
from hypframe.reading.text.vocabulary import FUNCTIONS, GREEK, STATISTICS, WORDS
from hypframe.reading.tree import Source

_SIGNS_OF_LATEX = re.compile(r"\\[A-Za-z(\[,;!]|\$[^$]+\$")
_BARE_LOGARITHM = re.compile(r"(?:^|(?<=^.))log(?=.?$)|^l[gn]$")
# Such letters spell a word, and are hardly a product.
_WORD = re.compile(r"[A-Za-z][a-z]*[aeiou][a-z]+|(?!abc)[aeiou][a-z]{3,}|(?!ABC)[A-Z]{3,}")
_OPERAND = re.compile(
    rf"(?:\\left)?([(\[]|\\\{{)?([A-Za-z]|\\(?i:{'|'.join(sorted(GREEK))}))_(?:\w|\{{[^{{}}]*\}})"
    r"(?(1)(?:\\right)?(?:[)\]]|\\\})|(?![_^(]))"
)
_ENDS_AN_ARGUMENT = frozenset({"", *"+-*/=,;.<>)]}&$", r"\\", r"\right", r"\end"})


def is_latex(text: str) -> bool:
    return ("\\" in text or "$" in text) and bool(_SIGNS_OF_LATEX.search(text))


def from_latex(text: str, source: Source) -> tuple[str, list[int]]:
    """The plain text, and the position in `text` of each of its characters."""
    pieces = _Translator(text, source).until(())
    return "".join(piece.text for piece in pieces), [piece.position for piece in pieces for _ in piece.text]


class _Translator(LatexScanner):
    """Reads lexemes from left to right. In mathematics, adjacent letters are factors."""

    def until(self, ends: Collection[str], before: list[Fragment] | None = None) -> list[Fragment]:
        """Translate up to one of the `ends`, which stays unread. The result continues `before`."""
        self._depth += 1
        require_within("nesting", self._depth, "the depth of nested brackets and powers")
        pieces = [] if before is None else before
        while (lexeme := self._waiting[-1]).text not in ends:
            if not lexeme.text:
                if not ends:
                    break
                raise self._error(lexeme, f"the input ends where {min(ends, key=len)} should follow")
            self._translate(self._waiting.pop(), pieces)
        self._depth -= 1
        return pieces

    def _translate(self, lexeme: Fragment, out: list[Fragment]) -> None:
        text = lexeme.text
        if text in DELIMITERS:
            if text == "$" and self._waiting[-1].text == "$" and (self._is_prose or self._is_display):
                self._is_display = self._is_prose
                self._waiting.pop()
            self._is_prose = not self._is_prose
            out.append(
                lexeme._replace(
                    text=" , "
                    if self._is_prose
                    and set(self._upcoming(3)) - {"$", ".", ""}
                    and not self._is_beside_mathematics(out)
                    else " "
                )
            )
        elif text == "{" and self._next().text in (r"\begin", r"\displaystyle", *commands.WORDS):
            self.until({"}"}, out)
            self._waiting.pop()
        elif text == "{":
            out += self._group(lexeme, out)
        elif text in "^_":
            while out and out[-1].text.isspace():
                out.pop()
            out += (
                filled("^(", self._argument(keeps_digits=True), ") ", at=lexeme)
                if text == "^"
                else self._subscript(lexeme)
            )
        elif text.isascii() and text.isalpha():
            out += self._prose_word(lexeme, out) or self._letters(lexeme)
        elif text.startswith("\\"):
            self._command(lexeme, out)
        else:
            out.append(
                lexeme._replace(
                    text=" " if text in "&~?" or (text.isspace() and not self._is_prose and self._depth > 1) else text
                )
            )

    def _prose_word(self, lexeme: Fragment, before: list[Fragment]) -> list[Fragment]:
        """Outside the formulas, a word is no factor. It is dropped, unless it may change what they say."""
        word, is_applied = lexeme.text.lower(), self._waiting[-1].text in ("(", "[", "_", "^")
        if not self._is_prose or self._depth > 1 or is_applied or word in WORDS or self._is_beside_mathematics(before):
            return []
        if word in commands.WEIGHTY_WORDS:
            raise self._error(lexeme, f"the word {word!r} is not read; say it in a formula or a range")
        is_factor = len(word) == 1 and last_text(before)[-1:].isdigit()
        return [] if is_factor else [lexeme._replace(text=" ")]

    def _letters(self, lexeme: Fragment) -> list[Fragment]:
        word = lexeme.text
        if (match := _BARE_LOGARITHM.search(word)) and not self._is_prose and word not in WORDS:
            parts = (word[: match.start()], f"\\{match[0]}", word[match.end() :])
            self._waiting += [lexeme._replace(text=part) for part in reversed(parts) if part]
            return []
        is_applied = len(word) > 2 and self._waiting[-1].text in ("(", "[", "_")
        if self._is_prose or is_applied or word.lower() in WORDS | GREEK or (len(word) > 2 and word in FUNCTIONS):
            return [Fragment(f" {word}", lexeme.position)]
        if _WORD.fullmatch(word):
            warn(ReadingWarning(rf"{word} is read as {'*'.join(word)}. Write \mathit{{{word}}} for one name"))
        return [Fragment(f" {letter}", lexeme.position + k) for k, letter in enumerate(word)]

    def _subscript(self, lexeme: Fragment) -> list[Fragment]:
        return filled("_{", self._argument(keeps_digits=True), "} ", at=lexeme)

    def _group(self, opening: Fragment, before: list[Fragment]) -> list[Fragment]:
        inside = self.until({"}", *commands.INFIX})
        if (infix := self._waiting.pop()).text != "}":
            below = self.until({"}"})
            self._waiting.pop()
            start, middle, end = commands.INFIX[infix.text]
            return filled(times_after(before) + start, inside, middle, below, end, at=opening)
        # Braces around a name, a bracket or a whole statement only group for TeX. SymPy prints f(n) as f{(n)}.
        words = "".join(piece.text for piece in inside).strip()
        is_bracket = words[:1] == "(" and closing_of(words, 0) == len(words) - 1
        return (
            inside
            if words.isalpha() or not words or "=" in words or is_bracket
            else filled(times_after(before) + "(", inside, ")", at=opening)
        )

    def _argument(self, keeps_digits: bool = False) -> list[Fragment]:
        """A group in braces, or one character or command."""
        lexeme = self._next()
        if lexeme.text in ("", "}"):
            raise self._error(lexeme, "an argument is missing here")
        self._waiting.pop()
        if lexeme.text == "{":
            was_prose, self._is_prose = self._is_prose, False
            inside = self.until({"}"})
            self._waiting.pop()
            self._is_prose = was_prose
            return inside
        if lexeme.text.isalpha() or (lexeme.text.isdigit() and not keeps_digits):
            if len(lexeme.text) > 1:
                self._waiting.append(Fragment(lexeme.text[1:], lexeme.position + 1))
            return [lexeme._replace(text=lexeme.text[0])]
        self._waiting += [Fragment("}", lexeme.position), lexeme]
        inside = self.until({"}"})
        self._waiting.pop()
        return inside

    def _command(self, lexeme: Fragment, out: list[Fragment]) -> None:
        command = lexeme.text.rstrip("*") if lexeme.text[1:2].isalpha() else lexeme.text[:2]
        name = command[1:].removeprefix("var")
        if command in commands.SYMBOLS:
            symbol = commands.SYMBOLS[command]
            out.append(lexeme._replace(text=times_after(out) + symbol if symbol.endswith("(") else symbol))
        elif command in commands.TEMPLATES:
            start, *later = commands.TEMPLATES[command]
            if "frac" in command and out and out[-1].text.isdigit() and self._is_numeric_fraction():
                raise self._error(lexeme, "ambiguous: is this a mixed number or a product? Add + or \\cdot")
            parts = [part for text in later for part in (self._argument(), text)]
            if "binom" in command and self._upcoming(1) == ["_"]:  # a blank after it may start a range
                self._next()
                self._waiting.pop()
                start, parts = "QBinomial(", [*parts[:-1], ",", self._argument(keeps_digits=True), ")"]
            out += filled(times_after(out) + start, *parts, at=lexeme)
        elif command in (r"\sum", r"\prod"):
            out += self._big_operator(lexeme)
        elif name.lower() in GREEK:
            out.append(lexeme._replace(text=f" {name}"))
        elif command in commands.BREAKS:
            self._break(lexeme, out)
        elif command in commands.SIZES:
            if self._next().text in ".|" and (mark := self._next()).text:
                self._waiting.pop()
                out += (
                    []
                    if mark.text == "."
                    else [mark._replace(text=")" if command == r"\right" else times_after(out) + "abs(")]
                )
        elif command in commands.WORDS:
            self._words(lexeme, out)
        elif command in commands.ACCENTS:
            out.append(self._accented(lexeme))
        elif command in commands.NAMED_OPERATORS:
            out += self._operator(lexeme._replace(text=name))
        elif command in commands.DROPPED:
            self._verbatim()
        elif command == r"\begin":
            self._environment(lexeme, out)
        elif command == r"\sqrt":
            out += self._root(lexeme, times_after(out))
        elif name in FUNCTIONS and len(name) > 1:
            out += self._function(lexeme._replace(text=name), times_after(out))
        elif command not in commands.BLANKS and command not in commands.STYLES:
            raise self._error(lexeme, f"the LaTeX command {command} is not read")
        elif command in commands.BLANKS:
            out.append(lexeme._replace(text=" , " if self._starts_range(out) else " "))

    def _scripts(self) -> dict[str, list[Fragment]]:
        """The subscript and the superscript that follow, in either order."""
        scripts: dict[str, list[Fragment]] = {}
        while (mark := self._next().text) in ("_", "^", *commands.STYLES) and mark not in scripts:
            self._waiting.pop()
            scripts |= {} if mark in commands.STYLES else {mark: self._argument(keeps_digits=True)}
        return scripts

    def _big_operator(self, lexeme: Fragment) -> list[Fragment]:
        scripts, name = self._scripts(), " Sum" if lexeme.text.startswith(r"\sum") else " Product"
        if "_" not in scripts:
            raise self._error(lexeme, rf"give both limits, as in {lexeme.text}_{{k=0}}^n")
        upper = filled("^(", scripts["^"], ")", at=lexeme) if "^" in scripts else []
        return filled(name + "_{", scripts["_"], "}", upper, " ", at=lexeme)

    def _break(self, lexeme: Fragment, out: list[Fragment]) -> None:
        """A wide space or a new row ends a statement, unless an operator stands beside it."""
        while self._next().text in ("&", *commands.BREAKS):
            self._waiting.pop()
        last = last_text(out)
        continues = self._next().text in ("+", "-", "=", r"\cdot", r"\times") or last[-1:] in tuple("+-*/=")
        out.append(lexeme._replace(text=" " if continues or last.lower() in WORDS else " , "))

    def _words(self, lexeme: Fragment, out: list[Fragment]) -> None:
        words = self._verbatim()
        if words.text.strip().lower() in FUNCTIONS and len(words.text.strip()) > 2 and words.text.strip() != "mod":
            out += self._function(words._replace(text=words.text.strip()), times_after(out))
        elif (
            lexeme.text.startswith(r"\operatorname")
            or words.text in STATISTICS - {"E"}
            or (lexeme.text, words.text) in commands.OPERATORS
        ):
            out += self._operator(words)
        elif "\\" in words.text or "$" in words.text:
            self._depth += 1
            require_within("nesting", self._depth, "the depth of nested brackets and powers")
            inner = _Translator(words.text, Source(words.text))
            inner._depth, inner._is_prose = self._depth, True
            out += [piece._replace(position=lexeme.position) for piece in inner.until(())]
            self._depth -= 1
        else:
            out.append(words._replace(text=f" {words.text}"))
            out += [] if self._next().text in ("_", "(") and words.text.isalpha() else [words._replace(text=" ")]

    def _operator(self, name: Fragment) -> list[Fragment]:
        """Such a name is never a factor. The expectation of X_n is a sequence of its own, EX_n."""
        following = self._next()
        operand = _OPERAND.match("".join(self._upcoming(16)))
        if operand is None:
            if name.text != "mod" and following.text not in ("(", "[", "_", *commands.SIZES):
                raise self._error(name, f"put the argument of {name.text} in brackets")
            return [name._replace(text=f" {name.text}" + " " * (name.text == "mod"))]
        while self._waiting.pop().text != operand[2]:
            pass
        self._next()
        subscript = self._subscript(self._waiting.pop())
        while operand[1] and self._waiting.pop().text not in (")", "]", r"\}"):
            pass
        return [name._replace(text=" " + name.text + operand[2].lstrip("\\")), *subscript]

    def _accented(self, accent: Fragment) -> Fragment:
        """A letter with an accent is a name of its own, such as xbar."""
        letter = "".join(piece.text for piece in self._argument()).strip()
        if not (letter.isalpha() and (len(letter) == 1 or letter.lower() in GREEK)):
            raise self._error(accent, f"{accent.text} is read only over one letter")
        return accent._replace(text=f" {letter}{accent.text[1:].removeprefix('wide')}")

    def _root(self, lexeme: Fragment, times: str) -> list[Fragment]:
        if self._next().text != "[":
            return filled(times + "sqrt(", self._argument(), ")", at=lexeme)
        self._waiting.pop()
        degree = self.until({"]"})
        self._waiting.pop()
        return filled(times + "((", self._argument(), ")^(1/(", degree, ")))", at=lexeme)

    def _function(self, name: Fragment, times: str) -> list[Fragment]:
        """With a base as in log_2 n, a power as in sin^2 t, and an argument that may lack its brackets."""
        if name.text in ("min", "max") and self._next().text == "}":  # a subscript
            return [name]
        scripts = self._scripts()
        if "".join(piece.text for piece in scripts.get("^", ())).strip().startswith("-"):
            raise self._error(name, f"ambiguous: is this the inverse of {name.text}, or its reciprocal?")
        base = filled(",", scripts["_"], at=name) if "_" in scripts else []
        power = filled("^(", scripts["^"], ")", at=name) if "^" in scripts else []
        return filled(f"{times}({name.text}(", self._function_argument(name), base, ")", power, ")", at=name)

    def _function_argument(self, name: Fragment) -> list[Fragment]:
        while self._next().text in commands.SIZES:
            self._waiting.pop()
        if (first := self._next()).text == "{":
            return self._argument()
        if first.text == "(":
            self._waiting.pop()
            inside, depth = list[Fragment](), 1
            while depth:
                inside += self.until({"(", ")"})
                depth += 1 if (bracket := self._waiting.pop()).text == "(" else -1
                inside += [bracket] * bool(depth)
            if any(piece.text in "+-" for piece in inside) and self._continues_argument():
                raise self._error(name, f"ambiguous: where does the argument of {name.text} end? Add brackets")
            return inside
        factors: list[Fragment] = []
        is_wave = name.text in ("sin", "cos")  # sin nπ/2 can only mean sin(nπ/2)
        while not factors or self._continues_argument() or (is_wave and self._divides_argument(factors)):
            if self._next().text in _ENDS_AN_ARGUMENT - ({"/"} if factors else set()):
                raise self._error(self._next(), "the argument of a function is missing here")
            self._depth += 1
            require_within("nesting", self._depth, "the depth of nested brackets and powers")
            self._translate(self._waiting.pop(), factors)
            self._depth -= 1
        if self._waiting[-1].text in ("/", "(") or "frac" in self._waiting[-1].text:
            raise self._error(name, f"ambiguous: where does the argument of {name.text} end? Add brackets")
        return factors

    def _environment(self, lexeme: Fragment, out: list[Fragment]) -> None:
        name = self._verbatim().text.rstrip("*")
        if name in ("array", "alignat", "alignedat"):
            self._verbatim()
        was_prose, self._is_prose = self._is_prose, False
        before = "".join(piece.text for piece in out[-6:]).rstrip()
        if name.endswith("matrix") or (name == "array" and before.endswith(("(", "["))):
            rows = [_listed(row, lexeme) for row in self._rows()]
            out += _listed(rows, lexeme)
        elif name in ("cases", "dcases") or (name == "array" and before.endswith("{")):
            self._cases(out, lexeme)
        elif name in commands.DISPLAYS:
            out += [*self.until({r"\end"}), lexeme._replace(text="\n")]
        else:
            raise self._error(lexeme, f"the LaTeX environment {name} is not read")
        self._waiting.pop()
        self._verbatim()
        self._is_prose = was_prose

    def _rows(self) -> list[list[list[Fragment]]]:
        rows: list[list[list[Fragment]]] = [[]]
        while True:
            rows[-1].append(self.until({"&", r"\end", r"\\"}))
            if self._waiting[-1].text == r"\end":
                return [row for row in rows if any(piece.text.strip() for cell in row for piece in cell)]
            rows += [] if self._waiting.pop().text == "&" else [[]]

    def _cases(self, out: list[Fragment], at: Fragment) -> None:
        """Each row becomes a statement with a range, and repeats the side before the brace, if there is one."""
        while out and out[-1].text.strip() in ("", "{"):
            out.pop()
        start = len(out)
        while out and out[-1].text == "=" and start and out[start - 1].text.strip() not in (",", ";", "."):
            start -= 1
        left, out[start:] = out[start:], []
        for value, *later in self._rows():
            if not left and not any(
                "=" in piece.text for cell in (value, *later[:1]) for piece in cell[: len(value) + 2]
            ):
                raise self._error(at, "these cases have no left side")
            rest = [piece for cell in later for piece in (*cell, at._replace(text=" "))]
            is_one_equation = not left and "".join(piece.text for piece in rest).lstrip().startswith("=")
            out += filled(
                left,
                value,
                " for " if rest and not is_one_equation and left else " " if is_one_equation else " , ",
                rest,
                " ; ",
                at=at,
            )


def _listed(items: list[list[Fragment]], at: Fragment) -> list[Fragment]:
    return filled("[", *[part for item in items for part in (",", item)][1:], "]", at=at)
