"""The one way in: from text, SymPy values and files to exact equations, matrices and operators.

Start with `equations`, `matrices` or `operators`. Each turns its input into a `tree`, lets a `context` collect
the constants, settles the field in `field_choice`, and evaluates. Text is parsed, never run as code.
"""

from hypframe.core.field_reader import FieldReader, install_reader
from hypframe.reading.context import new_field_ring
from hypframe.reading.values import scaled_variable, translated_variable

install_reader(FieldReader(new_field_ring, scaled_variable, translated_variable))
