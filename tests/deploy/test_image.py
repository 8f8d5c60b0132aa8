"""The `docker run` commands of docs/deploy.md, in the image's files."""

import argparse
import csv
import os
import shutil
import subprocess
from datetime import UTC, datetime, timedelta
from pathlib import Path

from containers import DEPLOY, PATIENCE, Case, Container, documented, get, image, image_name, next_line

# Whoever types the commands.
USER = 1000


def docker_run(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser()
    parser.add_argument("--rm", action="store_true")
    for flag in ["--publish", "--volume", "--user", "--env"]:
        parser.add_argument(flag)
    parser.add_argument("image")
    parser.add_argument("arguments", nargs=argparse.REMAINDER)
    return parser.parse_args(words[2:])


class Image(Case):
    def test_the_app_keeps_its_plans_in_the_volume_and_prints_the_published_address(self) -> None:
        command, container = docker_run(documented("docker run", "app")), Container(self)
        self.assertEqual(command.image, image_name())
        volume = command.volume.split(":")[1]
        container.volume(volume, owner=container.owners[volume])
        app = container.enter(command.arguments, {}, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)

        address, token = next_line(app.stdout).split("/#token=")
        host, outer_port, inner_port = command.publish.split(":")
        self.assertEqual(address, f"http://{host}:{outer_port}")
        # An engine forwards to the container's own address, which a listener on 127.0.0.1 would refuse as it does this.
        plans = f"http://127.0.0.2:{inner_port}/api/plans"
        self.assertIsNotNone(get(plans, token))
        self.assertIsNone(get(plans))
        self.assert_stops_cleanly(app)
        self.assertTrue(container.path(f"{volume}/state.sqlite").exists())

    def mounted(self) -> tuple[argparse.Namespace, Container, Path]:
        """The documented `solve`, its container, and the user's directory in it."""
        command, container = docker_run(documented("docker run", "solve")), Container(self)
        self.assertEqual((command.image, command.user), (image_name(), "$(id -u):$(id -g)"))
        container.user = USER
        # Here the root is not read-only, and an XLSX timetable needs /tmp.
        shutil.copymode(image()[0] / "tmp", container.path("/tmp"))
        inside = command.volume.removeprefix("$PWD:")
        container.volume(inside, owner=USER)
        return command, container, container.path(inside)

    def test_solve_reads_a_private_workbook_and_writes_beside_it(self) -> None:
        command, container, directory = self.mounted()
        workbook = shutil.copy(DEPLOY.parent / "examples/bakery.xlsx", directory / "orders.xlsx")
        os.chown(workbook, USER, USER)
        os.chmod(workbook, 0o600)
        solve = container.enter([*command.arguments, "--evaluations=500"], dict([command.env.split("=")]))
        self.assertEqual(solve.wait(PATIENCE), 0)
        owners = {file.name: file.stat().st_uid for file in directory.iterdir()}
        self.assertEqual(owners, {"orders.xlsx": USER, "plan.html": USER, "plan.xlsx": USER})

    def test_now_follows_the_zone_though_the_image_has_no_database_of_zones(self) -> None:
        _, container, directory = self.mounted()
        self.assertEqual(list(container.root.rglob("zoneinfo")), [])
        (directory / "line.csv").write_text("Order,Cut (h),Sew (h)\nA,4,3\n")
        arguments = "solve line.csv --start now --evaluations 10 --schedule plan.csv".split()
        # Neither has summer time.
        for zone, hours in [("Asia/Tokyo", 9), ("Pacific/Honolulu", -10)]:
            self.assertEqual(container.enter(arguments, {"TZ": zone}).wait(PATIENCE), 0)
            first, *_ = csv.DictReader((directory / "plan.csv").read_text(encoding="utf-8-sig").splitlines())
            clock = datetime.now(UTC).replace(tzinfo=None) + timedelta(hours=hours)
            self.assertAlmostEqual(datetime.fromisoformat(first["start_at"]), clock, delta=timedelta(minutes=30))
