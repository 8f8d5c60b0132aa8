"""The Python functions among a study's algorithms, and their settings."""

from __future__ import annotations

import ast
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

from . import _keywords
from ._errors import InputError, wrong_type

#: It takes an evaluator and a seed, and any settings as keywords.
Function: TypeAlias = Callable[..., object]


class Functions:
    """A study's functions by their names. As for our algorithms, "mine:rate=0.3" is `mine` with a setting."""

    def __init__(self) -> None:
        self.by_name: dict[str, Function] = {}

    def named(self, algorithm: str) -> Function:
        """The function with its settings."""
        name = self._name_in(algorithm)
        assert name is not None
        pairs = (setting.partition("=") for setting in algorithm.removeprefix(name).split(":")[1:])
        return partial(self.by_name[name], **{key: _value(text) for key, _, text in pairs})

    def keys(self, algorithms: Sequence[tuple[str, str | Function]], sweeps: Sequence[str]) -> list[tuple[str, str]]:
        """Takes in the functions among `algorithms`, and gives the study's keys for all of those and for the sweeps."""
        for label, algorithm in algorithms:
            if callable(algorithm):
                if label in self.by_name:
                    raise InputError(f"`algorithms`: two functions are called {label!r}", "name them, in a dict")
                self.by_name[label] = algorithm
        keys = [key for label, algorithm in algorithms for key in self._keys_of(label, algorithm, sweeps)]
        return keys + [self._key_of_sweep(sweep) for sweep in sweeps]

    def _keys_of(self, label: str, algorithm: str | Function, sweeps: Sequence[str]) -> list[tuple[str, str]]:
        if callable(algorithm):
            # A function with a setting that has no default takes part only through its sweeps.
            if self._mismatch(label) and any(self._name_in(sweep) == label for sweep in sweeps):
                return []
            self._check("algorithms", label)
            return [("function", label)]
        return [("algorithms", algorithm), *([("label", label)] if label else [])]

    def _key_of_sweep(self, sweep: str) -> tuple[str, str]:
        if self._name_in(sweep) is None:
            return "sweep", sweep
        head, equals, values = sweep.rpartition("=")
        for value in values.split(",") if equals else ():
            self._check("sweep", f"{head}={value.strip()}")
        return "function-sweep", sweep

    def _name_in(self, algorithm: str) -> str | None:
        return max((name for name in self.by_name if f"{algorithm}:".startswith(f"{name}:")), key=len, default=None)

    def _check(self, argument: str, algorithm: str) -> None:
        if mismatch := self._mismatch(algorithm):
            help = "write it as `def mine(evaluator, seed, rate=0.5)`, with a keyword for each setting"
            raise InputError(f"`{argument}`: {algorithm} cannot be called: {mismatch}", help)

    def _mismatch(self, algorithm: str) -> str | None:
        """Why the function does not take these settings."""
        with_settings: Any = self.named(algorithm)
        try:
            inspect.signature(with_settings.func).bind("evaluator", "seed", **with_settings.keywords)
        except TypeError as error:
            return str(error)
        except ValueError:
            # A compiled function may not tell its signature.
            pass
        return None


def _value(text: str) -> object:
    """A number, a truth value or None as Python reads it, and otherwise the text."""
    try:
        return ast.literal_eval({"true": "True", "false": "False"}.get(text, text))
    except (ValueError, SyntaxError):
        return text


def labelled(algorithms: Mapping[str, Any] | Sequence[Any]) -> Iterator[tuple[str, str | Function]]:
    """Each algorithm, behind its label. One of ours needs none."""
    if isinstance(algorithms, Mapping):
        pairs = [(_keywords.text("algorithms", label), each) for label, each in algorithms.items()]
    else:
        pairs = [(getattr(each, "__name__", ""), each) for each in algorithms]
    for label, each in pairs:
        if not isinstance(each, str) and not callable(each):
            raise wrong_type("algorithms[]", each, "the name of one of ours, or a function of an evaluator and a seed")
        if callable(each) and label in ("", "<lambda>"):
            raise InputError("`algorithms`: a function has no name", 'give a dict, such as {"mine": function}')
        yield label, each.strip() if isinstance(each, str) else each
