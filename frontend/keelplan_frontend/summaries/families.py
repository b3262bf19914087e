"""The kinds of pavement that a model tells apart at an airport, and how long each lasts."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import median

from keelplan.deterioration.model import ACTION, Covariates, Model, Weibull, level_of
from keelplan.network.records import Attribute, Facility
from keelplan_frontend.design.formats import number

LONGEST_SHOWN_YEARS = 100


@dataclass(frozen=True, slots=True)
class Family:
    label: str
    covariates: Covariates
    """With each number that the model uses at its median in the family."""
    facilities: int
    area_m2: float


def families(model: Model, facilities: Iterable[Facility]) -> list[Family]:
    """The largest first. With no facility that the model covers, one for each of its surfaces."""
    levels = {surface: _levels(model, surface) for surface in modelled_surfaces(model)}
    members: dict[tuple[tuple[str, str | None], ...], list[Facility]] = defaultdict(list)
    for facility in facilities:
        if facility.surface in levels:
            known = facility.covariates if levels[facility.surface] else {}
            named = (
                (column, _level(column, known.get(column), values))
                for column, values in levels[facility.surface].items()
            )
            members[("surface", facility.surface), *named].append(facility)
    groups = members or {(("surface", surface),): [] for surface in levels}
    told = {(key[0], column) for key in groups for column, level in key if level}
    found = [
        _family(model, {column: level for column, level in key if (key[0], column) in told}, group)
        for key, group in groups.items()
    ]
    return sorted(found, key=lambda family: -family.area_m2)


def modelled_surfaces(model: Model) -> list[str]:
    """Those that have a duration for every state."""
    covered = {(one.state, surface) for one in model.durations for surface in one.surfaces}
    states = range(1, model.state_count)
    return [name for name in model.surfaces if all((state, name) in covered for state in states)]


def family_actions(model: Model, family: Family) -> list[str]:
    """The minor actions that have an effect on its surface."""
    surface = str(family.covariates["surface"])
    durations = (model.duration(state, surface) for state in range(1, model.state_count))
    terms = {term for duration in durations for _, term, _ in duration.terms}
    return [action for action in model.actions if f"{ACTION}={action}" in terms]


def years_until_share_drops(weibull: Weibull, share: float) -> float:
    log_years = weibull.log_scale + math.log(-math.log1p(-share)) / weibull.shape
    return math.exp(min(log_years, 700.0))


def years_text(years: float) -> str:
    """Beyond a century a figure would claim more than any record can show."""
    if years > LONGEST_SHOWN_YEARS:
        return f"over {LONGEST_SHOWN_YEARS}"
    return number(years, 1 if years < 9.95 else 0)


def stay_text(model: Model, family: Family, state: int) -> tuple[str, str]:
    """The median years in a state with no work, and the range that holds eight in ten."""
    weibull = model.weibull(state, family.covariates)
    low, middle, high = (years_text(years_until_share_drops(weibull, s)) for s in (0.1, 0.5, 0.9))
    return f"{middle} years", "" if low == high else f"{low} to {high}"


def _levels(model: Model, surface: str) -> dict[str, set[str]]:
    levels: dict[str, set[str]] = defaultdict(set)
    for state in range(1, model.state_count):
        for _, term, _ in model.duration(state, surface).terms:
            column, equals, level = term.partition("=")
            if equals and column not in ("surface", ACTION):
                levels[column].add(level)
    return levels


def _level(column: str, value: Attribute | None, named: set[str]) -> str | None:
    level = None if value is None else level_of(value)
    return level if level in named or column == "location" else None


def _family(model: Model, levels: dict[str, str | None], members: Sequence[Facility]) -> Family:
    covariates: dict[str, Attribute] = {name: level for name, level in levels.items() if level}
    for column in model.numeric_columns:
        values = [facility.attributes.get(column) for facility in members]
        known = [value for value in values if isinstance(value, int | float)]
        covariates[column] = median(known) if known else model.typical_values.get(column, 0.0)
    label = ", ".join(_named(column, level) for column, level in levels.items())
    return Family(label, covariates, len(members), sum(one.area_m2 for one in members))


def _named(column: str, level: str | None) -> str:
    if level is None:
        return f"other {column}"
    return level if column in ("surface", "location", "use") else f"{column} {level}"
