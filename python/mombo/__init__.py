"""Sequences the jobs of a lot-streaming flow line with random times.

    line = mombo.read("plant.xlsx")
    plan = mombo.solve(line, seconds=5)
    plan.order, plan.front, plan.jobs, plan.timetable()

Keywords are the flags of the `mombo` command, with `_` for `-`. Arrays of job indices count from 0. Names, files and
JSON are as they are for the command.
"""

import importlib
import pkgutil
from typing import TYPE_CHECKING

from . import _native
from ._client import Client, Front, Prospect, Standings, Status, Submission
from ._comparison import Comparison, compare
from ._errors import BudgetSpent, Error, InputError, InputWarning, Interrupted, Question
from ._evaluator import Evaluator
from ._improvement import Improvement
from ._instance import Instance, generate, read
from ._plan import Plan
from ._progress import Progress
from ._solve import algorithms, evaluate, solve
from ._study import Study, study

__all__ = [
    "BudgetSpent",
    "Client",
    "Comparison",
    "Error",
    "Evaluator",
    "Front",
    "Improvement",
    "InputError",
    "InputWarning",
    "Instance",
    "Interrupted",
    "Plan",
    "Progress",
    "Prospect",
    "Question",
    "Standings",
    "Status",
    "Study",
    "Submission",
    "algorithms",
    "compare",
    "evaluate",
    "generate",
    "read",
    "solve",
    "study",
]
__version__ = _native.VERSION
__commit__ = _native.COMMIT

# protoc writes the gRPC stubs as `mombo/v1/` beside the user's script, which this package would otherwise hide.
__path__ = pkgutil.extend_path(__path__, __name__)

if TYPE_CHECKING:
    from . import pymoo as pymoo
else:

    def __getattr__(name: str) -> object:
        """`mombo.pymoo` is imported when it is first used, since pymoo is optional and slow to import."""
        if name == "pymoo":
            return importlib.import_module("mombo.pymoo")
        raise AttributeError(f"module 'mombo' has no attribute {name!r}")
