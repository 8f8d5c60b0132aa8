"""The walks through a planner's questions. Their figures are worked out by hand, on shops with one or two machines."""

import io
import re
from datetime import datetime, time, timedelta

import openpyxl
from changes import row, saved
from driving import drop, fits, names, photograph, report
from playwright.sync_api import Locator, Page, expect
from process import App

MONDAY = datetime(2027, 3, 1)
Sheets = dict[str, list[list[object]]]


def at(hour: float) -> datetime:
    return MONDAY + timedelta(hours=hour)


def oven(orders: list[list[object]], **more: list[list[object]]) -> Sheets:
    """One oven that works from 06:00 to 14:00, and bakes 100 of anything in an hour."""
    return {
        "Orders": [["Order", "Product", "Qty", "Due", "Status"], *orders],
        "Products": [["Product", "Batch size", "Bake (min)"], ["Bread", 100, 60], ["Buns", 100, 60]],
        "Shifts": [["Shift", "Days", "From", "To"], ["Day", "Mon-Fri", time(6), time(14)]],
        "Settings": [["Setting", "Value"], ["Start", at(6)]],
        **more,
    }


def workbook(sheets: Sheets) -> bytes:
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for cells in rows:
            sheet.append(cells)
    book.save(file)
    return file.getvalue()


def press(within: Page | Locator, name: str) -> None:
    within.get_by_role("button", name=name).first.click()


def plan(page: Page, sheets: Sheets | None = None) -> None:
    if sheets:
        expect(page.get_by_text("None yet.")).to_be_visible()
        drop(page, "week.xlsx", workbook(sheets))
    page.get_by_role("button", name=re.compile("^Plan( again)?$")).click()
    report(page)


def on_paper(page: Page, name: str) -> str:
    page.emulate_media(media="print")
    photograph(page, name)
    text = page.locator("body").inner_text()
    page.emulate_media(media="screen")
    return text


def promise(page: Page, app: App) -> None:
    """A takes until 08:00 and B until 11:00. An hour's work fits behind them, or before B if that may be late."""
    plan(page, oven([["A", "Bread", 200, at(8)], ["B", "Bread", 300, at(11)]]))
    press(page, "Promise a date")
    page.locator("#promise").get_by_label("Product").select_option("Buns")
    page.keyboard.press("Tab")
    page.keyboard.type("100\n")
    best, earlier = page.locator("#dates .best li"), page.locator("#dates ul:not(.best) li")
    expect(best.locator(".date")).to_have_text("Mon 1 Mar 12:00")
    expect(earlier.locator(".date")).to_have_text(["Mon 1 Mar 09:00", "Mon 1 Mar 07:00"])
    expect(earlier.first).to_contain_text("puts B (1 h later) at risk")
    assert "Promise Enquiry for Mon 1 Mar 12:00" in on_paper(page, "printed-promise")

    # Dates never stand under another enquiry, and one that is no enquiry is refused in place.
    page.get_by_label("Name of the order").fill("A")
    expect(best).to_have_count(0)
    press(page, "Find a date")
    expect(page.locator("#dates .fault")).to_contain_text("a name that no other has")
    page.get_by_label("Name of the order").fill("Rush")
    press(page, "Find a date")
    earlier.first.get_by_role("button").dblclick()
    expect(page.locator("#turns .name")).to_have_text(["A", "Rush", "B"])
    expect(row(page, "Rush")).to_contain_text("done 09:00 due 09:00")
    expect(page.locator("#effect")).to_have_text("Now late: B.")
    expect(page.locator("#adjustment-count")).to_have_text("1")
    page.reload()
    press(page, "Undo")
    expect(page.locator("#turns .name")).to_have_text(["A", "B"])


