"""A definite sum as a sequence, from the recurrence that creative telescoping proves."""

from __future__ import annotations

from functools import partial, reduce

import sympy as sp

from hypframe.base.errors import InputError
from hypframe.growth.sequences import ScalarSequence
from hypframe.reading.sums import Limit, PosedSum
from hypframe.sums.closing.posing import InOneIndex
from hypframe.sums.closing.sections import Section, whole_section
from hypframe.sums.infinite.series import SeriesValue
from hypframe.sums.summation import taken


def sequence_of_sum(total: sp.Sum, n: sp.Symbol) -> ScalarSequence | sp.Expr:
    """Its closed form, if that was found without a recurrence in n."""
    _, taken_steps = taken(PosedSum(total.function, [Limit(*limit) for limit in total.limits], {}), False)
    if isinstance(taken_steps, SeriesValue):
        if taken_steps.value is None or taken_steps.value.has(sp.Sum, sp.oo, -sp.oo):
            raise InputError(f"{total} has infinitely many terms, and no finite closed form is known for it")
        return taken_steps.value
    last = taken_steps[-1]
    if (
        (found := last.found) is None
        or not found.sections
        or found.cancelled
        or found.frozen  # that recurrence takes the n in a power such as n^k for a constant
        or last.tops
        or (found.posed.n, found.posed.meaning) != (n, n)
    ):
        if last.value is None or last.value.has(sp.Sum):
            raise InputError(f"no recurrence in {n} is found for {total}")
        return last.value
    whole = [section for section in found.sections if section.period == 1]
    parts = [
        ScalarSequence(*section.definite.annihilator, partial(_value, section)).spread(section.period, section.residue)
        for section in whole[:1] or _all_sections(found.posed, found.sections[0].period)
    ]
    return reduce(ScalarSequence.plus, parts)


def _value(section: Section, n: int) -> sp.Expr:
    if (value := section.definite.value(n)) is None:
        raise InputError(f"the sum has no value at the index {section.period * n + section.residue}")
    return value


def _all_sections(posed: InOneIndex, period: int) -> list[Section]:
    sections = ((whole_section(posed.on_residue(period, residue)), residue) for residue in range(period))
    return [section._replace(period=period, residue=residue) for section, residue in sections if section]
