"""A duration's fitted survival beside a curve that assumes no form."""

import math
from collections.abc import Sequence

import numpy as np
from statsmodels.duration.survfunc import SurvfuncRight

from keelplan.arrays import Floats
from keelplan.deterioration.likelihood.predictors import predictors_of
from keelplan.deterioration.likelihood.spells import Spell
from keelplan.deterioration.likelihood.stay import Stay, log_ages
from keelplan.deterioration.lives import Life
from keelplan.deterioration.model import Model, SurvivalCurve
from keelplan.deterioration.upkeep import acting_at

_POINTS = 40
_LONGEST_YEARS = 100
_TURNBULL_ROUNDS = 300


def survival_curve(model: Model, spells: Sequence[tuple[Life, Spell]]) -> SurvivalCurve | None:
    """Over spells of one state whose start is known, as far as the records reach."""
    if not spells:
        return None
    reach = min(np.quantile([spell.end - spell.start for _, spell in spells], 0.99), _LONGEST_YEARS)
    step = math.ceil(4 * max(reach, 1) / _POINTS) / 4
    years = step * np.arange(math.ceil(reach / step) + 1)
    if model.method == "midpoint":
        estimator, observed = "Kaplan-Meier", kaplan_meier([spell for _, spell in spells], years)
    else:
        lower, upper = np.array([_bounds(*pair) for pair in spells]).T
        estimator, observed = "Turnbull", turnbull(lower, upper, years)
    columns = (years, _fitted(model, spells, years), observed)
    years_, fitted, seen = (tuple(column.round(4).tolist()) for column in columns)
    return SurvivalCurve(years_, fitted, seen, len(spells), estimator)


def kaplan_meier(spells: Sequence[Spell], years: Floats) -> Floats:
    if not any(spell.dropped for spell in spells):
        return np.ones_like(years)
    lengths = [spell.end - spell.start for spell in spells]
    with np.errstate(divide="ignore", invalid="ignore"):  # Its variance, once none is left.
        curve = SurvfuncRight(lengths, [spell.dropped for spell in spells])
    steps: Floats = np.append(1.0, curve.surv_prob)
    return steps[np.searchsorted(curve.surv_times, years, side="right")]


def turnbull(lower: Floats, upper: Floats, years: Floats) -> Floats:
    """Survival at `years`, from durations known only to lie in (lower, upper]."""
    first = np.searchsorted(years, lower, side="right") - 1
    last = np.maximum(np.searchsorted(years, upper) - 1, first)
    (first, last), counts = np.unique([first, last], axis=1, return_counts=True)
    cells = np.arange(len(years))  # The last is open-ended.
    possible = ((first[:, None] <= cells) & (cells <= last[:, None])).astype(float)
    mass = np.full(len(years), 1 / len(years))
    for _ in range(_TURNBULL_ROUNDS):
        mass *= (counts / (possible @ mass)) @ possible / counts.sum()
    survival: Floats = mass[::-1].cumsum()[::-1]
    return survival


def _bounds(life: Life, spell: Spell) -> tuple[float, float]:
    """Of the duration: from the spell's start to the ratings on either side of its drop."""
    if not spell.dropped:
        return spell.end - spell.start, math.inf
    before = max([spell.start, *(r.time for r in life.ratings if r.time < spell.end)])
    after = min((r.time for r in life.ratings if r.time >= spell.end), default=spell.end)
    return before - spell.start, after - spell.start


def _fitted(model: Model, spells: Sequence[tuple[Life, Spell]], years: Floats) -> Floats:
    """The mean over the same spells, each with its own covariates and minor work."""
    lives = [life for life, _ in spells]
    middles = np.array([spell.start for _, spell in spells])[:, None] + (years[1:] + years[:-1]) / 2
    stay = Stay(
        predictors_of(model, lives)[:, spells[0][1].state - 1],
        log_ages(np.zeros((1, 1)), years[None, :]),
        acting_at(lives, model.actions, middles),
    )
    mean: Floats = stay.survival[:, 0].mean(axis=0)
    return mean
