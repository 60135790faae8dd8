"""The `hypframe` command."""

from hypframe.cli.commands import main

__all__ = ["main"]
