"""A script that ends a worker once their common parent is gone: watchdog.py PARENT WORKER.

It is a process because a thread of the worker cannot run while FLINT holds the GIL. Linux's
PR_SET_PDEATHSIG would fire as soon as the thread that started the worker ends.
"""

import contextlib
import os
import select
import signal
import sys

_POLL_SECONDS = 0.25


def _wait_for_the_end_of(parent: int) -> None:
    """The parent holds standard input open, and never writes to it."""
    if sys.platform == "win32":
        os.read(0, 1)
        return
    # A fork of the parent may keep the pipe open, so the adoption of this process counts too.
    while os.getppid() == parent:
        if select.select([0], [], [], _POLL_SECONDS)[0]:
            return


if __name__ == "__main__":
    _wait_for_the_end_of(int(sys.argv[1]))
    with contextlib.suppress(OSError):
        os.kill(int(sys.argv[2]), getattr(signal, "SIGKILL", signal.SIGTERM))
