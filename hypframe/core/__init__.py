"""The paper's algorithm, for any difference field.

Start with `engine`, which is steps BP1 to BP3 on one page. It calls four protocols, each in a file of its
own: `field`, `strategy`, `expansion` and `solver`. They exchange a `problem` and the ratios of `orbits`.
"""
