"""Warnings for treatments that can never be chosen, and for pavement that none suits."""

from collections.abc import Iterator, Sequence

import numpy as np

from keelplan.arrays import Flags
from keelplan.network.actions import Action
from keelplan.network.records import Facility
from keelplan.network.states import pci_range
from keelplan.notices import Notice, Worded, counted
from keelplan.planning.presets import preset_scenario
from keelplan.planning.problem.problem import Problem, sum_by_key

_NO_EFFECT = 1e-12


def coverage_warnings(problem: Problem, facilities: Sequence[Facility]) -> Iterator[Notice]:
    yield from _never_chosen(problem, facilities, _possible(problem))
    yield from _beyond_repair(problem, facilities)
    yield from _committed_out_of_range(problem, facilities)
    yield from _divided_groups(problem)


def _possible(problem: Problem) -> Flags:
    """`[action, cell]`: allowed in some year in which the cell can be reached."""
    reached, cells = np.zeros((problem.years, len(problem.cells)), dtype=bool), problem.cells
    reached[0, problem.start.cell] = True
    for year in range(1, problem.years):
        taken = problem.allowed[year - 1] & reached[year - 1]
        reached[year, cells.next_cell[taken][cells.chance[taken] > 0]] = True
    return np.asarray((problem.allowed & reached[:, None]).any(axis=0))


def _never_chosen(
    problem: Problem, facilities: Sequence[Facility], possible: Flags
) -> Iterator[Notice]:
    """A preset's treatments for surfaces that the airport lacks are no news."""
    scenario, cells = problem.scenario, problem.cells
    given = preset_scenario(scenario.preset, scenario.start_year).actions
    usual = {(action.name, action.surfaces) for action in given}
    for index, action in enumerate(scenario.actions, 1):
        slows = cells.chance[index, possible[index], 0] - cells.chance[0, possible[index], 0]
        if not set(action.surfaces).intersection(cells.surfaces):
            if (action.name, action.surfaces) in usual:
                continue
            why = f"no section has its surface, {' or '.join(action.surfaces)}"
        elif not possible[index].any():
            why = _barrier(problem, facilities, action)
        elif action.life_factor and not action.becomes and slows.max() <= _NO_EFFECT:
            why = "it does not slow the wear of any pavement that it suits"
        else:
            continue
        if why:
            yield _never(action.name, why)


def _never(action: str, why: str) -> Notice:
    message = Worded("{action:action} can never be chosen: {why}.", action=action, why=why)
    return Notice("action_never_chosen", message, column=f"actions.{action}")


def _barrier(problem: Problem, facilities: Sequence[Facility], action: Action) -> str:
    """Empty where the scenario forbids it, which needs no saying."""
    scenario = problem.scenario
    if not any(action.suits_use(f.use) for f in facilities):
        return f"no section has its use, {' or '.join(action.uses or ())}"
    if any(ban.action in (None, action.name) for ban in scenario.forbidden):
        return ""
    limits = ["surface", *["use"] * bool(action.uses)]
    if action.states:
        limits.append("range of PCI ({} to {})".format(*pci_range(action.states, scenario.min_pci)))
    if action.min_age:
        limits.append(f"least age ({action.min_age} years)")
    return f"in the years planned, no section that is free for work has its {' and '.join(limits)}"


def beyond_budget(problem: Problem) -> Iterator[Notice]:
    """A budget of nothing is taken as meant."""
    cells, most = (
        problem.cells,
        problem.most_money,
    )
    for action, possible in enumerate(_possible(problem)):
        per_m2 = np.full(len(cells.traits), np.inf)
        np.minimum.at(per_m2, cells.family[possible], problem.cost_per_m2[action, possible])
        if 0 < most < (per_m2[cells.family[problem.start.cell]] * problem.area_m2).min() < np.inf:
            why = "the budget could not pay for it on any section that it suits"
            yield _never(problem.actions[action], why)


def _beyond_repair(problem: Problem, facilities: Sequence[Facility]) -> Iterator[Notice]:
    """For each surface, the PCI below which no major work suits it."""
    scenario, worst = problem.scenario, problem.state_count
    renewals = [action for action in scenario.actions if action.renews]
    stranded: dict[tuple[str, int], list[str]] = {}
    for facility in facilities:
        own = [action for action in renewals if facility.surface in action.surfaces]
        suited = [max(a.states or [worst]) for a in own if a.suits_use(facility.use)]
        last = max(suited, default=0)
        if own and last < worst:
            stranded.setdefault((facility.surface, last), []).append(facility.facility_id)
    for (surface, last), names in stranded.items():
        where = "at PCI {top} or below, so once there it is" if last else "of this use, so it is"
        yield from counted(
            "pavement_without_treatment",
            names,
            f"No major treatment suits {{surface}} pavement {where} never renewed. Add one, such "
            "as reconstruction, or widen the range of PCI or the uses of another.",
            surface=surface,
            top=pci_range([last + 1], scenario.min_pci)[1],
        )


def _committed_out_of_range(problem: Problem, facilities: Sequence[Facility]) -> Iterator[Notice]:
    actions, unsuited = problem.scenario.actions, []
    for year, (action, _) in enumerate(
        problem.committed_work() if problem.scenario.committed else ()
    ):
        for f in np.flatnonzero(action).tolist():
            own, state = actions[action[f] - 1], problem.cells.state[problem.start.cell[f]] + 1
            too_far = not own.suits_state(state) if not year else state > max(own.states or [state])
            if too_far or not own.suits_use(facilities[f].use):
                unsuited.append(facilities[f].facility_id)
    yield from counted(
        "committed_unsuited",
        unsuited,
        "Work is committed outside its treatment's range of PCI or its uses. It is planned as "
        "committed: check that it is the right treatment.",
    )


def in_divided_group(problem: Problem) -> Flags:
    """`[facility]`: no one treatment suits all of its work group at the start."""
    cell = problem.start.cell
    group, able = problem.work_groups(0, cell) + 1, problem.allowed[0][problem.grouped][:, cell]
    if not len(able) or not any(action.states for action in problem.scenario.actions):
        return np.zeros(len(cell), dtype=bool)
    barred = sum_by_key(~able, np.broadcast_to(group, able.shape), group.max() + 1).min(axis=0) > 0
    return np.asarray(barred[group] & (group > 0) & able.any(axis=0))


def _divided_groups(problem: Problem) -> Iterator[Notice]:
    due = problem.cells.state[problem.start.cell] >= problem.critical_state[problem.branch]
    yield from counted(
        "group_without_treatment",
        [problem.facility_ids[f] for f in np.flatnonzero(in_divided_group(problem) & due)],
        "With whole-branch work, one treatment must suit every section of a surface on a branch. "
        "None does, so worn sections wait for their neighbors. Widen a treatment's range of PCI, "
        "or turn whole-branch work off.",
    )
