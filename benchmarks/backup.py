"""Moves an installation from SQLite to PostgreSQL, at two sizes."""

import tempfile
import time
from contextlib import closing
from pathlib import Path

from sqlalchemy import insert

from keelplan.service.airports.service import create_airport
from keelplan.service.airports.tables import FacilityRow, InspectionRow
from keelplan.service.backups.backup import write_backup
from keelplan.service.backups.restore import restore_backup
from keelplan.service.settings import Settings
from keelplan.service.store.database import Store, open_store
from tests.servers import running_postgres

SIZES = (50_000, 500_000)
_YEARS = range(1975, 2025)


def _fill(store: Store, inspections: int) -> None:
    with store.transaction() as session:
        owner = {"airport_id": create_airport(session, "BIG", simulated=True).id}
        connection = session.connection()
        for key in range(1, inspections // len(_YEARS) + 1):
            facility = {"facility_id": f"F{key}", "branch": "A", "surface": "AC", "area_m2": key}
            connection.execute(insert(FacilityRow), owner | facility)
            ratings = ({"facility_key": key, "date": y, "pci": key * y % 101} for y in _YEARS)
            connection.execute(insert(InspectionRow), [owner | rating for rating in ratings])


def _move(folder: Path, inspections: int, target: Store) -> tuple[float, float, float]:
    """Seconds to back up, seconds to restore, and the file's megabytes."""
    path = folder / f"{inspections}.zip"
    with closing(open_store(Settings(home=folder / path.stem, database_url=None))) as source:
        _fill(source, inspections)
        start = time.perf_counter()
        write_backup(source, path)
    middle = time.perf_counter()
    restore_backup(target, path, replace=True)
    return middle - start, time.perf_counter() - middle, path.stat().st_size / 1e6


def run() -> None:
    print(f"{'Inspections':>12}{'Backup':>10}{'Restore':>10}{'File':>10}{'Time ratio':>12}")
    with (
        tempfile.TemporaryDirectory() as name,
        running_postgres() as server,
        closing(Store(Settings(database_url=server.url()).database)) as target,
    ):
        first = None
        for size in SIZES:
            backup, restore, megabytes = _move(Path(name), size, target)
            first = first or backup + restore
            cells = f"{backup:>8.1f} s{restore:>8.1f} s{megabytes:>7.1f} MB"
            print(f"{size:>12,}{cells}{(backup + restore) / first:>12.1f}", flush=True)


if __name__ == "__main__":
    run()
