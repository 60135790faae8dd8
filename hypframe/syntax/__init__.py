"""From text or SymPy to exact values. Text is parsed, never evaluated as code."""
