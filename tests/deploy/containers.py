"""Runs a manifest's command line in the image's own files, with a chroot in place of a container engine."""

import atexit
import functools
import json
import os
import select
import shlex
import shutil
import subprocess
import tempfile
import time
import unittest
import urllib.request
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import IO, Any, TypeVar

T = TypeVar("T")

DEPLOY = Path(__file__).resolve().parents[2] / "deploy"
MOMBO = Path(os.environ["MOMBO_BINARY"]).resolve()
TOKEN = "a-token-that-writes"
PATIENCE = 120

# The manifests listen on every address, at fixed ports, so these tests need a network of their own.
assert os.readlink("/proc/self/ns/net") != os.readlink(f"/proc/{os.getppid()}/ns/net"), "run .ci/checks/deploy.sh"


def run(*command: str | Path, **options: Any) -> str:
    """The output of a command that must succeed."""
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, **options)
    assert done.returncode == 0, f"{command} ended with {done.returncode}:\n{done.stdout}{done.stderr}"
    return done.stdout


def eventually(what: str, ask: Callable[[], T | None]) -> T:
    deadline = time.monotonic() + PATIENCE
    while not (answer := ask()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.2)
    return answer


def get(url: str, token: str = "") -> str | None:
    """The page, or None if it is refused."""
    request = urllib.request.Request(url, headers={"Authorization": f"Bearer {token}"})
    try:
        return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request).read().decode()
    except OSError:
        return None


def overview(token: str = TOKEN) -> Any:
    return json.loads(get("http://127.0.0.1:7879/overview.json", token) or '{"workers": []}')


def threads_of(workers: int) -> list[int]:
    """Waits for so many workers."""
    eventually(f"{workers} workers", lambda: len(overview()["workers"]) == workers)
    return [worker["threads"] for worker in overview()["workers"]]


def client(*arguments: str | Path) -> str:
    """`mombo` on the machine itself, at the published port."""
    return run(MOMBO, *arguments, env={"MOMBO_TOKEN": TOKEN})


def image_name() -> str:
    """The image of this version, such as `mombo:1.2.3`."""
    return ":".join(client("--version").split()[:2])


def solve() -> Any:
    sheet = DEPLOY.parent / "examples/bakery.csv"
    return json.loads(client("submit", sheet, "--evaluations", "5000", "--wait", "--json"))


def documented(beginning: str, word: str) -> list[str]:
    """The one command of docs/deploy.md that begins so and has this word."""
    lines = (DEPLOY.parent / "docs/deploy.md").read_text().replace("\\\n", "").splitlines()
    commands = [shlex.split(line, comments=True) for line in lines if line.startswith(beginning)]
    (command,) = [command for command in commands if word in command]
    return command


def next_line(stream: IO[bytes] | None) -> str:
    assert stream and select.select([stream], [], [], PATIENCE)[0], "gave up waiting for a line"
    return stream.readline().decode().strip()


@functools.cache
def image() -> tuple[Path, Any]:
    """The files and the settings of the Dockerfile's image. The binary under test stands in for its first stage."""
    home = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, home)
    run(DEPLOY / "image/root.sh", MOMBO, home / "stage/image")
    buildah = functools.partial(run, "buildah", f"--root={home}/store", f"--runroot={home}/run", "--storage-driver=vfs")
    stage = f"--build-context=build={home}/stage"
    buildah("build", "--isolation=chroot", stage, "--tag=mombo", "--file", DEPLOY / "image/Dockerfile", home / "stage")
    settings = json.loads(buildah("inspect", "--type=image", "mombo"))["OCIv1"]["config"]
    return Path(buildah("mount", buildah("from", "--pull=never", "mombo").strip()).strip()), settings


class Case(unittest.TestCase):
    """A test whose processes and files go when it ends."""

    def setUp(self) -> None:
        self.home = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def spawn(self, *command: str | Path, **options: Any) -> subprocess.Popen[bytes]:
        process = self.enterContext(subprocess.Popen(command, bufsize=0, **options))
        self.addCleanup(process.kill)
        return process

    def assert_stops_cleanly(self, process: subprocess.Popen[bytes]) -> None:
        process.terminate()
        self.assertEqual(process.wait(PATIENCE), 0)


class Container:
    """The image as a read-only root, in which the host `coordinator` is this one."""

    def __init__(self, case: Case) -> None:
        files, self.settings = image()
        self.case = case
        self.root = Path(tempfile.mkdtemp(dir=case.home))
        self.user = int(self.settings["User"].split(":")[0])
        run("cp", "--archive", "--link", f"{files}/.", self.root)
        self.owners = {f"/{path.relative_to(self.root)}": path.stat().st_uid for path in self.root.rglob("*/")}
        for directory in ["/", *self.owners]:
            self.volume(directory, owner=0)
        self.put("/etc/hosts", "127.0.0.1 coordinator\n")

    def path(self, inside: str) -> Path:
        return self.root / inside.lstrip("/")

    def put(self, inside: str, text: str) -> None:
        self.path(inside).parent.mkdir(parents=True, exist_ok=True)
        self.path(inside).write_text(text)

    def volume(self, inside: str, owner: int) -> None:
        self.path(inside).mkdir(parents=True, exist_ok=True)
        self.path(inside).chmod(0o755)
        os.chown(self.path(inside), owner, owner)

    def group_volume(self, inside: str, group: int) -> None:
        """As Kubernetes hands one over: root owns it, and has opened it to the pod's group."""
        self.volume(inside, owner=0)
        os.chown(self.path(inside), 0, group)
        self.path(inside).chmod(0o2775)

    def start(self, command: Sequence[str], environment: Mapping[str, str], **streams: Any) -> subprocess.Popen[bytes]:
        assert self.user != 0
        inside = [f"--root={self.root}", f"--wd={self.settings['WorkingDir']}"]
        as_user = [f"--setuid={self.user}", f"--setgid={self.user}"]
        options = {"env": {"MOMBO_LOG": "error", **environment}, "stdout": subprocess.DEVNULL, **streams}
        return self.case.spawn(str(shutil.which("unshare")), *inside, *as_user, *command, **options)

    def enter(
        self, arguments: Sequence[str], environment: Mapping[str, str], **streams: Any
    ) -> subprocess.Popen[bytes]:
        """Starts the image's entry point. Docker gives a user whom the image does not list the home `/`."""
        own = dict(variable.split("=", 1) for variable in self.settings["Env"])
        return self.start([*self.settings["Entrypoint"], *arguments], {"HOME": "/", **own, **environment}, **streams)
