"""The conformance kit: check your own field, expansion, solver or strategy.

Each function returns quietly, or raises `ConformanceError` with the law that is broken and a
counter-example. The checks are seeded samples, not proofs. Start with `check_field`; the problems come from
`hypframe.families`.
"""

from hypframe.testing.conformance import check_expansion, check_field, check_solver, check_strategy

__all__ = ["check_expansion", "check_field", "check_solver", "check_strategy"]
