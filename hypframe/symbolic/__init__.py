"""The way out, from exact values to SymPy. Importing any module here imports SymPy.

Start with `values` for elements and ratios.
"""

from hypframe.base.storing import stored_in

stored_in(f"{__name__}.functions", "ParametricRoot", "Product", "QPochhammer", "Sum")
stored_in(f"{__name__}.harmonic", "CyclotomicHarmonicSum", "GeneralizedHarmonicSum", "HarmonicSum")
stored_in(f"{__name__}.harmonic", "harmonic")
stored_in(f"{__name__}.numbered_roots", "ComplexRootOf")
stored_in(f"{__name__}.periodic", "Periodic")
stored_in(f"{__name__}.q_binomials", "QBinomial")
stored_in(f"{__name__}.root_sums", "RootSum")
stored_in(f"{__name__}.twins", "binomial", "hyper")
stored_in(f"{__name__}.unrolled", "Unrolled")
stored_in(f"{__name__}.recurrent_terms", "RecurrentTerm")
