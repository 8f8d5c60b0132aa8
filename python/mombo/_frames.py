"""A DataFrame of pandas or polars as a workbook of one sheet, in which a number stays a number and a text a text."""

from __future__ import annotations

import datetime
import decimal
import numbers
from typing import Any, TypeAlias

import numpy as np

from . import _native
from ._errors import InputError, InputWarning, warn

#: Nothing, a number, a text, or in a tuple the seconds of a length of time.
Cell: TypeAlias = "float | str | tuple[float] | None"
Column: TypeAlias = "tuple[object, list[Any]]"

#: Past this, a whole number is a name: a float would lose its last digits.
_LARGEST_EXACT = 2**53


def is_frame(value: object) -> bool:
    return hasattr(value, "columns") and (hasattr(value, "iloc") or hasattr(value, "get_columns"))


def workbook(frame: Any, sheet: str) -> bytes:
    """The frame as the sheet of this name, with its headings in the first row."""
    columns = _of_pandas(frame) if hasattr(frame, "iloc") else [(c.name, c.to_list()) for c in frame.get_columns()]
    cells = [[_cell(heading), *map(_cell, _with_days(heading, values))] for heading, values in columns]
    return _native.workbook(sheet, cells)


def plain(value: Any) -> Any:
    """NumPy's date or length of time as Python's own, so that a day stays a day. Anything else as it is."""
    if not isinstance(value, np.datetime64 | np.timedelta64):
        return value
    is_day = isinstance(value, np.datetime64) and np.datetime_data(value.dtype)[0] == "D"
    return value.item() if is_day else value.astype(f"{value.dtype.kind}8[us]").item()


def _of_pandas(frame: Any) -> list[Column]:
    """An index counts if it names the rows. Columns that were never named are machines."""
    if frame.columns.nlevels > 1:
        raise InputError("the DataFrame has several levels of columns", "keep one, with a heading for each column")
    if frame.columns.dtype.kind == "i" and np.array_equal(frame.columns, range(frame.shape[1])):
        frame = frame.set_axis([f"M{machine + 1}" for machine in range(frame.shape[1])], axis="columns")
    columns = list(frame.items())
    index = frame.index
    if any(name is not None for name in index.names) or index.dtype.kind not in "iu":
        columns[:0] = [(name, index.get_level_values(level)) for level, name in enumerate(index.names)]
    return [
        (heading, [None if is_missing else value for value, is_missing in zip(c.array, c.isna(), strict=True)])
        for heading, c in columns
    ]


def _with_days(heading: object, values: list[Any]) -> list[Any]:
    """A column of timestamps has one type for a day and for its first moment. If all are at midnight, they are days."""
    values = [plain(value) for value in values]
    filled = [value for value in values if value is not None]
    if not all(isinstance(value, datetime.datetime) and value.tzinfo is None for value in filled):
        return values
    midnights = sum(value.time() == datetime.time() for value in filled)
    if midnights == len(filled):
        return [value and value.date() for value in values]
    if midnights:
        advice = "give a whole day as a `datetime.date`, and a midnight as text"
        warn(f"the column {heading!r} has times of day, so 00:00 is a day's beginning; {advice}", InputWarning)
    return values


def _cell(value: Any) -> Cell:
    match value:
        case None | str():
            return value
        case bool() | np.bool_():
            return "TRUE" if value else "FALSE"
        case numbers.Integral():
            return float(value) if abs(int(value)) <= _LARGEST_EXACT else str(value)
        case numbers.Real() | decimal.Decimal():
            # By its digits, a float32 of 0.1 is 0.1.
            number = float(str(value) if isinstance(value, np.floating) else value)
            return None if np.isnan(number) else number if np.isfinite(number) else str(number)
        case datetime.timedelta():
            return (value.total_seconds(),)
        case datetime.datetime():
            return value.isoformat(" ", "seconds")
        case datetime.time():
            return value.isoformat("seconds")
    return str(value)
