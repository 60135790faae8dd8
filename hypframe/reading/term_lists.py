"""The first terms of a sequence: values, a list in text, or a table of indices and terms such as an OEIS b-file."""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from decimal import Decimal
from itertools import accumulate, pairwise, takewhile

from hypframe.algebra import Element, Ring
from hypframe.base.errors import FieldError, InputError, ReadingWarning
from hypframe.base.names import fresh_name
from hypframe.base.warning import warn
from hypframe.core.field import DifferenceField
from hypframe.fields import QShiftField, ShiftField
from hypframe.reading.context import field_ring
from hypframe.reading.field_choice import read_in_field
from hypframe.reading.text.files import read_file
from hypframe.reading.text.tables import MISSING
from hypframe.reading.text.tokens import CLOSING, OPENING, cleaned
from hypframe.reading.text.vocabulary import NUMBERS, RESERVED
from hypframe.reading.tree import Kind, Source, Symbols
from hypframe.reading.values import as_tree

Labelled = list[tuple[str, object]]

_NUMBER = r"[-+]?\d+(?:/\d+|\.\d+)?"
_ROW = re.compile(r"([-+]?\d{1,18})(?:\.0+)?(?:\s*[,;|]\s*|\s+(?![-+*/^]\s|[*/^]))([^,;|]+)[,;|\s]*")
_OEIS_DATA = re.compile(r"^%[STU] A\d{6} |\AA\d{6} ?,", re.MULTILINE)
_ROUNDED = re.compile(r"\s*[-+]?(?:(?=[\d.]{14})\d*\.\d+|[\d.]{6,}[eE][-+]?\d+)\s*")
_NAME = r"[^\W\d]\w*"
_PROSE = re.compile(r"(?!.*\d\s*[,;]\s*-?\d)[^\W\d_]{3,}[.:]?\s+(?![-+*/^(]).*")
_SCIENTIFIC = re.compile(r"(?<![\w.])\d(?:\.(\d{1,30}))?[eE]\+(\d\d)(?![\w.])")
_RULE = re.compile(r"[,;|\s]*|[-=:+,;|\s]*(?:---|===)[-=:+,;|\s]*")  # or an empty row
# After a number; or as the only such line, above a single column.
_TOO_NARROW = re.compile(r"(?:^-?\d+(?:\r?\n|[,;\t])|\A[^#]*?^(?=#+\r?\n-?\d+\r?$))(#{3,})\s*$", re.MULTILINE)
_MOST_HEADINGS = 10  # lines
_COMMA_INSIDE = "a comma inside a number such as 1,430 cannot be told from one between terms; remove it"


def read_term_list(terms: object, start: int) -> tuple[int, Labelled]:
    """The first index, and each term with a label for errors."""
    if isinstance(terms, os.PathLike):
        terms = read_file(os.fspath(terms))
    if isinstance(terms, str):
        indices, labelled = _from_text(terms)
    elif isinstance(terms, Mapping) and all(isinstance(index, numbers.Integral) for index in terms):
        indices = sorted(map(int, terms))
        labelled = [(f"the term {index}", terms[index]) for index in indices]
    elif isinstance(terms, Iterable) and not isinstance(terms, (Mapping, Set, bytes)):
        indices, labelled = [], [(f"the term {index}", term) for index, term in enumerate(terms, start)]
    else:
        raise InputError(f"the terms come as a list, a dict keyed by integers, text or a Path, not as {terms!r}")
    if not labelled:
        raise InputError("there are no terms")
    for label, term in labelled:
        if isinstance(term, str) and MISSING.fullmatch(term):
            raise InputError(f"{label} is {term}, which marks a missing value; the terms may have no gap")
        is_decimal = isinstance(term, str) or (isinstance(term, numbers.Number) and not hasattr(term, "denominator"))
        if is_decimal and _ROUNDED.fullmatch(str(term)):
            raise InputError(f"{label} is {term}, which looks rounded; guessing needs exact values, such as 1/3")
    for expected, (index, (label, _)) in enumerate(zip(indices, labelled, strict=False), indices[0] if indices else 0):
        if index != expected:
            raise InputError(f"{label} has the index {index}, where {expected} must follow; the terms may have no gap")
    if indices and start not in (0, indices[0]):
        raise InputError(f"the terms start at the index {indices[0]}, and not at {start}")
    return indices[0] if indices else start, labelled


def fields_for(
    labelled: Labelled, field: DifferenceField | None
) -> Iterator[tuple[DifferenceField, Ring, list[Element]]]:
    """The terms in each field that is to be tried."""
    if field is not None and (len((ring := field_ring(field)).variables) > 1 or ring.affine is None):
        raise FieldError("guessing needs a shift or a q-shift in one variable")
    symbols: Symbols = {}
    trees = [as_tree(value, label, symbols) for label, value in labelled]
    names = {node.value for tree in trees for node in tree.walk() if node.kind is Kind.NAME} | symbols.keys()
    choices: list[DifferenceField] = [field] if field is not None else [ShiftField(fresh_name("n", names))]
    if field is None and "q" in names:
        choices.append(QShiftField(fresh_name("x", names), symbols.get("q", "q")))
    given = labelled if symbols else [(label, tree) for (label, _), tree in zip(labelled, trees, strict=True)]
    for choice in choices:
        _, ring, values = read_in_field(given, choice)
        for (label, _), value in zip(labelled, values, strict=True):
            if not value.is_constant():
                raise InputError(f"{label} holds {ring.variables[0]}, the variable of the field; give it another one")
        yield choice, ring, values


