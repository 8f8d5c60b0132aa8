"""Makes the runs of a study's functions: in this process, or side by side in several."""

from __future__ import annotations

import multiprocessing
import os
import pickle
import random
import signal
import sys
import threading
import traceback
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection, wait
from types import ModuleType
from typing import TypeAlias

import numpy as np
import numpy.random  # NumPy would import it at its first use, on the clock of a run.

from . import _native
from ._errors import BudgetSpent, Error, InputError, needs
from ._evaluator import Evaluator
from ._functions import Function, Functions
from ._instance import of_native

#: The instance, the function with any settings, and the replication.
RunName: TypeAlias = tuple[str, str, int]
#: A run with its outcome, as it ends. None says only that time has passed.
Outcomes: TypeAlias = Generator[tuple[RunName, str] | None, None, None]

_SECONDS_BETWEEN_TICKS = 0.05
#: How long a worker may take to end by itself, once all runs are made.
_SECONDS_TO_END = 2
_WAY_OUT = "with `threads=1`, functions run in this process"


def run_here(directory: str, functions: Functions, runs: Sequence[RunName], _at_once: int) -> Outcomes:
    """Makes the runs one after another."""
    runner = _native.Runner(directory)
    for run in runs:
        yield run, _make(runner, functions, run)


def run_in_processes(directory: str, functions: Functions, runs: Sequence[RunName], at_once: int) -> Outcomes:
    """Makes so many runs at once. Closing the generator, or an error, ends those that are under way.

    Each has a process to itself, since Python code holds the GIL, and since a process's CPU time is then the run's.
    """
    sent = functions if _forks() else _pickled(functions)
    waiting = deque(runs)
    with ExitStack() as stack:
        busy: list[_Worker] = []
        while waiting and len(busy) < at_once:
            busy.append(_Worker(directory, sent))
            stack.callback(busy[-1].stop)
            busy[-1].begin(waiting.popleft())
        while busy:
            wait([worker.connection for worker in busy], _SECONDS_BETWEEN_TICKS)
            for worker in [worker for worker in busy if worker.has_ended()]:
                yield worker.outcome()
                if waiting:
                    worker.begin(waiting.popleft())
                else:
                    busy.remove(worker)
            yield None


def _forks() -> bool:
    """A copy of this process has every closure, import and compiled function at once. Only Linux makes one safely."""
    return sys.platform == "linux" and multiprocessing.get_start_method(allow_none=True) != "spawn"


def _pickled(functions: Functions) -> bytes:
    """cloudpickle also takes lambdas, closures, and what a script or a notebook defines."""
    cloudpickle = needs("cloudpickle", "Sending a function to another process")
    try:
        return bytes(cloudpickle.dumps(functions))
    except Exception as error:
        cause = f"`algorithms`: a function cannot be sent to another process: {error}"
        raise InputError(cause, f"let the function make that object itself; or, {_WAY_OUT}") from error


class _Worker:
    """A process that makes one run at a time."""

    def __init__(self, directory: str, functions: Functions | bytes) -> None:
        kind = multiprocessing.get_context("fork").Process if _forks() else multiprocessing.get_context("spawn").Process
        self.connection, theirs = multiprocessing.Pipe()
        self._run: RunName | None = None
        self._process = kind(target=_serve, args=(theirs, directory, functions))
        with ExitStack() if _forks() else _without_script():
            self._process.start()
        theirs.close()

    def begin(self, run: RunName) -> None:
        self._run = run
        # If the process has died, `outcome` says so.
        with suppress(OSError):
            self.connection.send(run)

    def has_ended(self) -> bool:
        return self.connection.poll() or not self._process.is_alive()

    def outcome(self) -> tuple[RunName, str]:
        """Of the run that has ended. Raises what its function raised."""
        run, self._run = self._run, None
        assert run is not None
        reply = None
        with suppress(EOFError, OSError):
            reply = self.connection.recv() if self.connection.poll() else None
        if isinstance(reply, str):
            return run, reply
        if isinstance(reply, _Raised):
            raise reply.error() from _RemoteTraceback(reply.text)
        self._process.join(_SECONDS_TO_END)
        cause = f"the process of {_described(run)} ended with the status {self._process.exitcode}"
        raise Error(cause, f"look for a crash, or a lack of memory; {_WAY_OUT}")

    def stop(self) -> None:
        if self._run is None:
            with suppress(OSError):
                self.connection.send(None)
            self._process.join(_SECONDS_TO_END)
        self._process.kill()
        self._process.join()
        self.connection.close()


@contextmanager
def _without_script() -> Iterator[None]:
    """Keeps a new Python from running the user's script again, which would begin the study again."""
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


class _RemoteTraceback(Exception):
    """The traceback that an exception had in its own process."""


class _Raised:
    """An exception on its way to the study's process. Not every one can be pickled, but its text always arrives."""

    def __init__(self, error: BaseException, run: RunName) -> None:
        self.text = "\n" + "".join(traceback.format_exception(error)).rstrip()
        self._cause = f"{_described(run)} raised {type(error).__name__}: {error}"
        self._pickle = b""
        with suppress(Exception):
            self._pickle = pickle.dumps(error)

    def error(self) -> BaseException:
        try:
            error: BaseException = pickle.loads(self._pickle)
        except Exception:
            error = Error(self._cause, "see its traceback above")
        return error


def _serve(connection: Connection, directory: str, functions: Functions | bytes) -> None:
    """All that a worker's process does."""
    # Ctrl-C is for the study's process to act on. Were it ignored, programs that a function starts would ignore it too.
    signal.signal(signal.SIGINT, lambda *_: None)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    runner = None
    with suppress(EOFError):
        while (run := connection.recv()) is not None:
            try:
                loaded = pickle.loads(functions) if isinstance(functions, bytes) else functions
                runner, functions = runner or _native.Runner(directory), loaded
                reply: str | _Raised = _make(runner, loaded, run)
            except BaseException as error:
                reply = _Raised(error, run)
            connection.send(reply)


def _end_with_parent() -> None:
    """Leaves no run behind if the study's process is killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _make(runner: _native.Runner, functions: Functions, run: RunName) -> str:
    instance, algorithm, replication = run
    os.environ[_native.RUN_OWNER] = str(os.getpid())
    try:
        return runner.run(instance, replication, partial(_call, functions.named(algorithm)))
    except BaseException as error:
        error.add_note(f"This happened in {_described(run)}.")
        raise
    finally:
        del os.environ[_native.RUN_OWNER]


def _call(function: Function, instance: _native.Instance, native: _native.Evaluator, seed: int) -> None:
    evaluator = Evaluator._of_run(of_native(instance), native)
    with suppress(BudgetSpent), _seeded(seed):
        orders = function(evaluator, seed)
        if isinstance(orders, np.ndarray | list | tuple) and len(orders):
            native.answer(evaluator._whole(orders).tobytes())


@contextmanager
def _seeded(seed: int) -> Iterator[None]:
    """Seeds the global generators, so that a run does not depend on which runs its process has made before."""
    python_state, numpy_state = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(seed % 2**32)
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)


def _described(run: RunName) -> str:
    instance, algorithm, replication = run
    return f"run {replication} of {algorithm} on {instance}"
