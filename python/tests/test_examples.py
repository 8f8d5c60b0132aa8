import inspect
import json
import re
import shutil
import signal
import subprocess
import sys
import tomllib

import nbformat
from conftest import PROJECT, command
from nbclient import NotebookClient

import mombo
from mombo._solve import SearchOptions


def test_the_notebook_runs_to_a_gantt_chart_and_a_race() -> None:
    notebook = nbformat.read(PROJECT / "examples/python.ipynb", as_version=4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell("%matplotlib inline"))
    NotebookClient(notebook, timeout=600).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.output_type == "stream" and "Warning" in output.text] == []
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 2
    pages = [output.data["text/html"] for output in outputs if "text/html" in output.get("data", {})]
    assert any("<strong>" in page and "sequence" in page for page in pages)
    assert any("reinsertion" in page and "mombo-plus" in page for page in pages)
    assert not any("<progress" in page for page in pages)


def test_the_examples_of_the_manual_run() -> None:
    """Each search is cut short, and test_client.py covers the cluster."""
    shutil.copytree(PROJECT / "examples", "examples")
    blocks = re.findall(r"```python\n(.*?)```", (PROJECT / "docs/python.md").read_text(), re.DOTALL)
    script = re.sub(r"seconds=\d+", "seconds=0.1", "\n".join(block for block in blocks if "Client" not in block))
    assert len(blocks) >= 6
    subprocess.run([sys.executable, "-W", "error::UserWarning", "-c", script], check=True)


def test_each_pattern_of_licence_files_matches() -> None:
    """PEP 639 has a build fail otherwise."""
    patterns = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]["license-files"]
    assert patterns
    assert [pattern for pattern in patterns if not any(PROJECT.glob(pattern))] == []


def test_everything_public_has_a_docstring() -> None:
    public = [getattr(mombo, name) for name in mombo.__all__]
    members = [(kind, name) for kind in public if isinstance(kind, type) for name in vars(kind) if name[0] != "_"]
    assert [each for each in public + [getattr(*member) for member in members] if not each.__doc__] == []


def test_the_command_has_its_exit_statuses() -> None:
    def run(*arguments: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([sys.executable, "-m", "mombo", *arguments], capture_output=True, text=True, check=False)

    assert run("--version").stdout == f"mombo {mombo.__version__} ({mombo.__commit__})\n"
    assert run("solve", "nowhere.xlsx").returncode == run("solve", "--nothing").returncode == 2


def test_ctrl_c_ends_the_commands_search_with_its_result() -> None:
    arguments = "solve", PROJECT / "examples/bakery.xlsx", "--seconds", "3600", "--threads", "1", "--json"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-m", "mombo", *arguments], text=True, **pipes) as solve:
        next(line for line in solve.stderr if line.startswith("Searching"))
        solve.send_signal(signal.SIGINT)
        result, _ = solve.communicate()
    assert (solve.returncode, json.loads(result)["stopped"]) == (0, "interrupted")


def test_each_flag_of_a_solve_has_its_keyword() -> None:
    flags = set(re.findall(r"^ +(?:-\w, )?--([a-z-]+)", command("submit", "--help"), re.MULTILINE))
    keywords = {*SearchOptions.__annotations__, *inspect.signature(mombo.Client.submit).parameters}
    keywords |= set(inspect.signature(mombo.Client).parameters)
    outputs = {"help", "json", "report", "schedule", "save-instance", "wait", "watch"}
    assert {flag for flag in flags - outputs if flag.replace("-", "_") not in keywords} == {"column", "from", "set"}
