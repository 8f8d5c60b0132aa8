import re
import shutil
import subprocess
import sys

import nbformat
from conftest import PROJECT
from nbclient import NotebookClient

import mombo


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


def test_everything_public_has_a_docstring() -> None:
    public = [getattr(mombo, name) for name in mombo.__all__]
    members = [(kind, name) for kind in public if isinstance(kind, type) for name in vars(kind) if name[0] != "_"]
    assert [each for each in public + [getattr(*member) for member in members] if not each.__doc__] == []


def test_the_command_has_its_exit_statuses() -> None:
    def run(*arguments: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([sys.executable, "-m", "mombo", *arguments], capture_output=True, text=True, check=False)

    assert run("--version").stdout == f"mombo {mombo.__version__}\n"
    assert run("solve", "nowhere.xlsx").returncode == run("solve", "--nothing").returncode == 2
