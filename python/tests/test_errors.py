import pickle
import random
import re
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import PLANT

import mombo
from mombo import Evaluator, Instance

TIMES = np.arange(1.0, 13).reshape(2, 3, 2)
LINE = Instance.from_arrays(TIMES)
arrays = Instance.from_arrays
evaluate, insertions = Evaluator(LINE).evaluate, Evaluator(LINE).insertions

REFUSALS = [
    (lambda: mombo.read("nowhere.xlsx"), FileNotFoundError, "`source`.*check the path"),
    (lambda: mombo.read(TIMES), TypeError, "`source`.*from_arrays"),
    (lambda: mombo.read(PLANT, sprad=0.1), TypeError, "did you mean `spread`"),
    (lambda: mombo.read(PLANT, spread=3), ValueError, "`spread`"),
    (lambda: mombo.read(PLANT, scenarios=-1), ValueError, "`scenarios`.*whole number"),
    (lambda: mombo.read(PLANT, start="soon"), ValueError, "`start`"),
    (lambda: mombo.read(PLANT, first=[99]), ValueError, "`first`.*0 to 21"),
    (lambda: mombo.read(PLANT, shifts=3), TypeError, "`shifts`.*DataFrame"),
    (lambda: mombo.read(pd.DataFrame({"Job": ["A", "B"], "Cut": ["1", "12 min?"]})), ValueError, "DataFrame.*12 min"),
    (lambda: arrays(np.where(TIMES == 9, np.nan, TIMES)), ValueError, r"`times\[1, 1, 0\]`.*finite"),
    (lambda: arrays([[1, -2]]), ValueError, "`times`.*negative"),
    (lambda: arrays([1, 2]), ValueError, r"`times` has the shape \(2,\)"),
    (lambda: arrays(np.broadcast_to(1.0, (10**5, 10**4, 10**3))), ValueError, "`times`.*limit"),
    (lambda: arrays(TIMES, [1, 2]), ValueError, r"`sublots`.*\(3,\)"),
    (lambda: arrays(TIMES, [1, 0, 2]), ValueError, "`sublots`: job 2.*counting from 1"),
    (lambda: arrays(TIMES, families=["a", "b", "a"]), ValueError, "`families`.*`family_names`"),
    (lambda: arrays(TIMES, capacity=0), ValueError, "`capacity`: machine 1"),
    (lambda: arrays(TIMES, due=5, buffers=-1), ValueError, "`buffers`.*or unlimited$"),
    (lambda: arrays(TIMES[0], breakdowns={"mtbf": 9}), ValueError, "`breakdowns`.*repair"),
    (lambda: arrays(TIMES, goal="on-time"), ValueError, "`goal`.*due dates"),
    (lambda: mombo.generate("plnt", 5, 2), ValueError, "`suite`"),
    (lambda: mombo.solve(LINE, seconds=-1), ValueError, "`seconds`.*above 0"),
    (lambda: mombo.solve(LINE, seconds=1, evaluations=5), ValueError, "`seconds` and `evaluations`"),
    (lambda: mombo.solve(LINE, second=1), TypeError, "did you mean `seconds`"),
    (lambda: mombo.solve(LINE, threads=0), ValueError, "`threads`.*1 to 1024"),
    (lambda: mombo.solve(LINE, algorithm="nsga"), ValueError, "`algorithm`.*nsga2"),
    (lambda: mombo.solve(LINE, algorithm="mombo", settings={"plz": 1}), ValueError, "`settings`.*pls"),
    (lambda: mombo.solve(LINE, deadline="14:30"), ValueError, "`deadline`.*`start`"),
    (lambda: mombo.solve(LINE, current=[0, 1]), ValueError, "`current`.*missing"),
    (lambda: mombo.evaluate(LINE, [0, 1, 2]).save("plan.pdf"), ValueError, r"plan.pdf.*\.html"),
    (lambda: mombo.evaluate(LINE, [0, 1, 2]).choose(1), ValueError, "`row`.*0 to 0"),
    (lambda: evaluate([[0, 1, 2], [0, 1, 1]]), ValueError, r"`orders\[1\]`: job 1 comes twice"),
    (lambda: evaluate([1, 2, 3]), ValueError, "`orders`: there is no job 3.*0 to 2"),
    (lambda: evaluate([0, 1, 65538]), ValueError, "no job 65538"),
    (lambda: evaluate([0, 1, 1.5]), ValueError, "no job 1.5"),
    (lambda: evaluate([0, 1]), ValueError, r"`orders` has the shape \(2,\)"),
    (lambda: Evaluator(LINE.replace(first=[2])).evaluate([0, 1, 2]), ValueError, r"begin it with \[2\]"),
    (lambda: Evaluator(LINE).scenarios(np.broadcast_to([0, 1, 2], (10**8, 3))), ValueError, "fewer"),
    (lambda: insertions([0, 0], 1), ValueError, "`order`: job 0 comes twice"),
    (lambda: insertions([0, 1], -1), ValueError, "`job`.*0 to 2"),
    (lambda: mombo.study(algorithms=["nsga"]), ValueError, "`algorithms`.*nsga2"),
    (lambda: mombo.study(algorithms=[lambda *_: None]), ValueError, "`algorithms`.*dict"),
    (lambda: mombo.study(alpha=1, seconds=1), ValueError, "`alpha` and `seconds`"),
]


