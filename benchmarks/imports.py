"""`keelplan import` of up to 500,000 inspections into PostgreSQL: whole process, with start-up."""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psycopg

from tests.servers import running_postgres

SIZES = (50_000, 125_000, 250_000, 500_000)
SURVEYS = 20
"""Inspections of each facility."""


def write_network(folder: Path, inspections: int) -> None:
    """Dates are as PAVER writes them, and differ from facility to facility."""
    chance = random.Random(inspections)
    ids = [f"S{number:06}" for number in range(inspections // SURVEYS)]
    folder.mkdir()
    with (folder / "facilities.csv").open("w") as stream:
        stream.write("facility_id,branch,surface,True Area (SqFt),Rank\n")
        for number, name in enumerate(ids):
            stream.write(f"{name},B{number // 25},AC,{chance.uniform(5e3, 9e4):.1f},P\n")
    with (folder / "inspections.csv").open("w") as stream:
        stream.write("facility_id,date,pci\n")
        for name in ids:
            for year in range(2000, 2000 + SURVEYS):
                day = f"{chance.randint(1, 12)}/{chance.randint(1, 28)}/{year}"
                stream.write(f"{name},{day},{chance.uniform(0, 100):.2f}\n")


def measure(url: str, home: Path, *arguments: object) -> tuple[float, float]:
    """Seconds, and peak memory in MB."""
    environment = {**os.environ, "KEELPLAN_DATABASE_URL": url, "KEELPLAN_HOME": str(home)}
    command = [sys.executable, "-m", "keelplan", *map(str, arguments)]
    start = time.perf_counter()
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        log.seek(0)
        if process.returncode:
            sys.exit(log.read().decode())
    return time.perf_counter() - start, usage.ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )


def stored_inspections(url: str) -> int:
    with psycopg.connect(url) as connection:
        return connection.execute("SELECT count(*) FROM inspections").fetchone()[0]


def run() -> None:
    print(f"{'':24}{'stored':>9}{'seconds':>9}{'peak MB':>9}{'time per row':>14}")
    with tempfile.TemporaryDirectory() as name, running_postgres() as server:
        home, first = Path(name), None
        for size in SIZES:
            url, folder = server.create_database(f"size_{size}"), home / str(size)
            write_network(folder, size)
            steps = {f"import {size:,}": ("import", "BIG", folder)}
            if size == SIZES[-1]:
                steps |= {"the same again": ("import", "BIG", folder)}
                steps |= {"undo": ("undo-import", "BIG", 1)}
            for label, arguments in steps.items():
                seconds, megabytes = measure(url, home, *arguments)
                first = first or seconds / size
                figures = f"{stored_inspections(url):9,}{seconds:9.1f}{megabytes:9.0f}"
                print(f"{label:24}{figures}{seconds / size / first:13.2f}×", flush=True)


if __name__ == "__main__":
    run()
