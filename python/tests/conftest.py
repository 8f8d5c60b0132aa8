"""The tests run against the installed package. `MOMBO_BINARY` names a command that cargo built, to compare with."""

import importlib
import json
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import pytest

import mombo

PROJECT = Path(__file__).resolve().parents[2]
COMMAND = [os.environ["MOMBO_BINARY"]] if "MOMBO_BINARY" in os.environ else [sys.executable, "-m", "mombo"]
PLANT = PROJECT / "examples/plant.xlsx"
os.environ["MPLBACKEND"] = "agg"
os.environ["TZ"] = "UTC"


def command(*arguments: object) -> str:
    done = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def answer(result: str) -> dict[str, Any]:
    """A result, without what depends on the clock."""
    return {key: value for key, value in json.loads(result).items() if key not in ("seconds", "progress")}


def yardstick(name: str) -> ModuleType:
    directory = PROJECT.parent / "shared/yardsticks"
    if not directory.exists() and os.environ.get("CI") != "true":
        pytest.skip("this needs ../shared/yardsticks")
    sys.path.append(str(directory))
    return importlib.import_module(name)


def shuffled(jobs: int, count: int) -> np.ndarray:
    return np.random.default_rng(jobs).permuted(np.tile(np.arange(jobs), (count, 1)), axis=1)


def ctrl_c() -> None:
    os.kill(os.getpid(), signal.SIGINT)


@pytest.fixture(scope="session", autouse=True)
def away_from_home(tmp_path_factory: pytest.TempPathFactory) -> Iterator[None]:
    """A coordinator leaves its pass in the user's data directory, which on macOS follows from HOME alone."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOME" if sys.platform == "darwin" else "XDG_DATA_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(autouse=True)
def in_scratch(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[None]:
    monkeypatch.chdir(tmp_path)
    # A shell starts a background job with Ctrl-C ignored.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, earlier)


@pytest.fixture
def soon() -> Iterator[Callable[[Callable[[], None]], None]]:
    """Calls a function from another thread in half a second, which it can only if the GIL is free."""
    timers: list[threading.Timer] = []

    def start(function: Callable[[], None]) -> None:
        timers.append(threading.Timer(0.5, function))
        timers[-1].start()

    yield start
    for timer in timers:
        timer.cancel()


@pytest.fixture(scope="session")
def plan() -> mombo.Plan:
    return mombo.solve(mombo.read(PLANT, start="2027-03-01 06:00"), evaluations=1500, seed=3, deadline="35h")


@pytest.fixture(scope="session")
def shop() -> mombo.Instance:
    """The paper's shop, with whole times."""
    rng = np.random.default_rng(5)
    return mombo.Instance.from_arrays(rng.integers(1, 32, (24, 12, 4)), sublots=rng.integers(1, 5, 12))
