"""The `hypframe` command.

Start with `commands`. `options` lists the arguments, and `inputs` turns them into problems and parts.
"""

from hypframe.cli.commands import main

__all__ = ["main"]
