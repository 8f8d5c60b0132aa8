"""Python functions as a study's algorithms: their processes, their settings, and a race that stays fair."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from conftest import command, shuffled

import mombo

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ONE_RUN = {"sizes": ["8x3"], "instances": 1, "replications": 1, "scenarios": 20, "fresh": 0}
FOUR_RUNS = ONE_RUN | {"instances": 2, "replications": 2, "evaluations": 60}
ROWS = list(range(8))


def run_of(function: Any, **budget: float) -> pd.Series:
    runs = mombo.study(algorithms={"mine": function, "ours": "random"}, threads=2, **ONE_RUN, **budget).runs
    return runs.set_index("algorithm").loc["mine"]


def burn(seconds: float) -> None:
    end = time.thread_time() + seconds
    while time.thread_time() < end:
        pass


def sampling(evaluator: mombo.Evaluator, seed: int, batch: int = 1) -> None:
    """It draws from NumPy's global generator, which it does not seed."""
    while True:
        evaluator.evaluate([np.random.permutation(evaluator.n_jobs) for _ in range(batch)])


@pytest.mark.skipif(sys.platform != "linux", reason="only a fork shares the barrier")
def test_runs_are_made_side_by_side() -> None:
    both = multiprocessing.get_context("fork").Barrier(2)

    def meeting(evaluator: mombo.Evaluator, seed: int) -> list[int]:
        both.wait(60)
        Path(f"process-{os.getpid()}").touch()
        return ROWS

    assert set(mombo.study(algorithms=[meeting], threads=2, **FOUR_RUNS).runs.status) == {"done"}
    assert len(list(Path().glob("process-*"))) == 2
    assert multiprocessing.active_children() == []


def test_the_fronts_are_those_of_one_core() -> None:
    one, three = (mombo.study(algorithms=[sampling], threads=threads, **FOUR_RUNS).fronts for threads in (1, 3))
    pd.testing.assert_frame_equal(one, three)
    assert one.groupby(["instance", "replication"]).sequence.agg(tuple).nunique() == 4


@pytest.mark.parametrize("method", ["fork", "spawn"] if sys.platform == "linux" else ["spawn"])
def test_a_script_needs_no_guard_for_its_functions_closures_and_lambdas(method: str) -> None:
    Path("script.py").write_text(f"""
import multiprocessing, mombo
multiprocessing.set_start_method({method!r})
print("begun", flush=True)
def rows(evaluator, seed):
    return list(range(evaluator.n_jobs))
def turned(by):
    return lambda evaluator, seed: rows(evaluator, seed)[by:] + rows(evaluator, seed)[:by]
study = mombo.study(algorithms={{"a": rows, "b": turned(2)}}, threads=2, evaluations=5, **{ONE_RUN})
print(*study.fronts["sequence"], sep=";")
""")
    printed = subprocess.check_output([sys.executable, "script.py"], text=True)
    assert printed == "begun\n1 2 3 4 5 6 7 8;3 4 5 6 7 8 1 2\n"


def test_a_function_is_swept_over_its_settings() -> None:
    def turned(evaluator: mombo.Evaluator, seed: int, by: int, way: str = "on") -> np.ndarray:
        return np.roll(ROWS, by if way == "on" else -by)

    sweeps = ["turned:by=1,2", "turned:way=back:by=3"]
    study = mombo.study(algorithms=["random", turned], sweep=sweeps, output="out", **FOUR_RUNS)
    firsts = study.fronts.query("algorithm != 'random'").groupby("algorithm").sequence.agg(lambda s: {x[0] for x in s})
    assert firsts.to_dict() == {"turned by=1": {"8"}, "turned by=2": {"7"}, "turned:way=back by=3": {"4"}}
    assert "turned by=2" in command("study", "--output", "out")
    with pytest.raises(mombo.InputError, match="`sweep`: sampling:size=1 cannot be called.*'size'"):
        mombo.study(algorithms=[sampling], sweep="sampling:size=1,2", **FOUR_RUNS)


def test_an_exception_comes_with_its_traceback_and_its_run() -> None:
    class Unpicklable(Exception):
        pass

    def dividing(evaluator: mombo.Evaluator, seed: int) -> float:
        return 1 / (seed - seed)

    def raising(evaluator: mombo.Evaluator, seed: int) -> None:
        raise Unpicklable("no luck")

    with pytest.raises(ZeroDivisionError) as raised:
        run_of(dividing, evaluations=5)
    shown = "".join(traceback.format_exception(raised.value))
    assert "return 1 / (seed - seed)" in shown
    assert "run 1 of mine on paper-8x3-1" in shown
    with pytest.raises(Exception, match="no luck"):
        run_of(raising, evaluations=5)
    with pytest.raises(mombo.Error, match="run 1 of mine on paper-8x3-1 ended with the status 7"):
        run_of(lambda evaluator, seed: os._exit(7), evaluations=5)


