"""The default fit of a city's streets, and of ten times those records."""

import sys
import time
from dataclasses import replace
from pathlib import Path

from keelplan.deterioration.fit import fit
from keelplan.files.folder import read_folder
from keelplan.network.records import Network

STREETS = Path(__file__).parents[2] / "shared" / "data" / "syracuse-large"


def copied(network: Network, times: int) -> Network:
    parts = (network.facilities, network.inspections, network.work)
    return Network(
        *(
            tuple(
                replace(r, facility_id=f"{n}-{r.facility_id}") for n in range(times) for r in part
            )
            for part in parts
        )
    )


def run() -> None:
    if not STREETS.is_dir():
        print("Skipped: needs the outside data sets in ../shared/data", file=sys.stderr)
        return
    folder = read_folder(STREETS)
    print("facilities  ratings  specifications  seconds  CPU seconds  ratio")
    first = None
    for network in (folder.network, copied(folder.network, 10)):
        wall, cpu = time.perf_counter(), time.process_time()
        model = fit(network, folder.scenario.min_pci, folder.scenario.actions)
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        first = first or wall
        print(
            f"{len(network.facilities):>10,} {len(network.inspections):>8,} "
            f"{len(model.specifications):>15} {wall:>8.1f} {cpu:>12.1f} {wall / first:>6.1f}"
        )


if __name__ == "__main__":
    run()
