"""From one summation sign to its closed form. Start with `readings`; `evaluation` takes one of them."""
