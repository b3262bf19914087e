"""Pieces of major work: the smallest things that a project takes or leaves."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from keelplan.arrays import Floats
from keelplan.notices import InputError, Notice
from keelplan.planning.capital.designs import Designs
from keelplan.planning.capital.needs import Needs
from keelplan.planning.problem.problem import Problem


@dataclass(frozen=True, slots=True)
class Piece:
    branch: int
    facilities: tuple[int, ...]
    action: tuple[tuple[int, ...], ...]
    """For each of the facilities, by year."""
    cost: Floats
    """`[year]`, in each year's money; infinite where the work is not allowed."""
    chance: float
    """Of being needed within the programme."""
    due: int | None = None
    """None for a piece that is only there to fill a project out."""
    fixed: int | None = None
    """The year that a pin or a commitment holds it to."""
    committed: bool = False
    site: int = 0
    """Pieces of one branch, site and year make one project."""
    closes: bool = True
    priority: float | None = None
    """Under `best_condition`, where work that does not fit waits for that of a higher priority."""


Dated = Sequence[tuple[Piece, int]]


def closed_by_year(dated: Dated) -> defaultdict[int, set[int]]:
    """The branches that pieces close. Each is closed once a year, however many pieces it has."""
    closed: defaultdict[int, set[int]] = defaultdict(set)
    for piece, year in dated:
        closed[year] |= {piece.branch} if piece.closes else set()
    return closed


def pieces_of(
    problem: Problem, needs: Needs, designs: Designs, years: int
) -> tuple[list[Piece], list[Notice]]:
    """Every piece that could be renewed, with the year in which it falls due, and warnings."""
    committed = list(_committed(problem, years))
    taken = {facility for piece in committed for facility in piece.facilities}
    chance = needs.chance_by(years - 1)
    free = []
    for facilities in _units(problem, needs):
        piece = _piece(problem, needs, designs, facilities, float(chance[facilities[0]]))
        if np.isfinite(piece.cost).any() and taken.isdisjoint(facilities):
            free.append(piece)
    pinned, warnings = _with_pins(problem, _with_due_years(problem, needs, free, years))
    if problem.spends_for_score:
        pinned = [_by_priority(problem, piece) for piece in pinned]
    return [*committed, *pinned], warnings


def _by_priority(problem: Problem, piece: Piece) -> Piece:
    """It is dated before it is due only to share a closure or to fill a project out."""
    scenario, cost = problem.scenario, piece.cost.copy()
    if piece.fixed is None and not (scenario.closure_cost or scenario.capital.min_project_cost):
        cost[: piece.due or 0] = np.inf
    first = 1 + problem.has_standard[piece.branch]  # Standards come first.
    priority = first * problem.priority[list(piece.facilities)].mean() / problem.priority.max()
    return replace(
        piece, cost=cost if np.isfinite(cost).any() else piece.cost, priority=float(priority)
    )


def _units(problem: Problem, needs: Needs) -> list[list[int]]:
    """Each work group, and alone each facility that is in none.

    Where the first year renews a group, it is without those whose renewal is already done.
    """
    units = defaultdict(list)
    for facility, group in enumerate(problem.group[problem.start.cell]):
        together = (problem.branch[facility], group, needs.first_renewed[0, facility] == 0)
        units[together if group >= 0 else facility].append(facility)
    return list(units.values())


def _piece(
    problem: Problem, needs: Needs, designs: Designs, facilities: list[int], chance: float
) -> Piece:
    """The major action that the runs took most, else the cheapest.

    In a year that its range of PCI rules it out, the next of them that suits takes its place.
    """
    possible, cell = (
        designs.possible[..., facilities].min(axis=2),
        problem.start.cell[facilities[0]],
    )
    taken = needs.action_count[:, facilities].sum(axis=1)
    order = np.lexsort((problem.cost_per_m2[:, cell], -taken, ~possible.any(axis=0)))
    if order[0] and problem.scenario.actions[order[0] - 1].states is None:
        order = order[:1]
    action, years = order[possible[:, order].argmax(axis=1)], np.arange(len(possible))
    cost = designs.cost[..., facilities][years, action].sum(axis=1)
    return Piece(
        int(problem.branch[facilities[0]]),
        tuple(facilities),
        (tuple(action.tolist()),) * len(facilities),
        np.where(possible[years, action], cost, np.inf),
        chance,
        closes=bool(problem.closes[action].any()),
    )


def _committed(problem: Problem, years: int) -> Iterator[Piece]:
    for year, (action, cell) in enumerate(islice(problem.committed_work(), years)):
        price = problem.work_cost(year, cell, action)
        for facility in np.flatnonzero(problem.renews[action]).tolist():
            cost = np.where(np.arange(years) == year, price[facility], np.inf)
            branch, own = int(problem.branch[facility]), (int(action[facility]),)
            closes = bool(problem.closes[own])
            yield Piece(
                branch, (facility,), (own * years,), cost, 1.0, year, year, True, closes=closes
            )


def _with_due_years(problem: Problem, needs: Needs, pieces: list[Piece], years: int) -> list[Piece]:
    """The likeliest pieces first, at the pace at which the plan expects to renew pavement.

    Under `best_condition` one large job would take all of that pace, so each piece is due once
    most futures have renewed it, as its reason in the plan says.
    """
    first = np.array([piece.facilities[0] for piece in pieces], dtype=int)
    area = np.array([problem.area_m2[list(piece.facilities)].sum() for piece in pieces])
    due: dict[int, int] = {}
    for year in range(years):
        chance = needs.chance_by(year)[first]
        wanted = chance @ area - area[list(due)].sum()
        likely = (chance > 0) & (chance >= problem.scenario.capital.min_chance)
        for number in np.argsort(-chance, kind="stable").tolist():
            ready = chance[number] > 0.5 if problem.seeks_condition else area[number] / 2 <= wanted
            if likely[number] and number not in due and ready:
                due[number] = year
                wanted -= area[number]
    return [replace(piece, due=due.get(number)) for number, piece in enumerate(pieces)]


def _with_pins(problem: Problem, pieces: list[Piece]) -> tuple[list[Piece], list[Notice]]:
    """Pins that name facilities come first; a pin of a whole branch takes the rest of its work."""
    scenario, warnings = problem.scenario, []
    pins = sorted(enumerate(scenario.capital.pinned, 1), key=lambda pin: not pin[1].facility_ids)
    named: set[int] = set()
    for entry, pin in pins:
        key, year = f"capital.pinned.{entry}", pin.year - scenario.start_year
        wanted = set(pin.facility_ids)
        covered = [
            number
            for number, piece in enumerate(pieces)
            if problem.branches[piece.branch] == pin.branch
            and (year or not problem.cells.renewed[problem.start.cell[[*piece.facilities]]].any())
            and (
                any(problem.facility_ids[f] in wanted for f in piece.facilities)
                if wanted
                else piece.due is not None and number not in named
            )
        ]
        if not covered:
            message = f"The pin of {pin.branch} in {pin.year} covers no major work that can move."
            warnings.append(Notice("pin_without_work", message, column=key))
        for number in covered:
            piece = pieces[number]
            if piece.fixed not in (None, year) or np.isinf(piece.cost[year]):
                why = (
                    "is forbidden then" if piece.fixed is None else "is pinned to another year too"
                )
                name = problem.facility_ids[piece.facilities[0]]
                message = f"{name} is pinned to {pin.year}, but its major work {why}. Move the pin."
                raise InputError.single("pin_clash", message, column=key)
            pieces[number] = replace(piece, fixed=year)
        named.update(covered if wanted else ())
    return pieces, warnings
