"""Walks through the app in Chromium as a planner would: chromium.py MOMBO WALK"""

import csv
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import changes
import finnish
import openpyxl
import week
from driving import download, drop, fits, names, photograph, report
from playwright.sync_api import FrameLocator, Locator, Page, expect, sync_playwright
from process import EXAMPLES, PATIENCE_SECONDS, App

HOSTILE = "<img src=x onerror=alert(1)>"


def plan_at_length(page: Page) -> None:
    page.get_by_text("Deadline, variation and time").click()
    page.get_by_label("Time to search").select_option("600")
    page.get_by_role("button", name="Plan", exact=True).click()


def stop(page: Page) -> FrameLocator:
    expect(page.locator("#trail-chart .members")).to_be_attached()
    page.get_by_role("button", name="Stop").click()
    return report(page)


def check_downloads(page: Page) -> None:
    sequence = names(page)
    with download(page, "Timetable").open(encoding="utf-8-sig") as file:
        assert list(dict.fromkeys(row["job"] for row in csv.DictReader(file))) == sequence
    workbook = openpyxl.load_workbook(download(page, "Dispatch list"))
    listed = [row[1] for row in workbook["Dispatch"].iter_rows(values_only=True) if row[1] in sequence]
    assert list(dict.fromkeys(listed)) == sequence
    saved = page.context.new_page()
    saved.goto(download(page, "Report").as_uri())
    assert saved.locator("#chips button").all_text_contents() == sequence
    expect(saved.locator(".figures:visible .value")).to_have_text(page.locator("#figures .value").all_text_contents())
    saved.close()


def plant(page: Page, app: App) -> None:
    expect(page.get_by_text("None yet.")).to_be_visible()
    with page.expect_download() as template:
        page.get_by_role("link", name="Download the template").click()
    with template.value.path().open("rb") as file:
        assert "Orders" in openpyxl.load_workbook(file).sheetnames
    page.get_by_role("button", name="A biscuit line").dblclick()

    expect(page.get_by_role("heading", name="Read: 22 orders on 4 machines")).to_be_visible()
    expect(page.get_by_label("Role of Due")).to_have_value("due")
    expect(page.get_by_label("Keep the due dates")).to_be_checked()
    page.get_by_label("Start", exact=True).fill("2072-03-01T06:15")
    page.get_by_role("button", name="Plan", exact=True).click()
    expect(page.locator("#start-fault")).to_be_visible()
    photograph(page, "start")
    page.get_by_label("Start", exact=True).fill("2027-03-01T06:15")
    plan_at_length(page)

    expect(page.locator("#turns li")).to_have_count(22)
    expect(page.locator("#subtitle")).to_contain_text("Mon 1 Mar 2027, 06:15")
    for _ in range(4):
        page.get_by_role("button", name="Search 30 s longer").click()
    expect(page.locator("#search-pace")).to_contain_text(re.compile("about 1[12] min left"))
    expect(stop(page).locator("h1")).to_contain_text("Run the recommended sequence")
    recommended, lateness = names(page), page.locator("#figures .value").first.inner_text()

    # The first order goes seventh, and the figures follow while it is still held.
    box = page.locator("#turns li").first.bounding_box()
    assert box
    page.mouse.move(box["x"] + 150, box["y"] + 20)
    page.mouse.down()
    page.mouse.move(box["x"] + 150, box["y"] + 20 + 6 * box["height"], steps=3)
    expect(page.locator("#changes .worse").first).to_contain_text("lateness")
    page.mouse.up()
    dragged = [*recommended[1:7], recommended[0], *recommended[7:]]
    assert names(page) == dragged
    expect(report(page).locator("h1")).to_contain_text("This sequence has")
    expect(page.locator("#figures .value").first).not_to_have_text(lateness)

    for key in ["Home", "ArrowDown", "ArrowDown", "ArrowDown", "Shift+ArrowUp", "Shift+ArrowUp", "Control+z", "p"]:
        page.keyboard.press(key)
    own = [*dragged[:2], dragged[3], dragged[2], *dragged[4:]]
    assert names(page) == own
    report(page)
    page.reload()
    expect(page.locator("#turns .name")).to_have_text(own)
    expect(page.locator("#turns .pinned")).to_have_count(3)
    report(page)
    check_downloads(page)

    page.get_by_role("button", name="Search around 3 pins").click()
    frame = stop(page)
    assert names(page)[:3] == own[:3]
    searched = names(page)
    frame.get_by_label("Showing").select_option(index=frame.locator("option").count() - 1)
    expect(page.locator("#turns .name")).to_have_text(frame.locator("#chips button").all_text_contents())
    assert names(page) != searched
    page.get_by_role("button", name="Start over").click()
    report(page)

    drop(page, "plant-1030.xlsx", (EXAMPLES / "plant-1030.xlsx").read_bytes())
    page.get_by_role("button", name="Plan again").click()
    expect(stop(page).locator("#replanned")).to_contain_text("New since the earlier plan: B-223.")
    expect(page.locator("#turns li", has_text="B-223").locator(".move")).to_have_text("new")

    page.get_by_label("The plan's name").fill("Half past ten")
    with page.expect_response(lambda response: response.url.endswith("/actions")):
        page.keyboard.press("Enter")
    expect(page.locator("#saved")).to_have_text("Saved")
    page.get_by_role("link", name="Plans").click()
    expect(page.locator("#plans .name")).to_have_text(["Half past ten", "plant"])
    page.get_by_role("button", name="Delete plant").click()
    page.get_by_role("button", name="Delete", exact=True).click()
    expect(page.locator("#plans .name")).to_have_text(["Half past ten"])
    expect(page.get_by_role("heading", name="Your plans")).to_be_focused()

    for day in range(6):
        drop(page, f"Day {day}.csv", changes.THREE_JOBS)
        page.get_by_role("link", name="Plans").click()
        expect(page.locator("#plans li")).to_have_count(day + 2)
    page.get_by_label("Find a plan").fill("TEN half")
    expect(page.locator("#plans li:visible .name")).to_have_text(["Half past ten"])
    photograph(page, "plans")


