"""The Compose file, as Docker Compose reads it."""

import json
import os
import subprocess
from typing import Any

from containers import (
    DEPLOY,
    PATIENCE,
    TOKEN,
    Case,
    Container,
    client,
    documented,
    eventually,
    get,
    image_name,
    next_line,
    run,
    solve,
    threads_of,
)


def services(**variables: str) -> Any:
    command = ["docker-compose", "--file", str(DEPLOY / "compose/compose.yaml"), "config", "--format=json"]
    return json.loads(run(*command, env={"PATH": os.environ["PATH"], **variables}))["services"]


class Compose(Case):
    def test_it_does_not_start_without_a_token(self) -> None:
        with self.assertRaisesRegex(AssertionError, "MOMBO_TOKEN"):
            services()

    def test_it_builds_the_image_of_this_version_and_publishes_only_on_loopback(self) -> None:
        coordinator = services(MOMBO_TOKEN=TOKEN)["coordinator"]
        self.assertEqual(coordinator["image"], image_name())
        self.assertTrue(os.path.isfile("{context}/{dockerfile}".format(**coordinator["build"])))
        self.assertEqual({port["host_ip"] for port in coordinator["ports"]}, {"127.0.0.1"})

    def head(self, coordinator: Any) -> Container:
        """The coordinator's container, with new volumes."""
        head = Container(self)
        for volume in coordinator["volumes"]:
            head.volume(volume["target"], owner=head.owners[volume["target"]])
        return head

    def test_its_log_has_the_addresses_that_it_publishes(self) -> None:
        for variables, host in [({}, "127.0.0.1"), ({"MOMBO_BIND": "127.0.0.2"}, "127.0.0.2")]:
            coordinator = services(MOMBO_TOKEN=TOKEN, **variables)["coordinator"]
            head = self.head(coordinator)
            process = head.enter(coordinator["command"], coordinator["environment"], stdout=subprocess.PIPE)
            urls = [next_line(process.stdout) for _ in range(2)]
            self.assertEqual(urls, [f"http://{host}:{port['published']}" for port in coordinator["ports"]])
            self.assertTrue(get(urls[1], TOKEN))
            self.assert_stops_cleanly(process)

    def test_its_commands_solve_on_scaled_workers_and_keep_the_result_over_a_restart_and_a_restore(self) -> None:
        read = services(MOMBO_TOKEN=TOKEN, MOMBO_THREADS="3")
        coordinator, worker = read["coordinator"], read["worker"]
        head = self.head(coordinator)

        def start() -> subprocess.Popen[bytes]:
            return head.enter(coordinator["command"], coordinator["environment"])

        def is_healthy() -> bool:
            return head.start(coordinator["healthcheck"]["test"][1:], coordinator["environment"]).wait(PATIENCE) == 0

        self.assertFalse(is_healthy())
        first = start()
        eventually("health", is_healthy)
        workers = [Container(self).enter(worker["command"], worker["environment"]) for _ in range(2)]
        self.assertEqual((threads_of(2), worker["cpus"]), ([3, 3], 3))
        front = solve()["front"]
        for process in [*workers, first]:
            self.assert_stops_cleanly(process)

        second = start()
        eventually("health", is_healthy)
        self.assertEqual(json.loads(client("front", "1", "--json"))["front"], front)
        client("backup", "--output", self.home / "monday.sqlite")
        self.assert_stops_cleanly(second)

        head = self.head(coordinator)
        *words, redirection = documented("docker compose", "restore")
        with open(self.home / redirection.removeprefix("<"), "rb") as backup:
            restore = head.enter(words[words.index("restore") :], coordinator["environment"], stdin=backup)
            self.assertEqual(restore.wait(PATIENCE), 0)
        start()
        eventually("health", is_healthy)
        self.assertEqual(json.loads(client("front", "1", "--json"))["front"], front)
