"""A report's tables as plain values, for the workbook and the CSV file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from keelplan.files.exports.sheets import Value
from keelplan.planning.result import Outcome
from keelplan_frontend.design.formats import day, message_of, state_label, words
from keelplan_frontend.reports.report import Report
from keelplan_frontend.summaries.capital import CapitalSummary
from keelplan_frontend.summaries.plan import PlanSummary


@dataclass(frozen=True, slots=True)
class Heading:
    label: str
    kind: Literal["name", "action", "text", "year", "amount", "share", "score"] = "name"
    key: str | None = None
    """Its column in the CSV file, if it has one."""


@dataclass(frozen=True, slots=True)
class ReportTable:
    title: str
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Value]]


YEAR = Heading("Year", "year", "year")
BRANCH = Heading("Branch", key="branch")
FACILITY = Heading("Facility", key="facility_id")
ACTION = Heading("Work", "action", "action")
TIME_BELOW = Heading("Time below standard", "share")
STANDARDS = Heading("Standards")
SCORE = Heading("Score", "score")
FACT = (Heading("Item", key="item"), Heading("Detail", "text", "note"))


def summary(report: Report) -> ReportTable:
    given, summary, capital = report.given, report.summary, report.capital
    rows = [
        ("Airport", given.airport),
        ("Made on", day(given.made_on)),
        *summary.labels,
        *_what_it_buys(summary),
        ("What to do", summary.answer.work),
        ("What it costs", summary.answer.cost),
        ("Standards", summary.answer.standards),
        *(("Records", message_of(one, report.units)) for one in given.plan.record_notices),
        ("Capital programme", capital.answer if capital else "None was drawn up for this plan."),
        ("Note", report.departure),
        ("Fixing its projects", capital.packaging if capital and capital.projects else ""),
    ]
    if study := report.studies.least_budget:
        rows.append(("Least budget", " ".join(summary.least_budget(study))))
    if delay := report.studies.delay_cost:
        rows.append(("A delay", " ".join(summary.delay(delay))))
    return ReportTable(given.title, FACT, [row for row in rows if row[1]])


def _what_it_buys(summary: PlanSummary) -> list[tuple[str, str]]:
    if summary.sought is None:
        return []
    return [("What it buys", " ".join(summary.sought.summary)), ("Score", summary.score_meaning)]


def score_by_year(report: Report) -> ReportTable:
    lines = report.summary.score_lines
    headings = (Heading("At the end of"), *(Heading(one.name, "score") for one in lines))
    moments: list[Value] = ["Start", *report.given.plan.years]
    rows = list(zip(moments, *(one.scores for one in lines), strict=True)) if lines else []
    return ReportTable("Priority-weighted average PCI", headings, rows)


def coming_work(report: Report) -> ReportTable:
    headings = (
        *(Heading("In most futures, by", "year"), Heading("Sections", "amount")),
        *(_area(report), Heading("Branches", "text")),
    )
    rows: list[Sequence[Value]] = [
        (one.year, one.facilities, report.units.from_m2(one.area_m2), ", ".join(one.branches))
        for one in report.summary.coming_work
    ]
    return ReportTable("Major work to come", headings, rows)


def work_list(report: Report) -> ReportTable:
    year = report.given.plan.years[0]
    headings = (
        *(FACILITY, BRANCH, YEAR, Heading("State now", "year", "state"), ACTION),
        *(_area(report), _money(report, "Cost", "cost"), Heading("Why", "text", "note")),
    )
    rows = [
        (
            *(one.facility_id, one.branch, year, one.state, one.action),
            *(
                report.units.from_m2(one.area_m2),
                one.cost,
                one.reason.summary if one.reason else None,
            ),
        )
        for one in report.summary.work_list
    ]
    title = f"Work in {year}"
    if closures := report.given.plan.first_year_closure_cost:
        title += f"; closures add {report.units.money(closures)}"
    return ReportTable(title, headings, rows)


def projects(report: Report) -> ReportTable:
    payers = ("Project", "Federal", "State", "Local")
    headings = (
        *(BRANCH, YEAR, Heading("Work", key="note"), _area(report), _chance(report)),
        *(_money(report, f"{payer} cost", f"{payer.lower()}_cost") for payer in payers),
    )
    rows = [
        (
            *(one.branch, one.year, CapitalSummary.work_of(one), report.units.from_m2(one.area_m2)),
            *(one.chance_needed, one.cost, one.federal_cost, one.state_cost, one.local_cost),
        )
        for one in (report.capital.projects if report.capital else ())
    ]
    return ReportTable("Capital programme", headings, rows)


def project_work(report: Report) -> ReportTable:
    headings = (
        BRANCH,
        YEAR,
        FACILITY,
        ACTION,
        _area(report),
        _chance(report),
        _money(report, "Cost"),
    )
    rows = [
        (
            *(project.branch, project.year, one.facility_id, one.action),
            *(report.units.from_m2(one.area_m2), one.chance_needed, one.cost),
        )
        for project in (report.capital.projects if report.capital else ())
        for one in project.work
    ]
    return ReportTable("The facilities in each project", headings, rows)


def left_out(report: Report) -> ReportTable:
    headings = (BRANCH, Heading("Due", "year"), Heading("Why not"), Heading("Facilities", "amount"))
    rows: list[Sequence[Value]] = [
        (one.branch, one.due_year, CapitalSummary.obstacle(one), len(one.facility_ids), one.cost)
        for one in (report.given.programme.left_out if report.given.programme else ())
    ]
    return ReportTable("Due, but in no project", (*headings, _money(report, "Cost")), rows)


def cost_by_year(report: Report) -> ReportTable:
    """The year, four columns of totals, one for each action, and what is saved up."""
    years = report.summary.cost_years
    headings = (
        YEAR,
        _money(report, "Mean cost", "mean_cost"),
        _money(report, "5th percentile", "low_cost"),
        _money(report, "95th percentile", "high_cost"),
        _money(report, "Budget", "budget"),
        *(Heading(words(action), "amount") for action in years[0].by_action),
    )
    rows = [
        (one.year, one.cost.mean, one.cost.low, one.cost.high, one.budget, *one.by_action.values())
        for one in years
    ]
    if not report.summary.saves_up:
        return ReportTable("Cost by year", headings, rows)
    return ReportTable(
        "Cost by year; spending above a year’s budget is paid with money saved before",
        (*headings, _money(report, "Carried over", "unspent")),
        [(*row, one.unspent) for row, one in zip(rows, years, strict=True)],
    )


def condition(report: Report) -> ReportTable:
    plan = report.given.plan
    states = (state_label(state, plan.min_pci) for state in range(1, len(plan.min_pci) + 2))
    headings = (Heading("At the end of"), *(Heading(label, "share") for label in states))
    moments: list[Value] = ["Start", *plan.years]
    rows: list[Sequence[Value]] = [
        (when, *row) for when, row in zip(moments, report.summary.state_shares, strict=False)
    ]
    return ReportTable("Share of area in each state", headings, rows)


def risk(report: Report) -> ReportTable:
    headings = (BRANCH, *(Heading(str(year), "share") for year in report.given.plan.years))
    rows: list[Sequence[Value]] = [(one.branch, *one.chances) for one in report.summary.risks]
    return ReportTable("Chance that each branch falls below standard", headings, rows)


def shortfalls(report: Report) -> ReportTable:
    rows = [(one.branch, f"{one.branch} {one.text}") for one in report.summary.branch_shortfalls]
    return ReportTable("Where the plan falls short", (BRANCH, FACT[1]), rows)


def usual_practice(report: Report) -> ReportTable:
    headings = (
        *(Heading("Way of working"), _money(report, "Mean cost")),
        *(_measure(report), STANDARDS),
        *(Heading("Against the plan", "text"), Heading("What it does", "text")),
    )
    rows = [
        (
            *(r.title, r.outcome.mean_cost, _measured(report, r.outcome)),
            *(r.standards, r.verdict, r.description),
        )
        for r in report.summary.policies
    ]
    return _as_standards_go(report, ReportTable("The plan beside usual practice", headings, rows))


def budgets(report: Report) -> ReportTable:
    study, best = report.studies.budget_curve, report.given.plan.min_pci[0]
    headings = (
        *(_money(report, "Budget a year"), STANDARDS, _money(report, "Mean cost")),
        *(_measure(report), Heading(f"Mean area at PCI {best} or more", "share")),
    )
    rows: list[Sequence[Value]] = [
        (
            "No limit" if one.budget is None else one.budget,
            "Met" if one.standards_met else "Missed",
            *(one.outcome.mean_cost, _measured(report, one.outcome), one.outcome.state_share[0]),
        )
        for one in (study.points if study else ())
    ]
    return _as_standards_go(report, ReportTable("What each budget buys", headings, rows))


def risk_limits(report: Report) -> ReportTable:
    study = report.studies.risk_frontier
    headings = (
        *(Heading("Limit", "share"), Heading("Result"), Heading("Greatest chance", "share")),
        *(_measure(report), _money(report, "First year"), _money(report, "Mean cost")),
    )
    rows: list[Sequence[Value]] = [
        (
            *(one.max_breach_chance, "Kept" if one.reached else "Out of reach"),
            *(one.outcome.worst_breach_chance, _measured(report, one.outcome)),
            *(one.first_year_cost, one.outcome.mean_cost),
        )
        for one in (study.points if study else ())
    ]
    return ReportTable("What each limit on risk costs", headings, rows)


def assumptions(report: Report) -> ReportTable:
    facts = [fact for group in report.basis.groups.values() for fact in group]
    actions = [(one.name, one.sentence(report.units)) for one in report.basis.treatments]
    warnings = [("Warning", message_of(notice, report.units)) for notice in report.warnings]
    return ReportTable("Assumptions", FACT, [*facts, *actions, *warnings])


def _chance(report: Report) -> Heading:
    called_for = report.capital.called_for if report.capital else "needed"
    return Heading(f"Chance it is {called_for} by then", "share", "chance_needed")


def _measure(report: Report) -> Heading:
    """Of condition: the one that the plan is judged by."""
    return SCORE if report.summary.sought else TIME_BELOW


def _measured(report: Report, outcome: Outcome) -> float | None:
    return outcome.score if report.summary.sought else outcome.breach_rate


def _as_standards_go(report: Report, table: ReportTable) -> ReportTable:
    """Without its column of standards, where none is set."""
    if report.summary.tells_of_standards:
        return table
    at = table.headings.index(STANDARDS)
    headings = (*table.headings[:at], *table.headings[at + 1 :])
    return ReportTable(table.title, headings, [(*row[:at], *row[at + 1 :]) for row in table.rows])


def _area(report: Report) -> Heading:
    return Heading(report.units.area_heading, "amount", f"area_{report.units.area_unit}")


def _money(report: Report, label: str, key: str | None = None) -> Heading:
    return Heading(f"{label} ({report.units.currency})", "amount", key)