def questions(page: Page, app: App) -> None:
    page.set_viewport_size({"width": 360, "height": 740})
    table = f"Job,Mix (min),Toimitus,Bake (min)\n{HOSTILE},7,2027-03-02,2\nB,2,2027-03-03,6\nC,6,2027-03-02,8\n"
    expect(page.get_by_text("None yet.")).to_be_visible()
    with tempfile.NamedTemporaryFile() as big:
        big.truncate(2**25 + 1)
        page.set_input_files("#file", big.name)
        expect(page.get_by_role("alert")).to_contain_text("past the limit of 32 MB")

    drop(page, f"{HOSTILE}.csv", table.replace("B,2,", "B,2 min?,").encode())
    expect(page.locator("#questions-title")).to_contain_text("One question")
    fits(page)
    page.get_by_label("Role of Toimitus").select_option("ignore")
    expect(page.locator("#problem-place")).to_contain_text("Line 3, cell B3")
    expect(page.locator("#excerpt mark")).to_have_text("2 min?")
    expect(page.locator("#plan-it")).to_be_hidden()
    fits(page)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose the mended file").click()
    chooser.value.set_files({"name": f"{HOSTILE}.csv", "mimeType": "text/csv", "buffer": table.encode()})

    expect(page.locator("#sheets .columns .mark")).to_have_text(["", "", "Remembered", ""])
    expect(page.get_by_label("Role of Toimitus")).to_have_value("ignore")
    fits(page)
    page.get_by_label("Start", exact=True).fill("2027-03-01T06:00")
    page.get_by_role("button", name="Plan", exact=True).click()
    report(page)
    # This keeps Bake busy from the second minute on.
    assert names(page) == ["B", "C", HOSTILE]
    expect(page.locator("#figures .value").first).to_have_text("18 min")

    # A finger takes C by its grip, and puts it first.
    page.locator("#turns li").last.scroll_into_view_if_needed()
    box, fingers = page.locator("#turns .grip").nth(1).bounding_box(), page.context.new_cdp_session(page)
    assert box
    for kind, rows in [("touchStart", 0), ("touchMove", 0.5), ("touchMove", 1)]:
        point = {"x": box["x"] + 15, "y": box["y"] + 24 - rows * box["height"]}
        fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    fingers.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(page.locator("#changes .worse")).to_have_text("+5 min time to finish")
    fits(page)
    frame = report(page)
    page.get_by_role("button", name="Report").click()
    expect(frame.locator("#gantt")).to_be_visible()
    check_downloads(page)

    # The answer is remembered, and the plan gives up her sequence for a better one.
    drop(page, "later.csv", f"{table}D,9,2027-03-04,1\n".encode())
    expect(page.locator("#given-note")).to_contain_text("Remembered")
    page.get_by_role("button", name="Plan again").click()
    expect(report(page).locator("#replanned")).to_contain_text("1 job moves")
    page.get_by_role("link", name="Plans").click()
    expect(page.locator("#plans .name")).to_have_text(["later", HOSTILE])
    fits(page)


