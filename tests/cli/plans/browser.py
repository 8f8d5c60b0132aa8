"""Uses a report in Chromium as a reader would, and prints what was seen as JSON: browser.py REPORT.html"""

import json
import shutil
import sys
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

Seen = dict[str, object]

TABLE = """table => [...table.tBodies[0]?.rows ?? []].map(row =>
    Object.fromEntries([...row.cells].map((cell, at) => [table.rows[0].cells[at].textContent, cell.textContent])))"""
DRAWN = "paths => paths.filter(path => path.getAttribute('d')).map(path => path.getAttribute('class'))"


def view(page: Page) -> Seen:
    """What follows the sequence that is picked."""
    return {
        "headline": page.inner_text("h1"),
        "gantt": page.locator("#gantt .working").first.get_attribute("d"),
        "drawn": page.locator("#gantt path").evaluate_all(DRAWN),
        "named": page.locator("#gantt .job").all_text_contents(),
        "under": page.locator(".drawn:visible").all_inner_texts(),
        "figures": page.locator(".figures:visible").inner_text(),
        "waits": page.inner_text("#waits"),
        "jobs": page.locator("#jobs").evaluate(TABLE),
        "late": page.locator("#late-jobs").evaluate(TABLE) if page.locator("#late").count() else None,
    }


def pick(page: Page) -> Seen:
    page.locator("#front .current").click(force=True)
    seen: Seen = {"clicked": view(page)}
    page.reload()
    seen["reloaded"] = view(page)
    page.locator("#front .current").press("ArrowRight")
    seen["keyed"] = view(page)
    page.locator("#front text", has_text="Recommended").click()
    return {**seen, "worded": view(page)}


def explore(page: Page) -> Seen:
    gantt = page.locator("#gantt")
    gantt.press("Home")
    seen: Seen = {"first_bar": page.inner_text("#readout"), "grain": gantt.get_attribute("data-grain")}
    gantt.press("ArrowDown")
    seen["bar_below"] = page.inner_text("#readout")

    page.press("#zoom-all", "Enter")
    page.press("#zoom-in", "Enter")
    zoomed = float(page.input_value("#pan"))
    page.evaluate("document.getElementById('line').scrollIntoView()")
    area = gantt.bounding_box()
    assert area
    x, y = area["x"] + area["width"] * 0.55, area["y"] + 25
    page.mouse.move(x, y)
    seen["pointed"] = page.inner_text("#readout")
    page.mouse.down()
    page.mouse.move(x - 100, y, steps=2)
    page.mouse.up()
    seen["slider"] = {"zoomed": zoomed, "dragged": float(page.input_value("#pan"))}

    last = page.locator("#jobs button").last.text_content() or ""
    page.fill("#search", last)
    seen["found"] = page.locator("#jobs button").all_text_contents()
    page.press("#search", "Enter")
    seen["reached"] = page.inner_text("#readout")
    while page.get_attribute("#zoom-in", "aria-disabled") == "false":
        page.press("#zoom-in", "Enter")
    return {**seen, "grain_when_zoomed": gantt.get_attribute("data-grain")}


def use(page: Page) -> Seen:
    seen: Seen = {"opened": view(page), "text": page.inner_text("body")}
    seen["axis"] = page.locator("#gantt > text:not([class])").all_text_contents()
    seen["picker"] = page.locator("#picker option").all_text_contents()
    if page.locator("#front .current").count() and page.locator("#front text", has_text="Recommended").count():
        seen |= pick(page)
    seen |= explore(page)

    page.set_viewport_size({"width": 360, "height": 740})
    page.evaluate("new Promise(requestAnimationFrame)")
    seen["phone_width"] = page.evaluate("document.documentElement.scrollWidth")
    seen["phone_machines"] = page.locator("#loads .ink").all_text_contents()
    seen["scripts"] = page.locator("script").count()
    seen["images"] = page.locator("img").count()
    seen["printed_bytes"] = len(page.pdf())
    return seen


def main(report: Path) -> None:
    errors: list[str] = []
    requests: list[str] = []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.set_default_timeout(180_000)
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(report.as_uri())
        seen = use(page)
    foreign = [url for url in requests if not url.startswith(report.as_uri())]
    print(json.dumps({**seen, "errors": errors, "requests": foreign}))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