def test_ctrl_c_ends_the_runs_under_way_and_keeps_the_others() -> None:
    def stuck(evaluator: mombo.Evaluator, seed: int) -> list[int]:
        time.sleep(0 if seed == 1 else 3600)
        return ROWS

    def watch(progress: mombo.Progress) -> None:
        if progress.share == 0.5:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(mombo.Interrupted) as raised:
        mombo.study(algorithms=[stuck], threads=2, progress=watch, **FOUR_RUNS)
    assert list(raised.value.result.runs.status) == ["done", "missing"] * 2
    assert multiprocessing.active_children() == []


def test_a_function_may_work_until_its_budget_is_spent_and_then_return() -> None:
    def thinking(evaluator: mombo.Evaluator, seed: int) -> list[int]:
        while evaluator.spent < 1:
            pass
        return ROWS

    def building(evaluator: mombo.Evaluator, seed: int) -> list[int]:
        while evaluator.spent < 1:
            evaluator.insertions([0], 1)
        return ROWS

    assert run_of(thinking, seconds=0.1).status == "done"
    assert tuple(run_of(building, evaluations=50)[["status", "evaluations"]]) == ("done", 50)


def test_an_answer_that_comes_well_past_the_budget_is_not_taken() -> None:
    run = run_of(lambda evaluator, seed: burn(0.3) or ROWS, seconds=0.05)
    assert run.status == "missing"
    assert "of CPU time where its budget is 0.05" in run.failure


def test_every_way_to_price_counts_against_the_budget() -> None:
    orders, made_before = shuffled(8, 5000), mombo.Evaluator(mombo.generate("paper", 8, 3, scenarios=20))

    def on_threads(evaluator: mombo.Evaluator, seed: int) -> None:
        with ThreadPoolExecutor(1) as pool:
            pool.submit(mombo.Evaluator(evaluator.instance).evaluate, orders).result()

    functions = {
        "given": lambda evaluator, seed: evaluator.evaluate(orders),
        "completions": lambda evaluator, seed: evaluator.completions(orders),
        "own": lambda evaluator, seed: mombo.Evaluator(evaluator.instance).evaluate(orders),
        "earlier": lambda evaluator, seed: made_before.scenarios(orders),
        "threads": on_threads,
    }
    study = mombo.study(algorithms=functions, evaluations=40, **ONE_RUN)
    assert list(study.runs.evaluations) == [40] * 5
    assert study.fronts.groupby("algorithm").sequence.agg(tuple).nunique() == 1

    def on_fewer_scenarios(evaluator: mombo.Evaluator, seed: int) -> list[int]:
        mombo.Evaluator(evaluator.instance.replace(scenarios=5)).evaluate(orders[:30])
        return ROWS

    study = mombo.study(algorithms=[on_fewer_scenarios], evaluations=40, **ONE_RUN)
    assert (list(study.runs.evaluations), list(study.fronts.sequence)) == ([31], ["1 2 3 4 5 6 7 8"])


def test_a_solve_counts_against_the_budget() -> None:
    def solving(evaluations: int) -> Any:
        options = {"algorithm": "random", "evaluations": evaluations, "threads": 1}
        return lambda evaluator, seed: mombo.solve(evaluator.instance, **options).orders

    assert tuple(run_of(solving(300), evaluations=300)[["status", "evaluations"]]) == ("done", 300)
    assert "evaluations where its budget is 300" in run_of(solving(3000), evaluations=300).failure


def test_another_process_may_not_price_and_its_time_counts() -> None:
    def python(code: str) -> list[str]:
        return [sys.executable, "-c", code]

    def pricing(evaluator: mombo.Evaluator, seed: int) -> None:
        code = "import mombo; mombo.Evaluator(mombo.generate('paper', 3, 2)).evaluate([0, 1, 2])"
        raise RuntimeError(subprocess.run(python(code), capture_output=True, text=True, check=False).stderr)

    def delegating(evaluator: mombo.Evaluator, seed: int) -> list[int]:
        code = "import time\nwhile time.process_time() < 0.4: pass\nprint(flush=True); input()"
        with subprocess.Popen(python(code), stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
            child.stdout.readline()
            # It only waits, so it is the living child that spends the budget.
            assert any(time.sleep(0.2) or evaluator.spent == 1 for _ in range(100))
            child.communicate(b"\n")
        return ROWS

    with pytest.raises(RuntimeError, match="prices in a process of its own"):
        run_of(pricing, evaluations=5)
    assert "of CPU time where its budget is 0.2" in run_of(delegating, seconds=0.2).failure