def choose(page: Page, select: Locator, value: str) -> None:
    """Changes a choice that is not right yet, and waits until the page shows what is then read."""
    if select.input_value() != value:
        with page.expect_response(lambda response: "/workbook?" in response.url):
            select.select_option(value)
        expect(page.locator("#sheets")).to_have_attribute("aria-busy", "false")


def shop(app: App, workbook: Path) -> str:
    """What the command reads in a workbook, without its labels and with its machines in Finnish."""
    saved = app.state / "instance.json"
    check = [app.command[0], "check", workbook, "--time-zone", "UTC", "--scenarios", "2", "--save-instance", saved]
    subprocess.run(check, check=True, stdout=subprocess.DEVNULL)
    instance = json.loads(saved.read_text()) | {"name": None, "labels": None}
    instance["machine_names"] = [finnish.MACHINES.get(name, name) for name in instance["machine_names"]]
    return json.dumps(instance)


def bring_again(page: Page, workbook: Path) -> None:
    page.get_by_role("link", name="Plans").click()
    # The script that lists the plans also listens for files, and one that came sooner would be missed.
    expect(page.locator("#plans li").first).to_be_visible()
    page.set_input_files("#file", workbook)


def foreign(page: Page, app: App) -> None:
    workbook = app.state / "tehdas.xlsx"
    finnish.write(workbook)
    page.set_input_files("#file", workbook)
    expect(page.locator("#questions-title")).to_contain_text("questions before we go on")
    photograph(page, "asked")

    for english, (name, _) in finnish.SHEETS.items():
        sheet = page.locator("#sheets details", has=page.get_by_label(f"What the sheet {name} is"))
        if sheet.get_attribute("open") is None:
            sheet.locator("summary").press("Enter")
        choose(page, sheet.get_by_label("What the sheet"), english.lower())
        for heading, role in finnish.columns(english):
            if role:
                choose(page, sheet.get_by_label(f"Role of {heading}", exact=True), role)
    choose(page, page.get_by_label("Machine of Muotin vaihto"), "Muotoilu")
    unit = page.get_by_label("Unit of Pakkaus (s/kpl)", exact=True)
    unit.select_option(label="Another unit…")
    page.keyboard.type("s/pc")
    page.keyboard.press("Enter")
    expect(unit).to_be_focused()
    expect(unit).to_have_value("s/pc")
    expect(page.locator("#sheets")).to_have_attribute("aria-busy", "false")
    for english, name in finnish.SETTINGS.items():
        page.locator("#other-questions li", has_text=name).locator("select").select_option(label=english)

    # One round is all that it takes.
    page.get_by_role("button", name="Use these answers").press("Enter")
    expect(page.get_by_role("heading", name="Read: 22 orders on 4 machines")).to_be_visible()
    expect(page.locator("#plan-it")).to_be_focused()
    expect(page.get_by_label("Start", exact=True)).to_have_value("2027-03-01T06:00")
    photograph(page, "answered")

    with page.expect_download() as started:
        page.get_by_role("link", name="Download with the answers").click()
    answered = app.state / "answered.xlsx"
    started.value.save_as(answered)
    before, after = openpyxl.load_workbook(workbook), openpyxl.load_workbook(answered)
    assert after.sheetnames == [*before.sheetnames, "Columns"]
    assert all(list(after[sheet.title].values) == list(sheet.values) for sheet in before)
    assert shop(app, answered) == shop(app, EXAMPLES / "plant.xlsx")

    page.get_by_text("Deadline, variation and time").click()
    expect(page.get_by_label("Time zone")).to_have_value("UTC")
    page.get_by_label("Time zone").select_option("Europe/Helsinki")
    page.get_by_label("Bad day").select_option("0.05")
    page.get_by_label("Order variation").select_option("0.1")
    page.get_by_label("Time to search").select_option("600")
    page.get_by_role("button", name="Plan", exact=True).click()
    expect(stop(page).locator("h1")).to_contain_text("Run the recommended sequence")
    expect(page.locator("#turns li")).to_have_count(22)
    page.get_by_role("link", name="Workbook and goal").click()
    page.reload()
    for label, value in ("Time zone", "Europe/Helsinki"), ("Bad day", "0.05"), ("Order variation", "0.1"):
        expect(page.get_by_label(label)).to_have_value(value)

    # She is not asked again, but a colleague is.
    bring_again(page, workbook)
    expect(page.get_by_role("heading", name="Read: 22 orders on 4 machines")).to_be_visible()
    expect(page.locator("#given-note")).to_contain_text("Remembered")
    photograph(page, "remembered")
    page.evaluate("localStorage.removeItem('mombo-browser')")
    bring_again(page, workbook)
    expect(page.locator("#questions")).to_be_visible()


