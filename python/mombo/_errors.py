"""What mombo raises and warns of."""

import importlib
import os
import sys
import warnings
from types import FrameType, ModuleType


class Error(Exception):
    """Something could not be done. `cause` says what and where, and `help` how to put it right."""

    def __init__(self, cause: str, help: str) -> None:
        super().__init__(cause, help)
        self.cause = cause
        self.help = help

    def __str__(self) -> str:
        return f"{self.cause}; {self.help}"


class InputError(Error, ValueError):
    """A file or an argument is wrong, so trying again will not help."""


class InputWarning(UserWarning):
    """Part of the input may not have been understood as it was meant."""


class BudgetSpent(BaseException):
    """Ends an algorithm's run in a study. Like `KeyboardInterrupt`, it passes through `except Exception`."""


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
