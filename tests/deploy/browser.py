"""Holds a page open in Chromium: browser.py URL PASSWORD

It prints a line of JSON for each line that it reads. That line is a condition in JavaScript, and the answer is what the
live page shows once the condition holds.
"""

import json
import shutil
import sys

from playwright.sync_api import sync_playwright

VIEW = """() => {
    const texts = (selector, within = document) => [...within.querySelectorAll(selector)].map(e => e.textContent);
    const card = element => ({
        ...Object.fromEntries(["name", "state", "pace"].map(part => [part, texts("." + part, element)[0]])),
        ...Object.fromEntries(texts("dt", element).map((term, place) => [term, texts("dd", element)[place]])),
        report: element.querySelector(".result:not([hidden]) .report")?.getAttribute("href"),
        members: element.querySelector(".members")?.getAttribute("d"),
    });
    scrollTo(0, document.body.scrollHeight);
    return {
        trouble_in_view_at_the_foot: scrollY > 0 && document.querySelector("#trouble").getBoundingClientRect().top >= 0,
        totals: texts(".totals dd"),
        trouble: texts("#trouble:not([hidden])"),
        workers: texts("#workers td:first-child"),
        cards: Object.fromEntries([...document.querySelectorAll("article")].map(e => [e.id, card(e)])),
        foreign: document.querySelectorAll("main img, main script").length,
        width: document.documentElement.scrollWidth,
    };
}"""


def main(url: str, password: str) -> None:
    errors: list[str] = []
    requests: set[str] = set()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(
            http_credentials={"username": "operator", "password": password}, viewport={"width": 360, "height": 740}
        )
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("request", lambda request: requests.add(request.url))
        page.goto(url, timeout=120_000)
        for condition in sys.stdin:
            # Not wait_for_function, whose eval the page's security policy forbids.
            for _ in range(1200):
                if page.evaluate(f"Boolean({condition})"):
                    break
                page.wait_for_timeout(100)
            else:
                sys.exit(f"never true: {condition}{page.evaluate(VIEW)}\n{errors}")
            print(json.dumps({**page.evaluate(VIEW), "errors": errors, "requests": sorted(requests)}), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