@pytest.mark.parametrize(("call", "kind", "words"), REFUSALS, ids=[words for *_, words in REFUSALS])
def test_an_error_names_the_argument_and_the_fix(call: Callable[[], object], kind: type[Exception], words: str) -> None:
    with pytest.raises(kind, match=words) as raised:
        call()
    assert not re.search(r"--[a-z]|[\x01-\x03]", str(raised.value))
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


ODD = [
    *(None, True, 0, 1, 2, -1, 0.5, 2**16, 2**63, 10**400, 1e300, 1e-300, np.nan, np.inf, 1j, object(), b"\xff"),
    *("", "1", "x", "\0", "\ud800", "\x01x\x03", "now", "on-time", "unlimited", "min", "9999-12-31 23:59", Path(".")),
    *([], [[]], [0], [0, 0], [2, 1, 0], [1, 1], [None] * 3, [[0, 1], [2]], [(0, 1e290)], ["1", "2", "3"], {}, {1: 2}),
    *(
        np.zeros((0, 3)),
        np.zeros((3, 2)),
        np.ones((2, 2)),
        np.full((2, 3, 2), 1e290),
        np.ones((1, 3, 2, 1)),
        np.array(1),
    ),
    *(np.array(["2027-03-01"] * 3, "M8[D]"), np.timedelta64("NaT"), pd.NaT, pd.DataFrame(), pd.DataFrame({"a": [1]})),
    *({"every": 1e-9, "stops": [(0, 1e-9)]}, {"mtbf": 1e-9, "repair": 1}),
]
RULES = (
    "times sublots name job_names machine_names due release weights setups families family_names changeovers set_for"
)
RULES += " capacity buffers stops repeating breakdowns bad_day goal draw spread history"
RULES += " scenario_seed holdout first start unit time_zone order_variation"
SEARCH = (
    "seed islands threads aim algorithm settings current deadline from_ keep_all progress sheet range machines dates"
    " columns"
)


def test_no_argument_panics() -> None:
    """A panic is a `BaseException`, and so would fail this."""
    rng, accepted = random.Random(1), 0

    def attempt(call: Callable[..., object], *arguments: object, **keywords: object) -> object:
        try:
            return call(*arguments, **keywords)
        except (ValueError, TypeError, OSError) as error:
            assert not re.search(r"--[a-z]", str(error))
            return None

    with warnings.catch_warnings(action="ignore"):
        for value in ODD:
            for name in RULES.split():
                line = attempt(arrays, **{"times": rng.choice([TIMES, TIMES[0]]), name: value})
                if isinstance(line, Instance) and line.n_jobs == 3:
                    accepted += 1
                    attempt(Evaluator(line).insertions, [2, 1], 0)
            for name in SEARCH.split():
                attempt(mombo.solve, LINE, evaluations=5, **{name: value})
            for call in mombo.read, evaluate, Evaluator(LINE).scenarios:
                attempt(call, value)
            attempt(insertions, value, 0)
            attempt(insertions, [], value)
            attempt(mombo.evaluate, LINE, value)
            attempt(mombo.Plan.from_json, LINE, value)
            attempt(mombo.generate, "due", value, 2, scenarios=1)
    assert accepted > 100
