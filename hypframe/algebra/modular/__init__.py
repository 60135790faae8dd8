"""Work modulo primes, where most questions are decided.

Start with `reductions`, the way there; `lifting` is the way back. `sampling` sees polynomials along an
orbit of τ, and `curvature` sees a power of τ that is linear.
"""

from hypframe.algebra.modular.reductions import Reduction, scatter

__all__ = ["Reduction", "scatter"]
