"""An equation between columns, such as [[a(n+1)], [b(n+1)]] = [[1, 1], [1, 0]] [[a(n)], [b(n)]], row by row."""

from __future__ import annotations

from collections.abc import Sequence

from hypframe.base.limits import require_within
from hypframe.reading.text.clauses import Clause
from hypframe.reading.text.tokens import Token, closing_of, split_at
from hypframe.reading.tree import Source

_Matrix = list[list[list[Token]]]


def componentwise(clause: Clause, source: Source) -> list[Clause]:
    """Each side is a sum of products of matrices, and each product may start with a scalar."""
    sides = split_at(clause.tokens, {"="})
    if len(sides) != 2 or not all(_first_matrix(side) is not None for side in sides):
        return [clause]
    left, right = (_column(side, source) for side in sides)
    if len(left) != len(right):
        raise source.error(sides[1][0].start, f"the sides have {len(left)} and {len(right)} rows")
    sign = Token("=", sides[1][0].start)
    rows = enumerate(zip(left, right, strict=True))
    return [Clause("," if k else clause.opener, [*a, sign, *b]) for k, (a, b) in rows]


def _first_matrix(tokens: Sequence[Token]) -> int | None:
    texts = [token.text for token in tokens]
    at = next((k for k in range(len(texts) - 1) if texts[k] == texts[k + 1] == "["), None)
    return at if at is not None and "," in texts[at : closing_of(texts, at)] else None


def _column(tokens: Sequence[Token], source: Source) -> list[list[Token]]:
    total: list[list[Token]] = []
    while tokens:
        start, at = tokens[0].start, _first_matrix(tokens)
        if at is None:
            raise source.error(start, "a column is expected here")
        scalar, tokens, factors = list(tokens[:at]), tokens[at:], []
        while [token.text for token in tokens[:2]] == ["[", "["]:
            end = closing_of([token.text for token in tokens], 0)
            factors.append([split_at(row[1:-1], {","}) for row in split_at(tokens[1:end], {","})])
            tokens = tokens[end + 1 + ([token.text for token in tokens[end + 1 : end + 3]] == ["*", "["]) :]
        column = _product(factors, start, source)
        is_signed = not total or (scalar and scalar[0].text in "+-")
        if not is_signed or (total and len(total) != len(column)) or len(split_at(scalar[1:], {"+", "-"})) > 1:
            raise source.error(start, "only products of matrices, with a factor before them, can be added here")
        times = [Token("*", start)] * bool(scalar and scalar[-1].text not in "+-*")
        terms = [[*scalar, *times, *_bracketed(entry, start)] for entry in column]
        total = [a + b for a, b in zip(total, terms, strict=True)] if total else terms
    return total


def _product(factors: list[_Matrix], start: int, source: Source) -> list[list[Token]]:
    column = [[Token("1", start)]]
    for matrix in reversed(factors):
        if any(len(row) != len(column) for row in matrix):
            raise source.error(start, "the sizes of these matrices do not fit, or their product is no column")
        require_within("input_size", len(matrix) * sum(map(len, column)), "the length of the input")
        products = (
            [
                [Token("+", start), *_bracketed(a, start), Token("*", start), *_bracketed(b, start)]
                for a, b in zip(row, column, strict=True)
            ]
            for row in matrix
        )
        is_first = matrix is factors[-1]
        column = [row[0] for row in matrix] if is_first else [[t for term in row for t in term] for row in products]
    return column


def _bracketed(tokens: list[Token], start: int) -> list[Token]:
    return [Token("(", start), *tokens, Token(")", start)]
