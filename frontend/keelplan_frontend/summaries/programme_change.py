"""What solving a capital programme again has changed."""

from collections import Counter
from dataclasses import dataclass

from keelplan.planning.capital.result import CapitalProgramme
from keelplan_frontend.design.formats import Units, count, fine_percent

_MOVES_TOLD = 6


@dataclass(frozen=True, slots=True)
class ProgrammeChange:
    effect: str
    moves: list[str]
    """The user's own first, then the largest."""


def programme_change(
    before: CapitalProgramme, after: CapitalProgramme, units: Units
) -> ProgrammeChange | None:
    """None if all work kept its year."""
    was, now = _years(before), _years(after)
    pinned = {(one.branch, one.year) for one in after.projects if one.pinned}
    moved = Counter(
        (branch, was.get((branch, facility)), now.get((branch, facility)))
        for branch, facility in was | now
        if was.get((branch, facility)) != now.get((branch, facility))
    )
    if not moved:
        return None
    ranked = sorted(moved, key=lambda move: ((move[0], move[2]) not in pinned, -moved[move]))
    moves = [_move(*move, moved[move], (move[0], move[2]) in pinned) for move in ranked]
    if len(moves) > _MOVES_TOLD + 1:
        moves[_MOVES_TOLD:] = [f"And {len(moves) - _MOVES_TOLD:,} smaller moves."]
    return ProgrammeChange(_effect(before, after, units), moves)


def _years(programme: CapitalProgramme) -> dict[tuple[str, str], int]:
    """Of each facility's first project."""
    latest_first = sorted(programme.projects, key=lambda project: -project.year)
    return {(one.branch, work.facility_id): one.year for one in latest_first for work in one.work}


def _move(branch: str, was: int | None, now: int | None, facilities: int, pinned: bool) -> str:
    if was and now:
        change = f"moved from {was} to {now}"
    else:
        change = f"added in {now}" if now else f"dropped from {was}"
    return f"{branch}: {count(facilities, 'facility')} {change}{', as pinned' if pinned else ''}."


def _effect(before: CapitalProgramme, after: CapitalProgramme, units: Units) -> str:
    was, now = before.packaging, after.packaging
    added = now.programme_cost - was.programme_cost
    cost = f"{units.short_money(abs(added))} {'more' if added > 0 else 'less'} than"
    rates = fine_percent(was.programme_breach_rate), fine_percent(now.programme_breach_rate)
    risk = f"stays at {rates[0]}" if rates[0] == rates[1] else "goes from {} to {}".format(*rates)
    return (
        f"The whole period costs {cost if abs(added) >= 0.5 else 'the same as'} before, and time "
        f"below standard {risk}."
    )
