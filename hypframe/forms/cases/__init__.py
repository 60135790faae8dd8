"""The values of parameters at which a general form fails, and the forms that hold there. Start with `splitting`."""
