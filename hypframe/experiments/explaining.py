"""One run of the engine, told step by step as the paper tells its example."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, cast

from hypframe.algebra import Element
from hypframe.base.storing import State, Stored
from hypframe.base.types import (
    ExtensionLike,
    ValueLike,
    is_sympy,
)
from hypframe.core.candidate import Candidate
from hypframe.core.coordinates import ChangesVariable
from hypframe.core.expansion import Exponent, Fit
from hypframe.core.field import DifferenceField
from hypframe.core.monitor import Monitor
from hypframe.core.orbits import Orbit, Ratio
from hypframe.core.problem import Problem
from hypframe.solvers.parts import ExpansionLike, SolverLike, StrategyLike, engine_for
from hypframe.solvers.transport import Transport
from hypframe.solving.exponents import GeneralizedExponent
from hypframe.solving.problems import ProblemLike, exact_problem, with_constants
from hypframe.solving.results import Solutions, View
from hypframe.solving.solutions import hypergeometric_solutions, solve

# The lookahead is for a sequence that is called sum.
_SUM = re.compile(r"\s*\$*\s*(?:\\sum|[Σ∑]|sum_\{|sum\s*[(\[](?![^,]*[)\]][^,]*=))", re.IGNORECASE)
_LISTED = 60  # candidates for each field of constants; more are pruned as usual, and counted


class Explanation(Stored):
    """Prints as the story of a run, or as the proof of a sum.

    Attributes:
        solutions: The result of that run. For a sum, the hypergeometric solutions of its last telescoper.
    """

    def __init__(self, lines: Sequence[str], solutions: Solutions) -> None:
        self._text = "\n".join(lines)
        self._prose: str | None = None
        self.solutions = solutions

    def _state(self) -> State:
        return self._text, self.solutions, *[self._prose] * bool(self._prose)

    @classmethod
    def _from_state(cls, *state: Any) -> Explanation:
        text, solutions, *prose = state
        made = Explanation([text], solutions)
        made._prose = next(iter(prose), None)
        return made

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        if self._prose is None:
            return f"<pre>{html.escape(self._text)}</pre>"
        from hypframe.symbolic.prose import as_html

        return as_html(self._prose)


@dataclass
class _Round:
    """What happened over one field of constants."""

    problem: Problem
    types: Mapping[Orbit, range] = field(default_factory=dict)
    count: int = 0
    fates: list[tuple[Candidate, list[tuple[Exponent, Fit, int | None, int]]]] = field(default_factory=list)


class _Recorder(Monitor):
    def __init__(self) -> None:
        super().__init__()
        self.rounds: list[_Round] = []

    def ranges(self, problem: Problem, orbits: Sequence[Orbit], types: Sequence[range], count: int) -> None:
        super().ranges(problem, orbits, types, count)
        self.prunes = count > _LISTED
        self.rounds.append(_Round(problem, dict(zip(orbits, types, strict=True)), count))

    def built(self, problem: Problem, candidate: Candidate) -> None:
        super().built(problem, candidate)
        if not self.rounds or self.rounds[-1].problem is not problem:
            self.rounds.append(_Round(problem))
        self.rounds[-1].fates.append((candidate, []))

    def fate(self, exponent: Exponent, fit: Fit, found: int | None, new: int) -> None:
        super().fate(exponent, fit, found, new)
        self.rounds[-1].fates[-1][1].append((exponent, fit, found, new))


def _is_sum(problem: object) -> bool:
    return bool(_SUM.match(problem)) if isinstance(problem, str) else is_sympy(problem) and hasattr(problem, "limits")


def explain(
    problem: ProblemLike,
    strategy: StrategyLike | Sequence[ValueLike] = "III",
    extension: ExtensionLike = True,
    *,
    field: DifferenceField | None = None,
    solver: SolverLike | None = None,
    expansion: ExpansionLike | None = None,
) -> Explanation:
    """Solve as `hypergeometric_solutions` does, and tell the denominators, exponents and each candidate's fate.

    For a sum, give a proof of what `summation` says, which can be checked by hand. The sum is a SymPy `Sum` or its
    text, or else the summand, with the limits in place of the strategy.

    Examples:
        >>> str(explain("a(n+1) = 2n*a(n)")).splitlines()[:3:2]
        ['An operator of order 1, with τ: n -> n + 1.', '  A divides a_0 = n']
    """
    if isinstance(strategy, (tuple, list)) or _is_sum(problem):
        from hypframe.sums.proofs import proof_of
        from hypframe.symbolic.prose import as_plain

        lines, telescoper = proof_of(problem, [strategy] if isinstance(strategy, (tuple, list)) else [])
        prose = "\n".join(lines)
        return Explanation._from_state(as_plain(prose), hypergeometric_solutions(telescoper), prose)
    strategy = cast(StrategyLike, strategy)
    exact, view = exact_problem(problem, field)
    if exact is not None and isinstance(exact.field, ChangesVariable):
        transport = Transport(with_constants(exact, extension)[0])
        solutions = solve(exact, view, strategy, extension, solver, expansion, Monitor())
        inner = _explained(transport.inner, view, strategy, extension is True, solver, expansion)
        meanings = zip(exact.ring.variables, map(_shown, transport.coordinates), strict=True)
        opening = f"Below, {', and '.join(f'{name} stands for the coordinate {z}' for name, z in meanings)}."
        return Explanation([opening, str(inner), "", f"In the given variable and constants: {solutions}"], solutions)
    return _explained(exact, view, strategy, extension, solver, expansion)


def _explained(
    exact: Problem | None,
    view: View,
    strategy: StrategyLike,
    extension: ExtensionLike,
    solver: SolverLike | None,
    expansion: ExpansionLike | None,
) -> Explanation:
    recorder = _Recorder()
    solutions = solve(exact, view, strategy, extension, solver, expansion, recorder)
    if exact is None:
        return Explanation(["The equations leave only the zero sequence."], solutions)
    exact, is_closed = with_constants(exact, extension)
    exponents = engine_for(exact.field, expansion=expansion).expansion.generalized_exponents(exact, is_closed)
    lines = [*_setting(exact), "", "Exponents" + (" (one of each set of conjugates)" if is_closed else "")]
    lines += [f"  {GeneralizedExponent(e, e.constant.ring)}" for e in exponents] or ["  none that is unramified"]
    for round_ in recorder.rounds:
        lines += ["", *_story(round_, exact)]
    constants = "the algebraic closure" if is_closed else "the field of the coefficients"
    lines += ["", f"Result over {constants}: {solutions}", *_completeness(bool(exponents))]
    return Explanation(lines, solutions)


def _shown(value: Element | Ratio) -> str:
    from hypframe.symbolic.printing import text
    from hypframe.symbolic.values import ratio_expr, to_expr

    return text(ratio_expr(value, value.ring) if isinstance(value, Ratio) else to_expr(value))


def _setting(problem: Problem) -> Iterator[str]:
    ring = problem.ring
    maps = ", ".join(f"{_shown(v)} -> {_shown(v.shift())}" for v in ring.generators)
    subject = "An operator of order" if problem.size == 1 else "A system of dimension"
    yield f"{subject} {problem.dimension}, with τ: {maps}."
    yield "Every hypergeometric solution is hyp(c*A/B)*P with polynomial P, where"
    names = ("a_0", f"τ^{1 - problem.order}(a_{problem.order})") if problem.size == 1 else ("denom(M^-1)", "denom(M)")
    for letter, name, side in zip("AB", names, ("rises", "falls"), strict=True):
        whole = Ratio(ring, {o.prime(k): e for o in problem.orbits for k, e in getattr(o, side).items()})
        yield f"  {letter} divides {name} = {_shown(whole)}"


def _story(round_: _Round, given: Problem) -> Iterator[str]:
    ring = round_.problem.ring
    if ring != given.ring:
        from hypframe.symbolic.values import root_value

        yield f"With {root_value(ring)} adjoined to the constants"
    yield "BP1: orbits and their local types"
    for orbit, types in round_.types.items():
        span = f"{types[0]}..{types[-1]}" if types else "none"
        yield f"  [{_shown(orbit.representative)}]{' (periodic)' * orbit.periodic}: {span}"
    count = max(round_.count, len(round_.fates))
    yield f"  {count} candidate{'s' * (count != 1)} for A/B"
    yield "BP2 and BP3: each candidate's fate"
    for candidate, fates in round_.fates[:_LISTED]:
        told = "; ".join(_fate(candidate, *fate) for fate in fates)
        yield f"  {_shown(candidate.ratio)}: {told or 'fits no exponent that has room for a solution'}"
    if len(round_.fates) > _LISTED:
        yield f"  {len(round_.fates) - _LISTED} more were tried in the same way"
    if unbuilt := count - len(round_.fates):
        yield f"  {unbuilt} were never built: their local types break a necessary condition, or all exponents were full"


def _fate(candidate: Candidate, exponent: Exponent, fit: Fit, found: int | None, new: int) -> str:
    head = f"fits with c = {_shown(candidate.ratio.ring(fit.constant))}"
    bound = fit.degrees[0] if len(fit.degrees) == 1 else fit.degrees
    if found is None:
        return f"{head}, but its degree bound is {bound}"
    kind = "polynomial" if candidate.denominator is None else "rational"
    head += f" and degree bound {bound}" if candidate.denominator is None else ""
    return f"{head}: {found or 'no'} {kind} solution{'s' * (found > 1)}" + (
        f", {found - new} known already" * (found > new)
    )


def _completeness(has_exponents: bool) -> Iterator[str]:
    if not has_exponents:
        yield "This is complete: a hypergeometric solution would have an unramified exponent, and there is none."
        return
    yield "This is complete: every solution has one of these exponents, its type is among the candidates,"
    yield "and its P lies within the degree bound, where the linear algebra is exact."
