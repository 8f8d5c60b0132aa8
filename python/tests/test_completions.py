"""Each job's completions, for goals of the user's own."""

import runpy
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from conftest import PROJECT, shuffled
from test_lists import CREW_LIST, LISTS, small

import mombo


def by_the_equations(times: np.ndarray, sublots: np.ndarray, order: np.ndarray) -> np.ndarray:
    """The paper's shop: a sublot leaves a machine when it is done there, and the next one is free."""
    scenarios, jobs, machines = times.shape
    left, completions = np.zeros((machines + 2, scenarios)), np.empty((scenarios, jobs))
    for job in order:
        for _ in range(sublots[job]):
            left[0] = left[1]
            for machine in range(1, machines + 1):
                left[machine] = np.maximum(left[machine - 1] + times[:, job, machine - 1], left[machine + 1])
        completions[:, job] = left[machines]
    return completions


@pytest.mark.parametrize(("scenarios", "decimals"), [(1, 0), (170, 0), (170, 1), (40, 9)])
def test_they_are_the_equations_by_each_jobs_own_number(scenarios: int, decimals: int) -> None:
    rng = np.random.default_rng(1)
    times, sublots = rng.uniform(1, 31, (scenarios, 14, 5)).round(decimals), rng.integers(1, 7, 14)
    evaluator = mombo.Evaluator(mombo.Instance.from_arrays(times, sublots).replace(first=[5, 2]))
    orders = np.array([[5, 2, *order[~np.isin(order, [5, 2])]] for order in shuffled(14, 4)])
    expected = [by_the_equations(times, sublots, order) for order in orders]
    np.testing.assert_allclose(evaluator.completions(orders), expected, rtol=1e-12)
    np.testing.assert_allclose(evaluator.completions(orders[1]), expected[1], rtol=1e-12)
    assert evaluator.completions(orders[:0]).shape == (0, scenarios, 14)
    assert evaluator.evaluations == 5


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("suite", ["paper", "plant", "changeover", "due", "factory", "lines", "stages"])
def test_a_goal_that_is_worked_out_from_them_has_its_value(suite: str, exact: bool) -> None:
    line, orders = mombo.generate(suite, 15, 3, scenarios=70).replace(goal="steady"), shuffled(15, 5)
    evaluator = mombo.Evaluator(line, exact=exact)
    makespans = evaluator.completions(orders).max(axis=2)
    expected = np.column_stack([makespans.mean(axis=1), makespans.std(axis=1, ddof=1)])
    np.testing.assert_allclose(evaluator.evaluate(orders), expected, rtol=1e-9)


def test_the_jobs_before_the_last_agree_with_the_goal_too() -> None:
    line, orders = mombo.generate("factory", 15, 3, scenarios=70).replace(goal="mean:max-tardiness"), shuffled(15, 5)
    evaluator = mombo.Evaluator(line)
    worst = np.nanmax(evaluator.completions(orders) - line.due, axis=2).clip(0)
    assert worst.any()
    np.testing.assert_allclose(evaluator.evaluate(orders)[:, 0], worst.mean(axis=1), rtol=1e-9)


def test_lists_have_those_worked_out_by_hand() -> None:
    evaluator = mombo.Evaluator(small())
    assert evaluator.completions_of_lists(LISTS, CREW_LIST).tolist() == [[32, 12, 17]]
    with pytest.raises(mombo.InputError, match="`lists`"):
        evaluator.completions_of_lists(LISTS | {"Right": []}, CREW_LIST)


def test_threads_may_share_an_evaluator(shop: mombo.Instance) -> None:
    evaluator, orders = mombo.Evaluator(shop), shuffled(12, 400)
    with ThreadPoolExecutor(4) as pool:
        assert (
            np.vstack(list(pool.map(evaluator.completions, np.split(orders, 8)))) == evaluator.completions(orders)
        ).all()


def test_too_many_for_the_memory_are_refused(shop: mombo.Instance, monkeypatch: pytest.MonkeyPatch) -> None:
    evaluator = mombo.Evaluator(shop)
    with pytest.raises(mombo.InputError, match="10,000,000,000 orders.*memory; give fewer orders at a time"):
        evaluator.completions(np.broadcast_to(np.arange(12), (10**10, 12)))
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "100")
    with pytest.raises(mombo.InputError, match="take 66 MiB"):
        evaluator.completions(np.broadcast_to(np.arange(12), (30_000, 12)))
    assert evaluator.evaluations == 0


def test_the_example_of_a_goal_of_ones_own_does_better_on_fresh_scenarios() -> None:
    path = PROJECT / "examples/own_goal.py"
    assert len(path.read_text().splitlines()) <= 20
    names = runpy.run_path(str(path))
    line, fresh = names["line"], names["fresh"].instance
    assert not np.array_equal(fresh.times[0], line.times[0])
    np.testing.assert_allclose(fresh.times.mean(axis=0), line.times.mean(axis=0), rtol=0.2)
    before, after = names["cost"](names["fresh"], np.array([names["start"], names["order"]]))
    assert after < 0.95 * before
