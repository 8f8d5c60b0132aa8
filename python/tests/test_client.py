import json
import multiprocessing
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest
from conftest import COMMAND, PLANT, PROJECT, answer, command, ctrl_c

import mombo

TOKEN = "a-token-for-the-tests"


@pytest.fixture(scope="module")
def url() -> Iterator[str]:
    arguments = "cluster", "--workers", "1", "--threads", "2", "--listen", "127.0.0.1:0"
    environment = os.environ | {"MOMBO_TOKEN": TOKEN}
    with subprocess.Popen([*COMMAND, *arguments], env=environment, stdout=subprocess.PIPE, text=True) as cluster:
        try:
            yield re.search(r"http://\S+", cluster.stdout.readline())[0]
        finally:
            cluster.terminate()


@pytest.fixture
def client(url: str, monkeypatch: pytest.MonkeyPatch) -> mombo.Client:
    monkeypatch.setenv("MOMBO_TOKEN", TOKEN)
    monkeypatch.setenv("MOMBO_COORDINATOR", url)
    return mombo.Client()


def test_a_solve_gives_the_commands_plan_to_any_client(client: mombo.Client, url: str) -> None:
    submission = client.submit(PLANT, evaluations=600, islands=1, seed=4, deadline="35h", name="week 9")
    plan = submission.result()
    assert answer(plan.to_json()) == answer(command("front", submission.id, "--json"))
    theirs = command("submit", PLANT, "--evaluations", 600, "--islands", 1, "--seed", 4, "--wait", "--json")
    assert [point["values"] for point in json.loads(theirs)["front"]][0] == plan.values[0].tolist()
    again = mombo.Client(url, token=TOKEN).submission(submission.id).plan()
    assert again.timetable().equals(plan.timetable())
    assert client.submissions().set_index("id").name[submission.id] == "week 9"
    assert list(client.workers().threads) == [2]


def test_her_own_cluster_needs_no_token(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.delenv("MOMBO_TOKEN", raising=False)
    arguments = "cluster", "--workers", "1", "--threads", "1", "--listen", "127.0.0.1:0"
    with subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.PIPE, text=True) as cluster:
        try:
            own = cluster.stdout.readline().strip()
            assert mombo.Client(own).submit(PLANT, evaluations=10).id == 1
            with pytest.raises(mombo.Error, match="token"):
                mombo.Client(own, token="a-guess").workers()
        finally:
            cluster.terminate()


def test_a_solve_is_watched_extended_and_deleted(client: mombo.Client, shop: mombo.Instance) -> None:
    submission = client.submit(shop, evaluations=2000, request_key="once")
    assert client.submit(shop, evaluations=2000, request_key="once").id == submission.id
    *_, front = submission.watch()
    assert (front.status.state, front.status.evaluations, front.scenarios) == ("done", 2000, 24)
    np.testing.assert_allclose(mombo.Evaluator(shop).evaluate(front.orders), front.table[["mean", "std"]])
    assert submission.extend(evaluations=500).result().evaluations == 2500
    submission.delete()
    with pytest.raises(mombo.InputError, match=f"submission {submission.id}"):
        submission.status()


def test_a_wait_ends_at_a_timeout_or_ctrl_c_and_the_solve_goes_on(client: mombo.Client, soon) -> None:
    submission = client.submit(
        mombo.generate("paper", 30, 5, scenarios=32), seconds=3600, islands=1, migration_interval=0.05
    )
    next(front for front in submission.watch() if len(front))
    with pytest.raises(TimeoutError):
        submission.result(timeout=0.1)
    soon(ctrl_c)
    with pytest.raises(mombo.Interrupted, match="goes on") as raised:
        submission.result()
    assert len(raised.value.result.order) == 30
    status = submission.status()
    assert status.state == "running"
    assert status.prospect is not None
    assert status.prospect.more_workers == "unlikely"  # It has its one island.
    assert submission.cancel().state == "cancelled"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
