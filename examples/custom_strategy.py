"""A strategy of your own: Version III, but the simplest types first.

The engine stops once the solutions fill the dimension, so a good order can save work. Try it with

    hypframe compare --family planted:4,8 --strategy III,examples.custom_strategy:SimplestFirst
"""

import hypframe as hf


class SimplestFirst(hf.CandidateStrategy):
    def candidates(self, problem, sieve):
        bounds = hf.VersionIII(cuts=[hf.ValuationGrowth()]).bounds(problem)
        choices = sieve.select(problem.orbits, [bound.types for bound in bounds])
        for types in sorted(choices, key=lambda types: sum(map(abs, types))):
            factors = {}
            for bound, local_type in zip(bounds, types, strict=True):
                factors |= bound.smallest(local_type)
            yield hf.Candidate(hf.Ratio(problem.ring, factors))


if __name__ == "__main__":
    hf.testing.check_strategy(SimplestFirst())
    print(hf.compare([hf.families.planted(6)], ["III", SimplestFirst()], repeats=1))
