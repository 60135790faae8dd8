"""The conformance kit: check your own field, expansion, solver or strategy.

Each function returns a `Report`, or raises `ConformanceError` with the law that is broken and a
counter-example. The checks are seeded samples, not proofs. Start with `check_field`; the problems come from
`hypframe.families`.
"""

from hypframe.testing.conformance import check_expansion, check_field, check_solver, check_strategy
from hypframe.testing.runs import BudgetWarning, Report

__all__ = ["BudgetWarning", "Report", "check_expansion", "check_field", "check_solver", "check_strategy"]