def restart(page: Page, app: App) -> None:
    page.set_input_files("#file", EXAMPLES / "bakery.xlsx")
    plan_at_length(page)
    expect(page.locator("#trail-chart .members")).to_be_attached()
    app.kill()
    expect(page.get_by_role("alert").first).to_contain_text("does not answer")
    before = page.locator("#search-pace").inner_text()
    app.start()
    expect(page.locator("#trouble")).to_be_hidden()

    def tried(pace: str) -> int:
        return int(pace.split()[0].replace(",", ""))

    # It has searched on since, and not merely told of its last report.
    for _ in range(10 * PATIENCE_SECONDS):
        if tried(page.locator("#search-pace").inner_text()) > 3 * tried(before):
            break
        page.wait_for_timeout(100)
    else:
        raise AssertionError("the search did not go on")
    expect(stop(page).locator("h1")).to_contain_text("Run the recommended sequence")
    sequence, figures = names(page), page.locator("#figures .value").all_text_contents()

    app.kill()
    app.start()
    page.reload()
    expect(page.locator("#turns .name")).to_have_text(sequence)
    expect(page.locator("#figures .value")).to_have_text(figures)


WALKS: dict[str, Callable[[Page, App], None]] = {
    "plant": plant,
    "questions": questions,
    "foreign": foreign,
    "restart": restart,
    "stages": changes.stages,
    "colleagues": changes.colleagues,
    "away": changes.away,
    "promise": week.promise,
    "late": week.late,
    "small-changes": week.small_changes,
    "batches": week.batches,
    "came-true": week.came_true,
    "paint": week.paint,
}
# The browser itself notes each request that is refused, or that finds the app gone.
NOTED = {"restart": "net::ERR_", "away": "net::ERR_"}
NOTED |= dict.fromkeys(["stages", "plant", "promise", "small-changes"], "status of 400")
# So it does where a page has asked for the best plan of a search that has just ended.
OUT_OF_DATE = "status of 409"


def main(binary: str, walk: str) -> None:
    errors: list[str] = []
    requests: list[str] = []
    expect.set_options(timeout=1000 * PATIENCE_SECONDS)
    with tempfile.TemporaryDirectory() as state, sync_playwright() as playwright:
        app = App(binary, Path(state))
        try:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            context = browser.new_context(
                viewport={"width": 1366, "height": 900},
                has_touch=walk in ("questions", "stages", "paint"),
                timezone_id="UTC",
            )
            context.set_default_timeout(1000 * PATIENCE_SECONDS)
            context.on("console", lambda message: errors.append(message.text))
            context.on("weberror", lambda error: errors.append(str(error.error)))
            context.on(
                "dialog", lambda dialog: dialog.accept() if dialog.type == "beforeunload" else errors.append("markup")
            )
            context.on("request", lambda request: requests.append(request.url))
            page = context.new_page()
            page.goto(app.link)
            expect(page.locator("#home")).to_be_visible()
            # The browser has noted that it was asked for the token.
            errors.clear()
            requests.clear()
            WALKS[walk](page, app)
        finally:
            app.kill()
    assert all(OUT_OF_DATE in error or NOTED.get(walk, OUT_OF_DATE) in error for error in errors), errors
    assert all(url.startswith((app.url, "file:")) for url in requests), requests
    print("passed")


if __name__ == "__main__":
    main(*sys.argv[1:])
