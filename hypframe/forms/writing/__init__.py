"""From a form to SymPy. Start with `conjugates`."""
