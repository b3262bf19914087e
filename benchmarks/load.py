"""Fifty clients read and write on loopback, while two plans run, on PostgreSQL and Redis."""

import io
import json
import random
import socket
import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, redirect_stdout
from dataclasses import dataclass, field
from datetime import date, timedelta
from pathlib import Path
from typing import Any, BinaryIO
from urllib.parse import urlsplit

from tests.processes import Deployment, wait_for
from tests.servers import Redis, running_postgres

CLIENTS = 50
SECONDS = 10
WEB_PROCESSES = (1, 2)
PAUSES = (1.0, 0.0, 0.0, 0.0)
"""A client's mean wait between an answer and its next request, in seconds, for each row."""
AIRPORT = "/api/v1/airports/ORD"
CONTESTED = f"{AIRPORT}/facilities/R9R-01"
_OHARE = Path(__file__).parents[1] / "tests" / "cases" / "ohare"


@dataclass(frozen=True)
class Connection:
    """Bare HTTP/1.1: the clients share the site's cores, so they must take little of them."""

    socket: socket.socket
    answers: BinaryIO

    def exchange(self, method: str, path: str, token: str, body: bytes) -> tuple[int, bytes]:
        head = (
            f"{method} {path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {token}\r\n"
            f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n"
        )
        self.socket.sendall(head.encode() + body)
        status, length = int(self.answers.readline()[9:12]), 0
        while line := self.answers.readline().strip():
            if line.lower().startswith(b"content-length:"):
                length = int(line.partition(b":")[2])
        return status, self.answers.read(length)


@dataclass
class Client:
    """One connection, with a note of each wait and of each write that was acknowledged."""

    connection: Connection
    token: str
    waits: list[float] = field(default_factory=list)
    errors: int = 0
    inspections: set[int] = field(default_factory=set)
    increments: int = 0

    def ask(self, method: str, path: str, body: object = None, *, may_clash: bool = False) -> Any:
        start = time.perf_counter()
        try:
            sent = json.dumps(body).encode() if body else b""
            status, content = self.connection.exchange(method, path, self.token, sent)
        except (OSError, ValueError):
            status, content = 599, b""
        self.waits.append(time.perf_counter() - start)
        self.errors += status >= 400 and not (may_clash and status == 412)
        return json.loads(content) if status < 400 else None

    def inspect(self, facility_id: str, day: date) -> None:
        body = {"facility_id": facility_id, "date": day.isoformat(), "pci": 80}
        if made := self.ask("POST", f"{AIRPORT}/inspections", body):
            self.inspections.add(made["id"])

    def count_up(self) -> None:
        """Every client raises one counter. An edit that overwrote another would lose a step."""
        if seen := self.ask("GET", CONTESTED):
            edit = {"counter": seen["attributes"]["counter"] + 1, "version": seen["version"]}
            self.increments += bool(self.ask("PATCH", CONTESTED, edit, may_clash=True))


@dataclass(frozen=True)
class Site:
    address: str
    token: str

    @contextmanager
    def client(self) -> Iterator[Client]:
        place = urlsplit(self.address)
        with (
            socket.create_connection((place.hostname, place.port), timeout=60) as one,
            one.makefile("rb") as answers,
        ):
            yield Client(Connection(one, answers), self.token)

    def ask(self, method: str, path: str, body: object = None) -> Any:
        with self.client() as client:
            return client.ask(method, path, body)

    def everything(self, path: str) -> Iterator[Any]:
        following = f"{path}?limit=5000"
        while following:
            page = self.ask("GET", following)
            yield from page["items"]
            following = page["next"]


