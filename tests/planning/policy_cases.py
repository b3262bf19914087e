"""Airports small enough to plan on paper."""

import math
from dataclasses import replace

import numpy as np

from benchmarks.generated import generated, with_budget
from keelplan.deterioration.model import Duration, Model
from keelplan.network.actions import Action
from keelplan.network.records import Facility, Network
from keelplan.planning.problem.build import build_problem
from keelplan.planning.scenario import CommittedWork, ForbiddenWork, Scenario

OVERLAY = Action("overlay", "major", ("AC",), 10.0)
PATCH = Action("patch", "minor", ("AC",), 1.0)


def memoryless(drop_chance, patched=None):
    """Two states, and the same chance of dropping at every age."""

    def log_scale(chance):
        return -math.log(-math.log1p(-chance))

    terms = {"intercept": log_scale(drop_chance)}
    if patched is not None:
        terms["action=patch"] = log_scale(patched) - terms["intercept"]
    return Model((Duration(1, ("AC",), terms, {"intercept": 0.0}),))


def network(*rows):
    """Each row is a branch, an area, a state and, if wanted, a use."""
    return Network(
        tuple(
            Facility(f"F{n}", branch, "AC", area, *use, state=state, age_in_state=0)
            for n, (branch, area, state, *use) in enumerate(rows)
        )
    )


def scenario(years, **changes):
    return replace(Scenario(2030, years, (70,), (1.0, 0.05), (OVERLAY,)), **changes)


def problem_of(*case):
    return build_problem(*case)[0]


def constrained(seed, **changes):
    """A generated airport under every constraint at once, with its start in doubt."""
    made, base, model = generated(seed, branches=4, years=5)
    first, last = made.facilities[0], made.facilities[-1]
    base = replace(
        base,
        committed=(CommittedWork("seal", 2032, facility_id=first.facility_id),),
        forbidden=(ForbiddenWork("resurface", (2030, 2031), facility_id=last.facility_id),),
        closure_cost=50_000.0,
        inflation_rate=0.03,
        discount_rate=0.05,
        max_share_by_use={first.use: tuple(min(2 * share, 1.0) for share in base.max_share)},
        **changes,
    )
    problem = problem_of(made, with_budget(made, base, 0.12, carry_over=seed % 2 == 1), model)
    older = problem.cells.next_cell[0, problem.start.cell, 1]
    start = replace(
        problem.start,
        possible_cell=np.stack([problem.start.cell, older], axis=1),
        possible_chance=np.tile([0.8, 0.2], (len(older), 1)),
    )
    return replace(problem, start=start), model


def assert_lawful(problem, futures):
    """Every action is allowed and paid for, and major work is whole-branch where it must be."""
    assert (futures.spend <= futures.budget * (1 + 1e-12)).all()
    for year, action in enumerate(futures.action):
        cell = futures.cell[year]
        assert problem.allowed[year][action, cell].all()
        if problem.scenario.whole_branch:
            group = problem.work_groups(year, cell)
            together = (group[:, :, None] == group[:, None]) & (group[:, None] >= 0)
            bound = together & problem.renews[action][:, :, None]
            assert (action[:, :, None] == action[:, None])[bound].all()
