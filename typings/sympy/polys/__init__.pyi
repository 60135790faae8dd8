from sympy.polys import polyerrors as polyerrors