@contextmanager
def running_site(processes: int) -> Iterator[Site]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        postgres = stack.enter_context(running_postgres())
        redis = Redis(folder)
        redis.start()
        stack.callback(redis.kill)
        urls = {"database_url": postgres.url(), "broker_url": redis.url}
        deployment = Deployment(folder, home=folder / "home", web_processes=processes, **urls)
        stack.callback(_close_quietly, deployment)
        deployment.start("import", "ORD", _OHARE).wait()
        token = deployment.start("token", "create", "load", "--role", "editor")
        secret = token.wait_for_output(r"(kp_\S+)\n")[1]
        deployment.worker(slots=2)
        site = deployment.serve()
        webs = site.descendants("keelplan_frontend.web_server")
        wait_for(lambda: all(web.net_connections("tcp") for web in webs), "every web process")
        yield Site(site.url, secret)


def _close_quietly(deployment: Deployment) -> None:
    with redirect_stdout(io.StringIO()):
        deployment.close()


def _act(site: Site, facility_id: str, job: str, pause: float, first_day: date) -> Client:
    """Seven in ten actions read; two add an inspection; one edits the record that all edit."""
    generator, end, day = random.Random(facility_id), time.monotonic() + SECONDS, first_day
    reads = (
        f"{AIRPORT}/facilities?limit=50&sort=-area_m2",
        f"{AIRPORT}/facilities/{facility_id}",
        f"{AIRPORT}/inspections?facility_id={facility_id}",
        job,
    )
    with site.client() as client:
        while time.monotonic() < end:
            time.sleep(generator.uniform(0, 2 * pause))
            choice = generator.random()
            if choice < 0.7:
                client.ask("GET", generator.choice(reads))
            elif choice < 0.9:
                day += timedelta(days=1)
                client.inspect(facility_id, day)
            else:
                client.count_up()
    return client


def _start_plans(site: Site) -> list[str]:
    bodies = ({"runs": 10_000, "seed": seed} for seed in (1, 2))
    jobs = [f"/api/v1/jobs/{site.ask('POST', f'{AIRPORT}/plans', one)['id']}" for one in bodies]
    wait_for(lambda: all(site.ask("GET", job)["progress"] > 0 for job in jobs), "both plans")
    return jobs


def _measure(site: Site, jobs: list[str], pause: float, first_day: date) -> list[object]:
    facilities = [one["facility_id"] for one in site.everything(f"{AIRPORT}/facilities")][:CLIENTS]
    site.ask("PATCH", CONTESTED, {"counter": 0})
    start = time.monotonic()
    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = list(pool.map(lambda one: _act(site, one, jobs[0], pause, first_day), facilities))
    seconds = time.monotonic() - start
    running = sum(site.ask("GET", job)["status"] == "running" for job in jobs)
    stored = {one["id"] for one in site.everything(f"{AIRPORT}/inspections")}
    steps = sum(client.increments for client in clients)
    lost = sum(len(client.inspections - stored) for client in clients)
    lost += abs(steps - int(site.ask("GET", CONTESTED)["attributes"]["counter"]))
    waits = [wait for client in clients for wait in client.waits]
    percentiles = statistics.quantiles(waits, n=100)
    return [
        *(f"{pause} s", running, f"{len(waits) / seconds:.0f}"),
        steps + sum(len(client.inspections) for client in clients),
        *(sum(client.errors for client in clients), lost),
        *(f"{1000 * percentiles[rank - 1]:.0f} ms" for rank in (50, 95, 99)),
    ]


def run() -> None:
    headings = ("Web processes", "Pause", "Plans running", "Requests/s", "Writes", "Errors", "Lost")
    headings += ("50%", "95%", "99%")
    print(f"{CLIENTS} clients, {SECONDS} s a row")
    print("".join(f"{heading:>14}" for heading in headings))
    for processes in WEB_PROCESSES:
        with running_site(processes) as site:
            jobs = _start_plans(site)
            for number, pause in enumerate(PAUSES):
                row = _measure(site, jobs, pause, date(1980 + 10 * number, 1, 1))
                print("".join(f"{cell!s:>14}" for cell in (processes, *row)), flush=True)


if __name__ == "__main__":
    run()
