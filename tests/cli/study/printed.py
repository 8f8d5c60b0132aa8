"""Opens a study's page in a browser, and says what is in sight on the screen and in print, as JSON.

usage: printed.py REPORT.html
"""

import json
import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

# An A4 sheet less its margins, in CSS pixels.
SHEET = 688
IN_SIGHT = """() => {
    const shown = [...document.querySelectorAll("table, svg")].filter((part) => part.checkVisibility());
    return { parts: shown.length, right: Math.max(...shown.map((part) => part.getBoundingClientRect().right)) };
}"""

with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": SHEET, "height": 900})
    page.goto(Path(sys.argv[1]).resolve().as_uri())
    screen = page.evaluate(IN_SIGHT)
    page.emulate_media(media="print")
    printed = page.evaluate(IN_SIGHT)
    json.dump({"screen": screen["parts"], "printed": printed["parts"], "fits": printed["right"] <= SHEET}, sys.stdout)
