"""Uses a report in Chromium as a reader would, and prints what was seen as JSON: browser.py REPORT.html"""

import json
import shutil
import sys
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

Seen = dict[str, object]

TABLE = """table => [...table.tBodies[0]?.rows ?? []].map(row =>
    Object.fromEntries([...row.cells].map((cell, at) => [cell.dataset.label, cell.textContent])))"""
DRAWN = "paths => paths.filter(path => path.getAttribute('d')).map(path => path.getAttribute('class'))"
LISTS = f"""lists => Object.fromEntries(lists.map(list =>
    [list.querySelector("b").textContent, ({TABLE})(list.querySelector("table"))]))"""
# Cells whose text runs into the next, and tables that are wider than their place.
CRAMPED = """() => [...document.querySelectorAll(".jobs th, .jobs td, .scroll:has(.jobs)")]
    .filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.textContent.slice(0, 80))"""
# The words of the front that lie nearer to another named point than to their own, and have no line to it.
MISPLACED = """() => {
    const words = [...document.querySelectorAll("#front [data-names]")];
    const centre = word => {
        const { x, y, width, height } = document.querySelector(`[data-index="${word.dataset.names}"]`).getBBox();
        return [x + width / 2, y + height / 2];
    };
    const gap = (word, [x, y], box = word.getBBox()) =>
        Math.hypot(Math.max(box.x - x, 0, x - box.x - box.width), Math.max(box.y - y, 0, y - box.y - box.height));
    return words.filter(word => !word.previousElementSibling.matches(".leader"))
        .filter(word => words.some(other => gap(word, centre(other)) < gap(word, centre(word))))
        .map(word => word.textContent);
}"""
POINTS = "points => Object.fromEntries(points.map(point => [point.dataset.index, point.getBBox().x]))"
# The width of A4 between the report's margins, in pixels.
PAPER = 688


def view(page: Page) -> Seen:
    """What follows the sequence that is picked."""
    return {
        "headline": page.inner_text("h1"),
        "gantt": page.locator("#gantt .working").first.get_attribute("d"),
        "drawn": page.locator("#gantt path").evaluate_all(DRAWN),
        "named": page.locator("#gantt .job").all_text_contents(),
        "under": page.locator(".drawn:visible").all_inner_texts(),
        "figures": page.locator(".figures:visible").inner_text(),
        "cautions": page.locator("main .caution:visible").all_inner_texts(),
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


def follow_an_order(page: Page) -> Seen:
    """On a shop with lists: picks the last order by its name, and then the first bar by the keys and by a click."""
    gantt = page.locator("#gantt")
    seen: Seen = {"stages": gantt.locator(".stage").all_text_contents()}
    seen["lanes"] = gantt.locator(".ink.halo").all_text_contents()
    page.locator("#jobs button").last.click()
    seen["way"] = page.inner_text("#way")
    seen["way_drawn"] = gantt.locator("path").evaluate_all(DRAWN)
    gantt.press("Escape")
    seen["no_way"] = page.text_content("#way")
    gantt.press("Home")
    gantt.press("Enter")
    seen["keyed_way"] = page.inner_text("#way")
    gantt.press("Escape")
    bar = page.locator("#cursor").bounding_box()
    assert bar
    page.mouse.click(bar["x"] + bar["width"] / 2, bar["y"] + bar["height"] / 2)
    seen["clicked_way"] = page.inner_text("#way")
    page.locator("#lists summary").first.click()
    seen["opened_list"] = page.locator("#lists table").first.evaluate(TABLE)
    page.reload()
    return seen


def printed(page: Page) -> Seen:
    """What goes on paper. The chart is zoomed in by now, and the list of jobs is filtered."""
    page.set_viewport_size({"width": PAPER, "height": 1000})
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    seen: Seen = {
        "text": page.inner_text("body"),
        "named": page.locator("#line .job").all_text_contents(),
        "strips": page.locator("#strips svg").count(),
        "jobs": page.locator("#jobs").evaluate(TABLE),
        "lists": page.locator("#lists details").evaluate_all(LISTS),
        "cramped": page.evaluate(CRAMPED),
    }
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    page.emulate_media(media="null")
    return seen


def use(page: Page) -> Seen:
    seen: Seen = {"opened": view(page), "text": page.inner_text("body")}
    seen["axis"] = page.locator("#gantt > text:not([class])").all_text_contents()
    seen["picker"] = page.locator("#picker option").all_text_contents()
    seen["cramped"], seen["misplaced"] = page.evaluate(CRAMPED), page.evaluate(MISPLACED)
    seen["points"] = page.locator("#front .point").evaluate_all(POINTS)
    if page.locator("#lists").count():
        seen |= follow_an_order(page)
    if page.locator("#front .current").count() and page.locator("#front text", has_text="Recommended").count():
        seen |= pick(page)
    seen |= explore(page)
    seen["printed"] = printed(page)

    page.set_viewport_size({"width": 360, "height": 740})
    page.evaluate("new Promise(requestAnimationFrame)")
    seen["phone_width"] = page.evaluate("document.documentElement.scrollWidth")
    seen["phone_machines"] = page.locator("#loads .ink").all_text_contents()
    seen["phone_job"] = page.locator("#jobs tbody tr:first-child > :visible").evaluate_all(
        "cells => cells.map(cell => cell.dataset.label)"
    )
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
