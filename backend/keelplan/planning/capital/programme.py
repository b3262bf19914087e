"""Plan, package the major work into projects, and plan again to price the packaging."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from keelplan import __version__
from keelplan.arrays import standard_error
from keelplan.deterioration.model import Model
from keelplan.network.records import Network
from keelplan.notices import InputError, Notice, refuse_if_any
from keelplan.planning.capital.designs import designs_of
from keelplan.planning.capital.limits import Limits, fixed_clashes, limits_of
from keelplan.planning.capital.needs import Needs, simulate_needs
from keelplan.planning.capital.pieces import pieces_of
from keelplan.planning.capital.projects import left_out_of, projects_of, scenario_with
from keelplan.planning.capital.result import CapitalProgramme, Packaging, ProgrammeYear, Project
from keelplan.planning.capital.schedule import schedule
from keelplan.planning.capital.sites import on_sites
from keelplan.planning.options import DEFAULT_OPTIONS, Options
from keelplan.planning.planner import prepare
from keelplan.planning.problem.problem import Problem
from keelplan.planning.scenario import Scenario
from keelplan.planning.watch import UNWATCHED, Watch


def capital_programme(
    network: Network,
    scenario: Scenario,
    model: Model,
    options: Options = DEFAULT_OPTIONS,
    watch: Watch = UNWATCHED,
) -> CapitalProgramme:
    """The major work of the first `scenario.capital.years`, as dated projects."""
    if not options.runs:
        message = "A capital programme is drawn from simulated futures. Ask for at least 1 run."
        raise InputError.single("bad_option", message, column="runs")
    options = replace(options, compare=False, precision=None, fit_uncertainty=False)
    rules, years = scenario.capital, min(scenario.capital.years, scenario.years)
    prepared = prepare(network, scenario, model, options, watch)
    problem = prepared.problem
    needs = simulate_needs(prepared, years, watch, "Simulating the plan")

    watch.report("Packaging projects", 0.0)
    limits = limits_of(problem, needs, years)
    designs = designs_of(problem, needs)
    pieces, pin_warnings = pieces_of(problem, needs, designs, years)
    refuse_if_any(fixed_clashes(problem, limits, pieces))
    pieces = on_sites(pieces, network.facilities, scenario, _largest_project(limits))
    chosen = schedule(pieces, limits, rules.min_project_cost, options.time_limit_seconds, watch)
    dated = [(p, year) for p, year in zip(pieces, chosen.year, strict=True) if year is not None]
    undated = [p for p, year in zip(pieces, chosen.year, strict=True) if year is None]
    projects = tuple(projects_of(problem, needs, designs, limits, dated))

    with_projects = scenario_with(problem, designs, limits, dated)
    packaged = prepare(network, with_projects, model, options, watch)
    held = simulate_needs(packaged, years, watch, "Simulating the programme")
    warnings = (
        *prepared.warnings,
        *needs.warnings,
        *held.warnings,
        *pin_warnings,
        *_rule_warnings(limits, prepared.holds(needs.outcome), packaged.holds(held.outcome)),
    )
    return CapitalProgramme(
        status="optimal" if chosen.proven else "feasible",
        projects=projects,
        left_out=tuple(left_out_of(problem, designs, limits, dated, undated)),
        years=tuple(_years(problem, limits, projects, held)),
        packaging=_packaging(needs, held),
        runs=options.runs,
        seed=options.seed,
        committed=with_projects.committed,
        forbidden=with_projects.forbidden,
        simulated_data=prepared.simulated_data,
        assumed_costs=scenario.assumed_costs,
        warnings=tuple(dict.fromkeys(warnings)),
        version=__version__,
    )


def _largest_project(limits: Limits) -> float:
    return float((limits.room[: len(limits.closure_cost)] - limits.closure_cost).max())


def _years(
    problem: Problem, limits: Limits, projects: Sequence[Project], held: Needs
) -> Iterator[ProgrammeYear]:
    runways = {problem.branches[branch] for branch in limits.runways}
    for year, major_cost in enumerate(held.major_cost):
        calendar_year = problem.scenario.start_year + year
        own = [project for project in projects if project.year == calendar_year]
        project_cost = sum((project.cost for project in own), 0.0)
        yield ProgrammeYear(
            calendar_year,
            float(problem.budget.amount[year]) if problem.has_budget else None,
            project_cost,
            other_major_cost=max(round(float(major_cost) - project_cost, 2), 0.0),
            minor_cost=float(held.minor_cost[year]),
            runways_closed=tuple(dict.fromkeys(p.branch for p in own if p.branch in runways)),
        )


def _packaging(plan: Needs, programme: Needs) -> Packaging:
    added = programme.cost - plan.cost
    return Packaging(
        plan_cost=float(plan.cost.mean()),
        programme_cost=float(programme.cost.mean()),
        added_cost=float(added.mean()),
        standard_error=standard_error(added),
        plan_breach_rate=plan.outcome.breach_rate,
        programme_breach_rate=programme.outcome.breach_rate,
        plan_score=plan.outcome.score,
        programme_score=programme.outcome.score,
    )


def _rule_warnings(limits: Limits, met_before: bool, met_after: bool) -> Iterator[Notice]:
    if limits.max_runways_closed is not None and not limits.runways:
        message = "No branch has the use runway, so the limit on runways closed holds nothing back."
        yield Notice("no_runways", message, column="capital.max_runways_closed")
    if not met_before:
        yield Notice(
            "plan_misses_standards",
            "The plan behind these projects does not meet the standards, so they are only the "
            "work that it can do, and not all that is needed. See the plan's shortfalls.",
        )
    elif not met_after:
        yield Notice(
            "programme_misses_standards",
            "The plan meets the standards, but with these projects and closure rules it cannot. "
            "Read the added cost together with the chance of falling below standard.",
        )
