"""The chance that a branch ends a year over a limit, from its facilities' own chances.

Facilities are independent. One that is a breach by itself counts exactly. For the others, state by
state, a surprise is a facility that does the less likely thing, in the state or out of it. No
surprise and one are counted exactly, and more by a normal law with their own two moments.
"""

import math
from typing import NamedTuple

from keelplan.arrays import Floats
from keelplan.compiled import lean

_NEVER = 1e-10


class Odds(NamedTuple):
    """What each place adds, kept so that changing one facility's action is cheap."""

    fatal: Floats
    """`[ahead, place]`: the chance that it is a breach by itself."""
    surprise: Floats
    """`[ahead, state, place]`, given that it is not."""
    odds: Floats
    """Of the surprise."""
    change: Floats
    """What the surprise does to the state's share."""


@lean
def note(kept: Odds, place: int, weight: float, ends: Floats, limit: Floats) -> None:
    """Keep what a facility adds, from its `ends[ahead, state]`."""
    for ahead in range(len(ends)):
        fatal = 0.0
        for state in range(len(limit)):
            fatal += ends[ahead, state] if weight > limit[state] else 0.0
        kept.fatal[ahead, place] = fatal
        for state in range(len(limit)):
            chance = change = 0.0
            if weight <= limit[state] < 1.0:
                chance, change = min(ends[ahead, state] / max(1.0 - fatal, _NEVER), 1.0), weight
            if chance > 0.5:
                chance, change = 1.0 - chance, -change
            kept.surprise[ahead, state, place] = chance
            kept.odds[ahead, state, place] = chance / (1.0 - chance)
            kept.change[ahead, state, place] = change


@lean
def breach_chance(
    kept: Odds, ahead: int, first: int, counted: Floats, lightest: float, limit: Floats
) -> float:
    """Among the places from `first` on whose `counted` is 1."""
    end, safe = first + len(counted), 1.0
    fatal = kept.fatal[ahead, first:end]
    for f in range(len(counted)):
        safe *= 1.0 - fatal[f] * counted[f]
    for state in range(len(limit)):
        if lightest <= limit[state] < 1.0 and safe > _NEVER:
            safe *= 1.0 - _chance_over(
                kept.surprise[ahead, state, first:end],
                kept.odds[ahead, state, first:end],
                kept.change[ahead, state, first:end],
                counted,
                limit[state],
            )
    return min(max(1.0 - safe, 0.0), 1.0)


@lean
def _chance_over(
    surprise: Floats, odds: Floats, change: Floats, counted: Floats, limit: float
) -> float:
    held = mean = variance = most = least = 0.0
    none, one, one_sum, one_squares, one_over = 1.0, 0.0, 0.0, 0.0, 0.0  # as multiples of `none`
    for f in range(len(counted)):
        chance, ratio, step = surprise[f] * counted[f], odds[f] * counted[f], change[f]
        down, possible = min(step, 0.0), 1.0 if chance > _NEVER else 0.0
        held -= down * counted[f]
        none *= 1.0 - chance
        mean += chance * step
        variance += chance * (1.0 - chance) * step * step
        most += (step - down) * possible
        least += down * possible
        one += ratio
        one_sum += ratio * step
        one_squares += ratio * step * step
    room = limit - held
    if most <= room:
        return 0.0
    if least > room:
        return 1.0
    for f in range(len(counted)):
        one_over += odds[f] * counted[f] * (1.0 if change[f] > room else 0.0)
    over = none * (one_over + (room < 0.0))
    several = 1.0 - none * (1.0 + one)
    if several > _NEVER:
        centre = (mean - none * one_sum) / several
        spread = (variance + mean * mean - none * one_squares) / several - centre * centre
        over += several * 0.5 * math.erfc((room - centre) / math.sqrt(2.0 * max(spread, 1e-14)))
    return over
