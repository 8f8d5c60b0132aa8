"""Follows the token through Chromium, from the page that mombo opens: sign_in.py MOMBO"""

import http.server
import os
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import BrowserContext, BrowserType, Page, expect, sync_playwright
from process import PATIENCE_SECONDS


@contextmanager
def running_app(binary: str, home: Path, address: str) -> Iterator[str]:
    """Gives the app's plain address. There is no browser on its PATH, so the test opens what mombo would."""
    command = [binary, "app", "--state", str(home / "state"), "--listen", address]
    environment = os.environ | {"PATH": str(home)}
    pipes = subprocess.PIPE
    with subprocess.Popen(command, env=environment, stdout=pipes, stderr=pipes, text=True) as app:
        try:
            assert app.stdout and app.stderr
            url = app.stdout.readline().partition("/#")[0]
            assert "browser" in app.stderr.readline()
            yield url
        finally:
            app.kill()


def browser(chromium: BrowserType, profile: Path) -> BrowserContext:
    context = chromium.launch_persistent_context(profile, executable_path=shutil.which("chromium"))
    context.set_default_timeout(1000 * PATIENCE_SECONDS)
    return context


def opened(context: BrowserContext, url: str, text: str) -> Page:
    page = context.new_page()
    page.goto(url, wait_until="commit")
    expect(page.get_by_text(text)).to_be_visible()
    return page


def headers_sent_to_another_port(context: BrowserContext) -> set[str]:
    heard: set[str] = set()

    class Neighbour(http.server.BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            heard.update(name.lower() for name in self.headers)
            self.send_error(404, "nothing here")

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Neighbour) as server:
        threading.Thread(target=server.serve_forever).start()
        try:
            opened(context, f"http://127.0.0.1:{server.server_port}", "nothing here")
        finally:
            server.shutdown()
    return heard


def walk(binary: str, chromium: BrowserType, home: Path) -> None:
    link, status = (home / "state/app.links/plans.html").as_uri(), "async () => (await fetch('/api/plans')).status"
    hers = browser(chromium, home / "hers")
    with running_app(binary, home, "127.0.0.1:0") as url:
        left_open = opened(hers, link, "None yet.")
        assert left_open.url == f"{url}/"
        heard = headers_sent_to_another_port(hers)
        assert "host" in heard and not heard & {"authorization", "cookie"}, heard

    with running_app(binary, home, url.removeprefix("http://")):
        assert left_open.evaluate(status) == 401
        opened(hers, link, "None yet.")
        assert left_open.evaluate(status) == 200

        # A bookmark works in her browser once that has been closed, and in no other.
        hers.close()
        hers = browser(chromium, home / "hers")
        opened(hers, url, "None yet.")
        hers.close()
        page = opened(browser(chromium, home / "other"), url, "These plans are private")
        for token, answer in [("a guess", "was not accepted"), ((home / "state/token").read_text(), "None yet.")]:
            page.get_by_label("give the token").fill(token.strip())
            page.get_by_role("button", name="Open", exact=True).click()
            expect(page.get_by_text(answer)).to_be_visible()


def main(binary: str) -> None:
    expect.set_options(timeout=1000 * PATIENCE_SECONDS)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home, sync_playwright() as playwright:
        walk(binary, playwright.chromium, Path(home))
    print("passed")


if __name__ == "__main__":
    main(sys.argv[1])
