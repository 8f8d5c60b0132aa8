"""Walks the app's main path in the system's Firefox, by WebDriver BiDi: firefox.py MOMBO"""

import csv
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from process import EXAMPLES, PATIENCE_SECONDS, App
from websockets.sync.client import connect

SHIFT, UP = "\ue008", "\ue013"
NAMES = "[...document.querySelectorAll('#turns .name')].map(name => name.textContent)"
AT_REST = "#plan:has(#standing:not([hidden])):has([data-precision=full]) #report:not(.stale) iframe:not(.loading)"


def eventually(what: str, ask: Callable[[], Any]) -> Any:
    end = time.monotonic() + PATIENCE_SECONDS
    while not (answer := ask()):
        assert time.monotonic() < end, f"gave up waiting for {what}"
        time.sleep(0.1)
    return answer


class Tab:
    def __init__(self, profile: Path) -> None:
        file = profile / "WebDriverBiDiServer.json"
        server = json.loads(eventually("Firefox", lambda: file.exists() and file.read_text()))
        self.socket = connect(f"ws://127.0.0.1:{server['ws_port']}/session", open_timeout=PATIENCE_SECONDS, proxy=None)
        self.sent = 0
        self.logged: list[str] = []
        self.call("session.new", capabilities={})
        self.call("session.subscribe", events=["log.entryAdded"])
        self.id = self.call("browsingContext.create", type="tab")["context"]
        self.call("browsingContext.setViewport", context=self.id, viewport={"width": 1366, "height": 900})

    def call(self, method: str, **params: Any) -> Any:
        """Gives None if the page that was asked has gone."""
        self.sent += 1
        self.socket.send(json.dumps({"id": self.sent, "method": method, "params": params}))
        while (message := json.loads(self.socket.recv(PATIENCE_SECONDS))).get("id") != self.sent:
            self.logged.append(message["params"]["text"])
        assert method == "script.evaluate" or message["type"] == "success", message
        return message.get("result")

    def evaluate(self, expression: str, context: str = "") -> Any:
        target = {"context": context or self.id}
        answer = self.call("script.evaluate", expression=expression, target=target, awaitPromise=False)
        return (answer or {}).get("result", {})

    def value(self, expression: str, context: str = "") -> Any:
        return json.loads(self.evaluate(f"JSON.stringify({expression})", context).get("value", "null"))

    def box(self, selector: str) -> Any:
        """Waits for the element to be in view."""
        expression = f"document.querySelector({json.dumps(selector)}).getBoundingClientRect()"
        return eventually(selector, lambda: (box := self.value(expression)) and box["width"] and box)

    def press(self, selector: str, rows_down: int = 0) -> None:
        """Clicks an element, or drags it down by so many times its height."""
        box = self.box(selector)
        x, y = int(box["x"] + box["width"] / 2), int(box["y"] + box["height"] / 2)
        moves = [{"type": "pointerMove", "x": x, "y": y + int(row * box["height"])} for row in range(rows_down + 1)]
        actions = [moves[0], {"type": "pointerDown", "button": 0}, *moves[1:], {"type": "pointerUp", "button": 0}]
        self.call(
            "input.performActions", context=self.id, actions=[{"type": "pointer", "id": "mouse", "actions": actions}]
        )

    def type(self, *keys: str) -> None:
        actions = [{"type": kind, "value": key} for kind in ["keyDown", "keyUp"] for key in keys]
        self.call("input.performActions", context=self.id, actions=[{"type": "key", "id": "keys", "actions": actions}])

    def choose(self, file: Path) -> None:
        element = {"sharedId": self.evaluate("document.querySelector('#file')")["sharedId"]}
        self.call("input.setFiles", context=self.id, element=element, files=[str(file)])

    def report_says(self, text: str) -> None:
        """Waits for the report to have drawn its chart, and to hold `text`."""

        def says() -> bool:
            frames = self.call("browsingContext.getTree", root=self.id)["contexts"][0]["children"]
            expression = "document.querySelector('#gantt path') && document.body.innerText"
            return len(frames) == 1 and text in (self.value(expression, frames[0]["context"]) or "")

        self.box(AT_REST)
        eventually(text, says)


def walk(tab: Tab, app: App, downloads: Path) -> None:
    tab.call("browsingContext.navigate", context=tab.id, url=app.link, wait="none")
    tab.box("#no-plans")
    tab.choose(EXAMPLES / "plant.xlsx")
    tab.press("#plan-it")
    tab.report_says("Run the recommended sequence")
    recommended = tab.value(NAMES)
    assert len(recommended) == 22

    tab.press("#turns li", rows_down=6)
    tab.type(SHIFT, UP)
    own = [*recommended[1:6], recommended[0], *recommended[6:]]
    assert tab.value(NAMES) == own
    tab.box("#changes .worse")
    tab.report_says("This sequence has")

    def download(name: str) -> Path:
        tab.press("#downloads summary")
        tab.press(f"#downloads [value='{name}']")
        file = downloads / f"plant {name}"
        eventually(name, lambda: file.exists() and file.stat().st_size and not list(downloads.glob("*.part")))
        return file

    report = download("report.html")
    rows = csv.DictReader(download("timetable.csv").read_text(encoding="utf-8-sig").splitlines())
    assert list(dict.fromkeys(row["job"] for row in rows)) == own

    tab.choose(EXAMPLES / "plant-1030.xlsx")
    tab.press("#plan-it")
    tab.report_says("New since the earlier plan: B-223.")

    tab.call("browsingContext.navigate", context=tab.id, url=report.as_uri(), wait="complete")
    tab.box("#gantt .working")
    assert tab.value("[...document.querySelectorAll('#chips button')].map(name => name.textContent)") == own
    assert not tab.logged, tab.logged


def main(binary: str) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as directory:
        profile, downloads = Path(directory, "profile"), Path(directory, "downloads")
        for folder in profile, downloads:
            folder.mkdir()
        preferences = {"folderList": 2, "dir": str(downloads), "alwaysOpenPanel": False}
        lines = [f'user_pref("browser.download.{name}", {json.dumps(value)});' for name, value in preferences.items()]
        (profile / "user.js").write_text("\n".join(lines))
        app = App(binary, Path(directory, "state"))
        command = ["firefox-esr", "--headless", "--no-remote", "--profile", str(profile), "--remote-debugging-port=0"]
        firefox = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        try:
            tab = Tab(profile)
            with tab.socket:
                walk(tab, app, downloads)
        finally:
            app.kill()
            firefox.terminate()
            firefox.wait()
    print("passed")


if __name__ == "__main__":
    main(sys.argv[1])
