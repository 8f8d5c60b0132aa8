"""Dates to promise, delays, and changes that are tried."""

import pickle

import pytest
from conftest import PLANT

import mombo


def machine(own_date: float | None) -> mombo.Instance:
    """A and B have days to spare, and C has none."""
    names, due = ["A", "B", "C", "New"], [90, 90, 4, own_date]
    return mombo.Instance.from_arrays([[10], [10], [4], [5]], job_names=names, due=due, goal="on-time")


def test_a_quote_is_the_same_from_a_search_or_a_plan_and_ignores_the_own_date() -> None:
    solved = mombo.solve(machine(1), evaluations=200, quote="New")
    at_hand = mombo.evaluate(machine(None), ["C", "A", "B", "New"])
    for quotes in (solved.quotes, pickle.loads(pickle.dumps(solved)).quotes, at_hand.quote(3)):
        assert (list(quotes.p95), list(quotes.cost), list(quotes.at_risk)) == ([9, 5], [0, 5], [[], ["C"]])
    assert len(at_hand.quotes) == 0
    with pytest.raises(mombo.InputError, match="`quote`.*no job"):
        mombo.solve(machine(1), quote="D")


def test_a_late_job_has_its_delays_and_the_price_of_being_on_time() -> None:
    plan = mombo.evaluate(machine(6), ["C", "A", "B", "New"])
    own = plan.delays[plan.delays["name"] == "New"]
    assert list(zip(own.cause, own.waited_for, own.time, strict=True)) == [("machine", "M1", 24), ("work", "", 5)]
    assert plan.why("New") == "New takes 29 from the start: 24 waiting for M1 and 5 of its own work."
    found = plan.expedite("New")
    assert (list(found.possible), list(found.cost), list(found.at_risk)) == ([True], [5], [["C"]])


def test_overtime_that_is_applied_gains_what_was_said() -> None:
    line = mombo.read(PLANT)
    before = mombo.evaluate(line, line.job_names)
    best = before.improvements()[0]
    after = mombo.evaluate(best.apply(line), line.job_names)
    gain = before.front.fresh_mean_tardiness[0] - after.front.fresh_mean_tardiness[0]
    assert best.kind == "overtime"
    assert abs(gain - best.gain) < best.high - best.low
