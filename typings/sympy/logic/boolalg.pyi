from sympy import _Boolean

Boolean = _Boolean
