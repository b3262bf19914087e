"""A scenario carried on to a later first year, so that it need not be edited each January."""

from dataclasses import replace
from datetime import date

from keelplan.deterioration.history import without_replaced_states
from keelplan.network.records import Network
from keelplan.planning.scenario import Scenario


def starting_by(scenario: Scenario, year: int) -> Scenario:
    """As long as before, in the new first year's prices, and without what lies in the past.

    Each year keeps its budget. Those added get the lesser of the last two, so no grant recurs.
    """
    if (gone := year - scenario.start_year) <= 0:
        return scenario
    rise = 1.0 if scenario.assumed_costs else (1 + scenario.inflation_rate) ** gone  # of no year
    budget = scenario.budget
    if isinstance(budget, tuple):
        budget = (*budget, *[min(budget[-2:])] * gone)[gone:]

    bans = (ban for ban in scenario.forbidden if max(ban.years, default=year) >= year)
    pinned = tuple(pin for pin in scenario.capital.pinned if pin.year >= year)
    return replace(
        scenario,
        start_year=year,
        actions=tuple(replace(a, unit_cost=a.unit_cost_times(rise)) for a in scenario.actions),
        budget=budget,
        closure_cost=scenario.closure_cost * rise,
        committed=tuple(work for work in scenario.committed if work.year >= year),
        forbidden=tuple(replace(b, years=tuple(y for y in b.years if y >= year)) for b in bans),
        capital=replace(scenario.capital, pinned=pinned),
    )


def states_moved_on(network: Network, scenario: Scenario, year: int) -> Network:
    """Given states are of the scenario's own first year. Those that still stand grow older."""
    if (gone := year - scenario.start_year) <= 0:
        return network
    network = without_replaced_states(
        network, scenario.actions, scenario.start_year, date(year, 12, 31)
    )
    aged = (
        replace(f, age_in_state=(f.age_in_state or 0) + gone) if f.state else f
        for f in network.facilities
    )
    return replace(network, facilities=tuple(aged))
