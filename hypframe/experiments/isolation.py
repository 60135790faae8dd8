"""Calls in a process of their own, because only a process can stop a FLINT call in time.

The worker is a plain subprocess, so it can be started from a thread or from a daemonic worker of
another executor. It is reused until it is killed, unless a fresh one is asked for.
"""

from __future__ import annotations

import contextlib
import dataclasses
import io
import marshal
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import IO, Any, NamedTuple

from hypframe.base.errors import HypframeError, InputError
from hypframe.base.limits import current_limits, limits
from hypframe.base.types import is_sympy
from hypframe.experiments import named_modules

_GRACE = 5  # seconds past the time limit after which a worker whose parent is suspended ends itself
# -c puts the current folder on the path, so only built-in modules are imported until the path is replaced.
_BOOT = f"import sys, marshal; sys.path[:] = marshal.load(sys.stdin.buffer); from {__name__} import serve; serve()"
_SAFE_PATH = ["-P"] if sys.version_info >= (3, 11) else []  # later versions import linecache before the command
_STATUS = Path("/proc/self/status")


class Outcome(NamedTuple):
    """`status` is "ok", "error", "timeout" or "crash". Unless it is "ok", `value` is a message."""

    status: str
    value: Any


def require_time_limit(timeout: float | None) -> None:
    if timeout is not None and not timeout > 0:
        raise InputError(f"the time limit must be positive, not {timeout}")


def packed(call: Callable[[], object]) -> bytes:
    """The call with the limits in force. Classes from a script or a notebook travel by value."""
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> object:
            # SymPy pickles a polynomial without its domain, which would turn GF(p) into the integers.
            if is_sympy(value) and getattr(value, "is_Poly", False) and value.domain.is_FiniteField:
                return partial(value.func, modulus=int(value.get_modulus())), (value.as_expr(), *value.gens)
            return super().reducer_override(value)

    buffer = io.BytesIO()
    Pickler(buffer).dump((call, dataclasses.asdict(current_limits())))
    return buffer.getvalue()


class Worker:
    """One subprocess that answers calls in turn."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, *_SAFE_PATH, "-c", _BOOT],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,  # Ctrl-C reaches the parent, which then ends the worker
        )
        self._watchdog = subprocess.Popen(
            [sys.executable, "-S", Path(__file__).with_name("watchdog.py"), str(os.getpid()), str(self._process.pid)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            start_new_session=True,  # it must outlive a signal to the parent's whole group
        )
        self._is_ready = False

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def call(self, payload: bytes, timeout: float | None) -> Outcome:
        """The time limit starts once the worker has imported hypframe."""
        requests, answers = self._process.stdin, self._process.stdout
        assert requests is not None and answers is not None
        expired = threading.Event()

        def expire() -> None:
            expired.set()
            self._process.kill()

        timer = threading.Timer(min(timeout or threading.TIMEOUT_MAX, threading.TIMEOUT_MAX), expire)
        timer.daemon = True
        try:
            if not self._is_ready:
                path = [str(folder) for folder in sys.path if isinstance(folder, str)]
                requests.write(marshal.dumps([*path, str(Path(__file__).parents[2])]))
                _send(requests, named_modules.admitted())
                self._is_ready = pickle.load(answers)
            timer.start()
            _send(requests, (payload, timeout))
            return Outcome(*pickle.load(answers))
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.close()
            if expired.is_set():
                return Outcome("timeout", f"no answer within the time limit of {timeout:g} s")
            return Outcome("crash", f"the process ended with status {self._process.returncode}")
        finally:
            timer.cancel()

    def kill(self) -> None:
        """Safe from any thread; a running `call` then returns."""
        self._process.kill()

    def close(self) -> None:
        for process in (self._process, self._watchdog):
            process.kill()
        for process in (self._watchdog, self._process):
            process.wait()
        for stream in (self._process.stdin, self._process.stdout, self._watchdog.stdin):
            assert stream is not None
            with contextlib.suppress(OSError):
                stream.close()


def run_isolated(payload: bytes, timeout: float | None) -> Outcome:
    """One call in a fresh process."""
    with contextlib.closing(Worker()) as worker:
        return worker.call(payload, timeout)


class Workers:
    """The workers of one batch, shared by its threads."""

    def __init__(self, fresh: bool) -> None:
        self._fresh = fresh
        self._lock = threading.Lock()
        self._idle: list[Worker] = []
        self._busy: set[Worker] = set()
        self._is_closed = False

    def run(self, payload: bytes, timeout: float | None) -> Outcome:
        with self._lock:
            if self._is_closed:
                return Outcome("crash", "the batch was interrupted")
            worker = self._idle.pop() if self._idle else Worker()
            self._busy.add(worker)
        outcome = worker.call(payload, timeout)
        with self._lock:
            self._busy.remove(worker)
            if self._fresh or self._is_closed or outcome.status not in ("ok", "error") or not worker.is_alive:
                worker.close()
            else:
                self._idle.append(worker)
        return outcome

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            for worker in self._busy:
                worker.kill()
            while self._idle:
                self._idle.pop().close()


def peak_megabytes() -> float | None:
    """The most resident memory that this process has held, where the system tells."""
    # getrusage is the second choice, because it may count the parent's memory before exec, too.
    with contextlib.suppress(OSError):
        for line in _STATUS.read_bytes().splitlines():
            if line.startswith(b"VmHWM:"):
                return int(line.split()[1]) / 1024
    if sys.platform == "win32":
        return None
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 1024)


def serve() -> None:
    """The worker's loop. What the call prints goes to standard error, away from the answers."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    with contextlib.suppress(EOFError, BrokenPipeError):
        named_modules.admit(pickle.load(sys.stdin.buffer))
        _send(answers, True)
        while True:
            payload, timeout = pickle.load(sys.stdin.buffer)
            _set_alarm(int(min(timeout, 2**30)) + _GRACE if timeout else 0)
            try:
                call, active = pickle.loads(payload)
                with limits(**active):
                    outcome = "ok", call()
            except Exception as error:  # the batch reports it as a row, and goes on
                outcome = (
                    "error",
                    str(error) if isinstance(error, HypframeError) else f"{type(error).__name__}: {error}",
                )
            _set_alarm(0)
            _send(answers, outcome)


def _set_alarm(seconds: int) -> None:
    if hasattr(signal, "alarm"):
        signal.alarm(seconds)


def _send(stream: IO[bytes], value: object) -> None:
    stream.write(pickle.dumps(value))
    stream.flush()
