"""Progress: one line that is rewritten, in a notebook or on a terminal."""

from __future__ import annotations

import html
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

from ._errors import wrong_type

_SECONDS_BETWEEN_LINES = 0.25


class Progress(NamedTuple):
    """Where a solve or a study stands."""

    #: "preparing", "searching", "choosing", "pricing", "validating" and last "done".
    #: On a cluster it is the submission's state, and in a study "running".
    stage: str
    #: The share of that stage that is done, from 0 to 1.
    share: float
    #: The time of the search, or of the study, so far.
    seconds: float
    #: The orders priced by a solve.
    evaluations: int = 0
    #: The least value of each criterion that a solve has found, on the searched scenarios.
    best: tuple[float, ...] = ()

    def __str__(self) -> str:
        best = f", best so far {self.best[0]:.6g}" if self.best else ""
        tried = f", {self.evaluations:,} sequences tried" if self.evaluations else ""
        return f"{self.stage} {self.share:.0%}, {self.seconds:.0f} s{best}{tried}"


#: A function to call, whether to show a line, or None to show one in a notebook and on a terminal.
Watcher: TypeAlias = "Callable[[Progress], object] | bool | None"


@contextmanager
def watching(progress: Watcher) -> Iterator[Callable[[Progress], object]]:
    """The function that hears of the progress. A line that it shows is cleared at the end."""
    if callable(progress):
        yield progress
        return
    if progress is not None and not isinstance(progress, bool):
        raise wrong_type("progress", progress, "True, False, or a function that takes a `mombo.Progress`")
    line = _Line()
    is_terminal = getattr(sys.stderr, "isatty", lambda: False)()
    is_shown = (line.is_in_notebook or is_terminal) if progress is None else progress
    try:
        yield line.show if is_shown else lambda _: None
    finally:
        line.clear()


class _Line:
    def __init__(self) -> None:
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        self.is_in_notebook = hasattr(shell, "kernel")
        self.shown_at = time.monotonic()
        self.handle: Any = None
        self.width = 0

    def show(self, progress: Progress) -> None:
        if time.monotonic() - self.shown_at >= _SECONDS_BETWEEN_LINES:
            self.shown_at = time.monotonic()
            self.write(str(progress), f'<progress value="{progress.share}"></progress> {html.escape(str(progress))}')

    def clear(self) -> None:
        if self.width:
            self.write("", "")

    def write(self, text: str, markup: str) -> None:
        content = {"text/plain": text, "text/html": markup}
        if not self.is_in_notebook:
            print(f"\r{text:<{self.width}}", end="\r", file=sys.stderr, flush=True)
        elif self.handle is None:
            self.handle = sys.modules["IPython"].display.display(content, raw=True, display_id=True)
        else:
            self.handle.update(content, raw=True)
        self.width = len(text)
