"""Columns as a table: a DataFrame, or a record array where pandas is not installed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

import numpy as np

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import NDArray


def table(columns: Mapping[str, Any]) -> pd.DataFrame:
    """The table of these columns, which are lists or arrays of one length."""
    try:
        import pandas
    except ImportError:
        arrays = [np.asarray(cells) for cells in columns.values()]
        return cast(
            "pd.DataFrame",
            np.rec.fromarrays(arrays, dtype=[(name, a.dtype) for name, a in zip(columns, arrays, strict=True)]),
        )
    return pandas.DataFrame(columns)


def records(rows: Sequence[Mapping[str, Any]], names: Sequence[str]) -> pd.DataFrame:
    """The table of these keys of each row. What is lacking is NaN."""
    return table({name: [np.nan if row.get(name) is None else row[name] for row in rows] for name in names})


def cells(items: Sequence[Any]) -> NDArray[np.object_]:
    """A column that holds a list in each cell."""
    return np.fromiter(items, dtype=object, count=len(items))


def moments(stamps: Sequence[str], start: str | None) -> Any:
    """Times by the clock: as dates if the start has one, and else as they are written."""
    return np.array(stamps, dtype="datetime64[s]") if start and "-" in start else list(stamps)


def column_of(criterion: str, goal: Sequence[str]) -> str:
    """What a table calls a criterion, as a study's files do."""
    is_steady = tuple(goal) == ("mean:makespan", "std:makespan")
    return criterion.partition(":")[0] if is_steady else criterion.replace(":", "_").replace("-", "_")
