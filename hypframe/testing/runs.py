"""Running checks from the cheapest up, within a budget of time, and telling what was left out."""

from __future__ import annotations

import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import inf
from time import monotonic
from typing import NamedTuple

from hypframe.base.errors import InputError

# The costs of checks. A law that is tested directly comes before a count, since it names the fault better.
FIRST, DIRECT, COUNTED, EXTREME = range(4)
_MOST_NAMED = 4  # checks that a report prints for each reason
_SHARE = 1 / 6  # of the budget, for one check
_SPENT = "the budget was spent"
_TICK = 0.05  # seconds of work between two looks at the clock
_QUIET = 5  # seconds between two lines of the default progress


class BudgetWarning(UserWarning):
    """The conformance kit ran out of time for some checks. The message lists them."""


@dataclass(frozen=True)
class Report:
    """What a run of the kit has checked. No law was broken in it.

    Attributes:
        passed: The names of the checks that passed.
        left_out: For each of the others, the reason.
        seconds: The time that the run took.
    """

    passed: list[str]
    left_out: dict[str, str]
    seconds: float

    def __repr__(self) -> str:
        lines = [f"{len(self.passed)} checks passed"]
        for reason in dict.fromkeys(self.left_out.values()):
            names = [name for name, own in self.left_out.items() if own == reason]
            lines += [f"left out, since {reason}:", *(f"  {name}" for name in names[:_MOST_NAMED])]
            lines += [f"  and {len(names) - _MOST_NAMED} more"] * (len(names) > _MOST_NAMED)
        return "\n".join(lines)


class Check(NamedTuple):
    """Checks run by rising `cost`. Those of one `kind` grow, so after one has been too slow the others are skipped."""

    cost: int
    kind: str
    name: str
    run: Callable[[], object]


class LeftOut(Exception):  # noqa: N818
    """A check cannot be posed in this field. The message says why."""


class _OutOfTime(BaseException):
    """It is no `Exception`, so that the part under test does not catch it."""


def run_checks(checks: Iterable[Check], budget: float | None, progress: Callable[[str], object] | None) -> Report:
    if budget is not None and not (isinstance(budget, (int, float)) and budget > 0):
        raise InputError(f"the budget must be a positive number of seconds, or None, not {budget!r}")
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function that takes a line of text, such as print, not {progress!r}")
    began, seconds, tell = monotonic(), budget or inf, progress or _Occasionally()
    ordered, passed, left_out = sorted(checks, key=lambda check: check.cost), list[str](), dict[str, str]()
    slow_kinds: set[str] = set()
    for number, (_, kind, name, run) in enumerate(ordered, 1):
        allowed = min(began + seconds - monotonic(), seconds * _SHARE)
        if allowed <= 0 or kind in slow_kinds:
            left_out[name] = _SPENT if allowed <= 0 else "another of the kind was too slow"
            slow_kinds.add(kind)
            continue
        tell(f"{monotonic() - began:.0f} s, check {number} of {len(ordered)}: {name}")
        try:
            with _stopped_after(allowed):
                run()
        except _OutOfTime:
            left_out[name] = _SPENT if monotonic() > began + seconds else f"one check may take only {allowed:.2g} s"
            slow_kinds.add(kind)
        except LeftOut as reason:
            left_out[name] = str(reason)
        else:
            passed.append(name)
    report = Report(passed, left_out, monotonic() - began)
    if slow_kinds:
        warnings.warn(BudgetWarning(f"budget={budget} was too short for some checks. {report}"), stacklevel=3)
    return report


@contextmanager
def _stopped_after(seconds: float) -> Iterator[None]:
    """The timer counts processor time, so the caller's own alarm is left alone. Only the main thread gets signals."""
    if seconds == inf or not hasattr(signal, "setitimer") or threading.current_thread() is not threading.main_thread():
        yield
        return
    deadline = monotonic() + seconds

    def look_at_clock(*_: object) -> None:
        nonlocal deadline
        if monotonic() > deadline:
            deadline = monotonic() + 1  # time to unwind; a part that swallows the signal gets another
            raise _OutOfTime

    handler = signal.signal(signal.SIGVTALRM, look_at_clock)
    timer = signal.setitimer(signal.ITIMER_VIRTUAL, _TICK, _TICK)
    try:
        yield
    finally:
        deadline = inf
        signal.setitimer(signal.ITIMER_VIRTUAL, *timer)
        signal.signal(signal.SIGVTALRM, handler)


class _Occasionally:
    """The default progress. A short run stays quiet."""

    def __init__(self) -> None:
        self._last = monotonic()

    def __call__(self, line: str) -> None:
        if monotonic() - self._last >= _QUIET:
            self._last = monotonic()
            print(f"hypframe.testing: {line}", file=sys.stderr, flush=True)
