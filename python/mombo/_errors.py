"""What mombo raises and warns of."""

import importlib
import os
import sys
import warnings
from collections.abc import Iterable
from types import FrameType, ModuleType
from typing import Any, ClassVar, NamedTuple

from . import _native


class Error(Exception):
    """Something could not be done. `cause` says what and where, and `help` how to put it right."""

    def __init__(self, cause: str, help: str) -> None:
        super().__init__(cause, help)
        self.cause = cause
        self.help = help

    def __str__(self) -> str:
        return f"{self.cause}; {self.help}"


class Question(NamedTuple):
    """Something in a file that could be meant in several ways."""

    #: The keyword that answers it, such as "columns" or "decimal".
    keyword: str
    #: For "columns", the key that takes the answer.
    key: str | None
    #: What the answer could be, the likely one first. "columns" takes others too.
    answers: list[str]
    #: The place and the doubt, in words.
    text: str
    #: This and the next two are empty where they do not apply.
    sheet: str
    #: The column's letters.
    column: str
    heading: str

    @property
    def likely(self) -> str:
        """The likely answer."""
        return self.answers[0]


class InputError(Error, ValueError):
    """A file or an argument is wrong, so trying again will not help.

    If the file only leaves things open, `questions` holds them all.
    """

    def __init__(self, cause: str, help: str, questions: Iterable[tuple[Any, ...]] = ()) -> None:
        super().__init__(cause, help)
        self.questions = [Question(*question) for question in questions]
        if self.questions:
            keywords = ", ".join(f"{name}={value!r}" for name, value in self.likely.items())
            self.help = f"correct what is wrong in these likely answers, and give `{keywords}`"

    @property
    def likely(self) -> dict[str, Any]:
        """The keywords that give each question its likely answer. Look at them before you pass them on."""
        keywords: dict[str, Any] = {}
        for question in self.questions:
            if question.key is None:
                keywords[question.keyword] = question.likely
            else:
                keywords.setdefault(question.keyword, {})[question.key] = question.likely
        return keywords


class InputWarning(UserWarning):
    """Part of the input may not have been understood as it was meant."""


class BudgetSpent(BaseException):
    """Ends an algorithm's run in a study. Like `KeyboardInterrupt`, it passes through `except Exception`."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a call that had something to show: its `result` is the `Plan` or the `Study` so far."""

    #: The result of the latest one, once there has been one. It is for a notebook, where nothing may have caught it.
    last: ClassVar[Any]

    def __init__(self, result: Any, message: str = "") -> None:
        super().__init__(f"{message}What was found so far is in `mombo.Interrupted.last`.")
        self.result = Interrupted.last = result


def refuse_in_run(call: str) -> None:
    """Refuses a search whose work a study's run could not count."""
    if _native.is_in_run():
        cause = f"a study's function cannot call `{call}`, whose work would not count against its budget"
        raise InputError(cause, "price with an `Evaluator`, or search with `mombo.solve`")


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warns at the line that called the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_code.co_filename.startswith(os.path.dirname(__file__) + os.sep):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def needs(module: str, purpose: str) -> ModuleType:
    """Imports an optional dependency."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(f"{purpose} needs {package}; install it with `pip install {package}`") from error


def wrong_type(name: str, value: object, wanted: str) -> TypeError:
    """The error for an argument of the wrong type."""
    return TypeError(f"`{name}` cannot be of type {type(value).__name__}; give {wanted}")
