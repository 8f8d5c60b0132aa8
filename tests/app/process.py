"""The app's process, for the scripts that drive a browser."""

import subprocess
from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "examples"
# Far more than anything takes, so that a loaded machine fails no test.
PATIENCE_SECONDS = 120


class App:
    """`mombo app`, which comes back at the same address."""

    def __init__(self, binary: str, state: Path) -> None:
        self.command = [binary, "app", "--no-open", "--state", str(state), "--listen"]
        self.state = state
        self.url = "http://127.0.0.1:0"
        self.start()

    def start(self) -> None:
        address = self.url.removeprefix("http://")
        self.process = subprocess.Popen([*self.command, address], stdout=subprocess.PIPE, text=True)
        assert self.process.stdout
        self.link = self.process.stdout.readline().strip()
        self.url = self.link.partition("/#")[0]

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
