"""How sequences grow: asymptotic expansions with their constants, and limits.

Start with `asymptotics` and `limits`. `posing` turns each input into `sequences` with one operator each. `finding`
gets their expansions, `scales` computes with expansions, and `results` has what users receive.
"""

from hypframe.base.storing import stored_in

stored_in(f"{__name__}.results.expansion", "Asymptotics")
stored_in(f"{__name__}.results.constants", "AsymptoticConstant")
stored_in(f"{__name__}.continued_fractions", "ContinuedFraction")
