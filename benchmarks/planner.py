"""The fast planner beside `--method paper`: whole processes, on the same random numbers.

`python -m benchmarks.planner [ROW ...]` runs only the rows named. All take about fifteen
minutes, most of it in the literal runs.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from statistics import fmean

import psutil

from keelplan.files.folder import read_folder
from keelplan.files.folder_export import write_folder
from keelplan.planning.options import Options
from keelplan.planning.planner import prepare, summarise
from keelplan.planning.running.processes import SimulationPool
from keelplan.planning.running.warm_up import warm_up
from keelplan.planning.watch import UNWATCHED

OHARE = Path(__file__).parents[1] / "tests" / "cases" / "ohare"
SYRACUSE = Path(__file__).parents[2] / "shared" / "data" / "syracuse-large"
CORES = 2
RUNS = 100
SCENARIO_OF_ROW = {"tight": "tight-budget", "short": "short-budget", "ohare": "scenario"}
LITERAL_RUNS = {"tight-budget": 1, "short-budget": 1, "scenario": 4}
LITERAL_TIME_LIMIT_SECONDS = {"tight-budget": 120, "short-budget": 20, "scenario": 120}
"""For each solve. Under a budget some would take far longer, so this flatters the literal."""


@dataclass(frozen=True)
class Timed:
    seconds: float
    cpu_seconds: float
    megabytes: float
    """The most that it and its helpers held together."""
    plan: dict

    def __str__(self) -> str:
        gap = "no gap" if self.plan["gap"] is None else f"gap {self.plan['gap']:.1e}"
        over = (self.plan["simulation"] or {}).get("years_over_budget", 0)
        return f"{self.seconds:.1f} s, {self.megabytes:.0f} MB, {gap}, {over} years over budget"


@cache
def timed_plan(folder: Path, scenario: str, *flags: object) -> Timed:
    command = [sys.executable, "-m", "keelplan", "plan", folder, "--json", "--workers", CORES]
    command += ["--scenario", folder / f"{scenario}.toml", *flags]
    began = time.perf_counter()
    with tempfile.TemporaryFile() as printed:
        child = psutil.Popen(list(map(str, command)), stdout=printed, stderr=subprocess.DEVNULL)
        peak = 0
        while not (ended := os.wait4(child.pid, os.WNOHANG))[0]:
            with suppress(psutil.Error):
                peak = max(peak, sum(p.memory_info().rss for p in (child, *child.children())))
            time.sleep(0.05)
        seconds, usage = time.perf_counter() - began, ended[2]
        printed.seek(0)
        return Timed(seconds, usage.ru_utime + usage.ru_stime, peak / 2**20, json.load(printed))


@cache
def literal_plans(scenario: str) -> tuple[Timed, Timed]:
    """The first year alone, and a few runs, each on one core."""
    paper = ("--method", "paper", "--no-compare", "--workers", 1)
    paper += ("--time-limit", LITERAL_TIME_LIMIT_SECONDS[scenario], "--runs")
    first = timed_plan(OHARE, scenario, *paper, 0)
    return first, timed_plan(OHARE, scenario, *paper, LITERAL_RUNS[scenario])


def against_literal(scenario: str) -> str:
    """The literal's 100 runs are its CPU time for a few, shared perfectly between the cores."""
    fast, (first, literal) = timed_plan(OHARE, scenario), literal_plans(scenario)
    theirs = literal.plan["simulation"]["run_costs"]
    each = (literal.cpu_seconds - first.cpu_seconds) / len(theirs)
    scaled = first.cpu_seconds + each * RUNS / CORES
    pairs = list(zip(fast.plan["simulation"]["run_costs"], theirs, strict=False))
    paired = fmean(ours for ours, _ in pairs) / fmean(theirs) - 1
    by_run = ", ".join(f"{ours / own - 1:+.2%}" for ours, own in pairs)
    cut_short = [w["message"] for w in literal.plan["warnings"] if w["code"] == "time_limit"]
    return (
        f"{fast}; literal {each:.0f} CPU-s a run, {scaled:,.0f} s in all: "
        f"{scaled / fast.seconds:,.0f} times; paired cost {paired:+.2%} ({by_run})"
        + "".join(f"\n{'':13}literal: {message}" for message in cut_short)
    )


def first_year() -> str:
    fast = timed_plan(OHARE, "scenario", "--runs", 0)
    literal = timed_plan(OHARE, "scenario", "--method", "paper", "--no-compare", "--runs", 0)
    return f"{fast}; literal {literal.seconds:.1f} s: {literal.seconds / fast.seconds:.1f} times"


def ten_ohares() -> str:
    one = read_folder(OHARE, scenario=OHARE / "tight-budget.toml")
    facilities = tuple(
        replace(f, facility_id=f"{f.facility_id}-{copy}", branch=f"{f.branch}-{copy}")
        for copy in range(10)
        for f in one.network.facilities
    )
    scenario = replace(one.scenario, budget=tuple(10 * amount for amount in one.scenario.budget))
    network = replace(one.network, facilities=facilities)
    with tempfile.TemporaryDirectory() as folder:
        write_folder(replace(one, network=network, scenario=scenario), folder)
        ten = timed_plan(Path(folder), "scenario")
    single = timed_plan(OHARE, "tight-budget")
    return f"{ten}; {ten.seconds / single.seconds:.1f} times one ({single})"


def syracuse() -> str:
    if not SYRACUSE.is_dir():
        return f"skipped: needs {SYRACUSE}"
    large, ohare = timed_plan(SYRACUSE, "scenario"), timed_plan(OHARE, "scenario")
    each, ohare_each = (t.seconds / len(t.plan["first_year"]) for t in (large, ohare))
    return f"{large}, with its fit; {each / ohare_each:.2f} times O'Hare's per facility ({ohare})"


def two_workers() -> str:
    folder = read_folder(OHARE)
    seconds, plans = [], []
    for workers in (1, 2):
        with SimulationPool(workers - 1) as pool:
            prepared = prepare(folder.network, folder.scenario, folder.model, Options(runs=1000))
            began = time.perf_counter()
            batches = pool.simulate_all(prepared, UNWATCHED)
            seconds.append(time.perf_counter() - began)
        plans.append(summarise(prepared, batches))
    same = "the same plan" if plans[0] == plans[1] else "DIFFERENT PLANS"
    return f"{seconds[0]:.1f} s and {seconds[1]:.1f} s: {seconds[0] / seconds[1]:.2f} times, {same}"


ROWS = {
    **{row: partial(against_literal, scenario) for row, scenario in SCENARIO_OF_ROW.items()},
    "first-year": first_year,
    "ten-ohares": ten_ohares,
    "syracuse": syracuse,
    "two-workers": two_workers,
}


def run(names: list[str] | None = None) -> None:
    warm_up()
    names = names or list(ROWS)
    with ThreadPoolExecutor(CORES) as pool:
        list(pool.map(literal_plans, [s for row, s in SCENARIO_OF_ROW.items() if row in names]))
    for name in names:
        print(f"{name:12} {ROWS[name]()}", flush=True)


if __name__ == "__main__":
    run(sys.argv[1:])
