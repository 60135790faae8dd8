"""From exact values to SymPy. Importing any module here imports SymPy."""
