"""An instance as a problem for pymoo's algorithms.

problem = mombo.pymoo.Problem(line)
found = pymoo.optimize.minimize(problem, NSGA2(**mombo.pymoo.operators()), ("n_gen", 200), seed=1)
problem.orders(found.X), found.F
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ._errors import InputError, needs
from ._evaluator import Evaluator

needs("pymoo", "`mombo.pymoo`")

from pymoo.core import problem  # noqa: E402
from pymoo.operators.crossover.ox import OrderCrossover  # noqa: E402
from pymoo.operators.mutation.inversion import InversionMutation  # noqa: E402
from pymoo.operators.sampling.rnd import PermutationRandomSampling  # noqa: E402

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from ._instance import Source

__all__ = ["Problem", "operators"]


class Problem(problem.Problem):  # type: ignore[misc]
    """A permutation of the jobs that are free to move, with an objective for each criterion of the goal.

    Args:
        instance: An `Evaluator`, such as the one that a study hands to a function; or what one is made from.
    """

    def __init__(self, instance: Evaluator | Source) -> None:
        self.evaluator = instance if isinstance(instance, Evaluator) else Evaluator(instance)
        self._first = np.array(self.evaluator.instance.first, dtype=np.int64)
        self._free = np.setdiff1d(np.arange(self.evaluator.n_jobs), self._first)
        super().__init__(n_var=len(self._free), n_obj=len(self.evaluator.goal), xl=0, xu=len(self._free) - 1, vtype=int)

    def orders(self, X: ArrayLike) -> NDArray[np.int64]:
        """The orders of all jobs that pymoo's `X` stands for. Without pinned jobs, they are `X` itself."""
        variables = np.asarray(X)
        if not ((variables == np.floor(variables)) & (variables >= 0) & (variables < len(self._free))).all():
            raise InputError("`X` does not hold permutations", "give the algorithm `**mombo.pymoo.operators()`")
        first = np.broadcast_to(self._first, (*variables.shape[:-1], len(self._first)))
        return np.concatenate([first, self._free[variables.astype(np.int64)]], axis=-1)

    def _evaluate(self, X: ArrayLike, out: dict[str, Any], *args: object, **kwargs: object) -> None:
        out["F"] = self.evaluator.evaluate(self.orders(X))


def operators() -> dict[str, Any]:
    """pymoo's operators for permutations, as keywords for NSGA2, GA and the like."""
    return {"sampling": PermutationRandomSampling(), "crossover": OrderCrossover(), "mutation": InversionMutation()}
