"""An expression in the terms of known sequences, such as p(n)/q(n). It need not be linear."""

from __future__ import annotations

from collections.abc import Collection

import sympy as sp
from sympy.core.function import AppliedUndef

from hypframe.base.errors import InputError, ReadingWarning
from hypframe.base.warning import warn
from hypframe.reading.sympy_trees import sequence_name, to_sympy
from hypframe.reading.text.statements import parse_statements
from hypframe.reading.tree import Source


def read_in_sequences(value: object, names: Collection[str], n: sp.Symbol) -> sp.Expr:
    """In plain symbols, with each term as a plain function of that name."""
    if isinstance(value, str):
        parsed = parse_statements([Source(value, "the expression")], names, n.name)
        if [len(statement) for statement in parsed.statements] != [1]:
            raise InputError(f"one expression is needed, such as {next(iter(names))}({n})/{n}, and not {value!r}")
        for doubt in parsed.doubts:
            warn(ReadingWarning(doubt))
        expr = to_sympy(parsed.statements[0][0], {}, [n.name], with_terms=True)
    elif isinstance(value, sp.Expr):
        expr = value.xreplace({number: sp.Rational(str(number)) for number in value.atoms(sp.Float)})
        expr = expr.xreplace({own: sp.Function(sequence_name(own))(*own.indices) for own in expr.atoms(sp.Indexed)})
        expr = expr.xreplace({own: sp.Symbol(own.name) for own in expr.atoms(sp.Symbol)})
    else:
        raise InputError(f"the expression must be text or a SymPy expression, and not {value!r}")
    for term in expr.atoms(AppliedUndef):
        if sequence_name(term) not in names or len(term.args) != 1:
            raise InputError(f"{term} is no term of the sequences, which are {', '.join(names)}")
    return expr
