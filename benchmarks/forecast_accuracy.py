"""Whether fits give back known durations, and how forecasts of real streets score."""

import sys
from datetime import date

import numpy as np

from benchmarks.fit_speed import STREETS
from keelplan.deterioration.backtest import backtest
from keelplan.deterioration.fit import fit
from keelplan.deterioration.forecast import forecast
from keelplan.deterioration.history import records_until
from keelplan.files.folder import Folder, read_folder
from keelplan.network.states import state_of
from tests.deterioration.simulated import ACTIONS, MIN_PCI, TRUTH, simulate

HISTORIES = {
    "exact ratings": {},
    "half with no origin": {"origin_known": 0.5},
    "none with an origin": {"origin_known": 0},
    "PCI noise of 4 points": {"noise": 4},
    "8% a state too high": {"too_high": 0.08, "pci": "flat"},
}
SAMPLES = 200


def recovery() -> None:
    print("4,000 simulated facilities: error of scale 1, shape 1, scale 2, shape 2")
    cases = [("interval", name) for name in HISTORIES] + [("midpoint", "exact ratings")]
    for method, name in cases:
        model = fit(simulate(4000, 0, **HISTORIES[name]), MIN_PCI, ACTIONS, method=method)
        found = [model.weibull(state, {"surface": "AC"}) for state in (1, 2)]
        errors = np.array([(w.scale, w.shape) for w in found]) / TRUTH - 1
        print(f"{method:<9}{name:<23}", *(f"{error:+7.1%}" for error in errors.flat))


def coverage() -> None:
    covered = []
    for seed in range(SAMPLES):
        model = fit(simulate(150, seed), MIN_PCI, ACTIONS)
        durations = [model.duration(state, "AC") for state in (1, 2)]
        values = [value for duration in durations for _, _, value in duration.terms]
        errors = [e.standard_error for duration in durations for e in duration.estimates]
        covered.append(np.abs(values - np.log(TRUTH).ravel()) < 1.96 * np.array(errors))
    shares = (f"{share:7.1%}" for share in np.mean(covered, axis=0))
    print(f"{f'95% intervals, {SAMPLES} samples of 150':<32}", *shares)


def brier_in_2014(folder: Folder) -> tuple[int, float]:
    """Fitted before 2010, on each first rating of 2013-14 with no overlay since the last rating."""
    network, scenario = folder.network, folder.scenario
    known = records_until(network, date(2009, 12, 31))
    last = {i.facility_id: i.date.year for i in sorted(known.inspections, key=lambda i: i.date)}
    newest_first = sorted(network.inspections, key=lambda i: i.date, reverse=True)
    later = {i.facility_id: i.pci for i in newest_first if i.date.year in (2013, 2014)}
    overlaid = {w.facility_id for w in network.work if w.date.year >= last.get(w.facility_id, 0)}
    scored = (last.keys() & later.keys()) - overlaid
    model = fit(known, scenario.min_pci, scenario.actions)
    rows = forecast(known, model, scenario.min_pci, scenario.actions, date(2014, 1, 1)).facilities
    errors = [
        row.state_probability - np.eye(3)[state_of(later[row.facility_id], scenario.min_pci) - 1]
        for row in rows
        if row.facility_id in scored
    ]
    return len(errors), float(np.square(errors).sum(axis=1).mean())


def streets() -> None:
    folder = read_folder(STREETS)
    print("Brier on 1 January 2014, {:,} facilities: {:.4f}".format(*brier_in_2014(folder)))
    inputs = folder.network, folder.scenario.min_pci, folder.scenario.actions
    for year in (2004, 2006, 2008, 2010):
        result = backtest(*inputs, cutoff=date(year, 1, 1), scored_from=date(year + 3, 1, 1))
        scores = (f"{score.name} {score.brier:.3f}" for score in result.scores)
        print(f"before {year}, from {year + 3}, {result.ratings:,} ratings:", ", ".join(scores))


def run() -> None:
    recovery()
    coverage()
    if STREETS.is_dir():
        streets()
    else:
        print("Streets skipped: needs the outside data sets in ../shared/data", file=sys.stderr)


if __name__ == "__main__":
    run()
