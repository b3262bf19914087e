"""Outlooks that need no solver, and how far one is from its bound."""

import math

import numpy as np

from keelplan.planning.policy import Outlook
from keelplan.planning.problem import Position, Problem


def relative_gap(objective: float, bound: float) -> float | None:
    if not math.isfinite(objective):
        return None
    return float(max(objective - max(bound, 0.0), 0.0) / objective) if objective > 1e-9 else 0.0


def least_outlook(problem: Problem, position: Position) -> Outlook:
    """Committed work and nothing else: the answer when a solve runs out of time with none."""
    cells = problem.cells
    area = np.zeros((len(problem.branches), len(cells)))
    possible_area = position.possible_chance * problem.area_m2[:, None]
    np.add.at(area, (problem.branch[:, None], position.possible_cell), possible_area)
    every = np.arange(len(cells))
    costs, shares = [], []
    for year in range(position.year, problem.years):
        action = problem.least_action(year, every)
        closures = (area @ problem.is_major[action] > 0).sum() * problem.scenario.closure_cost
        work = area.sum(axis=0) @ problem.cost_per_m2[action, every]
        costs.append((work + closures) * problem.price_level[year])
        moved, area = area[..., None] * cells.chance[action, every], np.zeros(area.shape)
        np.add.at(area.T, cells.next_cell[action, every], moved.transpose(1, 2, 0))
        shares.append(area @ np.eye(problem.state_count)[cells.state])
    share = np.stack(shares, axis=1) / problem.branch_area_m2[:, None, None]
    return Outlook(
        problem.least_action(position.year, position.cell),
        np.array(costs),
        share,
        end_charge=float(area.sum(axis=0) @ problem.end_charge_per_m2),
        gap=None,
        standards_met=problem.meets_standards(share),
        timed_out=True,
    )
