from sympy import Rel

Relational = Rel