def late(page: Page, app: App) -> None:
    """Nine hours of work in a day of eight. With the least lateness C comes last, and ends on Tuesday at 07:00."""
    plan(page, oven([["A", "Bread", 200, at(8)], ["B", "Bread", 300, at(11)], ["C", "Buns", 400, at(16)]]))
    lateness = page.locator("#figures .value").first
    expect(lateness).to_have_text("15 h")
    row(page, "C").press("Enter")
    expect(page.locator("#order-delays p")).to_have_text(
        "C takes 25 h from the start: 16 h of closed hours, 5 h waiting for Bake and 4 h of its own work."
    )
    expect(page.locator("#order-remedy")).to_contain_text(
        "Another sequence has C on time, but that puts B (20 h later)"
    )
    press(page, "Have it on time")
    expect(page.locator("#last-change")).to_have_text("Brought C forward.")
    expect(row(page, "C").locator(".risk")).to_be_hidden()
    press(page, "Undo")
    expect(lateness).to_have_text("15 h")

    report(page)
    row(page, "C").click()
    press(page, "Show on the chart")
    expect(report(page).locator("#line")).to_contain_text("16 h of closed hours")

    row(page, "C").click()
    press(page.locator("#order"), "What would help?")
    expect(page.locator("#suggestions li").first).to_contain_text("1 h of overtime from Mon 1 Mar 14:00 to 15:00")
    press(page, "Try it")
    expect(page.locator("#last-change")).to_contain_text("Tried: There is overtime on 2027-03-01 from 14:00 to 15:00")
    expect(page.locator("#figures .was").first).to_have_text("was 15 h")
    expect(page.locator("#effect")).to_have_text("Now on time: C.")
    press(page, "Undo")
    expect(lateness).to_have_text("15 h")
    expect(page.locator("#adjustment-count")).to_be_hidden()


def small_changes(page: Page, app: App) -> None:
    orders: list[list[object]] = [
        ["A", "Bread", 200, at(8)],
        ["B", "Bread", 300, at(11)],
        ["C", "Buns", 100, at(14), "on hold"],
    ]
    plan(page, oven(orders))
    row(page, "A").click()
    press(page, "Change date, quantity or state")
    page.locator("#entry").get_by_label("Quantity").fill("300")
    page.get_by_label("Time of day").fill("09:00")
    press(page, "Change it")
    expect(row(page, "A")).to_contain_text("done 09:00 due 09:00")
    expect(page.locator("#effect")).to_have_text("Now late: B.")

    press(page, "Changes")
    press(page, "Change an order")
    page.get_by_label("Order", exact=True).select_option("C")
    page.get_by_label("State").select_option("Open")
    press(page, "Change it")
    expect(page.locator("#turns .name")).to_have_text(["A", "B", "C"])

    # The only oven cannot be out for good.
    press(page, "Changes")
    press(page, "A machine is down")
    press(page, "Plan with that")
    expect(page.locator("#down .refused")).to_contain_text("is down for good")
    page.locator("#down").get_by_label("Until").fill("2027-03-01T06:30")
    press(page, "Plan with that")
    expect(row(page, "C")).to_contain_text("done 13:30")

    # A change is taken back out of turn, and the workbook has the rest.
    press(page, "Changes")
    page.locator("#adjustment-list li", has_text="quantity").get_by_role("button").click()
    expect(row(page, "C")).to_contain_text("done 12:30")
    assert '"Bake" is down until 2027-03-01 06:30' in on_paper(page, "printed-plan")
    press(page, "Changes")
    with page.expect_download() as started:
        press(page, "Download the workbook")
    book = openpyxl.load_workbook(io.BytesIO(started.value.path().read_bytes()))
    assert started.value.suggested_filename == "week.xlsx"
    assert [cells[2:4] for cells in book["Orders"].values][1] == (200, at(9))
    assert list(book["Stops"].values)[1] == (at(6), at(6.5), "Bake")

    # The updated workbook has A's new date. The two changes that it lacks are offered, and she makes one again.
    orders[0][3] = at(9)
    drop(page, "week.xlsx", workbook(oven(orders)))
    lacking = page.locator("#lacking-list p")
    expect(lacking).to_have_text(['"C" is open', '"Bake" is down until 2027-03-01 06:30'])
    photograph(page, "lacking")
    press(page, "Make it again")
    expect(lacking).to_have_count(1)
    plan(page)
    expect(row(page, "C")).to_contain_text("done 12:00")


def batches(page: Page, app: App) -> None:
    """Two steps of a minute for each piece, and nothing for each batch: the smallest batch ends first."""
    products: list[list[object]] = [
        ["Product", "Batch size", "Mix (min/pc)", "Bake (min/pc)"],
        ["Bread", "10..100", 1, 1],
    ]
    plan(
        page, {"Orders": [["Order", "Product", "Qty"], ["A", "Bread", 100], ["B", "Bread", 100]], "Products": products}
    )
    finish, choice = page.locator("#figures .value").first, page.locator("#batches")
    expect(finish).to_have_text("3 h 30 min")
    expect(choice).to_contain_text(re.compile(r"\b10\b"))
    photograph(page, "batches")

    # A small change keeps the size.
    row(page, "B").click()
    press(page, "Change date, quantity or state")
    page.locator("#entry").get_by_label("Quantity").fill("50")
    press(page, "Change it")
    expect(finish).to_have_text("2 h 40 min")
    expect(choice).to_be_visible()


