"""A form for each special value of the parameters.

The value of a problem at an index is a continuous function of the parameters wherever the direct computation has no
pole and no jump. So the general form is right wherever it is continuous too. On each locus where it is not, the
problem has a parameter less, and is solved again.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import sympy as sp
from sympy.logic.boolalg import Boolean

from hypframe.base.errors import GenericFormWarning, InputError, LimitError, NoClosedFormError, UndecidedError
from hypframe.base.warning import warn
from hypframe.forms.cases.algebraic_loci import fixed_loci, may_fail_late, moving_loci, swallowed_loci
from hypframe.forms.cases.family import Case, Family, Locus, Values, branches_of
from hypframe.forms.cases.integer_loci import integer_loci
from hypframe.forms.cases.wording import condition_text
from hypframe.symbolic.unrolled import Unrolled

_MOST_SOLVED = 150  # special problems; the further ones are written directly, or reported as left
_FAR_SHORTER = 5  # times


@dataclass
class Splitting:
    """With `is_complete`, each failure of a form gets a case; else only those that could give a wrong number.

    Attributes:
        left: The conditions under which the cases hold. They are those for which no case was found.
    """

    is_complete: bool
    left: list[Boolean] = field(default_factory=list)
    _solved: int = 0

    def cases(self, family: Family, taken: Sequence[Boolean] = (), within: Boolean = sp.true) -> list[Case]:
        """Those that come before the general form. Points that pass a `taken` test have their case already."""
        found: list[Case] = []
        tests = list(taken)
        failures = [locus for locus in loci(family, self.is_complete) if not any(_covers(t, locus) for t in taken)]
        if self.is_complete and (direct := _instead_of_a_sum(family, failures)):
            return direct
        for locus in failures:
            if locus.cause in tests or any(_covers(test, locus) for test in tests):
                continue
            cases = self._solved_on(locus, family, tests, within)
            if cases is None and not (cases := family.directly(locus)):
                self.left.append(~(within & locus.stated))
                cases = [(sp.nan, locus.test)] * (locus.misleads and locus.test != sp.true)
            found += cases
            tests += [locus.test] * bool(cases)
        return found

    def whole(self, family: Family, taken: Sequence[Boolean] = (), within: Boolean = sp.true) -> list[Case]:
        """The cases, and after them those of the general form."""
        return joined(self.cases(family, taken, within), branches_of(family.form))

    def report(self, originals: Values, in_index: Callable[[Boolean], Boolean] = lambda test: test) -> None:
        """If all cases were asked for, a warning says what is `left`."""
        if self.left and self.is_complete:
            left = condition_text(in_index(test).xreplace(originals) for test in dict.fromkeys(self.left))
            warn(GenericFormWarning(f"not all cases could be listed; the answer holds for {left}"))

    def _solved_on(self, locus: Locus, family: Family, taken: Sequence[Boolean], within: Boolean) -> list[Case] | None:
        """None if the special problem is not solved."""
        if locus.values is None or self._solved >= _MOST_SOLVED:
            return None
        self._solved += 1
        try:
            special = family.at(locus.values)
        except (InputError, UndecidedError, LimitError, NoClosedFormError):
            return None
        if special is None:
            return []
        earlier = [_at(test, locus.values) for test in taken]
        return [(value, locus.test & test) for value, test in self.whole(special, earlier, within & locus.test)]


def joined(special: Sequence[Case], general: Sequence[Case]) -> list[Case]:
    """The cases in one list, without those that are never reached."""
    cases: list[Case] = []
    for value, given in [*special, *general]:
        test = _with_numbers_put_in(given)
        if test == sp.false or any(_covers(earlier, Locus(test)) or earlier == sp.true for _, earlier in cases):
            continue
        if cases and cases[-1][0] == value:
            test = _either(cases.pop()[1], test)
        cases.append((value, test))
    return cases


def _either(first: Boolean, second: Boolean) -> Boolean:
    """With the common part before the bracket. SymPy would multiply it in."""
    left, right = set(_parts(first)), set(_parts(second))
    return sp.And(*left & right, sp.And(*left - right) | sp.And(*right - left))


def _parts(test: Boolean) -> tuple[Boolean, ...]:
    return test.args if isinstance(test, sp.And) else (test,)


def _with_numbers_put_in(test: Boolean) -> Boolean:
    """s = 0 and t = s²/4 is written as s = 0 and t = 0."""
    if not isinstance(test, sp.And):
        return test
    fixed = [part for part in test.args if isinstance(part, sp.Eq) and part.lhs.is_Symbol and part.rhs.is_number]
    numbers = {symbol: part.rhs for part in fixed for symbol in part.lhs.free_symbols}
    return sp.And(*fixed, *(_at(part, numbers) for part in test.args if part not in fixed))


def _instead_of_a_sum(family: Family, failures: Sequence[Locus]) -> list[Case]:
    """A form that holds a `Sum` gives way to the direct one, if that is shorter and is needed for a case anyway."""
    if not (failures and family.form.has(sp.Sum)) or not (direct := family.directly(Locus(sp.true))):
        return []
    if any(value.has(Unrolled) for value, _ in direct):  # that is no closed form
        return []
    is_needed = any(locus.values is None for locus in failures)
    gain = sp.count_ops(family.form) / (1 + sp.count_ops(direct[-1][0]))
    return direct if gain > (1 if is_needed else _FAR_SHORTER) else []


def loci(family: Family, is_complete: bool) -> Iterator[Locus]:
    """The largest come first, so that they take in the others. Those that the assumptions exclude are left out."""
    if not (family.parameters or family.bottoms or len(family.domain.symbols) > 1):
        return
    only_misleading = not (is_complete or family.ends)
    found = [*family.unproved(), *integer_loci(family, only_misleading), *moving_loci(family, only_misleading)]
    found += [] if only_misleading else fixed_loci(family)
    if family.ends:
        found = [locus._replace(misleads=locus.misleads or may_fail_late(family, locus)) for locus in found]
    if not is_complete:
        found = [locus for locus in (*found, *swallowed_loci(family)) if locus.misleads]
    allowed = [locus for locus in found if _at(locus.test & locus.stated, family.originals) != sp.false]
    wide = [locus for locus in allowed if locus.values is None]
    widest = [locus for locus in wide if not any(o.test != locus.test and _covers(o.test, locus) for o in wide)]
    yield from (locus for locus in widest if locus.test != sp.true)
    yield from (locus for locus in allowed if locus.values is not None)
    yield from (locus for locus in widest if locus.test == sp.true)


def conditions(family: Family) -> list[Boolean]:
    """Those under which the general form is right. Nothing is solved for them."""
    tests: list[Boolean] = []
    for locus in loci(family, is_complete=True):
        if not any(_covers(test, locus) for test in tests):
            tests.append(locus.stated)
    return [~test for test in dict.fromkeys(tests)]


def _covers(test: Boolean, locus: Locus) -> bool:
    if locus.values is not None:
        return test == locus.test or _at(test, locus.values) == sp.true
    return test != sp.true and all(any(_implies(fact, part) for fact in _parts(locus.test)) for part in _parts(test))


def _implies(fact: sp.Basic, claim: sp.Basic) -> bool:
    if isinstance(fact, (sp.Le, sp.Ge)) and isinstance(claim, type(fact)) and fact.lhs == claim.lhs:
        return claim.func(fact.rhs, claim.rhs) == sp.true
    return fact == claim


def _at(test: Boolean, values: Values) -> Boolean:
    if isinstance(test, sp.And):
        return sp.And(*(_at(part, values) for part in test.args))
    try:
        special = test.xreplace(values)
    except TypeError:  # a number that is not real passes no inequality
        return sp.false
    return sp.true if isinstance(special, sp.Eq) and sp.expand(special.lhs - special.rhs) == 0 else special
