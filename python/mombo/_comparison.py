"""An earlier plan against what happened on the floor."""

from __future__ import annotations

import dataclasses
import json
from typing import Any, Unpack

from . import _native
from ._instance import Source, read, unread
from ._keywords import ReadOptions, StrPath
from ._plan import Plan
from ._solve import stored_result


@dataclasses.dataclass(frozen=True)
class Comparison:
    """Plan against actual. Print it for the verdict and the table. Times count from the earlier plan's start."""

    #: For each order its `name`, `planned_start`, `actual_start`, `median`, `p95`, `actual_end` and `held`.
    orders: list[dict[str, Any]]
    #: The promises that have held or broken by now, and those of them that held.
    promises: int
    held: int
    #: Whether the week speaks against what the plan was told.
    is_unusual: bool
    #: The correction, for the keyword `changes` of `mombo.read` and `mombo.solve`.
    changes: list[dict[str, Any]]
    #: All that `mombo compare --json` prints.
    figures: dict[str, Any] = dataclasses.field(repr=False)
    text: str = dataclasses.field(repr=False)

    def __str__(self) -> str:
        return self.text


def compare(
    updated: Source, earlier: Plan | StrPath, *, planned: Source | None = None, **options: Unpack[ReadOptions]
) -> Comparison:
    """Holds an earlier plan against the columns Actual start and Actual end of a workbook.

    Args:
        updated: The workbook, with the rows of its finished orders. Its start is the present.
        earlier: The plan, or the path of its result.
        planned: The instance that it was made from, if more than the orders' progress has changed since.
        options: As for `mombo.read`.
    """
    file, texts = unread(updated, options)
    then = None if planned is None else read(planned)._native
    written, text, changes = _native.compare(*file, texts, stored_result("earlier", earlier), then)
    figures = json.loads(written)
    is_unusual = figures["too_few_held"] or figures["too_scattered"] or figures["drifted"]
    counts = figures["promises"], figures["held"]
    return Comparison(figures["orders"], *counts, is_unusual, json.loads(changes), figures, text)
