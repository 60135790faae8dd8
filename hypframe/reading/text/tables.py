"""Matrices in text: nested lists as Python, Maple and Mathematica write them, or a table."""

from __future__ import annotations

import csv
import re

from hypframe.base.errors import InputError, ReadingWarning
from hypframe.base.warning import warn
from hypframe.reading.text.tokens import CLOSING, OPENING
from hypframe.reading.tree import Source

MISSING = re.compile(r"\s*(?:n/a|(?-i:NA)|nan|null|none|[-+]?inf(?:inity)?|Err:\d+)\s*(?:$|(?=[,;|]))", re.IGNORECASE)
_NAMED = r"(?:\w+\s*(?:\(\s*\w+\s*\)\s*)?:?=\s*)?"
_WRAPPED = re.compile(
    rf"\s*{_NAMED}(?P<call>(?:\w+\.)?[Mm]atrix\s*\(\s*)?(?P<body>[\[{{]\s*[\[{{].*[\]}}])(?(call)\s*\))[\s.;:]*",
    re.DOTALL,
)
_STARTS_NESTED = re.compile(rf"\s*{_NAMED}(?:(?:\w+\.)?[Mm]atrix\s*\(|\[\s*\[|\{{\s*\{{)")
_SEQUENCE_TERM = re.compile(r"([^\W\d]\w*)\s*[(\[{]\s*([^\W\d]\w*)\s*(?:[-+]\s*\d+\s*)?[)\]}]|_\s*[{(]|[ₙₖₘₓᵢⱼₜ]")
_COLUMNS = re.compile(r"\]\s*\]\s*=")  # an equation between matrices
_NOT_SEQUENCES = frozenset({"sqrt", "exp", "log", "ln", "sin", "cos", "tan", "sinh", "cosh"})


def is_matrix(text: str) -> bool:
    """Whether cleaned text is a matrix and not a recurrence."""
    if start := _STARTS_NESTED.match(text):
        return not _COLUMNS.search(text, start.end())
    return bool(text.strip()) and not is_recurrence(text)


def is_recurrence(text: str) -> bool:
    """Whether cleaned text has an equals sign, or something like a(n + 1)."""
    if "=" in text:
        return True
    terms = (m for m in _SEQUENCE_TERM.finditer(text) if not m[1] or (m[1] != m[2] and m[1] not in _NOT_SEQUENCES))
    return next(terms, None) is not None


def is_single_cell(text: str) -> bool:
    """Whether what `is_matrix` took for a table is one expression."""
    return not _STARTS_NESTED.match(text) and sum(map(len, _table(text))) == 1


def matrix_entries(text: str) -> list[list[str]]:
    """The text of each entry of a cleaned matrix."""
    if not _STARTS_NESTED.match(text):
        if _STARTS_NESTED.match(text.lstrip().partition("\n")[2]) and "," not in text.lstrip().partition("\n")[0]:
            raise Source(text).error(0, "if this line is a title, remove it or put a # before it")
        return _table(text)
    match = _WRAPPED.fullmatch(text)
    if match is None:
        raise Source(text).error(len(text.rstrip()), "the matrix should end here, with its closing brackets")
    rows = _items(text, *match.span("body"))
    return [[_unquoted(text[start:end]) for start, end in _items(text, *row)] for row in rows]


def _items(text: str, start: int, end: int) -> list[tuple[int, int]]:
    """The spans between the commas of the bracketed list text[start:end]."""
    source = Source(text)
    start += len(text[start:end]) - len(text[start:end].lstrip())
    end = start + len(text[start:end].rstrip())
    if text[start : start + 1] not in OPENING:
        raise source.error(start, "a row of the matrix must stand in brackets")
    spans, opened, begin = [], [], start + 1
    for match in re.finditer(r"[(\[{}\]),]", text[start:end]):
        at, mark = start + match.start(), match[0]
        if mark in OPENING:
            opened.append(at)
        elif mark in CLOSING and OPENING[text[opened.pop()]] != mark:
            raise source.error(at, f"this {mark!r} does not match the bracket that it closes")
        if not opened and at != end - 1:
            raise source.error(at + 1, "expected a comma after this list")
        if not opened or (mark == "," and len(opened) == 1):
            spans.append((begin, at))
            begin = at + 1
    if opened:
        raise source.error(opened[-1], "this bracket is never closed")
    return spans if text[slice(*spans[-1])].strip() else spans[:-1]


def _unquoted(entry: str) -> str:
    entry = entry.strip()
    return entry[1:-1] if len(entry) > 1 and entry[0] == entry[-1] and entry[0] in "\"'" else entry


def _table(text: str) -> list[list[str]]:
    lines = [line for line in text.split("\n") if line.strip(' \t,;|&"')]
    if len(lines) == 1 and ";" in lines[0].strip(" ;"):
        lines = lines[0].strip(" [];").split(";")
    # Bars, brackets and semicolons around a row only frame it, and dashes underline a head.
    lines = [_unframed(line) for line in lines if not re.fullmatch(r"[\s|:+]*--[-\s|:+]*", line)]
    outside = "\n".join(_outside_brackets(re.sub(r'"[^"]*"', '""', line)) for line in lines)
    separator = next((mark for mark in "\t;|&," if mark in outside), None)
    rows = [_cells(line, separator) for line in lines]
    while rows and all(row and not row[-1] for row in rows):
        rows = [row[:-1] for row in rows]
    while rows and all(row and not row[0] for row in rows):
        rows = [row[1:] for row in rows]
    for i, row in enumerate(rows, 1):
        for j, cell in enumerate(row, 1):
            if MISSING.fullmatch(cell) and cell != "n/a":
                raise InputError(f"row {i}, column {j}: {cell!r} marks a missing value")
            if re.fullmatch(r"\([\d.]+\)", cell):
                warn(ReadingWarning(f"row {i}, column {j}: {cell} is read as positive. Write it without brackets"))
            if re.search(r"\d,\d", _outside_brackets(cell)):
                raise InputError(
                    f"row {i}, column {j}: {cell!r} has a comma; write decimals with a point, and no separators"
                )
    return rows


def _unframed(line: str) -> str:
    line = re.sub(r"(\\\\|;)\s*$", "", line.strip(" ")).strip(" |")
    return line[1:-1] if re.fullmatch(r"\[_*\]", _outside_brackets(line)) else line


def _outside_brackets(text: str) -> str:
    """The text with an underscore for each character inside its brackets."""
    depth, kept = 0, []
    for character in text:
        depth -= character in CLOSING
        kept.append("_" if depth > 0 else character)
        depth += character in OPENING
    return "".join(kept)


def _cells(line: str, separator: str | None) -> list[str]:
    if '"' in line:
        try:
            return [
                cell.strip() for cell in next(csv.reader([line], delimiter=separator or " ", skipinitialspace=True))
            ]
        except csv.Error as error:
            raise InputError(f"a row of the table cannot be read: {error}") from None
    # A blank separates entries unless an operator binds them: "x + 1" is one entry, "x -1" is two.
    pattern = re.escape(separator) if separator else r"(?<![-+*/^\s])\s+(?![-+]\s|[*/^\s])"
    cuts = [match.span() for match in re.finditer(pattern, _outside_brackets(line))]
    starts, ends = [0, *(end for _, end in cuts)], [*(start for start, _ in cuts), len(line)]
    return [line[start:end].strip() for start, end in zip(starts, ends, strict=True)]
