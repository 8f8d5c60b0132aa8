"""The example plant in Finnish, which mombo does not know, and what a planner would say that each name means."""

from pathlib import Path

import openpyxl
from process import EXAMPLES

MACHINES = {"Mix": "Sekoitus", "Form": "Muotoilu", "Bake": "Paisto", "Pack": "Pakkaus"}
SETTINGS = {"Start": "Alkuhetki", "Spread": "Hajonta"}
#: For each sheet its Finnish name, and from the left each column's heading and role.
SHEETS = {
    "Orders": (
        "Tilaukset",
        "Tilaus=order, Asiakas=note, Tuote=product, Määrä=quantity, Toimitus=due, Aikaisintaan=release, "
        "Painoarvo=weight, Tila=status, Tehty=done",
    ),
    "Products": (
        "Tuotteet",
        "Tuote=product, Ryhmä=family, Eräkoko=batch size, Sekoitus (min)=machine, Muotoilu (min)=machine, "
        "Paisto (min)=machine, Pakkaus (s/kpl)=machine, Muotin vaihto (min)=setup",
    ),
    "Line": (
        "Tuotantolinja",
        "Kone=machine name, Paikat=capacity, Puskuri=buffer, Vaihto=changeover, Asetettu=set for, "
        "Seisoo asti=down until, Vikaväli (h)=mtbf, Korjaus (min)=mttr",
    ),
    "Changeovers": ("Vaihtoajat", "Mistä \\ Mihin (min)=from"),
    "Shifts": (
        "Vuorot",
        "Vuoro=ignore, Päivät=days, Alkaa=from, Päättyy=to, Tauko alkaa=break from, Tauko päättyy=break to",
    ),
    "Stops": ("Seisokit", "Alkaa=from, Päättyy=to, Kone=machine name, Syy=ignore"),
    "Breakdowns": ("Häiriöt", "Päivä=date, Kone=machine name, Kesto (min)=time"),
    "Log": ("Mittaukset", "Tilaus=order, Tuote=product, Kone=machine name, Alkoi=from, Päättyi=to"),
    "Settings": ("Asetukset", "Asetus=, Arvo="),
}


def columns(sheet: str) -> list[tuple[str, str]]:
    """Each heading with its role."""
    return [(heading, role) for heading, _, role in (pair.partition("=") for pair in SHEETS[sheet][1].split(", "))]


def write(path: Path) -> None:
    workbook = openpyxl.load_workbook(EXAMPLES / "plant.xlsx")
    for sheet in workbook:
        for cell, (heading, _) in zip(sheet[1], columns(sheet.title), strict=False):
            cell.value = heading
        words = SETTINGS if sheet.title == "Settings" else MACHINES
        for row in sheet.iter_rows(min_row=2):
            for cell in row:
                cell.value = words.get(cell.value, cell.value)
        sheet.title = SHEETS[sheet.title][0]
    workbook.save(path)
