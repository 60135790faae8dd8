"""A comparison, and the tables that show it. Names stay text in every format."""

from __future__ import annotations

import csv
import dataclasses
import html
import io
import json
import os
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, overload

from hypframe.experiments.runs import Run, alarm_text, failures, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLUMNS = {
    "problem": "problem",
    "strategy": "strategy",
    "solver": "solver",
    "solutions": "solutions",
    "candidates": "candidates",
    "generated": "built",
    "after_bp2": "after BP2",
    "solver_calls": "calls",
    "duplicates": "duplicates",
    "bp1_seconds": "BP1 ms",
    "bp2_seconds": "BP2 ms",
    "bp3_seconds": "BP3 ms",
    "seconds": "total ms",
    "peak_mb": "peak MB",
    "agrees": "agrees",
}
_TEXT_COLUMNS = 3


class Comparison(Sequence[Run]):
    """The result of `compare`: a sequence of its `runs`, which prints as a table.

    `table["name"]` is the list of the runs of one problem, and `table["name", "III"]` is one run. A solver's label may
    follow the strategy's.

    Attributes:
        runs: One `Run` for each problem, strategy and solver.
    """

    def __init__(self, runs: Sequence[Run]) -> None:
        self.runs = list(runs)

    def __iter__(self) -> Iterator[Run]:
        return iter(self.runs)

    def __len__(self) -> int:
        return len(self.runs)

    @overload
    def __getitem__(self, key: int | tuple[str, ...]) -> Run: ...
    @overload
    def __getitem__(self, key: slice | str) -> list[Run]: ...
    def __getitem__(self, key: int | slice | str | tuple[str, ...]) -> Run | list[Run]:
        if not isinstance(key, (str, tuple)):
            return self.runs[key]
        labels = (key,) if isinstance(key, str) else key
        found = [run for run in self.runs if (run.problem, run.strategy, run.solver)[: len(labels)] == labels]
        if found and isinstance(key, str):
            return found
        if len(found) != 1:
            raise KeyError(f"{len(found)} runs have the labels {labels}; they are a problem, a strategy and a solver")
        return found[0]

    @property
    def agree(self) -> bool:
        """Whether no two finished runs of one problem found different spaces."""
        return all(run.agrees is not False for run in self.runs)

    def to_csv(self) -> str:
        """All fields, times in seconds. Text that a spreadsheet would run gets a leading apostrophe."""
        buffer = io.StringIO()
        writer = csv.writer(buffer, lineterminator="\n")
        writer.writerow(field.name for field in dataclasses.fields(Run))
        for run in self.runs:
            writer.writerow(f"'{v}" if _is_formula(v) else v for v in dataclasses.astuple(run))
        return buffer.getvalue()

    def to_json(self) -> str:
        """All fields, times in seconds."""
        runs = [dataclasses.asdict(run) for run in self.runs]
        return json.dumps({"format": "hypframe-comparison", "version": 1, "agree": self.agree, "runs": runs}, indent=2)

    def to_latex(self) -> str:
        """A `tabular` that needs no package."""
        from hypframe.symbolic.printing import escape_latex

        head, *body = (" & ".join(map(escape_latex, row)) + r" \\" for row in self._cells())
        alarm = [rf"\multicolumn{{{len(_COLUMNS)}}}{{l}}{{\textbf{{{escape_latex(alarm_text(self.runs))}}}}} \\"] * (
            not self.agree
        )
        layout = "l" * _TEXT_COLUMNS + "r" * (len(_COLUMNS) - _TEXT_COLUMNS)
        return "\n".join(
            [rf"\begin{{tabular}}{{{layout}}}", r"\hline", head, r"\hline", *body, r"\hline", *alarm, r"\end{tabular}"]
        )

    def plot(self, path: str | os.PathLike[str] | None = None, measure: str = "seconds") -> Figure:
        """A matplotlib figure of one numeric field of `Run`, saved to `path` if that is given."""
        from hypframe.experiments.plots import plot

        figure: Figure = plot(self.runs, path, measure)
        return figure

    def __repr__(self) -> str:
        cells = [[printable(cell) for cell in row] for row in self._cells()]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = [
            "  ".join(
                (str.ljust if i < _TEXT_COLUMNS else str.rjust)(cell, widths[i]) for i, cell in enumerate(row)
            ).rstrip()
            for row in cells
        ]
        notes = [
            f"{printable(r.problem)}, {printable(r.strategy)}: {printable(r.message, 300)}" for r in failures(self.runs)
        ]
        return "\n".join([*lines, *notes, *[printable(alarm_text(self.runs), 1000)] * (not self.agree)])

    def _repr_html_(self) -> str:
        head, *body = ([html.escape(cell) for cell in row] for row in self._cells())
        rows = [
            f"<tr><th>{'</th><th>'.join(head)}</th></tr>",
            *(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in body),
        ]
        notes = [
            f"<p>{html.escape(f'{run.problem}, {run.strategy}: {run.message}')}</p>" for run in failures(self.runs)
        ]
        alarm = "" if self.agree else f'<p style="color:#c00"><strong>{html.escape(alarm_text(self.runs))}</strong></p>'
        return f"{alarm}<table>{''.join(rows)}</table>{''.join(notes)}"

    def _cells(self) -> list[list[str]]:
        return [list(_COLUMNS.values()), *([_cell(run, name) for name in _COLUMNS] for run in self.runs)]


def _cell(run: Run, name: str) -> str:
    value = getattr(run, name)
    if value is None:
        return run.status if name == "solutions" else ""
    if isinstance(value, bool):
        return "yes" if value else "NO"
    if isinstance(value, float):
        return f"{value * 1000:.1f}" if name.endswith("seconds") else f"{value:.0f}"
    return f"{Decimal(value):.1e}" if isinstance(value, int) and value >= 10**9 else str(value)


def _is_formula(value: object) -> bool:
    return isinstance(value, str) and (value.lstrip()[:1] in tuple("=+-@") or value[:1] in tuple("\t\r"))
