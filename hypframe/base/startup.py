"""`python -m hypframe` must not import modules that happen to lie in the current folder.

Python puts that folder first on the path, and runs the package's `__init__.py` before `__main__.py`. So the
package imports this module before any other, and it imports only what Python has already loaded.
"""

import os
import sys


def _is_run_as_the_command() -> bool:
    """While Python looks for the module, argv[0] is "-m", and the original argument there ends in its name."""
    if sys.argv[:1] != ["-m"] or len(sys.orig_argv) <= len(sys.argv):
        return False
    module = sys.orig_argv[-len(sys.argv)]
    return (module.partition("m")[2] if module.startswith("-") else module) in ("hypframe", "hypframe.__main__")


def _leave_the_current_folder() -> None:
    was_added = not (sys.flags.isolated or getattr(sys.flags, "safe_path", False))
    if was_added and os.path.isdir(sys.path[0]) and os.path.samefile(sys.path[0], os.curdir):
        folder = sys.path.pop(0)
        if folder == os.path.dirname(os.path.dirname(os.path.dirname(__file__))):
            sys.path.append(folder)  # hypframe is installed in this very folder, and its dependencies may be


if _is_run_as_the_command():
    _leave_the_current_folder()