def _from_text(text: str) -> tuple[list[int], Labelled]:
    if overflow := _TOO_NARROW.search(text):
        raise Source(text).error(overflow.start(1), "a spreadsheet shows these signs where a column is too narrow")
    text = _SCIENTIFIC.sub(_in_full, cleaned(_OEIS_DATA.sub("", text)))
    if any(re.fullmatch(r"-?\d+(?:,\d+)+", quoted) for quoted in text.split('"')[1::2]) and text.count('"') > 2:
        raise InputError(_COMMA_INSIDE)
    if empty := re.search(r'(?<=\d)"?\n""\n(?=\s*"?-?\d)|\A\s*"?\w+"?\n""\n(?="?-?\d)', text):
        raise InputError(f"line {text.count(chr(10), 0, empty.end())} is an empty cell; the terms may have no gap")
    lines = enumerate(text.replace('"', " ").split("\n"), 1)
    everything = [(f"line {number}", line.strip().strip("| \t")) for number, line in lines if not _RULE.fullmatch(line)]
    rows = _below_headings(everything[:-2] + _as_columns(everything[-2:]))
    has_two_columns = any(re.search(r"\w[,;|]\s*\w", content) for _, content in everything[: -len(rows)][-1:])
    if has_two_columns and all(re.fullmatch(r"\d+[,;|]", content) for _, content in rows):
        raise InputError("there are no terms: the second column of this table is empty")
    matches = [_ROW.fullmatch(content) for _, content in rows]
    body = [(label, match) for (label, _), match in zip(rows, matches, strict=True) if match]
    if len(body) > 1 and len(body) == len(rows):
        if len(body) > 3 and _count_up([m[2] for _, m in body]) and not _count_up([m[1] for _, m in body][:3]):
            raise InputError("the indices stand in the second column of this table; put them first")
        return [int(match[1]) for _, match in body], [(label, match[2]) for label, match in body]
    if len(body) > 2 and 2 * len(body) > len(rows):
        label = next(label for (label, _), match in zip(rows, matches, strict=True) if not match)
        raise InputError(f"{label} is no index with a term, as the other lines are; a comment starts with #")
    firsts = [re.match(r"(\d+)(?:[,;|\s]+[^,;|\s]+){2}", content) for _, content in rows]
    if len(firsts) > 3 and _count_up([first[1] if first else "" for first in firsts]):
        raise InputError("this table has more than two columns; keep the index and the term")
    return [], _as_list(rows)


