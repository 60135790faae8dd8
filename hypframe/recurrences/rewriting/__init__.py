"""Problems that fit no difference field as they are typed, rewritten as ones that do.

Start with `assembly`, which applies the other modules in turn to a `posed` problem.
"""
