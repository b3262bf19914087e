"""Adds this release's files to `stored/`, when pytest is given this file by name."""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import keelplan
from keelplan.service.backups.backup import write_backup

_OF_THE_AIRPORT = (
    *(
        "",
        "/facilities",
        "/inspections",
        "/work",
        "/drive-bys",
        "/scenarios",
        "/models",
        "/changes",
    ),
    *("/imports", "/mappings", "/jobs", "/plans", "/plans/1/result"),
    *("/schedules", "/schedules/1/firings"),
)
ADDRESSES = ("/api/v1/users", *(f"/api/v1/airports/TST{path}" for path in _OF_THE_AIRPORT))


def leave_jobs_in_every_stage(admin, run_jobs):
    def start(path, **body):
        admin.post(f"/api/v1/airports/TST/{path}", json=body).raise_for_status()

    start("plans", runs=10)
    run_jobs()
    for study in ("capital-programme", "delay-cost", "least-budget", "budget-curve"):
        start(f"studies/{study}", plan=3, runs=10)
    run_jobs()
    start("plans", runs=75)
    run_jobs(2)  # Its first year and one chunk of three.
    start("plans", runs=1)
    start("fits")
    start("studies/capital-programme", plan=1, runs=2)


def test_write_the_database_its_backup_and_what_they_answer(
    busy_installation, admin, store, settings, run_jobs, tmp_path
):
    admin.patch("/api/v1/airports/TST", json={"simulated": True}).raise_for_status()
    leave_jobs_in_every_stage(admin, run_jobs)
    answers = {address: admin.get(address).raise_for_status().json() for address in ADDRESSES}
    folder = Path(__file__).with_name("stored") / keelplan.__version__
    assert not folder.exists(), "a release's files are never made twice"
    folder.mkdir(parents=True)
    lines = (f"{json.dumps(address)}: {json.dumps(answer)}" for address, answer in answers.items())
    (folder / "answers.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    write_backup(store, folder / "backup.zip")
    with closing(sqlite3.connect(settings.database.database)) as database:
        database.execute("VACUUM INTO ?", [str(tmp_path / "copy.db")])
    content = gzip.compress((tmp_path / "copy.db").read_bytes(), mtime=0)
    (folder / "keelplan.db.gz").write_bytes(content)