def test_a_client_works_on_both_sides_of_a_fork(client: mombo.Client, shop: mombo.Instance) -> None:
    submission = client.submit(shop, algorithm="random", seconds=3600, islands=1)
    fronts = submission.watch()
    next(fronts)

    def in_child() -> None:
        with pytest.raises(mombo.InputError, match="before a fork"):
            next(fronts)
        assert next(submission.watch()).status.id == submission.id
        assert submission.cancel().state == "cancelled"

    child = multiprocessing.get_context("fork").Process(target=in_child)
    child.start()
    child.join()
    assert child.exitcode == 0
    assert list(fronts)[-1].status.state == submission.status().state == "cancelled"


def test_a_studys_reference_is_sent_along(client: mombo.Client) -> None:
    # The shortest makespan is 2 + 7 + 4 = 13.
    line = mombo.Instance.from_arrays([[2, 6], [7, 4]], goal="mean:makespan", name="two")
    Path("best.csv").write_text("instance,value\ntwo,10\n")
    keys = {"algorithms": ["mombo-plus", "random"], "replications": 2, "evaluations": 50}
    submission = client.submit_study(instances=[line], reference=Path("best.csv").absolute(), **keys)
    assert submission.wait().state == "done"
    assert list(submission.standings().overall["mean"]) == pytest.approx([30, 30])


def test_a_study_has_the_standings_and_fronts_of_a_local_one(client: mombo.Client) -> None:
    keys = {"algorithms": ["mombo-plus", "random"], "sizes": ["8x3"], "instances": 2, "replications": 2}
    keys |= {"scenarios": 20, "evaluations": 200}
    submission, local = client.submit_study(**keys), mombo.study(**keys, fresh=0)
    assert submission.wait().state == "done"
    standings = submission.standings()
    means = local.overall.query("indicator == 'hv'").set_index("algorithm")["mean"]
    assert standings.overall.set_index("algorithm")["mean"].to_dict() == pytest.approx(means.to_dict())
    assert set(standings.sizes.jobs) == {8}
    front = submission.front("paper-8x3-2", "random").table
    assert (
        front["mean"].min() == local.fronts.query("instance == 'paper-8x3-2' and algorithm == 'random'")["mean"].min()
    )
    assert list(front.found_by) == [["random"]] * len(front)
    assert len(submission.plan("paper-8x3-2").order) == 8
    with pytest.raises(mombo.InputError, match="instance="):
        submission.front()


def test_a_study_runs_on_instances_that_are_sent(client: mombo.Client, shop: mombo.Instance) -> None:
    submission = client.submit_study(instances=[shop], algorithms="neh", replications=1, evaluations=500)
    submission.wait()
    front = submission.front("arrays")
    np.testing.assert_allclose(mombo.Evaluator(shop).evaluate(front.orders), front.values)


def test_a_refusal_names_no_flag(client: mombo.Client, url: str) -> None:
    calls = [mombo.Client(url, token="wrong").workers, lambda: client.submit_study(sizes=["8x3"], replications=0)]
    for call, words in zip(calls, ["token", "replications"], strict=True):
        with pytest.raises(mombo.Error, match=words) as raised:
            call()
        assert "--" not in str(raised.value)


@pytest.mark.usefixtures("client")
def test_the_grpc_example_finds_its_stubs_beside_the_package(url: str, shop: mombo.Instance) -> None:
    protoc = "-m", "grpc_tools.protoc", "-I", PROJECT / "proto", "--python_out=.", "--grpc_python_out=."
    subprocess.run([sys.executable, *protoc, "mombo/v1/coordinator.proto"], check=True)
    example = re.findall(r"```python\n(.*?)```", (PROJECT / "docs/grpc.md").read_text(), re.DOTALL)[0]
    Path("line.json").write_text(shop.to_json())
    Path("example.py").write_text(
        example.replace("127.0.0.1:7878", url.removeprefix("http://")) + "from mombo import solve"
    )
    printed = subprocess.check_output([sys.executable, "example.py"], text=True)
    assert sorted(json.loads(printed.splitlines()[0])["sequence"]) == list(range(1, 13))
