"""The walks in which a plan is changed: on a shop with stages, from two browsers, and while mombo is away."""

import csv
import re
from pathlib import Path

from driving import download, drop, fits, names, photograph, report
from playwright.sync_api import Locator, Page, expect
from process import App

# stages.rs works its figures out.
PRESSES = Path(__file__).with_name("presses.json")
THREE_JOBS = b"Job,Mix (min),Bake (min)\nA,7,2\nB,2,6\nC,6,8\n"


def row(page: Page, name: str) -> Locator:
    return page.locator("#turns li", has=page.get_by_text(name, exact=True))


def machine(page: Page, name: str) -> Locator:
    return page.get_by_role("list", name=name).locator(".name")


def saved(page: Page) -> None:
    expect(page.locator("#saved")).to_have_text("Saved")


def plan(page: Page, name: str, content: bytes) -> None:
    expect(page.get_by_text("None yet.")).to_be_visible()
    drop(page, name, content)
    page.get_by_role("button", name="Plan", exact=True).click()
    report(page)


def hold_over(page: Page, held: Locator, target: Locator) -> None:
    """Drags a row to where another is, and does not let go."""
    start, end = held.bounding_box(), target.bounding_box()
    assert start and end
    page.mouse.move(start["x"] + 120, start["y"] + 20)
    page.mouse.down()
    page.mouse.move(end["x"] + 120, end["y"] + 20, steps=4)


def timetable(page: Page) -> list[dict[str, str]]:
    with download(page, "Timetable").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def stages(page: Page, app: App) -> None:
    plan(page, "presses.json", PRESSES.read_bytes())
    finish, refusal = page.locator("#figures .value").first, page.locator("#refusal")
    expect(finish).to_have_text("20 min")
    expect(page.locator("#stages button")).to_have_text(["Pressing", "Baking", "Setters"])
    expect(machine(page, "Press 2")).to_have_text(["C", "D"])

    # A refused move says why while it is still held, and then leaves the lists as they were.
    hold_over(page, row(page, "A"), row(page, "C"))
    expect(refusal).to_contain_text("Press 2")
    page.mouse.up()
    expect(machine(page, "Press 2")).to_have_text(["C", "D"])
    row(page, "D").press("Shift+ArrowUp")
    expect(refusal).to_contain_text("after")
    expect(machine(page, "Press 2")).to_have_text(["C", "D"])
    photograph(page, "refused")

    hold_over(page, row(page, "B"), row(page, "C"))
    expect(page.locator("#changes .worse")).to_have_text("+14 min time to finish")
    page.mouse.up()
    expect(machine(page, "Press 2")).to_have_text(["B", "C", "D"])
    page.keyboard.press("Shift+ArrowLeft")
    expect(machine(page, "Press 1")).to_have_text(["B", "A"])
    expect(row(page, "B")).to_be_focused()
    page.keyboard.press("Control+z")
    page.keyboard.press("p")
    report(page)
    expect(finish).to_have_text("34 min")
    expect(page.locator("#turns .pinned .name")).to_have_text(["B"])
    assert [each["machine"] for each in timetable(page) if each["job"] == "B"][0] == "Press 2"
    page.get_by_role("button", name="Setters").click()
    expect(machine(page, "Setters")).to_have_text(["B", "C"])
    page.get_by_label("Find a job").fill("d")
    expect(page.locator("#turns .found .name")).to_have_text("D")

    # The search keeps B where it is, and finds that C and D are then better off on Press 1.
    page.get_by_role("button", name="Search around the pin").dblclick()
    expect(page.locator("#last-change")).to_have_text("Searched.")
    report(page)
    expect(machine(page, "Press 2").first).to_have_text("B")
    expect(finish).not_to_have_text("34 min")
    expect(page.locator("#plan :focus")).to_be_visible()
    page.reload()
    page.get_by_role("button", name="Undo").click()
    expect(machine(page, "Press 2")).to_have_text(["B", "C", "D"])
    expect(finish).to_have_text("34 min")

    # On a phone a tap opens the order, and nothing has to be dragged.
    page.set_viewport_size({"width": 360, "height": 740})
    row(page, "B").tap()
    expect(page.locator("#order-facts")).to_contain_text("Press 2 → Oven")
    page.get_by_label("Machine", exact=True).select_option(label="Press 1")
    page.get_by_label("Place").select_option(label="Last")
    page.get_by_role("button", name="Move").tap()
    expect(machine(page, "Press 1")).to_have_text(["A", "B"])
    expect(finish).to_have_text("20 min")
    row(page, "A").tap()
    page.locator("#order").get_by_role("button", name="Pin up to here").tap()
    saved(page)
    expect(page.locator("#turns .pinned .name")).to_have_text(["A"])
    fits(page)


def colleagues(page: Page, app: App) -> None:
    plan(page, "a.csv", THREE_JOBS)
    assert page.context.browser
    his = page.context.browser.new_context().new_page()
    his.goto(page.url + app.link[app.link.index("#") :])
    report(his)

    row(his, "A").press("Shift+Home")
    saved(his)
    row(page, "C").press("Shift+Home")
    page.get_by_role("button", name="Search 30 s longer").click()
    expect(page.locator("#newer")).to_contain_text("changed in another window (Moved A to place 1). Your 1 change")
    photograph(page, "out-of-date")

    # She keeps her own screen, in a download and through a reload, and nothing was searched.
    assert list(dict.fromkeys(each["job"] for each in timetable(page))) == names(page) == ["C", "B", "A"]
    page.reload()
    expect(page.locator("#turns .name")).to_have_text(["C", "B", "A"])
    page.get_by_role("button", name="Add my changes to it").click()
    expect(page.locator("#turns .name")).to_have_text(["A", "C", "B"])
    saved(page)

    # His page hears of it by itself, and changes only when he asks.
    expect(his.locator("#newer")).to_contain_text("Moved C to place 2")
    assert names(his) == ["A", "B", "C"]
    his.get_by_role("button", name="Show the latest plan").click()
    expect(his.locator("#turns .name")).to_have_text(["A", "C", "B"])
    expect(his.locator("#newer")).to_be_hidden()


def away(page: Page, app: App) -> None:
    plan(page, "a.csv", THREE_JOBS)
    app.kill()
    row(page, "A").press("Shift+Home")
    page.keyboard.press("p")
    page.keyboard.press("Shift+End")
    page.keyboard.press("Control+z")
    expect(page.locator("#saved")).to_contain_text("2 changes not saved yet")
    assert names(page) == ["A", "B", "C"]
    photograph(page, "unsaved")
    app.start()
    saved(page)
    expect(page.locator("#trouble")).to_be_hidden()
    page.reload()
    expect(page.locator("#turns .pinned .name")).to_have_text(["A"])

    # A start that is half typed stops her at its field. A whole one is saved once mombo is back, and then planned for.
    page.get_by_role("link", name="Workbook and goal").click()
    start, again = page.get_by_label("Start", exact=True), page.get_by_role("button", name="Plan again")
    expect(again).to_be_visible()
    start.press_sequentially("03")
    again.click()
    expect(page.locator("#start-fault")).to_contain_text("both the day and the time")
    expect(start).to_be_focused()
    app.kill()
    start.fill("2027-03-01T06:00")
    again.click()
    expect(page.locator("#saved")).to_contain_text("1 change not saved yet")
    app.start()
    expect(page.locator("#subtitle")).to_contain_text(re.compile("from Mon 1 Mar 2027, 06:00"))
    report(page)
    assert names(page)[0] == "A"