def came_true(page: Page, app: App) -> None:
    """Eight orders of an hour each have taken an hour and a half. Two more are still to be made."""
    settings: list[list[object]] = [["Setting", "Value"], ["Start", at(6)], ["Spread", 0.05]]
    sheets = oven([[f"O{turn}", "Bread", 100, at(7.2 + turn)] for turn in range(10)], Settings=settings)
    del sheets["Shifts"]
    plan(page, sheets)
    sheets["Orders"][0] += ["Actual start", "Actual end"]
    for turn, name in enumerate(names(page)[:8]):
        sheets["Orders"][1 + int(name[1:])] += ["done", at(6 + 1.5 * turn), at(7.5 + 1.5 * turn)]
    settings[1][1] = at(18)
    drop(page, "week.xlsx", workbook(sheets))
    expect(page.locator("#comparison")).to_contain_text("promises so far, 0 held")
    page.get_by_text("Plan against actual, order by order").click()
    expect(page.locator("#actual-table tbody tr").first).to_contain_text("broken by")
    photograph(page, "came-true")
    press(page, "Use the correction")
    expect(page.locator("#own-list")).to_contain_text("multiplied by 1.")
    expect(page.get_by_role("button", name="Use the correction")).to_be_hidden()
    plan(page)
    expect(page.locator("#figures")).to_contain_text(re.compile(r"it takes(2 h 5\d min|3 h)"))
    page.get_by_role("link", name="Did it come true?").click()
    expect(page.locator("#correction")).to_have_text("The correction is among your changes.")


def paint(page: Page, app: App) -> None:
    """Each question on the example with a choice of machines, on a phone."""
    page.set_viewport_size({"width": 360, "height": 740})
    photograph(page, "home")
    press(page, "A paint works")
    plan(page)
    page.get_by_role("button", name="Changes").tap()
    page.get_by_role("button", name="A machine is down").tap()
    page.get_by_label("Which machine").select_option("Pail filler")
    page.locator("#down").get_by_label("Until").fill("2027-03-01T16:00")
    photograph(page, "down")
    press(page, "Plan with that")
    expect(page.locator("#effect")).to_contain_text("Now late")
    report(page)
    photograph(page, "effect")

    page.locator("#turns li", has=page.locator(".risk-2")).last.tap()
    expect(page.locator("#order-delays")).to_contain_text("of its own work")
    expect(page.locator("#order-remedy .buttons")).to_be_visible()
    photograph(page, "why")
    press(page, "Change date, quantity or state")
    photograph(page, "change-order")
    page.keyboard.press("Escape")

    press(page, "Promise a date")
    page.locator("#promise").get_by_label("Quantity (L)").fill("2000")
    press(page, "Find a date")
    expect(page.locator("#dates .best")).to_contain_text("holds 19 times in 20 and hurts no other order")
    photograph(page, "promise")
    date = page.locator("#dates .date").first.inner_text()
    press(page, "Take it into the plan")
    expect(row(page, "Enquiry")).to_contain_text(re.compile(f"due .*{date[-5:]}"))

    # A suggestion that no cell of the workbook says outlasts a further change, and is taken back from the list.
    press(page, "What would help?")
    suggestion = page.locator("#suggestions li", has_text=re.compile("^(Halving|One more)")).first
    expect(suggestion).to_be_visible()
    photograph(page, "help")
    suggestion.get_by_role("button").click()
    expect(page.locator("#last-change")).to_contain_text("Tried: ")
    expect(page.locator("#trials")).to_contain_text("only try")
    press(page, "Changes")
    photograph(page, "changes")
    page.locator("#adjustment-list li", has_text="Enquiry").get_by_role("button").click()
    expect(page.locator("#subtitle")).to_contain_text("24 orders")
    press(page, "Changes")
    page.locator("#adjustment-list li", has_text="on trial").get_by_role("button").click()
    expect(page.locator("#adjustment-count")).to_have_text("1")
    saved(page)
    fits(page)
