"""What the walks in Chromium share."""

import base64
import os
import re
from pathlib import Path

from playwright.sync_api import FrameLocator, Page, expect

DROP = """([name, base64]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(atob(base64), letter => letter.charCodeAt(0))], name));
    for (const type of ["dragover", "drop"]) {
        document.body.dispatchEvent(new DragEvent(type, {dataTransfer, bubbles: true, cancelable: true}));
    }
}"""


def drop(page: Page, name: str, content: bytes) -> None:
    with page.expect_navigation():
        page.evaluate(DROP, [name, base64.b64encode(content).decode()])


def names(page: Page) -> list[str]:
    return page.locator("#turns .name").all_text_contents()


def report(page: Page) -> FrameLocator:
    """The report, once it and the full figures are those of the sequence in the list."""
    expect(page.locator("#standing")).to_be_visible()
    expect(page.locator("#saved")).to_have_text("Saved")
    expect(page.locator('#figures[data-precision="full"]')).to_be_visible()
    expect(page.locator("#report:not(.stale) iframe:only-child:not(.loading)")).to_be_attached()
    return page.frame_locator("#report iframe")


def download(page: Page, label: str) -> Path:
    page.locator("#downloads summary").click()
    with page.expect_download() as started:
        page.locator("#downloads").get_by_role("button", name=re.compile(f"^{label}")).click()
    return started.value.path().rename(started.value.path().with_name(started.value.suggested_filename))


def fits(page: Page) -> None:
    assert page.evaluate("document.documentElement.scrollWidth <= document.documentElement.clientWidth")


def photograph(page: Page, name: str) -> None:
    """Checks the page wide and narrow. With MOMBO_SCREENSHOTS, which names a directory, it keeps a picture of each."""
    before = page.viewport_size
    for width in 360, 1366:
        page.set_viewport_size({"width": width, "height": 900})
        fits(page)
        if directory := os.environ.get("MOMBO_SCREENSHOTS"):
            page.screenshot(
                path=Path(directory, f"{name}-{width}.png"), full_page=not page.locator("dialog[open]").count()
            )
    if before:
        page.set_viewport_size(before)