def _as_columns(rows: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """A row of indices above a row of terms, each after its name, is turned. Other rows stay."""
    cells = [re.split(r"\s*[,;|\t:=][\s:=]*" if re.search(r"[,;|\t]", text) else r"[\s:=]+", text) for _, text in rows]
    if (
        len(cells) != 2
        or len(cells[0]) < 4
        or not (all(row[0][:1].isalpha() for row in cells) and _count_up(cells[0][1:]))
    ):
        return rows
    if len(cells[0]) != len(cells[1]) or not all(cells[1]):
        raise InputError(f"{rows[1][0]} needs one term for each index above it; the terms may have no gap")
    return [(f"column {at + 1}", f"{cells[0][at]}, {cells[1][at]}") for at in range(1, len(cells[0]))]


def _count_up(cells: Sequence[str]) -> bool:
    are_indices = all(re.fullmatch(r"[-+]?\d{1,18}", cell) for cell in cells)
    return are_indices and all(int(a) + 1 == int(b) for a, b in pairwise(cells))


def _in_full(match: re.Match[str]) -> str:
    """An integer such as 1.43E+03 is exact if none of its digits was cut off, and a float can hold it."""
    value = Decimal(match[0])
    is_exact = value == int(value) and int(match[2]) <= min(len(match[1] or "") + 1, 14)
    return str(int(value)) if is_exact else match[0]


def _below_headings(rows: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Without the title and the header."""
    for at, (label, content) in enumerate(rows[:_MOST_HEADINGS]):
        later = "\n".join(text for _, text in rows[at + 1 :])
        # Below a header, a line such as "about 5" is a damaged term.
        is_damaged = at and re.search(r"\s\d+$", content) and re.fullmatch(_NAME, rows[at - 1][1])
        is_unit = at and re.fullmatch(r"(?:(?:-|\[[^\W\d]*\]|\([^\W\d]{2,}\))[,;|\s]*)+", content)
        is_heading = is_unit or _is_heading(content, later)
        # A formula such as n^2 may be the name of a column of numbers, or its first term.
        is_formula = not is_heading and _is_formula_above_numbers(content, later)
        if is_damaged or not (is_heading or is_formula):
            return rows[at:]
        if not later:
            raise InputError(f"there are no terms: {label}, {content[:40]!r}, is read as a heading")
        if is_formula or re.fullmatch(r"[^\W\dn]", content):
            warn(ReadingWarning(f"{label}, {content!r}, is read as a heading. If it is a term, write ({content})"))
    return rows[_MOST_HEADINGS:]


def _is_formula_above_numbers(line: str, later: str) -> bool:
    names = {name for name in re.findall(_NAME, line) if name not in NUMBERS and name.lower() not in RESERVED}
    is_one_cell = not re.search(r"[,;|]\s*-?\d|\A\(.*\)\Z", line) and not MISSING.match(line)
    numbers = later.split("\n")
    return bool(names) and is_one_cell and len(numbers) > 2 and all(re.fullmatch(_NUMBER, cell) for cell in numbers)


def _is_heading(line: str, later: str) -> bool:
    """Words, or the names of columns. A line with arithmetic, or with names that occur again, holds terms."""
    if re.match(r"\d+\s+[^\W\d]{3}", line) and later[:1].isalpha():  # a title such as "2024 results"
        return True
    is_table = any(map(_ROW.fullmatch, later.split("\n", 2)[:2]))
    # The lines that pandas and Excel put on top, and words in brackets or after a sign.
    if is_table and re.fullmatch(r"[,;]\s*\w+|sep=.?|[^\w+-]+[^\W\d]{3}[^,;|]*", line):
        return True
    if not line[:1].isalpha() or MISSING.match(line):
        return False
    has_columns = re.search(r"[,;|\t]\s*(?:\D|\d+\^?[^\W\d])|\w\(\w\)", line)
    if _PROSE.match(line) or (has_columns and is_table):
        return True
    names, cells = re.findall(_NAME, line), re.findall(r"[^,;|\s]+", line)
    has_values = re.search(r"[-+*/^=]|[,;|]\s*\d", line) or any(n in NUMBERS or n.lower() in RESERVED for n in names)
    return not has_values and len(set(cells)) == len(cells) and set(names).isdisjoint(re.findall(_NAME, later))


def _as_list(rows: Sequence[tuple[str, str]]) -> Labelled:
    whole = re.sub(r"(?<!\.)[.;]\Z", "", "\n".join(content for _, content in rows))
    if whole[:1] in OPENING and whole[-1] in CLOSING and len(list(_split(whole))) == 1:
        inside = whole[1:-1].strip()
        whole = inside if _is_balanced(inside) else whole
    whole = re.sub(r"[,;\s]*(?:\.\.\.|…)\Z", "", whole)
    if not _is_balanced(whole):
        raise InputError("a bracket in the list of terms is never closed, or closes nothing")
    if any(content == "-" for _, content in rows):
        raise InputError("a line with a dash alone marks a missing value; the terms may have no gap")
    has_other_separator = re.search(r"\d(?:, |;|\s)\s*-?\d", whole.replace(",\n", ","))
    if re.search(r"\d,\d" if ";" in whole else r"\d,\d{3}\b", whole) and has_other_separator:
        raise InputError(_COMMA_INSIDE)
    items = list(_split(whole))
    are_numbers = [bool(re.fullmatch(_NUMBER, item)) for item in items]
    # Spaces separate numbers only where nothing else does, since 1 430 is one number in some places.
    if not re.search("[,;]", whole) and not any(are_numbers[:-1]):
        items = [
            part
            for item in items
            for part in (item.split() if re.fullmatch(rf"{_NUMBER}(?:\s+{_NUMBER})+", item) else [item])
        ]
    words = len(list(takewhile(re.compile(r"[^\W\d](?!\w*\()|.*[:=]").match, items)))
    if 0 < words < len(are_numbers) - 2 and all(are_numbers[words:]) and not MISSING.fullmatch(items[0]):
        raise InputError(f"{items[0]!r} stands before the terms; remove it, or make it a comment with #")
    return [(f"term {number} of the list", item) for number, item in enumerate(items, 1)]


def _is_balanced(text: str) -> bool:
    depths = list(accumulate((1 if mark in OPENING else -1 for mark in re.findall(r"[()\[\]{}]", text)), initial=0))
    return min(depths) == depths[-1] == 0


def _split(text: str) -> Iterator[str]:
    """At the commas, semicolons and line ends outside brackets. A line that ends in an operator goes on."""
    depth, begin = 0, 0
    for match in re.finditer(r"[,;]\s*|(?<![-+*/^])\n|[()\[\]{}]", text):
        depth += (match[0] in OPENING) - (match[0] in CLOSING)
        if not depth and match[0] not in CLOSING:
            if not (item := text[begin : match.start()].strip()):
                raise InputError("the list has an empty place between two separators; the terms may have no gap")
            yield item
            begin = match.end()
    yield from filter(None, [text[begin:].strip()])
