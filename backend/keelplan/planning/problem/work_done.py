"""The work on record that bears on the plan: the first year's, and any whose effect runs on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from keelplan.deterioration.lives import recorded_lives, records_by_facility
from keelplan.deterioration.model import Model
from keelplan.deterioration.start import start_conditions
from keelplan.network.actions import is_renewal
from keelplan.network.records import Network, Work
from keelplan.notices import Notice, Worded
from keelplan.planning.problem.cells import Effect
from keelplan.planning.problem.commitments import first_year_records
from keelplan.planning.problem.money import Budget
from keelplan.planning.result import DoneWork
from keelplan.planning.scenario import Scenario


def work_done(network: Network, scenario: Scenario, model: Model) -> Iterator[DoneWork]:
    """At its recorded cost or, without one, at what the plan would have paid for it."""
    done, actions = first_year_records(network, scenario), {a.name: a for a in scenario.actions}
    unpriced = [work for work in done if work.cost is None and work.action in actions]
    states = _states_before(network, scenario, model, unpriced) if unpriced else {}
    area_m2 = {facility.facility_id: facility.area_m2 for facility in network.facilities}
    paid = {(work.facility_id, work.action) for work in done if work.cost is not None}
    for work in done:
        name, cost = work.facility_id, work.cost
        if work.action in actions and (name, work.action) not in paid:  # It may be on record twice.
            paid.add((name, work.action))
            cost = actions[work.action].cost_per_m2(states[name]) * area_m2[name]
        yield DoneWork(name, work.action, str(work.date), cost or 0.0, work.cost is None)


def running_effects(network: Network, scenario: Scenario) -> dict[str, Effect]:
    """By facility: minor work since the last renewal that still acts. Of several, the strongest."""
    actions, year = {action.name: action for action in scenario.actions}, scenario.start_year
    known = [work for work in network.work if work.date.year <= year]
    renewals = [(work.facility_id, work.date) for work in known if is_renewal(work, actions)]
    renewals += [(f.facility_id, f.constructed) for f in network.facilities if f.constructed]
    renewed = dict(sorted((name, on.middle) for name, on in renewals if on.year <= year))
    running = sorted(
        (action.life_factor or 1.0, Effect(left, action.name), work.facility_id)
        for work in known
        if (action := actions.get(work.action)) and not action.renews and action.lasts_years > 1
        if (left := work.date.year + action.lasts_years - year) > 0
        if work.date.middle >= renewed.get(work.facility_id, 0.0)
    )
    return {name: effect for _, effect, name in running}


def budget_notices(done: Sequence[DoneWork], scenario: Scenario, left: Budget) -> Iterator[Notice]:
    if not done:
        return
    spent, budget = sum(work.cost for work in done), scenario.budget_by_year
    template = "Work already done in {year} cost {spent:money}, and is in none of the plan's costs."
    values = {"year": scenario.start_year, "spent": spent}
    if budget:
        template += " It leaves {left:money} of that year's budget of {budget:money}."
        values |= {"left": left.amount[0], "budget": budget[0]}
    if any(work.cost_assumed for work in done):
        template += " Where no cost is recorded, the scenario's price is assumed, if it has one."
    yield Notice("work_already_done", Worded(template, **values))


def _states_before(
    network: Network, scenario: Scenario, model: Model, work: Sequence[Work]
) -> dict[str, int]:
    """Each facility's likeliest state, from its records before the first of this work."""
    first = {one.facility_id: one.date for one in reversed(work)}
    own = Network(
        tuple(f for f in network.facilities if f.facility_id in first),
        tuple(i for i in network.inspections if i.facility_id in first),
        tuple(one for one in network.work if one.facility_id in first),
    )
    earlier = {
        (life.facility_id, rating.date)
        for records in records_by_facility(own, scenario.min_pci)
        for life in recorded_lives(records, {action.name: action for action in scenario.actions})
        if not life.began or life.began.year < scenario.start_year
        for rating in life.ratings
        if rating.date.start < first[life.facility_id].end
    }
    before = replace(
        own,
        inspections=tuple(i for i in own.inspections if (i.facility_id, i.date) in earlier),
        work=tuple(one for one in own.work if one.date.end <= first[one.facility_id].start),
    )
    start = start_conditions(before, model, scenario.min_pci, scenario.actions, scenario.start_year)
    return {one.facility_id: one.likeliest_state for one in start.conditions}
